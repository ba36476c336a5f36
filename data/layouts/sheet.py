"""What one sheet holds: the blocks that are taken, and notes that name all the others."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...core.errors import InputError, listed, located
from ...core.report.notes import Note, note
from ..formats.grid import NUMBER, WORD, Grid, Row
from ..formats.ranges import Range
from ..survey import Survey
from . import matrix, table
from .amending import with_notes
from .block import Block
from .blocks import blocks_in
from .cell_spreads import spread_notes
from .choosing import SURE, Candidate, chosen, kind_alone
from .fecundity_row import fecundity_rows, with_fecundities
from .layout import Found
from .preparing import title_of
from .trimmings import sums_up
from .words import is_start, key

_LIFE_LIKE = 4  # the weight of bare numbers whose survival is possible


class Unread(NamedTuple):
    block: Block
    fault: InputError


def found_on(grid: Grid, survey: Survey, *, whole: bool = False) -> list[Found]:
    """A grid that is known to be `whole`, as a data frame is, is not searched for blocks."""
    searched = grid.within(Range.parse(survey.reading.range)) if survey.reading.range else grid
    if not whole and (rows := fecundity_rows(searched)):
        lines = {row.line for row in rows}
        rest = grid.part(row for row in grid.rows if row.line not in lines)
        with suppress(InputError):
            found = _found_on(rest, survey, whole=False)
            survey.sheet = grid
            if found := with_fecundities(found, rows, searched, survey):
                return found
    return _found_on(grid, survey, whole=whole)


def _found_on(grid: Grid, survey: Survey, *, whole: bool) -> list[Found]:
    survey.sheet, survey.blocks, survey.taken = grid, [], []
    if not grid.rows:
        raise InputError("it is empty. It should hold a matrix, a table or a model.")
    blocks = [Block(grid, survey)] if whole else blocks_in(grid, survey, kind_alone)
    survey.blocks = [block.extent for block in blocks]
    if survey.reading.range:
        survey.taken = [cells := Range.parse(survey.reading.range)]
        blocks = blocks_in(_within(grid, cells), survey, kind_alone)
    candidates, unread = [], []
    for block in blocks:
        try:
            candidates.append(chosen(block))
        except InputError as fault:
            unread.append(Unread(block, fault))
    taken = _taken(candidates, unread) if len(blocks) > 1 or unread else candidates
    survey.taken = survey.taken or [one.block.extent for one in taken]
    survey.guesses |= {"layout": taken[0].layout.name, "range": listed(survey.taken, 3)}
    others = [block for block in blocks if all(block is not one.block for one in taken)]
    found = _read(taken, len(blocks) > 1)
    found, others = _with_start(found, others)
    can_be_used = taken[0].layout in (matrix.LAYOUT, table.TABLE, table.RATES)
    can_be_used &= survey.reading.layout != "set"
    notes = [*_left_out(others, grid, survey), *spread_notes(grid, survey, can_be_used=can_be_used)]
    return [Found(title, with_notes(fields, notes)) for title, fields in found]


def _within(grid: Grid, cells: Range) -> Grid:
    """A square range of bare numbers keeps its blank rows and columns, which are zeros."""
    part = grid.within(cells)
    if not part.rows:
        raise InputError(f"--range {cells} is empty. The cells are in {grid.extent()}.")
    size = cells.bottom - cells.top + 1
    is_bare = not any(WORD in row.kinds for row in part.rows)
    if size != cells.right - cells.left + 1 or not is_bare or size > 2 * len(part.rows) + 1:
        return part
    by_line = {row.line: row for row in part.rows}
    rows = (
        Row.of(line, (by_line.get(line, Row(line, (), "")).cell(j) or "-" for j in range(size)))
        for line in range(cells.top, cells.bottom + 1)
    )
    return replace(part, rows=tuple(rows), columns=range(cells.left, cells.right + 1))


def _size(one: Candidate) -> int:
    return one.block.size if one.layout is matrix.LAYOUT else 0


def _taken(candidates: list[Candidate], unread: list[Unread]) -> list[Candidate]:
    """Matrices and life tables come before series and other tables, which are often their output.
    Bare numbers count only where nothing on the sheet has a better claim."""
    models = [one for one in candidates if not one.layout.keeps_rows and _size(one) != 1]
    tables = [one for one in candidates if one.layout.keeps_rows]
    sure = [one for one in models if one.weight >= SURE]
    if sure:
        sizes = {_size(one) for one in sure}
        models = [one for one in models if one in sure or (_size(one) in sizes and _is_titled(one))]
    elif any(one.weight >= _LIFE_LIKE for one in models):
        sizes = {_size(one) for one in models if one.weight >= _LIFE_LIKE}
        models = [
            one for one in models if _size(one) in sizes and (one.weight > 0 or _is_titled(one))
        ]
    else:
        most = max((_count(one.block) for one in models), default=0)
        models = [] if any(t.weight >= SURE or _count(t.block) > most for t in tables) else models
    if not models and not tables:
        worst = max(unread, key=lambda one: _count(one.block), default=None)
        raise _placed(worst, len(unread) + len(candidates)) if worst else _which(candidates)
    taken = models or _tables_taken(tables)
    headers = {_header(one) for one in models if _size(one)} - {()}
    for one in tables:
        rows = one.block.records.rows if one.block.records else ()
        if _header(one) in headers and len(rows) <= _size(models[0]) + 1:
            raise _placed(Unread(one.block, one.block.fault), 2)
    for one in unread:
        if _could_be_meant(one.block, taken):
            raise _placed(one, 2)
    return taken


def _header(one: Candidate) -> tuple[str, ...]:
    records = one.block.records
    return tuple(map(key, records.header)) if records and records.header_line is not None else ()


def _count(block: Block) -> int:
    return block.grid.number_count


def _is_titled(one: Candidate) -> bool:
    return one.layout is matrix.LAYOUT and bool(one.block.title_above(one.block.extent.top))


def _could_be_meant(block: Block, taken: list[Candidate]) -> bool:
    """Whether numbers that cannot be read are a faulty one of the matrices, or outweigh them."""
    rows, header = block.number_rows, block.records and block.records.header_line is not None
    if header and block.records and min(one.weight for one in taken) >= SURE:
        stages = {name for one in taken for name in _header(one)}
        if not stages & {*map(key, block.records.header[1:])}:
            return False
    shape = len(rows), max((row.kinds.count(NUMBER) for row in rows), default=0)
    sizes = {_size(one) for one in taken} - {0}
    if min(shape) > 1 and any(shape[0] >= n - 1 and abs(shape[1] - n) <= 1 for n in sizes):
        return True
    is_weak = max(one.weight for one in taken) < _LIFE_LIKE
    return is_weak and _count(block) > sum(_count(one.block) for one in taken)


def _placed(unread: Unread, blocks: int) -> InputError:
    if blocks == 1:
        return unread.fault
    if unread.fault is unread.block.fault:  # that names its cells already
        return unread.fault
    return InputError(f"{unread.block.extent}: {unread.fault} Or choose other cells with --range.")


def _which(rivals: Sequence[Candidate]) -> InputError:
    flags = " or ".join(f"--range {one.block.extent}" for one in rivals[:6])
    return InputError(f"several blocks could be meant. Choose one: {flags}.")


def _tables_taken(tables: list[Candidate]) -> list[Candidate]:
    """The likeliest, with all that have its header."""
    best = max(tables, key=lambda one: (one.weight >= SURE, _count(one.block)))
    rivals = {_header(one): one for one in tables if one.weight >= SURE}
    if len(rivals) > 1:
        raise _which(list(rivals.values()))
    return [one for one in tables if _header(one) == _header(best)]


def _read(taken: list[Candidate], is_crowded: bool) -> list[Found]:
    if taken[0].layout.keeps_rows and len(taken) > 1:
        return taken[0].layout.read(_stacked([one.block for one in taken]))
    found = []
    for block, layout, _ in taken:
        with located(str(block.extent) if is_crowded and block.grid.has_addresses else ""):
            found += layout.read(block)
    return found


def _stacked(blocks: list[Block]) -> Block:
    """Tables with one header as one. Those with titles, or side by side, gain a column `block`."""
    each = [block.records.sound() for block in blocks if block.records]
    first, titles = each[0], [title_of(block) for block in blocks]
    rows = [row for records in each for row in records.rows]
    header, chosen_roles = first.header, dict(first.chosen)
    names = [t or str(b.extent) for t, b in zip(titles, blocks, strict=True)]
    names = names if len(set(names)) == len(names) else [str(block.extent) for block in blocks]
    filters = blocks[0].survey.changes.where
    if any(titles[1:]) or len({block.extent.left for block in blocks}) > 1:
        header, width = (*header, "block" if "block" not in header else "block.2"), len(header)
        rows = [
            Row.of(row.line, (*map(row.cell, range(width)), name))
            for records, name in zip(each, names, strict=True)
            for row in records.rows
        ]
        if width == 2 and not chosen_roles and kind_alone(blocks[0]):
            chosen_roles = (
                {"time": 0, "count": 1} if first.role("time") != 1 else {"time": 1, "count": 0}
            )
    notes = tuple(one for records in each for one in records.notes)
    if len(header) > len(first.header):
        text = (
            f"Tables with one header were joined: {listed(names, 4)}. To take one, filter by the "
            f"column {header[-1]}."
        )
        notes += (note("joined-tables", text, warn=not any("block" in w for w in filters)),)
    stacked = replace(first, header=header, rows=tuple(rows), notes=notes, chosen=chosen_roles)
    return Block(first.grid, blocks[0].survey, given=stacked)


def _with_start(found: list[Found], others: list[Block]) -> tuple[list[Found], list[Block]]:
    """A column headed as starting numbers gives them to the sheet's one matrix."""
    fields = found[0].fields
    if len(found) > 1 or "matrix" not in fields or "initial" in fields:
        return found, others
    stages = [key(stage) for stage in fields.get("stages") or ()]
    for block in others:
        rows = block.number_rows
        heads = [cell for row in block.grid.rows if row.line < rows[0].line for cell in row.filled]
        if len(rows) == len(fields["matrix"]) + 1 and sums_up(block.grid, list(rows)):
            rows = rows[:-1]
        if not (heads and is_start(heads[-1])) or len(rows) != len(fields["matrix"]):
            continue
        if {row.kinds for row in rows} == {WORD + NUMBER}:
            by_stage = {key(row.cells[0]): row.part([1]) for row in rows}
            rows = [by_stage[stage] for stage in stages] if set(by_stage) == set(stages) else []
        if {row.kinds for row in rows} == {NUMBER}:
            start = {"initial": matrix.starting_numbers(block.grid, rows)}
            said = note("start", f"'{heads[-1]}' in {block.extent} gave the starting numbers.")
            rest = [other for other in others if other is not block]
            return [Found(found[0].title, with_notes(fields | start, [said]))], rest
    return found, others


def _left_out(others: list[Block], grid: Grid, survey: Survey) -> list[Note]:
    """A warning for a block that could be data in its own right, and a note for a stray number."""
    notes = []
    for warn in (True, False):
        ranges = [block.extent for block in others if _could_be_data(block) == warn]
        if ranges and not grid.has_addresses:
            ranges = [f"lines {one.top} to {one.bottom}" for one in ranges]
        if ranges:
            mend = " --range reads other cells." if warn else ""
            text = f"Numbers elsewhere were left out: {listed(ranges, 12)}.{mend}"
            notes.append(note("left-out", text, warn=warn))
    if survey.reading.range and grid.within(survey.taken[0]).number_count < grid.number_count:
        notes.append(note("left-out", f"Numbers outside {survey.taken[0]} were left out."))
    return notes


def _could_be_data(block: Block) -> bool:
    return sum(row.kinds.count(NUMBER) > 1 for row in block.number_rows) > 1
