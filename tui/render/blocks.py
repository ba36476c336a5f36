"""Any block of a report as lines, and a whole report for printing."""

import re
from collections.abc import Sequence

from ...core.report.blocks import Block, Figures, Prose, Table
from ...core.report.charts import BarChart, Diagram, LineChart, MapChart, Places
from ...core.report.printing import PRINTED_ROWS
from ...core.report.report import Report
from ...core.report.words import counted
from .bars import bar_chart
from .diagram import diagram
from .lines import line_chart
from .maps import map_chart
from .palette import printable
from .places import places
from .tables import table_window, whole_table
from .text import Line, clipped, heading, line_width, sized, wrap
from .values import figure_lines

PRINTED_HEIGHT = 17
_SENTENCE_END = re.compile(r"(?<=[.?]) ")


def stretches(block: Block) -> bool:
    """Whether the block takes the height that it is given, not one of its own."""
    return isinstance(block, LineChart | MapChart | Places)


def block_lines(
    block: Block, width: int, height: int, flip_scale: bool = False, colour: bool = False
) -> list[Line]:
    """No line is wider than `width`. `flip_scale` swaps a chart's linear and log scales.
    `colour` says whether the lines will be shown with their colours."""
    match block:
        case Table():
            lines = table_window(block, width, height, None)
        case Figures():
            lines = figure_lines(block, width)
        case Prose():
            paragraphs = (wrap(text, width, indent="  ") for text in block.paragraphs)
            lines = heading(block.title) + [line for lines in paragraphs for line in lines]
        case LineChart():
            lines = line_chart(block, width, height, block.log != flip_scale, colour)
        case BarChart():
            lines = bar_chart(block, width)
        case MapChart():
            lines = map_chart(block, width, height)
        case Places():
            lines = places(block, width, height)
        case Diagram():
            lines = diagram(block, width)
    return [sized(line, width) if line_width(line) > width else line for line in lines]


def block_text(block: Block, log: bool | None = None) -> str:
    """A whole block as plain text, 80 wide. `log` overrules a line chart's own scale."""
    flip = isinstance(block, LineChart) and log not in (None, block.log)
    lines = (
        whole_table(block, 80, None)
        if isinstance(block, Table)
        else block_lines(block, 80, PRINTED_HEIGHT, flip)
    )
    return "\n".join(printable(line, False) for line in lines)


def report_lines(
    report: Report, width: int, full: bool = False, log: bool = False, colour: bool = False
) -> list[Line]:
    """What a command prints. `full` gives every view, row and column."""
    lines = [*wrap(f"{report.model}: {report.analysis}", width, "dim")]
    lines += wrap(report.reading, width, "bold")
    for warning in report.warnings:
        lines += wrap(f"Warning: {warning}", width, "warn", indent="  ")
    views = (view for view in report.views if view.printed or full)
    blocks = (block for view in views for block in (*view.blocks, *view.by_column * full))
    for block in dict.fromkeys(blocks):
        if isinstance(block, Table):
            if not len(block.index):
                continue
            drawn = whole_table(block, width, None if full else PRINTED_ROWS)
        else:
            flip = log and isinstance(block, LineChart) and not block.log
            drawn = block_lines(block, width, PRINTED_HEIGHT, flip, colour)
        lines += [[], *drawn]
    if report.routine_notes:
        lines.append([])
    for note in report.routine_notes:
        lines += wrap(f"Note: {note}", width, indent="  ")
    return lines


def answer_lines(
    text: str, width: int, most: int, *, is_stale: bool = False, is_fault: bool = False
) -> list[Line]:
    """A pane's answer, which is the only bold text on the screen, behind a bar."""
    style = "dim" if is_stale else "bold warn" if is_fault else "bold"
    mark = "▌", "dim" if is_stale else "warn" if is_fault else "accent"
    return [[mark, *line] for line in clipped(wrap(text, width - 1, style), most, width - 1)]


def warning_lines(warnings: Sequence[str], width: int, most: int) -> list[Line]:
    """Warnings in about `most` lines. They are cut only between sentences, and the first sentence
    of the first always shows."""

    def drawn(texts: Sequence[str], more: str = "") -> list[Line]:
        texts = [*texts[:-1], f"{texts[-1]} {more}".strip()] if texts else []
        return [line for text in texts for line in wrap(f"! {text}", width, "warn", indent="  ")]

    if len(whole := drawn(warnings)) <= most:
        return whole
    lines: list[Line] = []
    sentences = [_SENTENCE_END.split(warning) for warning in warnings]
    for count in range(min(most, len(warnings)), 0, -1):
        hidden = len(warnings) - count
        more = f"Press i for {counted(hidden, 'more warning')}." if hidden else "Press i for more."
        for taken in range(len(sentences[0]), 0, -1):
            texts = [" ".join(sentences[0][:taken]), *(own[0] for own in sentences[1:count])]
            if len(lines := drawn(texts, more)) <= most:
                return lines
    return clipped(lines, most + 2, width)
