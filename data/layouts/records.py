"""A block as a header and records, without the titles above and the results and notes below."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from ...core.errors import InputError, listed, located, unknown
from ...core.fields import assignment, int_if_whole
from ...core.report.notes import Note, note
from ...core.tables.census.wide import column_blocks
from ...core.tables.conditions import column_named, made_columns, matching
from ...core.tables.headers import NO_COLUMN, ROLES, columns_for, names_no_stage, scale_of
from ..formats import numerals
from ..formats.grid import NUMBER, WORD, Grid, Row
from ..survey import Survey
from .left_out import left_out, number_cells
from .trimmings import without_trimmings
from .words import is_year

NAMED_ROLES = (
    *("age", "lx", "mx", "mortality", "deaths", "stage", "survival", "duration", "fertility"),
    *("stasis", "growth", "from", "to", "value", "time", "count"),
    *("fate", "offspring", "size", "size_next", "alive", "plot", "name", "mean", "sd", "se"),
    *("matrix", "ax", "lived", "death_rate", "asfr", "lifespan", "history"),
)


@dataclass(frozen=True)
class Records:
    """`derived` names the columns that --rate will make, or a wide census's long form has, and
    `chosen` holds the roles of --column. `fault` says where a row outruns the header, which matters
    only once the block is known to be a table."""

    grid: Grid
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[Note, ...]
    chosen: Mapping[str, int]
    header_line: int | None = None
    fault: str = ""
    derived: tuple[str, ...] = ()
    is_turned: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.header, *self.derived)

    def sound(self) -> "Records":
        if self.fault:
            raise InputError(self.fault)
        return self

    def role(self, name: str) -> int | None:
        """The column that plays a role: the user's choice, else by its header."""
        if name in self.chosen:
            return self.chosen[name]
        taken = set(self.chosen.values()) if name != "stage" else set()
        return next((j for j in columns_for(name, self.names) if j not in taken), None)

    def is_plain(self, role: str) -> bool:
        """Whether a role's column was chosen, or has a header that means nothing else."""
        column = self.role(role)
        words = () if column is None else re.split(r"\s+[(\[%]|_| per ", self.names[column])
        return role in self.chosen or any(map(names_no_stage, words[:1]))

    def needed(self, role: str, what: str) -> int:
        """A role's column. Refuses where there is none, or two that differ."""
        column = self.role(role)
        if column is None:
            raise InputError(
                f"it is not clear which column is {what}. Name it with --column {role}=NAME, from "
                f"{listed(self.header, 12)}."
            )
        twins = [
            name
            for j, name in enumerate(self.header)
            if _stem(name) == _stem(self.header[column]) and self.cells(j) != self.cells(column)
        ]
        if twins and role not in self.chosen:
            raise InputError(
                f"'{self.header[column]}' and '{twins[0]}' could each be {what}. Choose one with "
                f"--column {role}=NAME."
            )
        return column

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells, _ in self.rows]

    def share(self, column: int, kind: str) -> float:
        """The share of a column's first filled cells that are of one kind."""
        kinds = [row.kinds[column : column + 1] for row in self.rows[:200]]
        return kinds.count(kind) / max(1, kinds.count(NUMBER) + kinds.count(WORD))

    def place(self, row: Row, column: int) -> str:
        if self.is_turned:
            return f"row {self.header[column]}, value {row.line}"
        return f"line {row.line}, column {self.header[column]}"

    def numbers(self, column: int, blank: float | None = None) -> list[float]:
        """`blank` stands in for an empty cell or a dash, where one is allowed."""
        return [
            blank
            if blank is not None and (not cell or cell in numerals.DASHES)
            else self.rate(row, column)
            for row, cell in zip(self.rows, self.cells(column), strict=True)
        ]

    def rate(self, row: Row, column: int) -> float:
        """A cell's number, on the scale that its header gives."""
        value, scale = (
            self.grid.number(row.cell(column), self.place(row, column)),
            self.scale(column),
        )
        is_scaled = scale == 1 or row.cell(column).endswith("%")
        return value if is_scaled else int_if_whole(float(f"{value * scale:.12g}"))

    def scale(self, column: int) -> float:
        """Shares under a header that says % are shares already."""
        scale = scale_of(self.header[column])
        values = (numerals.readings(cell.replace(",", "."))[0] or 0 for cell in self.cells(column))
        return 1 if scale == 1 or (scale == 0.01 and max(values) <= 1) else scale

    def unused(self, used: Iterable[int | None]) -> list[Note]:
        """A note that names the columns of numbers which are not among those used."""
        others = sorted(set(range(len(self.header))) - set(used))
        names = [self.header[j] for j in others if self.share(j, NUMBER)]
        return (
            [note("left-out", f"Columns that were not used: {listed(names, 12)}.")] if names else []
        )

    def groups(self, key: int) -> tuple[list[int], dict[str, "Records"]]:
        """Where the cells of `key` repeat: the columns that tell the repeats apart, and the rows
        of each. Else no columns, and all the rows under no name."""
        keys = self.cells(key)
        naming: list[int] = []
        for j in range(len(self.header) if len(set(keys)) < len(keys) else 0):
            runs = 1 + sum(a != b for a, b in pairwise(self.cells(j)))
            is_label = self.share(j, WORD) > 0.9 or all(map(str.isdecimal, self.cells(j)))
            if j == key or not is_label or len(set(self.cells(j))) < 2:
                continue
            if self.share(j, WORD) <= 0.9 and 2 * runs > len(keys):
                continue
            naming.append(j)
            names = ["/".join(row.cell(k) for k in naming) for row in self.rows]
            if len(set(zip(names, keys, strict=True))) == len(keys) >= 2 * len(set(names)):
                rows: dict[str, list[Row]] = {}
                for name, row in zip(names, self.rows, strict=True):
                    rows.setdefault(name, []).append(row)
                return naming, {name: replace(self, rows=tuple(own)) for name, own in rows.items()}
        return [], {"": self}


