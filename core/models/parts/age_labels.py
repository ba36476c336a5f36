"""The length of a step, where the labels of age classes tell it: 0-4, 5-9, 10-14."""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...report.durations import StepLength, unit_named
from ...report.notes import Note, note

_NUMBER = r"\d+(?:\.\d+)?"
_AGE_WORDS = frozenset({"age", "ages", "aged", "edad", "idade", "âge", "alter"})
_FILLERS = frozenset({"to", "old", "class", "group", "and", "over", "x"})


def age_bounds(label: str) -> tuple[float, ...]:
    """The numbers in a label: one for an age, two for a range."""
    return tuple(map(float, re.findall(_NUMBER, label)))


def class_width(labels: Sequence[str]) -> float | None:
    """The even spacing of the ages, where ranges have no gap or overlap. The last may be open."""
    bounds = [age_bounds(label) for label in labels]
    if len(bounds) < 2 or not all(1 <= len(one) <= 2 for one in bounds):
        return None
    gaps = np.diff([one[0] for one in bounds])
    width = float(f"{gaps[0]:.9g}")
    spans = {round(width - (one[1] - one[0]), 9) for one in bounds[:-1] if len(one) == 2}
    even = width > 0 and np.allclose(gaps, width) and spans in (set(), {0}, {1})
    return width if even else None


def step_from_labels(labels: Sequence[str], matrix: Array) -> tuple[StepLength, Note] | None:
    """The step and a note on it. None where the labels tell nothing, or tell of a year.

    Sizes are binned in the same way, so every survivor must move up one class, as with ages.
    """
    width = class_width(labels)
    if width is None:
        return None
    words = {word.casefold() for label in labels for word in re.findall(r"[^\W\d_]+", label)}
    units = set(filter(None, map(unit_named, words)))
    if len(units) > 1 or any(not unit_named(word) for word in words - _AGE_WORDS - _FILLERS):
        return None
    others = matrix[1:] * (1 - np.eye(len(matrix))[:-1])
    others[-1, -1] = 0
    step = StepLength(width, next(iter(units), "year"))
    if others.any() or step == StepLength():
        return None
    text = f"The labels were read as ages, so a step is {step.span(1)}. If not, give --time-unit."
    return step, note("step-length", text, warn=not (units or words & _AGE_WORDS))
