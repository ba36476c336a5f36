"""Charts laid out on pages that fit A4 or Letter."""

import logging
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ..blocks import Block, Table
from ..charts import BarChart, Chart, Diagram, LineChart, MapChart, Places
from ..printing import printable
from . import bars, curves, life_cycle, planes
from .style import wrapped

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawn = Chart | Table
# In inches.
WIDTH, HEIGHT = 7.5, 10.0
_USUAL_HEIGHT = 3.8
_MOST_SQUEEZE = 0.72
_DRAWERS: dict[type, Any] = {
    LineChart: curves.draw,
    BarChart: bars.draw,
    Diagram: life_cycle.draw,
    MapChart: planes.draw_map,
    Places: planes.draw_places,
    Table: planes.draw_shaded,
}


def drawable(blocks: Sequence[Block]) -> list[Drawn]:
    """The charts and the shaded tables. Beside bars, a table that is no matrix repeats them."""
    has_bars = any(isinstance(block, BarChart) for block in blocks)
    return [
        block
        for block in blocks
        if isinstance(block, Chart)
        or (isinstance(block, Table) and block.shaded and (block.square or not has_bars))
    ]


def sheets(
    blocks: Sequence[Drawn], caption: Sequence[str], *, log: bool | None = None, apart: bool = False
) -> list["Figure"]:
    """The blocks one under another, over the paragraphs of `caption`. What one page cannot hold
    goes on further pages, which stand side by side in one figure, or `apart` in one each. `log`
    overrules each line chart's own scale."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    if find_spec("matplotlib") is None:
        raise InputError(
            "pictures need matplotlib: install popterm with its [figures] extra, or export as .txt."
        )
    from .canvas import styled

    lines = [line for text in caption for line in textwrap.wrap(printable(text), 115)][:20]
    pages = _paged([_as_drawn(block, log) for block in blocks], HEIGHT - 0.14 * len(lines))
    with styled():
        return [sheet([page], lines) for page in pages] if apart else [sheet(pages, lines)]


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


def sheet(pages: Sequence[Sequence[Drawn]], caption: Sequence[str] = ()) -> "Figure":
    from .canvas import StyledFigure

    tallest = max(sum(map(_height, page)) for page in pages)
    size = WIDTH * len(pages), min(HEIGHT, tallest + 0.14 * len(caption))
    whole = StyledFigure(figsize=size, layout="constrained")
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