def _stem(header: str) -> str:
    """A header without a repeat's number, or a bracketed word such as a sex."""
    return re.sub(r"\.\d+$|\s+[(\[].*", "", header)


def counts_up(cells: Sequence[str], least: int = 3) -> bool:
    """Whether cells are ages or years: whole, in even steps from 0, or in steps of 1."""
    if len(cells) < least or not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    if all(map(is_year, cells)):
        return min(steps) > 0
    return len(cells) > 2 and (
        steps == {1} or (len(steps) == 1 and int(cells[0]) == 0 < min(steps))
    )


def records_of(grid: Grid, survey: Survey) -> Records | None:
    """None where no row of names stands above the rest, and nothing else speaks for a table."""
    turned = _turned(grid)
    rows = turned or list(grid.rows)
    sample = [row for row in rows[:500] if len(row.filled) > 1] or rows[:500]
    widths = Counter(len(row.cells) for row in sample)
    usual = max(widths, key=lambda width: (widths[width], width))
    at = _header_position(rows, usual, grid.is_spaced)
    if at is None:
        return _unheaded(grid, survey, usual)
    header, body = rows[at].cells, rows[at + 1 :]
    if len(header) == usual - 1 and all(len(row.cells) >= usual for row in body[:50]):
        # R leaves out the header of its row names. A matrix may have its labels last instead.
        remarks = all(row.kinds[0] == NUMBER and row.kinds[-1] == WORD for row in body[:50])
        header = (*header, "") if remarks else ("", *header)
    header, body, notes = without_trimmings(grid, body, header)
    if not body:
        return None
    fault, spilled = _spilled(grid, body, len(header), rows[at].line)
    if not grid.is_spaced:
        notes += left_out(grid, number_cells(r for r in rows[:at] if len(r.filled) > 1), "above")
    records = Records(grid, (), tuple(body), (*notes, *spilled), {}, rows[at].line, fault)
    return _named(replace(records, is_turned=bool(turned)), header, survey)


def _named(records: Records, header: Sequence[str], survey: Survey) -> Records:
    """With distinct names, the names that --rate adds, and the roles that --column gives."""
    seen: Counter[str] = Counter()
    names = []
    for j, text in enumerate(header):
        name = " ".join(text.split()) or f"column {j + 1}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    made = made_columns(survey.changes.rate)
    if survey.reading.layout in ("census", "ipm") and (blocks := column_blocks(names)):
        made += [*blocks.stems, blocks.time]
    derived = tuple(name for name in dict.fromkeys(made) if name not in names)
    chosen = chosen_roles(survey.reading.column, (*names, *derived))
    return replace(records, header=tuple(names), derived=derived, chosen=chosen)


def _turned(grid: Grid) -> list[Row]:
    """The columns as rows, where the first column holds the headers: age, lx and mx."""
    rows = [row for row in grid.rows[:12] if row.kinds.startswith(WORD) and len(row.filled) > 2]
    labels = [row.cells[0] for row in rows]
    if (
        len(grid.rows) > 12
        or sum(map(names_no_stage, labels)) < 2
        or len(set(labels)) < len(labels)
    ):
        return []
    if not columns_for("age", labels) + columns_for("time", labels) + columns_for("stage", labels):
        return []
    if any(map(names_no_stage, rows[0].cells[1:])):
        return []
    width = max(len(row.cells) for row in rows)
    return [Row.of(j, (row.cell(j) for row in rows)) for j in range(width)]


