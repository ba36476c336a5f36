"""A grid as a header and records, without the titles above and the notes below."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...core.errors import InputError, listed, located, unknown
from ...core.fields import assignment
from ...core.report.durations import unit_named
from ...core.report.notes import Note, note
from ...core.tables.conditions import COUNT_HEADERS, column_named, plain
from ...core.tables.times import TIME_HEADERS
from ..formats.grid import Grid, Row
from ..formats.numerals import DASHES, is_missing, is_number

_SUMMARY = re.compile(r"(grand )?(total|totals|sum|mean|average|gesamt|summe):?", re.I)

# The headers that courses and papers use for each role, as `plain` reduces them. Earlier wins.
ROLES = {
    "age": ("age", "x", "xage", "agex", "ageclass", "ages"),
    "lx": ("lx", "survivorship", "survivorshiplx"),
    "alive": ("nx", "alive", "sx", "ax", "survivors", "numberalive", "n", "count", "number"),
    "mx": ("mx", "bx", "fecundity", "fertility", "fx", "births", "offspring", "m", "b"),
    "stage": ("stage", "class", "stages", "stageclass", "name", "stagename"),
    "survival": ("survival", "px", "gx", "annualsurvival", "annualsurvivorship", "p"),
    "duration": ("duration", "years", "stageduration", "durationyears", "yearsinstage", "d"),
    "fertility": ("fertility", "fecundity", "mx", "fx", "offspring", "eggs", "f"),
    "time": TIME_HEADERS,
    "count": COUNT_HEADERS,
    "from": ("from", "fromstage", "source", "origin", "stage"),
    "to": ("to", "tostage", "target", "destination", "fate", "nextstage"),
    "value": ("value", "rate", "probability", "transition", "p", "a", "prob"),
}  # fmt: skip
NAMED_ROLES = ("age", "lx", "mx", "survival", "duration", "fertility", "time", "count")


def spellings(header: str) -> list[str]:
    """A header whole, without its bracketed part or its unit of time, and that part alone if it is
    a symbol."""
    inside = re.findall(r"[(\[](\w\(?x\)?|x)[)\]]", header) if len(header) > 5 else []
    bare = re.sub(r"\s+[(\[].*", "", header)
    *words, last = re.split(r"[\W_]+", header.strip(" )]"))
    unitless = ["".join(words).removesuffix("in")] if words and unit_named(last) else []
    return [plain(text) for text in (header, bare, *inside, *unitless)]


@dataclass(frozen=True)
class Records:
    grid: Grid
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[Note, ...]
    chosen: Mapping[str, int]
    fault: str = ""

    def sound(self) -> "Records":
        """Rows that outrun the header are a fault only once the grid is known to be a table."""
        if self.fault:
            raise InputError(self.fault)
        return self

    def role(self, name: str) -> int | None:
        """The column that plays a role: the user's choice, else by its header."""
        if name in self.chosen:
            return self.chosen[name]
        taken = set(self.chosen.values()) if name != "stage" else set()
        free = [(j, spellings(text)) for j, text in enumerate(self.header) if j not in taken]
        return next((j for word in ROLES[name] for j, texts in free if word in texts), None)

    def needed(self, role: str, what: str) -> int:
        column = self.role(role)
        if column is None:
            raise InputError(f"no column is plainly {what}. Name it with --column {role}=NAME.")
        return column

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def place(self, row: Row, column: int) -> str:
        return f"line {row.line}, column {self.header[column]}"

    def numbers(self, column: int, blank: float | None = None) -> list[float]:
        """`blank` stands in for an empty cell or a dash, where one is allowed."""
        return [
            blank
            if blank is not None and (not row.cells[column] or row.cells[column] in DASHES)
            else self.grid.number(row.cells[column], self.place(row, column))
            for row in self.rows
        ]


