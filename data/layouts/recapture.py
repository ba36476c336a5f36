"""Encounter histories: in one column, in a column per occasion, or in a row per detection."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...core.arrays import Cells
from ...core.errors import InputError
from ...core.fields import Fields
from ...core.report.notes import note
from ...core.tables.conditions import matching
from ...core.tables.encounters import roles
from ...core.tables.encounters.occasions import FEWEST_OCCASIONS, occasion_headers
from ...core.tables.encounters.symbols import look_like_histories
from ...core.tables.headers import columns_for
from ..formats.grid import Row
from .block import Block
from .layout import Clue, Found, Layout
from .records import Records, chosen_roles, role_fields
from .table import table_fields

# With a column in one of these roles, rows by individual and time are more than detections.
_OF_OTHER_RECORDS = ("fate", "survival", "size", "size_next", "count", "offspring", "fertility")


def _records(block: Block) -> Records | None:
    """Histories are numbers to the search for a header, and a header may be numbers too."""
    records, rows = block.records, [row for row in block.grid.rows if row.has_numbers]
    if (records and records.header_line is not None) or len(rows) < FEWEST_OCCASIONS:
        return records
    width, first = max(len(row.cells) for row in rows), rows[0]
    series = next(iter(occasion_headers(first.cells)), [])
    if len(set(series)) == len(series) >= max(FEWEST_OCCASIONS, width - 3):
        header = (*[""] * (width - len(first.cells)), *first.cells)
        names = [name or f"column {j + 1}" for j, name in enumerate(header)]
        return _under(names, rows[1:], block, first.line)
    columns = [[row.cell(j) for row in rows[: roles.SAMPLE]] for j in range(min(width, 300))]
    kinds = [
        "ch" if look_like_histories(own, is_named=False) else "occasion" * roles.is_binary(own)
        for own in columns
    ]
    is_wide = kinds.count("occasion") >= max(FEWEST_OCCASIONS, width - 1) and len(rows) > 2 * width
    if kinds.count("ch") != 1 and not is_wide:
        return records
    names = [
        f"occasion {kinds[: j + 1].count(kind)}" if is_wide and kind else f"column {j + 1}"
        for j, kind in enumerate(kinds)
    ]
    if not is_wide:
        names[kinds.index("ch")] = "ch"
    if kinds[0] == "ch" and width == 2 and len(set(columns[0])) == len(columns[0]):
        names[1] = "freq" if all(cell.lstrip("-").isdecimal() for cell in columns[1]) else names[1]
    text = f"With no header, the columns are called {', '.join(names[:3])}{', ...' * (width > 3)}."
    return replace(_under(names, rows, block, None), notes=(note("header", text),))


def _under(names: Sequence[str], rows: Sequence[Row], block: Block, line: int | None) -> Records:
    chosen = chosen_roles(block.survey.reading.column, names)
    return Records(block.grid, tuple(names), tuple(rows), (), chosen, line)


class _Sample:
    """The first cells of each column, by its name."""

    def __init__(self, records: Records) -> None:
        self._records = replace(records, rows=records.rows[: roles.SAMPLE])

    def __call__(self, name: str) -> list[str]:
        return self._records.cells(self._records.header.index(name))


def weigh(block: Block) -> list[Clue]:
    if not (records := _records(block)) or not records.rows:
        return []
    names, cells_of = records.header, _Sample(records)
    if roles.history_column(names, cells_of):
        return [Clue(12, "it has a column of encounter histories")]
    if wide := roles.occasion_columns(names, cells_of):
        others = [name for name in names if name not in wide]
        are_places = columns_for("place", others[:1]) and not roles.id_column(others)
        is_seen = roles.SEEN in map(roles.state_of, {c for name in wide for c in cells_of(name)})
        # A census has other measures for each year beside its column of life and death.
        is_one_series = all(
            roles.occasion_columns(own, cells_of) for own in occasion_headers(names)
        )
        is_long_enough = len(records.rows) > len(wide) or roles.id_column(others)
        if is_seen and is_long_enough and is_one_series and not are_places:
            return [Clue(12, "it has a column of 0 and 1 for each occasion")]
        return []
    is_long = _are_detections(block, records)
    return [Clue(8, "it has a row for each detection of an individual")] * is_long


def _are_detections(block: Block, records: Records) -> bool:
    """Some individual must have been missed between two sightings, unless the rows hold nothing
    but individuals and times."""
    names, changes, cells_of = records.header, block.survey.changes, _Sample(records)
    unit = matching(changes.id or roles.id_column(names), names)
    timed = roles.time_columns(names, cells_of)
    time = matching(changes.time_column or next(iter(timed), ""), names)
    others = [name for name in names if name not in (unit, time, *timed)]
    if not unit or not time or unit == time or changes.rate or changes.by:
        return False
    if any(columns_for(role, others) for role in ("stage", *_OF_OTHER_RECORDS)):
        return False
    if not others or roles.detected_column(others, cells_of):
        return len(set(zip(*map(cells_of, {time, *timed}), strict=True))) >= FEWEST_OCCASIONS
    times = records.cells(names.index(time))
    in_order = sorted(set(times), key=lambda text: (len(text), text))
    place, seen = {text: k for k, text in enumerate(in_order)}, defaultdict(set)
    for animal, text in zip(records.cells(names.index(unit)), times, strict=True):
        seen[animal].add(place[text])
    gaps = sum(max(own) - min(own) >= len(own) for own in seen.values())
    return gaps > 0 and 5 * sum(len(own) == len(place) for own in seen.values()) < 4 * len(seen)


def read(block: Block) -> list[Found]:
    if not (records := _records(block)):
        raise InputError("encounter histories need a header with rows beneath it.")
    records, reading = records.sound(), block.survey.reading
    chosen = role_fields(records, reading.column)
    if unfit := chosen.keys() - set(LAYOUT.roles):
        raise InputError(f"encounter histories have no role {unfit.pop()}. Use history or count.")
    fields = table_fields(records, reading) | {f"{role}_column": n for role, n in chosen.items()}
    if history := chosen.get("history") or roles.history_column(records.header, _Sample(records)):
        fields = _as_written(fields, records, records.header.index(history))
    return [Found("", fields | {"kind": "recapture"})]


def _as_written(fields: Fields, records: Records, column: int) -> Fields:
    """As a number, a history would hide that it was rounded."""
    pairs = zip(fields["rows"], records.cells(column), strict=True)
    return fields | {
        "rows": Cells((*row[:column], text, *row[column + 1 :]) for row, text in pairs)
    }


LAYOUT = Layout("recapture", weigh, read, ("history", "count", "time"), keeps_rows=True)