def _unheaded(grid: Grid, survey: Survey, width: int) -> Records | None:
    """Bare numbers are records where they were asked for as such, or the first column counts up."""
    rows = tuple(row for row in grid.rows if row.has_numbers and len(row.cells) > 1)
    firsts, reading = [row.cells[0] for row in rows], survey.reading
    if not rows or not (reading.asks_for_records or counts_up(firsts)):
        return None
    header = [f"column {j + 1}" for j in range(width)]
    if width == 2 and all(map(is_year, firsts)):
        header = ["year", "count"]
    text = f"With no header, the columns are called {listed(header, 3)}."
    fault, spilled = _spilled(grid, rows, width, None)
    lone = number_cells(row for row in grid.rows if len(row.cells) == 1)
    notes = (note("header", text), *spilled, *left_out(grid, lone, "as no records", warn=True))
    return _named(Records(grid, (), rows, notes, {}, None, fault), header, survey)


def _spilled(
    grid: Grid, body: Sequence[Row], width: int, header: int | None
) -> tuple[str, list[Note]]:
    """Numbers past the header's end are a fault, unless words there make them a remark."""
    long = [row for row in body if len(row.cells) > width]
    has_words = any(WORD in row.kinds[width:] for row in long) and not grid.is_spaced
    first = next((row for row in long if grid.is_spaced or NUMBER in row.kinds[width:]), None)
    if first is None:
        return "", []
    if has_words and any(WORD in row.kinds[width:] for row in long if row.line <= first.line):
        return "", left_out(grid, number_cells(long, width), "as a remark", warn=True)
    against = f"the header on line {header} names" if header is not None else "most lines have"
    text = f"line {first.line} has {len(first.cells)} cells, but {against} {width}."
    return f"{text} {grid.overrun_advice}", []


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    """Spaces part a title's words as they do cells, so it shows only by the better header below."""

    def known(one: Row) -> int:
        return sum(any(columns_for(role, [cell]) for role in ROLES) for cell in one.cells)

    above_numbers = takewhile(lambda one: 2 * one.kinds.count(WORD) > len(one.cells), below)
    headers = [one for one in above_numbers if one.kinds in (WORD * width, WORD * (width - 1))]
    if WORD not in row.kinds or not headers:
        return False
    could_be_header = row.kinds in (WORD * width, WORD * (width - 1))
    return not could_be_header or max(map(known, headers)) > known(row)


def _header_position(rows: list[Row], usual: int, spaced: bool) -> int | None:
    for at, row in enumerate(rows[:50]):
        if spaced and _is_title(row, rows[at + 1 : at + 6], usual):
            continue
        filled = len(row.filled)
        words = row.kinds.count(WORD) + sum(cell in numerals.DASHES for cell in row.cells)
        wide = usual - 1 <= filled <= usual if spaced else filled >= max(usual - 1, 1) * 0.7
        years = sum(map(is_year, row.cells[1:])) if row.kinds[0] != NUMBER else 0
        if years > 1 and words + years == filled >= usual - 1:
            return at
        if wide and filled >= min(2, usual) and words == filled:
            following = rows[at + 1 : at + 2]
            fuller = following and len(following[0].filled) > filled + (not row.cells[0])
            if not (fuller and not following[0].has_numbers):
                return at
        elif len(row.cells) >= usual and words < filled and (filled > 2 or not words):
            return None
    return None


def chosen_roles(columns: Sequence[str], names: Sequence[str]) -> dict[str, int]:
    """The columns of ROLE=NAME choices, where a NAME may be a number counted from 1."""
    chosen = {}
    for text in columns:
        with located(f"--column {text}"):
            role, name = assignment(text, "age=Alter")
            if role not in ROLES:
                raise unknown("role", role, NAMED_ROLES)
            if name == NO_COLUMN and name not in names:
                continue
            if not name.isdecimal() or matching(name, names):
                chosen[role] = names.index(column_named(name, names))
            elif 0 < int(name[:9]) <= len(names):
                chosen[role] = int(name) - 1
            else:
                raise InputError(f"there are {len(names)} columns, counted from 1.")
    return chosen


def role_fields(records: Records, columns: Sequence[str]) -> dict[str, str]:
    """Each role that ROLE=NAME chose with its column's name, or with the word for none."""
    roles = (assignment(text, "age=Alter")[0] for text in columns)
    chosen = records.chosen
    return {role: records.names[chosen[role]] if role in chosen else NO_COLUMN for role in roles}