def records_of(grid: Grid, columns: Sequence[str] = ()) -> Records | None:
    """None where no row of names stands above the rest. `columns` holds ROLE=NAME choices."""
    rows = [row for row in grid.rows if row.cells]
    if not rows:
        return None
    sample = [row for row in rows[:500] if len(row.filled) > 1] or rows[:500]
    widths = Counter(len(row.cells) for row in sample)
    usual = max(widths, key=lambda width: (widths[width], width))
    at = _header_position(rows, usual, grid.separator == " ")
    if at is None:
        return None
    header, body = rows[at].cells, rows[at + 1 :]
    if len(header) == usual - 1 and not any(len(row.cells) < usual for row in body[:50]):
        # R leaves out the header of its row names. A matrix may have its labels last instead.
        labels_last = {row.cells[-1] for row in body[:50]} <= set(header)
        header = (*header, "") if labels_last else ("", *header)
    body, notes = _without_trimmings(body, header)
    width = len(header)
    long = (row for row in body if len(row.cells) > width)
    spilled = next(
        (r for r in long if grid.separator == " " or any(map(is_number, r.cells[width:]))), None
    )
    fault = spilled and (
        f"line {spilled.line} has {len(spilled.cells)} cells, but the header on line "
        f"{rows[at].line} names {width}. Check that line, and --separator and --decimal."
    )
    padded = tuple(
        row if len(row.cells) == width else Row(row.line, (*row.cells, *[""] * width)[:width])
        for row in body
    )
    names = _distinct(
        [" ".join(name.split()) or f"column {j + 1}" for j, name in enumerate(header)]
    )
    return Records(grid, names, padded, tuple(notes), _chosen(columns, names), fault or "")


def _header_position(rows: list[Row], usual: int, spaced: bool) -> int | None:
    for at, row in enumerate(rows[:50]):
        words = [cell for cell in row.filled if not (is_number(cell) or is_missing(cell))]
        wide = (
            usual - 1 <= len(row.cells) <= usual
            if spaced
            else len(row.filled) >= max(usual - 1, 1) * 0.7
        )
        if wide and len(row.filled) >= min(2, usual) and len(words) == len(row.filled):
            following = rows[at + 1 : at + 2]
            fuller = following and len(following[0].filled) > len(row.filled) + (not row.cells[0])
            if not (fuller and not any(map(is_number, following[0].cells))):
                return at
        elif (
            len(row.cells) >= usual
            and len(words) < len(row.filled)
            and (len(row.filled) > 2 or not words)
        ):
            return None
    return None


def _without_trimmings(body: list[Row], header: tuple[str, ...]) -> tuple[list[Row], list[Note]]:
    """Drop a row of units, repeats of the header, totals, and notes at the end."""
    dropped = []
    numeric = [any(map(is_number, row.cells)) for row in body[:2]]
    if numeric == [False, True] and not any(map(is_missing, body[0].cells)):
        dropped.append(body.pop(0))
    while body and len(header) > 1:
        last = body[-1]
        apart = len(body) > 1 and last.line > body[-2].line + 1 and len(last.filled) < len(header)
        wordy = not any(map(is_number, last.cells)) and (len(last.filled) == 1 or apart)
        if wordy and not re.match(r"\d+[-/.]\d", last.filled[0]):
            body.pop()
        elif (
            _SUMMARY.fullmatch(last.filled[0])
            and sum(r.cells[:1] == last.cells[:1] for r in body) == 1
        ):
            dropped.append(body.pop())
        else:
            break
    lines = listed(sorted(row.line for row in dropped))
    notes = [note("left-out", f"Left out as units or totals: line {lines}.")] if dropped else []
    return [row for row in body if row.cells != header], notes


def _distinct(names: list[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return tuple(result)


def _chosen(columns: Sequence[str], header: tuple[str, ...]) -> dict[str, int]:
    chosen = {}
    for text in columns:
        with located(f"--column {text}"):
            role, name = assignment(text, "age=Alter")
            if role not in ROLES:
                raise unknown("role", role, NAMED_ROLES)
            chosen[role] = header.index(column_named(name, header))
    return chosen
