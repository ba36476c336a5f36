"""Records with --recode, --where and --rate applied, for a layout that does not keep its rows."""

from dataclasses import replace

from ...core.errors import InputError
from ...core.tables.conditions import Condition, matching
from ...core.tables.headers import ROLES
from ..formats.grid import Row
from ..source_options import Changes
from .block import Block
from .records import Records
from .table import table_fields

# Beside numbers alive or deaths, these are not used unless they are asked for.
_NEVER_FIRST = ("mortality", "death_rate")


def row_steps(changes: Changes, records: Records) -> Changes:
    """The changes that concern these rows. A filter on anything else is for the set."""
    where = (
        text for text in changes.where if matching(Condition.parse(text).column, records.names)
    )
    return Changes(
        recode=changes.recode,
        where=tuple(where),
        rate=changes.rate,
        id=changes.id,
        time_column=changes.time_column,
    )


def prepared(block: Block) -> Records:
    assert block.records is not None
    records = block.records.sound()
    steps = row_steps(block.survey.changes, records)
    if steps == Changes():
        return records
    from ...core.studies.table.study import RateTable
    from ...core.tables.cleaning import levels_of

    block.survey.applied = steps
    late = tuple(t for t in steps.where if matching(Condition.parse(t).column, records.derived))
    if late:
        raise InputError(f"--where {late[0]}: rows are filtered before --rate makes that column.")
    table = table_fields(replace(records, chosen={}), block.survey.reading)
    recipe = {"recode": steps.recode, "where": steps.where, "rates": steps.rate, "id": steps.id}
    frame = RateTable({**table, **recipe, "time_column": steps.time_column}).frame
    by_line = {row.line: row for row in records.rows}
    kept = [by_line[line] for line in frame.index]
    columns = []
    for j, name in enumerate(records.names):
        codes, levels = levels_of(frame[name])  # pyright: ignore[reportArgumentType]
        gaps = (row.cell(j) if j < len(records.header) else "NA" for row in kept)
        columns.append([levels[c] if c >= 0 else gap for c, gap in zip(codes, gaps, strict=True)])
    rows = tuple(Row.of(row.line, cells) for row, *cells in zip(kept, *columns, strict=True))
    grid = replace(records.grid, decimal=".")
    # A column that is made under the name of a role is meant for it.
    made = {name: records.names.index(name) for name in records.derived if name in ROLES}
    meant = {role: j for role, j in made.items() if role in _NEVER_FIRST or records.role(role) != j}
    chosen = {**records.chosen, **meant}
    return replace(records, grid=grid, header=records.names, derived=(), rows=rows, chosen=chosen)


def title_of(block: Block) -> str:
    """The title of a block of records: above its header, or alone on the line beneath."""
    assert block.records is not None
    first = block.grid.rows[0] if block.records.is_turned else block.records.rows[0]
    above = [row for row in block.grid.rows if row.line < first.line and row is not block.lent]
    if above and above[-1].line != block.records.header_line and len(above[-1].filled) == 1:
        return above[-1].filled[0]
    line = block.records.header_line
    return block.title_above(first.line if line is None or block.records.is_turned else line)
