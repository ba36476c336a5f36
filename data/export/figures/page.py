"""Charts laid out on pages that fit A4 or Letter."""

import io
import logging
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ....core.errors import InputError
from ....core.report.blocks import Table
from ....core.report.charts import BarChart, Chart, Diagram, LineChart, MapChart, Places
from ....core.report.printing import printable
from . import bars, curves, life_cycle, planes
from .style import wrapped

Drawn = Chart | Table
# In inches.
WIDTH, HEIGHT = 7.5, 10.0
_USUAL_HEIGHT = 3.8
_MOST_SQUEEZE = 0.72
_SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "popterm",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_DRAWERS: dict[type, Any] = {
    LineChart: curves.draw,
    BarChart: bars.draw,
    Diagram: life_cycle.draw,
    MapChart: planes.draw_map,
    Places: planes.draw_places,
    Table: planes.draw_shaded,
}


def figure(
    blocks: Sequence[Drawn], extension: str, log: bool | None = None, caption: Sequence[str] = ()
) -> bytes:
    """The blocks one under another, over the paragraphs of `caption`. What one page cannot hold
    goes on further pages, which stand side by side in a PNG or an SVG. `log` overrules each line
    chart's own scale."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        from matplotlib import rc_context
    except ImportError:
        raise InputError(
            "pictures need matplotlib: install popterm with its [figures] extra, or export as .txt."
        ) from None
    lines = [line for text in caption for line in textwrap.wrap(printable(text), 115)][:20]
    pages = _paged([_as_drawn(block, log) for block in blocks], HEIGHT - 0.14 * len(lines))
    output = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):
        if extension == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(output) as document:
                for page in pages:
                    document.savefig(sheet([page], lines))
        else:
            sheet(pages, lines).savefig(output, format=extension, dpi=150)
    return output.getvalue()


def _as_drawn(block: Drawn, log: bool | None) -> Drawn:
    if isinstance(block, LineChart) and log is not None:
        return replace(block, log=log)
    if isinstance(block, Diagram) and life_cycle.height(block) > 2 * HEIGHT:
        title = f"{block.title}: too many arrows to draw, so as a matrix"
        return Table.between(title, block.stages, block.survival + block.reproduction, shaded=True)
    return block


def _height(block: Drawn) -> float:
    if isinstance(block, BarChart):
        return min(HEIGHT, bars.height(block))
    if isinstance(block, Diagram):
        return min(HEIGHT, life_cycle.height(block))
    if isinstance(block, Table):
        return min(6, 1.6 + 0.3 * len(block.index))
    return _USUAL_HEIGHT


def _paged(blocks: Sequence[Drawn], room: float) -> list[list[Drawn]]:
    """Blocks are squeezed a little where that keeps them on one page."""
    pages: list[list[Drawn]] = [[]]
    for block in blocks:
        if pages[-1] and sum(map(_height, (*pages[-1], block))) * _MOST_SQUEEZE > room:
            pages.append([])
        pages[-1].append(block)
    return pages


def sheet(pages: Sequence[Sequence[Drawn]], caption: Sequence[str] = ()) -> Any:
    from matplotlib.figure import Figure

    tallest = max(sum(map(_height, page)) for page in pages)
    size = WIDTH * len(pages), min(HEIGHT, tallest + 0.14 * len(caption))
    whole = Figure(figsize=size, layout="constrained")
    if caption:
        whole.supxlabel("\n".join(caption), x=0.01, ha="left", size=8)
    columns = whole.add_gridspec(1, len(pages))
    for number, page in enumerate(pages):
        heights = list(map(_height, page))
        spare = [left] if (left := min(tallest, HEIGHT) - sum(heights)) > 0.5 else []
        column = whole.add_subfigure(columns[number])
        rows = column.add_gridspec(len(page) + len(spare), height_ratios=heights + spare)
        for k, block in enumerate(page):
            part = column.add_subfigure(rows[k])
            part.suptitle(wrapped(block.title, 85), size=10.5)
            _DRAWERS[type(block)](part, block)
    return whole
