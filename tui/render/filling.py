"""A large screen's spare room, filled with a pane's next views."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...core.report.blocks import Block, Figures, Table, View
from .blocks import stretches
from .page import page
from .text import Line, cells, clean, heading, plain_text, side_by_side, sized

_GAP = 3
_LEAST_WIDTH = 50
_LEAST_ROWS = 6
_CHART_ROWS = (11, 20)


def filled(
    body: list[Line],
    shown: Iterable[Block],
    further: Iterable[View],
    width: int,
    height: int,
    dressed: Callable[[View], View],
) -> list[Line]:
    """The views go in order: under the body while they fit whole, then beside it if it is narrow.
    The last one in may be cut short. `shown` are the body's blocks, which are not repeated.
    `dressed` gives a view as it is drawn, with any baseline."""
    used = max((cells(plain_text(line).rstrip()) for line in body), default=0)
    left_width = max(used, width // 2 - _GAP)
    columns = [(list(body), width)]
    if width - left_width - _GAP >= _LEAST_WIDTH:
        columns = [(list(body), left_width), ([], width - left_width - _GAP)]
    seen = set(map(_identity, shown))
    for view in further:
        open_columns = [one for one in columns if height - len(one[0]) >= _LEAST_ROWS]
        if not open_columns:
            break
        pairs = zip(view.blocks, dressed(view).blocks, strict=True)
        blocks = tuple(
            drawn for plain, drawn in pairs if _has_content(plain) and _identity(plain) not in seen
        )
        if blocks and _placed(replace(view, blocks=blocks, beside=None), open_columns, height):
            seen |= set(map(_identity, view.blocks))
    if len(columns) == 1:
        return columns[0][0]
    return [
        sized(line, width) for line in side_by_side(columns[0][0], columns[1][0], left_width + _GAP)
    ]


def _identity(block: Block) -> object:
    return (type(block), block.title) if block.title else block


def _has_content(block: Block) -> bool:
    if isinstance(block, Figures):
        return bool(block.items)
    return not isinstance(block, Table) or len(block.index) > 0


def _placed(view: View, columns: list[tuple[list[Line], int]], height: int) -> bool:
    is_chart = any(map(stretches, view.blocks))
    attempts = []
    for lines, width in columns:
        head: list[Line] = [[]] * bool(lines)
        head += heading("" if view.blocks[0].title else view.title)
        room = height - len(lines) - len(head)
        if is_chart and room < _CHART_ROWS[0]:
            continue
        drawn = page(view, width, min(room, _CHART_ROWS[1]) if is_chart else height, None, False)
        if len(drawn) <= room:
            lines += [*head, *drawn]
            return True
        attempts.append(
            (
                room,
                lines,
                [*head, *drawn[: room - 1], [(clean(f"… the rest is in {view.title}"), "dim")]],
            )
        )
    if attempts:
        _, lines, cut = max(attempts, key=lambda attempt: attempt[0])
        lines += cut
    return bool(attempts)
