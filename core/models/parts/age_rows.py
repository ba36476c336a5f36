"""The rows of a life table as its fields give them, whether or not they make a matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import Spec, choice_field, required
from ...formulas.scope import Scope, names_in, needed_for
from ...matrix.age_table import AgeTable
from ...report.words import brief

if TYPE_CHECKING:
    from ..model import Model

ROW_FIELDS = ("ages", "age_width", "ax", "breeding", "open_age")


def row_ages(spec: Spec) -> Array:
    """The age at which each class starts: `ages`, or else multiples of `age_width`."""
    lx = required(spec, "lx", "[1, 0.8, 0.4]")
    if not isinstance(lx, tuple) or len(lx) < 2:
        raise InputError("'lx' must list at least ages 0 and 1, such as [1, 0.8, 0.4].")
    if "ages" not in spec:
        return np.arange(len(lx)) * age_width(spec)
    ages = _plain_list(spec, "ages")
    if ages[0] != 0 or (np.diff(ages) <= 0).any():
        raise InputError("'ages' must start at 0 and rise, as [0, 1, 5, 10] does.")
    limits.at_most(int(ages[-1]), limits.STEPS, "units of age", "Give the ages in a longer unit.")
    return ages


def age_width(spec: Spec) -> float:
    entry, parameters = spec.get("age_width", 1), spec.get("parameters", {})
    # Only the parameters that it uses are evaluated, since n() in others needs the labels.
    width = float(Scope(needed_for(parameters, names_in(entry))).number(entry, "age_width"))
    if not 0 < width < np.inf:
        raise InputError("'age_width' is how far apart the ages are, and must be above 0.")
    return width


def _plain_list(spec: Spec, key: str) -> Array:
    entry, count = spec[key], len(spec["lx"])
    is_list = isinstance(entry, tuple) and len(entry) == count
    if not (is_list and all(isinstance(one, int | float) and np.isfinite(one) for one in entry)):
        raise InputError(f"'{key}' must list {count} numbers, one for each of lx.")
    return np.array(entry, dtype=float)


def own_ax(spec: Spec) -> Array | None:
    return _plain_list(spec, "ax") if "ax" in spec else None


def is_flow(spec: Spec) -> bool:
    return choice_field(spec, "breeding", ("pulse", "flow")) == "flow"


def age_labels(ages: Array, spec: Spec) -> tuple[str, ...]:
    is_open = "final_survival" in spec or "open_age" in spec
    *closed, last = (f"age {brief(age, 9)}" for age in ages.tolist())
    return (*closed, f"{last}+" if is_open else last)


def even_rows(ages: Array, breeds: Array, *, is_flow: bool) -> Array | None:
    """The rows at the multiples of the widest class, which are those of a matrix. None unless the
    narrower classes nest in that width, and have no offspring that joining them would move."""
    gaps = np.diff(ages)
    places = ages / gaps.max()
    is_kept = np.isclose(places, np.rint(places), rtol=0, atol=1e-6)
    is_narrow = ~np.isclose(np.append(gaps, gaps[-1]), gaps.max(), rtol=1e-6)
    nests = is_kept.sum() == round(places[-1]) + 1 and not is_narrow[-1]
    is_common = not is_narrow.any() or (~is_narrow[:-1]).sum() > 1
    moved = is_narrow if is_flow else ~is_kept
    return np.flatnonzero(is_kept) if nests and is_common and not breeds[moved].any() else None


def check_rows(model: Model) -> None:
    lx, labels = model.entries.checked("lx"), model.entries.axis("lx")
    if lx[0] == 0:
        raise InputError("lx at age 0 is 0. Start it at 1, or at the number born.")
    for age in np.flatnonzero(np.diff(lx) > 0) + 1:
        raise InputError(
            f"lx rises at {labels[age]}, from {brief(lx[age - 1])} to {brief(lx[age])}. The number "
            "left alive can only fall."
        )
    if model.entries.checked("mx")[0] >= 1 and not is_flow(model.spec):
        raise InputError("mx at age 0 is 1 or more, so growth has no bound. Count ages from birth.")
    own_ax(model.spec)


def age_table_of(model: Model, *, ages: Array, step: float, has_fertility: bool) -> AgeTable:
    lx = model.entries.checked("lx")
    return AgeTable(
        ages=ages,
        lx=lx / lx[0],
        mx=model.entries.checked("mx") if has_fertility else None,
        step=step,
        ax=own_ax(model.spec),
        final_survival=model.value("final_survival"),
        is_flow=is_flow(model.spec),
        is_open=model.spec.get("open_age") is True,
    )
