"""Reports as one self-contained Markdown or HTML document."""

import base64
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from importlib.util import find_spec
from typing import Any

from ...core.monitor import Monitor
from ...core.options import as_text
from ...core.report.blocks import Block, Figures, Prose, Table
from ...core.report.charts import Chart
from ...core.report.printing import printable
from ...core.report.report import Report
from ...core.version import VERSION
from . import tables

_MOST_ROWS, _MOST_COLUMNS = 60, 40
_STYLE = (
    "body{font:16px/1.5 sans-serif;max-width:60em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;margin:1em 0;display:block;overflow-x:auto}"
    "caption{font-weight:bold;text-align:left;white-space:nowrap}"
    "td,th{padding:.15em .7em;border-bottom:1px solid #ccc;text-align:right}"
    "th:first-child{text-align:left}pre{line-height:1.15;overflow-x:auto}img{max-width:100%}"
    ".warning{border-left:4px solid #d55e00;padding-left:.7em;font-weight:bold}"
)


@dataclass(frozen=True)
class Section:
    """A heading, with a report, or some text, or a listing to be shown as it is."""

    title: str
    level: int = 2
    report: Report | None = None
    text: str = ""
    listing: str = ""


def _parts(
    title: str, sections: Sequence[Section], monitor: Monitor | None
) -> Iterator[tuple[str, Any]]:
    """The document as headings, paragraphs, warnings, listings, tables and charts."""
    yield "h1", title
    yield "p", f"Made with popterm {VERSION}."
    for k, section in enumerate(sections):
        if monitor:
            monitor.step(k / len(sections))
        yield f"h{section.level}", section.title
        if section.text:
            yield "p", section.text
        if section.report:
            yield from _report_parts(section.report)
        if section.listing:
            yield "pre", section.listing


def _report_parts(report: Report) -> Iterator[tuple[str, Any]]:
    yield "p", report.reading
    yield from (("warning", f"Warning: {warning}") for warning in report.warnings)
    options = [
        f"{name} = {as_text(value)}"
        for name, value in report.options.items()
        if value not in (None, ())
    ]
    if options:
        yield "p", f"Options: {'; '.join(options)}."
    blocks = (b for view in report.views if view.printed for b in (*view.blocks, *view.by_column))
    for block in dict.fromkeys(blocks):
        if isinstance(block, Figures):
            yield "table", block.as_table()
        elif isinstance(block, Prose):
            yield from (("p", text) for text in block.paragraphs)
        elif not isinstance(block, Table):
            yield "chart", block
        elif len(block.index):
            yield "table", _shortened(block)
    yield from (("p", f"Note: {note}") for note in report.routine_notes)


def _shortened(table: Table) -> Table:
    count = len(table.index)
    if count <= _MOST_ROWS and len(table.columns) <= _MOST_COLUMNS:
        return table
    rows = list(range(count)) if count <= _MOST_ROWS else [*range(20), *range(count - 5, count)]
    return replace(
        table,
        title=f"{table.title} (a part of its {count:,} rows and {len(table.columns):,} columns)",
        index=[table.index[k] for k in rows],
        columns=table.columns[:_MOST_COLUMNS],
        data=table.data[rows, :_MOST_COLUMNS],
    )


def markdown(
    title: str,
    sections: Sequence[Section],
    draw: Callable[[Block], str],
    monitor: Monitor | None = None,
) -> str:
    pieces = []
    for kind, content in _parts(title, sections, monitor):
        if kind in ("pre", "chart"):
            text = printable(content if kind == "pre" else draw(content)).rstrip("\n")
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            pieces.append(f"{fence}text\n{text}\n{fence}\n")
        elif kind == "table":
            pieces.append(tables.markdown(content))
        elif kind == "warning":
            pieces.append(f"> **{tables.markdown_text(content)}**\n")
        else:
            mark = "" if kind == "p" else "#" * int(kind[1]) + " "
            pieces.append(f"{mark}{tables.markdown_text(content)}\n")
    return "\n".join(pieces)


def _escaped(text: str) -> str:
    return escape(printable(text))


def html(
    title: str,
    sections: Sequence[Section],
    draw: Callable[[Block], str],
    monitor: Monitor | None = None,
) -> str:
    """Charts are pictures where matplotlib is installed, and else text."""

    def chart(block: Chart) -> str:
        if find_spec("matplotlib") is None:
            return f"<pre>{escape(draw(block))}</pre>"
        from .pictures import picture

        encoded = base64.b64encode(picture([block], "svg")).decode()
        return f'<img alt="{_escaped(block.title)}" src="data:image/svg+xml;base64,{encoded}">'

    def warning(text: str) -> str:
        return f'<p class="warning">{_escaped(text)}</p>'

    makers = {"table": tables.html, "chart": chart, "warning": warning}
    body = (
        makers[kind](content) if kind in makers else f"<{kind}>{_escaped(content)}</{kind}>"
        for kind, content in _parts(title, sections, monitor)
    )
    head = f'<meta charset="utf-8"><title>{_escaped(title)}</title><style>{_STYLE}</style>'
    return (
        f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n'
        + "\n".join(body)
        + "\n</body></html>\n"
    )
