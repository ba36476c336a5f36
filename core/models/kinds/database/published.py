"""What a database such as COMPADRE publishes beside a matrix: its parts, its step, its limits."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....matrix.stacks import is_usable
from ....report.durations import StepLength
from ....report.notes import Note, warning
from ....report.words import brief

# Parts that miss a cell of A by more than this, or this share of a cell above 1, are not its parts.
_SLIGHTLY = 0.02


def split_gaps(stacks: Array) -> Array:
    """For stacks of A, U, F and C: the most that the parts miss a cell by; inf where unknown."""
    with np.errstate(invalid="ignore"):
        gaps = np.abs(stacks[:, 1:].sum(axis=1) - stacks[:, 0]) / np.maximum(stacks[:, 0], 1)
    return np.where(is_usable(stacks).all(axis=1), gaps.max(axis=(1, 2)), np.inf)


def mend_splits(stacks: Array) -> Array:
    """Which stacks have parts that are close to A. In those, what U, F and C miss of A is made good
    in place, so that λ is A's and R0 agrees with it.

    Survival stays as published where the cell has reproduction that can take the difference. A cell
    that no part has is reproduction if its row has any, and else survival.
    """
    with np.errstate(invalid="ignore"):
        sums = stacks[:, 1] + stacks[:, 2] + stacks[:, 3]
        agree = np.abs(sums - stacks[:, 0]) <= 1e-9 * stacks[:, 0]
    is_split = is_usable(stacks.reshape(len(stacks), 4, -1))
    rows = np.flatnonzero(is_split & ~agree.all(axis=(1, 2)))
    is_split[rows] = split_gaps(stacks[rows]) <= _SLIGHTLY
    rows = rows[is_split[rows]]
    whole, survival, fertility, clonal = stacks[rows].swapaxes(0, 1)
    born = fertility + clonal
    breeding = (born > 0) | ((survival == 0) & born.any(axis=-1, keepdims=True))
    kept = np.where(breeding, np.minimum(survival, whole), whole)
    clonal_share = clonal / np.where(born > 0, born, 1)
    mended = np.stack([kept, (whole - kept) * (1 - clonal_share), (whole - kept) * clonal_share], 1)
    stacks[rows, 1:] = np.where(agree[rows, None], stacks[rows, 1:], mended)
    return is_split


def split_notes(stack: Array) -> list[Note]:
    gap = float(split_gaps(stack[None])[0])
    if gap <= 1e-6:
        return []
    if gap <= _SLIGHTLY:
        text = (
            "The sum of the published U, F and C differs from the matrix A by up to "
            f"{brief(gap, 2)}. Their split into survival and reproduction is kept, and adjusted to "
            "add up to A."
        )
    else:
        why = "do not add up to A" if np.isfinite(gap) else "are not all known"
        text = (
            "Which cells are reproduction had to be guessed, because the published U, F and C "
            f"{why}."
        )
    return [warning("published-split", text)]


class PublishedStep(NamedTuple):
    """`text` is for a model's `time_unit`, and None where the database gives no step."""

    text: str | None
    doubt: str | None

    @property
    def length(self) -> StepLength:
        return StepLength.parse(self.text or "year")


def published_step(periodicity: str, interval: str) -> PublishedStep:
    """AnnualPeriodicity is steps per year, and ProjectionInterval years per step. The first wins,
    since some files copy it into the second."""
    given = {"AnnualPeriodicity": periodicity, "ProjectionInterval": interval}
    column = next((name for name, text in given.items() if text not in ("", "NA", "NDY")), None)
    mend = "Check it against the study, and give --time-unit if it differs."
    if column is None:
        return PublishedStep(
            None, f"The database gives no time step, so it is taken as a year. {mend}"
        )
    try:
        number = float(given[column])
    except ValueError:
        number = 0
    if not 1e-6 < number < 1e6:
        return PublishedStep(
            "step",
            f"The length of a step is unknown, because {column} is '{given[column]}', which is "
            f"not a single length of time. {mend}",
        )
    if number == 1:
        return PublishedStep("year", None)
    years = 1 / number if column == "AnnualPeriodicity" else number
    text = f"1/{number:.12g} year" if years < 1 < number else f"{years:.12g} years"
    doubt = f"A step is {StepLength.parse(text).span(1)}, as {column} is {brief(number)}. {mend}"
    return PublishedStep(text, doubt)


def study_notes(about: Mapping[str, str]) -> list[Note]:
    """What the metadata say that makes λ something other than a population's growth."""
    notes = []
    if about.get("MatrixFec") == "No":
        text = "The study did not measure fecundity (MatrixFec is No), so λ and R0 are too low."
        notes.append(warning("no-fecundity", text))
    if "Seasonal" in about.get("MatrixComposite", ""):
        text = "This matrix covers one season, so its λ is not the growth over a whole year."
        notes.append(warning("one-season", text))
    return notes
