"""What the second number is in cells such as `0.4 (0.05)`, and where it goes."""

import re
from dataclasses import replace

from ...core.report.notes import Note, note, warning
from ..formats.grid import WORD, Grid, Row
from ..formats.spreads import spread_of
from ..survey import Survey
from .records import Records

# Alone, SD could be South Dakota and SE the south-east.
_BEFORE = r"(?:[(±] ?1? ?|\bmeans?\b.{0,12}\b)"
_SAYS = {
    kind: re.compile(
        rf"{_BEFORE}{short}\b|\b{short} in (?:par|bra)|(?:standard|std\.?) ?{long}", re.I
    )
    for kind, short, long in (("sd", r"s\.?d", "dev"), ("se", r"s\.?e\.?m?", "err"))
}
_A_MULTIPLE = re.compile(r"[(±] ?(?!1\b[^.,])\d[\d.,]* ?[×x*]? ?(?:s\.?[de]\b|sem\b|stand)", re.I)
SPELT_OUT = {"sd": "standard deviation", "se": "standard error"}


def spread_kind(survey: Survey) -> str:
    """sd or se: as --spread says, or else as the words on the sheet do. Empty where neither
    does."""
    if survey.reading.spread or not survey.sheet:
        return survey.reading.spread if survey.reading.spread in SPELT_OUT else ""
    texts = _words_on(survey.sheet)
    kinds = [kind for kind, words in _SAYS.items() if any(map(words.search, texts))]
    return kinds[0] if len(kinds) == 1 and not any(map(_A_MULTIPLE.search, texts)) else ""


def _words_on(sheet: Grid) -> list[str]:
    return [*(" ".join(r.filled) for r in sheet.rows if WORD in r.kinds), *sheet.comments.values()]


def spreads_in(rows: list[Row]) -> list[Row] | None:
    """The rows with each cell's spread in its place. None where no cell has one."""
    if not any(spread_of(cell) for row in rows for cell in row.cells):
        return None
    return [Row.of(row.line, (spread_of(cell) or "0" for cell in row.cells)) for row in rows]


def with_spread_columns(records: Records, survey: Survey) -> Records:
    """A further column for the spreads of each column that has any. A lone one is `sd` or `se`."""
    if not records.grid.has_spreads or not (kind := spread_kind(survey)):
        return records
    width = len(records.header)
    columns = [j for j in range(width) if any(map(spread_of, records.cells(j)))]
    is_alone = len(columns) == 1 and kind not in records.header
    names = (kind if is_alone else f"{records.header[j]}_{kind}" for j in columns)
    rows = (
        Row.of(row.line, (*map(row.cell, range(width)), *(spread_of(row.cell(j)) for j in columns)))
        for row in records.rows
    )
    chosen = {role: j if j < width else j + len(columns) for role, j in records.chosen.items()}
    return replace(records, header=(*records.header, *names), rows=tuple(rows), chosen=chosen)


def spread_notes(grid: Grid, survey: Survey, *, can_be_used: bool) -> list[Note]:
    """The two mean different things for a risk, so neither is guessed."""
    pairs = ((row, cell) for row in grid.rows for cell in row.cells if spread_of(cell))
    if not grid.has_spreads or survey.reading.spread == "none" or not (first := next(pairs, None)):
        return []
    row, cell = first
    example = f"{cell} ({spread_of(cell)}) on line {row.line}"
    text = f"Only the first number was read from cells such as {example}."
    if not can_be_used:
        unused = " The spread is used only in a matrix or a table of rates."
        return [note("left-out", text + unused, warn=survey.reading.spread in SPELT_OUT)]
    mend = (
        " Say what the second is: --spread sd for a standard deviation between years, --spread se "
        "for a standard error, or --spread none."
    )
    if any(map(_A_MULTIPLE.search, _words_on(survey.sheet or grid))):
        mend = " The second is a multiple of an sd or an se. Write the sd or the se itself instead."
    return [] if spread_kind(survey) else [warning("spread", text + mend)]
