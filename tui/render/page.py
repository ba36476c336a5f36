"""The blocks of one view, laid out in the room that a pane has."""

from collections.abc import Sequence
from dataclasses import replace

from ...core.report.blocks import Block, Table, View
from ...core.report.charts import BarChart, LineChart, Places
from .blocks import block_lines, stretches
from .palette import has_colour
from .tables import Cursor, table_window
from .text import Line, line_width, side_by_side

WIDE = 105
_GAP = 3
_LEAST_BESIDE = 55
_LEAST_CHART = 9
_LEAST_TABLE = 5
# A table this short is shown whole, and its chart gives way.
_SHORT_TABLE, _SQUEEZED_CHART = 6, 6


def cursor_table(view: View) -> Table | None:
    """The table that the arrow keys move in."""
    return next((block for block in view.blocks if isinstance(block, Table)), None)


def page(
    view: View, width: int, height: int, cursor: Cursor | None, flip_scale: bool
) -> list[Line]:
    """The lines may be more than `height`, where the blocks cannot shrink to it."""
    table = cursor_table(view)

    def column(blocks: Sequence[Block], room: int) -> list[Line]:
        return _stacked(blocks, room, height, table, cursor, flip_scale)

    blocks = (*view.blocks, view.beside) if view.beside and width >= WIDE else view.blocks
    if isinstance(blocks[0], Places) and len(blocks) == 2 and width >= _LEAST_BESIDE:
        blocks = _with_one_legend(*blocks)
        left = column(blocks[:1], min(width * 11 // 20, 2 * height))
        share = max(map(line_width, left), default=0) + 2
        return side_by_side(left, column(blocks[1:], width - share), share)
    pair_of_bars = len(blocks) == 2 and all(isinstance(block, BarChart) for block in blocks)
    if len(blocks) < 2 or (width < WIDE and not (pair_of_bars and width >= 70)):
        return column(blocks, width)
    if width < WIDE and len(whole := column(blocks, width)) <= height:
        return whole
    if view.beside and stretches(blocks[0]):
        right = column(blocks[1:], width // 3)
        share = width - max(map(line_width, right), default=0) - _GAP
        return side_by_side(column(blocks[:1], share), right[:height], share + _GAP)
    share = (width - _GAP) // 2
    left = column(blocks[:1], width * 2 // 3 if blocks[0] is table else share)
    if blocks[0] is table:
        share = max(width // 3, *map(line_width, left))
        if width - share < _LEAST_BESIDE and len(whole := column(blocks, width)) <= height:
            return whole
    right = column(blocks[1:], width - share - _GAP)
    return side_by_side(left, right[:height] if view.beside else right, share + _GAP)


def _with_one_legend(*pair: Block) -> tuple[Block, ...]:
    """A chart that is drawn in a map's glyphs is its legend too, which leaves the map more room."""
    arena, chart = pair
    if not (isinstance(arena, Places) and isinstance(chart, LineChart)):
        return pair
    unnamed = tuple(replace(layer, name="") for layer in arena.layers)
    return (replace(arena, layers=unnamed), chart) if chart.keys == arena.glyphs else pair


def _stacked(
    blocks: Sequence[Block],
    width: int,
    height: int,
    table: Table | None,
    cursor: Cursor | None,
    flip_scale: bool,
) -> list[Line]:
    """Fixed blocks get their own height, the cursor's table what it needs of the rest, and the
    charts share what remains."""
    drawn: dict[int, list[Line]] = {}
    for k, block in enumerate(blocks):
        if block is not table and not stretches(block):
            rows = min(len(block.index), 200) + 2 if isinstance(block, Table) else height
            drawn[k] = block_lines(block, width, rows if len(blocks) > 1 else height)
    charts = [k for k, block in enumerate(blocks) if stretches(block)]
    room = height - sum(map(len, drawn.values())) - (len(blocks) - 1)
    for k, block in enumerate(blocks):
        if table and block is table:
            is_short = len(table.index) <= _SHORT_TABLE and not table.square
            least = len(table.index) + 2 if is_short else _LEAST_TABLE
            rows = max(least, room - _LEAST_CHART * len(charts))
            drawn[k] = table_window(table, width, min(rows, height), cursor)
            room -= len(drawn[k])
    for k in charts:
        least = _SQUEEZED_CHART if table else _LEAST_CHART
        rows = min(height, max(least, room // len(charts)))
        drawn[k] = block_lines(blocks[k], width, rows, flip_scale, has_colour())
    return [line for k in range(len(blocks)) for line in ([], *drawn[k])][1:]
