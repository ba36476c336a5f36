"""The settings in a RAMAS Metapop file of version 5 or 6, as they stand there.

No specification is published. The order of the lines is as the R package demgsa, by Matthew
Aiello-Lammens, reads it.
"""

import csv
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.arrays import Array
from ...core.errors import InputError, quoted
from ...core.report.words import counted

_SIGNATURE = "Metapopulation input file"
_HEADER_LINES = 44
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(?:\r\n|\n|\r|\Z)")
_LONGEST_LINE = 100 * limits.STAGES
PATCH_COLUMNS = (
    *("name", "x", "y", "initial", "density", "rmax", "k", "k_sd", "allee", "k_change"),
    *("crowded_dispersal", "multiplier_1", "catastrophe_1", "counted", "matrix", "fecundity"),
    *("survival", "threshold", "multiplier_2", "catastrophe_2", "sd_matrix", "target_k", "since_1"),
    *("since_2", "dispersal", "fecundity_sd", "survival_sd"),
)
_FEWEST_COLUMNS = PATCH_COLUMNS.index("sd_matrix") + 1


class Stage(NamedTuple):
    name: str
    weight: float
    excluded: bool
    crowds: bool
    breeding: float


class Pairs(NamedTuple):
    """Something between patches: a matrix, or else the numbers of a function of distance."""

    function: Array
    matrix: Array | None


class RamasFile(NamedTuple):
    """`header` has the first lines by their number. `survival_shares` says how much of each cell is
    survival. `multipliers` are those that stand beside the stage matrices."""

    header: dict[int, str]
    patches: list[dict[str, str]]
    dispersal: Pairs
    correlation: Pairs
    matrices: list[Array]
    multipliers: Array
    sds: list[Array]
    survival_shares: Array
    dispersing: Array
    initial: Array
    stages: list[Stage]
    management: int
    thresholds: Array


class _Lines:
    """Taken one at a time, so that a file past the limits is refused before it takes memory."""

    def __init__(self, text: str) -> None:
        self.rest, self.taken = _LINE.finditer(text), 0
        self.last: str | None = ""

    def fault(self, wanted: str) -> InputError:
        found = "the file ends" if self.last is None else f"it has {quoted(self.last, 40)}"
        return InputError(
            f"line {self.taken} should hold {wanted}, but {found}. Save the file again in RAMAS "
            "Metapop."
        )

    def text(self, wanted: str) -> str:
        self.taken += 1
        line = next(self.rest, None)
        self.last = line and line[1][:_LONGEST_LINE].replace("\xa0", " ").strip()
        if self.last is None or (line and len(line[1]) > _LONGEST_LINE):
            raise self.fault(wanted)
        return self.last

    def heading(self, pattern: str, wanted: str) -> re.Match[str]:
        if match := re.match(pattern, self.text(wanted), re.I):
            return match
        raise self.fault(wanted)

    def flag(self, wanted: str) -> bool:
        return self.heading("(TRUE|FALSE)$", f"TRUE or FALSE, for {wanted}")[1].upper() == "TRUE"

    def numbers(self, count: int, wanted: str) -> Array:
        wanted = f"{counted(count, 'number')}, for {wanted}"
        items = self.text(wanted).replace(",", " ").split()
        with suppress(ValueError):
            if len(items) == count and np.isfinite(values := np.array(items, dtype=float)).all():
                return values
        raise self.fault(wanted)

    def rows(self, count: int, width: int, wanted: str) -> Array:
        return np.array([self.numbers(width, wanted) for _ in range(count)])


