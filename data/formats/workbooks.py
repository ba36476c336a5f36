"""xlsx, xls and ods workbooks: a grid per sheet."""

import io
import re
import zipfile
from collections.abc import Iterable

from ...core import limits
from ...core.errors import InputError, unknown
from ...core.report.notes import Note, warning
from ..source_options import Reading
from .cell_faults import Merged, cell_faults, ods_merges
from .grid import Grid, cell_text, grid_of
from .numerals import is_number
from .ods_size import require_ods_within_limits
from .packing import require_unpackable
from .ranges import column_number

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_YEAR = re.compile(r"(19|20)\d\d$")
_DAMAGED = "it is cut off, locked with a password, or not a workbook. Save it again as xlsx or CSV."


def _require_within_limits(content: bytes) -> None:
    """The library lays a sheet out in full, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_unpackable(sum(entry.file_size for entry in archive.infolist()), len(content))
        for name in archive.namelist():
            if name == "content.xml":
                with archive.open(name) as xml:
                    require_ods_within_limits(xml, len(content))
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                cells = _FILLED_CELL.findall(archive.read(name))
                letters = max(
                    {column for column, _ in cells}, key=lambda c: (len(c), c), default=b"A"
                )
                columns = column_number(letters.decode()) + 1
                rows = max((int(row[:9]) for _, row in cells), default=1)
                limits.at_most(
                    rows * columns,
                    limits.TABLE_CELLS,
                    "cells in a sheet",
                    "Delete the stray far-off ones.",
                )


def sheet_grids(content: bytes, reading: Reading) -> tuple[list[Grid], list[Note]]:
    try:
        grids = _grids(content, reading)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # noqa: BLE001 - three parsers, one of which panics in Rust
        raise InputError(_DAMAGED) from None
    text = "In an xlsb workbook, a cell with an error is read as blank. To check, save it as xlsx."
    return grids, [warning("workbook", text)] if b"xl/workbook.bin" in content else []


def _grids(content: bytes, reading: Reading) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if content.startswith(b"PK"):
        _require_within_limits(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
    if wanted := reading.sheet:
        by_number = {str(k): name for k, name in enumerate(book.sheet_names, 1)}
        if wanted not in book.sheet_names and wanted not in by_number:
            raise unknown("sheet", wanted, book.sheet_names)
        names = [wanted if wanted in book.sheet_names else by_number[wanted]]
    grids, faults = [], cell_faults(content)
    for name in names:
        sheet = book.get_sheet_by_name(name)
        limits.at_most(
            sheet.total_height * sheet.total_width, limits.TABLE_CELLS, "cells in a sheet"
        )
        values = sheet.to_python(skip_empty_area=False) if sheet.height else []
        rows = [[cell_text(cell) for cell in row] for row in values]
        for (i, j), text in faults.get(name, {}).items():
            _put(rows, i, j, text)
        merged = sheet.merged_cell_ranges
        _fill_merged(rows, ods_merges(content, name) if merged is None else merged)
        grids.append(grid_of(enumerate(rows, 1), reading, name=name))
    return grids


def _put(rows: list[list[str]], i: int, j: int, text: str) -> None:
    limits.at_most((i + 1) * (j + 1), limits.TABLE_CELLS, "cells in a sheet")
    rows += ([] for _ in range(i + 1 - len(rows)))
    rows[i] += [""] * (j + 1 - len(rows[i]))
    rows[i][j] = text


def _fill_merged(rows: list[list[str]], merged: Iterable[Merged]) -> None:
    """A merged cell's value stands in each of its rows. Across columns only a number among others
    does, since a title is merged that way too."""
    for (top, left), (bottom, right) in merged:
        text = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        is_value = is_number(text) and sum(map(is_number, rows[top])) > 1 and not _YEAR.match(text)
        for i in range(top, min(bottom + 1, len(rows)) if text else 0):
            for j in range(left, min(right + 1, left + limits.COLUMNS) if is_value else left + 1):
                _put(rows, i, j, text)
