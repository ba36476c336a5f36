"""xlsx, xls and ods workbooks: a grid per sheet."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from ...core import limits
from ...core.errors import InputError, unknown
from ..source_options import Reading
from .grid import Grid, cell_text, grid_of
from .packing import require_unpackable

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_DAMAGED = "it is cut off, locked with a password, or not a workbook. Save it again as xlsx or CSV."


def _require_within_limits(content: bytes) -> None:
    """The library lays a sheet out in full, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_unpackable(sum(entry.file_size for entry in archive.infolist()), len(content))
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                cells = _FILLED_CELL.findall(archive.read(name))
                letters = max(
                    {column for column, _ in cells}, key=lambda c: (len(c), c), default=b"A"
                )
                columns = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
                rows = max((int(row[:9]) for _, row in cells), default=1)
                limits.at_most(
                    rows * columns,
                    limits.TABLE_CELLS,
                    "cells in a sheet",
                    "Delete the stray far-off ones.",
                )


def sheet_grids(content: bytes, reading: Reading) -> Iterator[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            _require_within_limits(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        ]
        if wanted := reading.sheet:
            by_number = {str(k): name for k, name in enumerate(book.sheet_names, 1)}
            if wanted not in book.sheet_names and wanted not in by_number:
                raise unknown("sheet", wanted, book.sheet_names)
            names = [wanted if wanted in book.sheet_names else by_number[wanted]]
        for name in names:
            sheet = book.get_sheet_by_name(name)
            limits.at_most(
                sheet.total_height * sheet.total_width, limits.TABLE_CELLS, "cells in a sheet"
            )
            rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
            yield grid_of(
                enumerate(([cell_text(cell) for cell in row] for row in rows), 1),
                reading,
                name=name,
            )
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
    ):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # the library's Rust code gave up
            raise
        raise InputError(_DAMAGED) from None
