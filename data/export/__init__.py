"""Results as files. The extension chooses the format."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from ...core.errors import InputError, unknown
from ...core.models.model import Model
from ...core.report.blocks import Block, Figures, Prose, Table
from ...core.report.notes import Note
from ...core.report.report import Report
from ..model_files import exported_text
from . import tables
from .document import Section, html, markdown

# Draws a block in characters. It is passed in, because drawing belongs to the terminal's layer.
DrawText = Callable[[Block], str]

TABLE_FORMATS = ("csv", "tsv", "xlsx", "md", "tex", "json")
CHART_FORMATS = ("txt", "png", "svg", "pdf")
REPORT_FORMATS = (*TABLE_FORMATS, *CHART_FORMATS, "html", "toml")
DOCUMENTS = {"html": html, "md": markdown}


def format_of(path: str, allowed: Sequence[str]) -> str:
    extension = Path(path).suffix.lower().removeprefix(".")
    extension = {"htm": "html", "markdown": "md"}.get(extension, extension)
    if extension not in allowed:
        raise InputError(
            f"{path}: the name must end in one of {' '.join(f'.{e}' for e in allowed)}"
        )
    return extension


def all_tables(report: Report) -> dict[str, Table]:
    """The report's tables, and its values as one more."""
    values = Figures(report.values).as_table()
    return {**report.tables, **({"values": values} if report.values else {})}


def holds_warnings(extension: str) -> bool:
    """CSV and TSV hold one table and nothing else, so that any program can read them."""
    return extension not in ("csv", "tsv")


def tables_as(extension: str, chosen: dict[str, Table], notes: Sequence[Note] = ()) -> str | bytes:
    """CSV and TSV hold the first table alone. The other formats carry the warnings among the
    notes, and a workbook that needs a sheet for those has the rest on it too."""
    warnings = [note for note in notes if note.is_warning]
    if not holds_warnings(extension):
        return tables.delimited(next(iter(chosen.values())), "," if extension == "csv" else "\t")
    if extension == "xlsx":
        columns = {"level": [note.level for note in notes], "note": list(map(str, notes))}
        said = Table.of("", range(1, len(notes) + 1), columns)
        needed = warnings or any(note.kind == "values-in-steps" for note in notes)
        return tables.workbook(chosen | {"notes": said} if needed else chosen)
    if extension == "json":
        data = {name: table.to_dict() for name, table in chosen.items()}
        return (
            json.dumps(data | {"warnings": warnings} if warnings else data, allow_nan=False) + "\n"
        )
    paragraphs = [f"Warning: {warning}" for warning in warnings]
    if extension == "tex":
        from .latex import latex_document

        return latex_document(paragraphs, list(chosen.values()))
    texts = (tables.markdown_text(text) + "\n" for text in paragraphs)
    return "\n".join((*texts, *map(tables.markdown, chosen.values())))


def blocks_as(
    extension: str,
    blocks: Sequence[Block],
    draw: DrawText,
    log: bool | None = None,
    warnings: Sequence[str] = (),
) -> str | bytes:
    caption = tuple(f"Warning: {warning}" for warning in warnings)
    if extension == "txt":
        return "\n\n".join(map(draw, (Prose("", caption), *blocks) if caption else blocks)) + "\n"
    from ...core.report.figures.page import drawable
    from .pictures import picture

    if not (charts := drawable(blocks)):
        raise InputError(
            "there is no chart here. Export the tables instead, or choose another view."
        )
    return picture(charts, extension, log, caption)


def report_as(
    path: str,
    report: Report,
    model: Model,
    draw: DrawText,
    table: str | None,
    view: str | None,
    log: bool | None,
) -> str | bytes:
    """The content for a command's `-o`. `table` and `view` narrow it to one of each."""
    extension = format_of(path, REPORT_FORMATS)
    if extension == "toml":
        return exported_text(model, {report.analysis: report.options})
    if (table and extension not in TABLE_FORMATS) or (view and extension not in CHART_FORMATS):
        raise InputError(
            f"--table goes with {' '.join(TABLE_FORMATS)} files, and --view with "
            f"{' '.join(CHART_FORMATS)} files."
        )
    if extension in CHART_FORMATS:
        shown = [report.view(view)] if view else [one for one in report.views if one.printed]
        blocks = dict.fromkeys(block for one in shown for block in one.every_block)
        return blocks_as(extension, list(blocks), draw, log, report.warnings)
    available = all_tables(report)
    if table and table not in available:
        raise unknown("table", table, available)
    if extension == "html" or (extension == "md" and not table):
        return DOCUMENTS[extension](report.model, [Section(report.analysis, report=report)], draw)
    if extension == "json" and not table:
        return json.dumps(report.to_dict(), allow_nan=False) + "\n"
    return tables_as(extension, {table: available[table]} if table else available, report.notes)
