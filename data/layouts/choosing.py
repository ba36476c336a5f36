"""Weigh the layouts that a block could have, and ask where two are close."""

from typing import NamedTuple

from ...core.errors import InputError, listed
from ...core.report.words import with_article
from ..formats.grid import Grid
from . import (
    census,
    cohort,
    ipm,
    life_table,
    matrix,
    matrix_rows,
    recapture,
    series,
    stage_rates,
    stage_table,
    table,
    transitions,
)
from .block import Block
from .layout import Clue, Layout

LAYOUTS = (
    transitions.LAYOUT,
    stage_table.LAYOUT,
    stage_rates.LAYOUT,
    life_table.LAYOUT,
    cohort.LAYOUT,
    matrix_rows.LAYOUT,
    matrix.LAYOUT,
    census.LAYOUT,
    ipm.LAYOUT,
    recapture.LAYOUT,
    series.LAYOUT,
    table.RATES,
    table.TABLE,
)
# A layout needs this lead over the next, and at this weight it is beyond doubt.
_LEAD, SURE = 2, 5


class Candidate(NamedTuple):
    block: Block
    layout: Layout
    clues: list[Clue]

    @property
    def weight(self) -> int:
        return sum(clue.weight for clue in self.clues)


def chosen(block: Block) -> Candidate:
    """The layout that was asked for, or else the one with a clear lead."""
    reading = block.survey.reading
    better = [census.LAYOUT, cohort.LAYOUT] * block.survey.may_be_a_census
    for layout in better + [recapture.LAYOUT] * block.survey.may_be_recaptures:
        if (candidate := Candidate(block, layout, layout.weigh(block))).weight >= SURE:
            return candidate
    for layout in LAYOUTS:
        if layout.name == reading.layout:
            return _as_asked(block, layout)
    roles = {text.partition("=")[0].strip() for text in reading.column}
    weighed = (Candidate(block, one, one.weigh(block)) for one in LAYOUTS)
    possible = [one for one in weighed if one.clues and roles <= set(one.layout.roles)]
    if reading.transpose:
        possible = [one for one in possible if not one.layout.keeps_rows] or possible
    if not possible:
        raise _unread(block, roles)
    best, *others = sorted(possible, key=lambda one: -one.weight)
    for other in others:
        alike = best.layout.keeps_rows and other.layout.keeps_rows
        if best.weight - other.weight < _LEAD and not alike:
            raise _question(best, other)
    if best.layout is matrix.LAYOUT and best.weight < 0:
        against = " and ".join(clue.reason for clue in best.clues if clue.weight < 0)
        raise InputError(
            f"this is square, but {against}. If it is a matrix, give all its cells with --range, "
            "and add --layout matrix."
        )
    return best


def _as_asked(block: Block, layout: Layout) -> Candidate:
    """Its clues still tell which of several blocks is meant."""
    if layout is matrix.LAYOUT and not block.squares:
        raise block.fault
    if layout is not matrix.LAYOUT and not block.records and not layout.weigh(block):
        raise InputError(f"{with_article(layout.name)} needs a header with rows beneath it.")
    return Candidate(block, layout, layout.weigh(block) or [Clue(-2, "it was asked for")])


def kind_alone(block: Block) -> str:
    """What a piece of a sheet would be by itself, as the search for blocks asks."""
    try:
        best = chosen(block)
    except InputError:
        return ""
    if best.layout is matrix.LAYOUT:
        return "matrix" if block.size > 1 else ""
    return "other" if best.weight >= SURE else ""


def _unread(block: Block, roles: set[str]) -> InputError:
    if roles and block.records:
        return InputError(
            f"no layout has all of the roles {listed(sorted(roles))}. A life table has age, lx and "
            "mx; a stage table survival, duration and fertility; a series time and count; a "
            "census stage, fate and offspring."
        )
    return InputError(f"{block.fault}{_separator_advice(block.grid)}")


def _separator_advice(grid: Grid) -> str:
    """Only where the cells still hold a mark that could part them."""
    marks = [m for m in ";|:\t," if sum(m in cell for r in grid.rows[:9] for cell in r.cells) > 1]
    unsplit = grid.separator and marks and not grid.number_count
    return f" If {marks[0]!r} parts the cells, give it as --separator." if unsplit else ""


def _question(one: Candidate, other: Candidate) -> InputError:
    ways = []
    for block, layout, clues in sorted((one, other), key=lambda c: c.layout.keeps_rows):
        reasons = [clue.reason for clue in clues if clue.weight > 0]
        against = " and ".join(clue.reason for clue in clues if clue.weight < -1)
        why = "; but ".join(filter(None, (" and ".join(reasons), against)))
        flags = layout.flags(block) if layout.flags else f"--layout {layout.name}"
        ways.append((f"a {layout.name.replace('-', ' ')}" + (f" ({why})" if why else ""), flags))
    mends = "; ".join(f"for {what.partition(' (')[0]}, {flags}" for what, flags in ways if flags)
    return InputError(f"this could be {ways[0][0]}, or {ways[1][0]}. Say which: {mends}.")
