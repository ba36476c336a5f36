"""Tables as CSV, TSV, xlsx, Markdown and HTML. A user's text stays text in each."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from typing import Any

from ...core.errors import InputError
from ...core.report.blocks import Table, json_ready
from ...core.report.printing import html_table, printable
from ...core.report.words import brief, exact

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def _rows(table: Table) -> list[list[Any]]:
    body = zip(json_ready(list(table.index)), table.data.tolist(), strict=True)
    return [
        [table.corner, *json_ready(list(table.columns))],
        *([label, *json_ready(row)] for label, row in body),
    ]


def cell_texts(
    table: Table, text: Callable[[str], str], number: Callable[[float], str], missing: str
) -> list[list[str]]:
    def written(cell: Any) -> str:
        if isinstance(cell, bool):
            return str(cell).upper()
        if cell is None:
            return missing
        return text(printable(cell)) if isinstance(cell, str) else number(cell)

    return [list(map(written, row)) for row in _rows(table)]


def readable(value: float) -> str:
    return brief(value, 6)


def delimited(table: Table, separator: str) -> str:
    """Numbers in full. Text that a spreadsheet would run as a formula gets a space before it."""
    output = io.StringIO()
    rows = cell_texts(
        table, lambda text: " " * text.lstrip().startswith(tuple("=+-@")) + text, exact, "NA"
    )
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(rows)
    return output.getvalue()


def workbook(tables: Mapping[str, Table]) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    as_written = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(output, as_written) as book:
        for number, (name, table) in enumerate(tables.items(), 1):
            if len(table.index) >= _SHEET_ROWS or len(table.columns) >= _SHEET_COLUMNS:
                raise InputError(f"the table {name} is too large for a sheet. Export it as CSV.")
            title = re.sub(r"[^\w ]", " ", name)[:28].strip() or "table"
            sheet = book.add_worksheet(
                f"{title} {number}" if title.lower() == "history" else title
            )  # Excel reserves it
            for i, row in enumerate(_rows(table)):
                for j, cell in enumerate(row):
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(i, j, cell)
    return output.getvalue()


def markdown_text(text: object) -> str:
    escaped = re.sub(r"[\\`*_\[\]<>|#~$&]", r"\\\g<0>", " ".join(printable(text).split("\n")))
    return re.sub(r"^(\d*)([-+=.)])(?= |$|[-=])", r"\1\\\2", escaped)


def markdown(table: Table) -> str:
    head, *body = cell_texts(table, markdown_text, readable, "–")
    rule = ["---", *["---:"] * len(table.columns)]
    lines = ("| " + " | ".join(row) + " |\n" for row in (head, rule, *body))
    return f"**{markdown_text(table.title.strip() or 'Table')}**\n\n" + "".join(lines)


def html(table: Table) -> str:
    return html_table(table.title, cell_texts(table, str, readable, "–"))