def read_ramas(text: str) -> RamasFile:
    """Stored results, at the end, are not read."""
    lines = _Lines(text)
    version = lines.heading(
        rf".*?{_SIGNATURE} *\((.*?)\)", f"the words {_SIGNATURE}, and a version"
    )[1]
    if not version.startswith(("5", "6")):
        raise InputError(
            f"it is from RAMAS Metapop {quoted(version)}, and only versions 5 and 6 are read. Save "
            "it in one of those."
        )
    header = {number: lines.text("a setting") for number in range(2, 10)}
    stated = lines.heading(r"([1-9]\d{0,8})\b.*", "the number of stages")
    header[10], size = stated[0], int(stated[1])
    limits.at_most(size, limits.STAGES, "stages")
    header |= {number: lines.text("a setting") for number in range(11, _HEADER_LINES + 1)}
    patches = _patches(lines)
    _require_room(len(patches), size)
    dispersal = _pairs(lines, len(patches), 4, "dispersal")
    lines.heading("Correlation", "the word Correlation")
    correlation = _pairs(lines, len(patches), 3, "correlation")
    matrices, multipliers, sds = [], [], []
    for _ in range(_count_of(lines, "stage matrix", size)):
        lines.text("the name of a stage matrix")
        multipliers.append(lines.rows(2, 1, "a multiplier"))
        lines.text("a setting of the stage matrix")
        matrices.append(lines.rows(size, size, "a row of the stage matrix"))
    for _ in range(_count_of(lines, "st.dev. matrix", size)):
        lines.text("the name of a matrix of sds")
        sds.append(lines.rows(size, size, "a row of sds"))
    lines.heading("Constraints", "the words Constraints Matrix")
    shares = lines.rows(size, size, "a row of the constraints")
    dispersing = lines.numbers(size, "the relative dispersal of the stages")
    lines.rows(2 * size + 2, size, "the effects of a catastrophe")
    initial = lines.rows(len(patches), size, "a population's starting numbers")
    stages = [_stage(lines) for _ in range(size)]
    management = int(lines.heading(r"(\d{1,6}) *\(pop", "the number of management actions")[1])
    for _ in range(management):
        lines.text("a management action")
    thresholds = lines.rows(2, 1, "a threshold").ravel()
    return RamasFile(
        header, patches, dispersal, correlation, matrices, np.array(multipliers), sds, shares,
        dispersing, initial, stages, management, thresholds,
    )  # fmt: skip


def _patches(lines: _Lines) -> list[dict[str, str]]:
    patches = []
    while (line := lines.text("the word Migration")) != "Migration":
        cells = [cell.strip() for cell in next(csv.reader([line.replace("\0", "")]), [])]
        if len(cells) < _FEWEST_COLUMNS:
            raise lines.fault("a population, or the word Migration")
        patches.append(dict(zip(PATCH_COLUMNS, cells, strict=False)))
        limits.at_most(len(patches), limits.STAGES, "populations")
    if not patches:
        raise lines.fault("a population")
    return patches


def _pairs(lines: _Lines, patches: int, terms: int, what: str) -> Pairs:
    """Correlations stand as a lower triangle."""
    by_distance = lines.flag(f"whether {what} goes by distance")
    function = lines.numbers(terms, f"the {what} function")
    if by_distance:
        return Pairs(function, None)
    if what == "dispersal":
        return Pairs(function, lines.rows(patches, patches, "a row of the dispersal matrix"))
    matrix = np.eye(patches)
    for i in range(patches):
        matrix[i, :i] = matrix[:i, i] = lines.numbers(i + 1, "a row of the correlations")[:i]
    return Pairs(function, matrix)


def _count_of(lines: _Lines, what: str, size: int) -> int:
    count = lines.heading(rf"([1-9]\d{{0,3}}) type.*{what}", f"the number of types of {what}")
    _require_room(int(count[1]), size)
    return int(count[1])


def _require_room(matrices: int, size: int) -> None:
    limits.at_most(matrices * size**2, limits.RAMAS_CELLS, "cells in the stage matrices")


def _stage(lines: _Lines) -> Stage:
    return Stage(
        lines.text("the name of a stage"),
        lines.numbers(1, "a stage's weight").item(),
        lines.flag("whether a stage is left out of totals"),
        lines.flag("whether a stage counts toward density"),
        lines.numbers(1, "the share that breeds").item(),
    )
