"""A life cycle as a picture, top to bottom.

Arrows to the next stage run down the middle, and a stage's loop is on its right. Every other arrow
leaves its stage on a level of its own, which carries its rate, and joins a lane to its target:
reproduction on the left and survival on the right. No line passes where a rate is written.
"""

from typing import Any, NamedTuple

import numpy as np

from ..charts import Diagram
from ..words import brief
from .style import BLUE, RED, wrapped

# In inches.
_LEVEL, _LEAST_BOX, _BETWEEN = 0.2, 0.34, 0.3
_HALF_BOX, _RATE_ROOM, _LANE, _HALF_PAGE = 0.95, 0.75, 0.22, 3.7
_SIDES = (-1, 1)
_LOOKS = {-1: {"color": RED, "ls": "--"}, 1: {"color": BLUE, "ls": "-"}}


class _Side(NamedTuple):
    """`levels` lists, for each stage, what meets it there: a target, or None for the way in."""

    rates: Any
    levels: list[list[int | None]]


def _sides(chart: Diagram) -> dict[int, _Side]:
    others = chart.survival - np.diag(chart.survival.diagonal(-1), -1)
    sides = {}
    for side, rates in zip(_SIDES, (chart.reproduction, others), strict=True):
        links = rates > 0
        levels = [
            [*([None] if links[j].any() else []), *np.flatnonzero(links[:, j]).tolist()]
            for j in range(len(links))
        ]
        sides[side] = _Side(rates, levels)
    return sides


def _box_heights(sides: dict[int, _Side]) -> list[float]:
    pairs = zip(*(side.levels for side in sides.values()), strict=True)
    return [max(_LEAST_BOX, _LEVEL * max(map(len, pair))) for pair in pairs]


def height(chart: Diagram) -> float:
    return 0.8 + sum(box + _BETWEEN for box in _box_heights(_sides(chart)))


def draw(part: Any, chart: Diagram) -> None:
    from matplotlib.patches import FancyBboxPatch

    axes, sides = part.add_subplot(), _sides(chart)
    heights = np.array(_box_heights(sides))
    tops = np.cumsum(heights + _BETWEEN) - heights
    bottom = tops[-1] + heights[-1] + 0.1
    size = 8.5 * min(1, (part.bbox.height / part.dpi - 0.8) / bottom + 0.1)
    for j, (stage, top, tall) in enumerate(zip(chart.stages, tops, heights, strict=True)):
        shape = "round,pad=0,rounding_size=0.06"
        axes.add_patch(FancyBboxPatch((-_HALF_BOX, top), 2 * _HALF_BOX, tall, shape, fc="0.96"))
        axes.text(0, top + tall / 2, wrapped(stage, 26), ha="center", va="center", size=size)
        if j + 1 < len(tops) and (rate := chart.survival[j + 1, j]) > 0:
            _arrow(axes, (0, top + tall), (0, tops[j + 1]), 1)
            axes.text(0.08, top + tall + _BETWEEN / 2, brief(rate, 3), va="center", size=size)
    for sign, side in sides.items():
        _draw_side(axes, sign, side, tops, heights, size)
    kinds = [axes.plot([], [], lw=1, **_LOOKS[side])[0] for side in _SIDES]
    part.legend(
        kinds, ("reproduction", "survival"), loc="outside lower center", ncols=2, frameon=False
    )
    axes.set(xlim=(-_HALF_PAGE, _HALF_PAGE), ylim=(bottom, _BETWEEN - 0.15))
    axes.axis("off")


def _draw_side(axes: Any, sign: int, side: _Side, tops: Any, heights: Any, size: float) -> None:
    def level(stage: int, what: int | None) -> float:
        own = side.levels[stage]
        return tops[stage] + heights[stage] * (own.index(what) + 0.6) / len(own)

    spans = {}
    for target in np.flatnonzero((side.rates > 0).any(axis=1)).tolist():
        sources = np.flatnonzero(side.rates[target] > 0).tolist()
        spans[target] = (min(target, *sources), max(target, *sources), sources)
    lanes = _lanes({target: span[:2] for target, span in spans.items()})
    gap = min(_LANE, (_HALF_PAGE - _HALF_BOX - _RATE_ROOM) / (max(lanes.values(), default=0) + 1))
    edge, look = sign * _HALF_BOX, {"lw": 1, **_LOOKS[sign]}
    for target, (_, _, sources) in spans.items():
        x, entry = sign * (_HALF_BOX + _RATE_ROOM + gap * lanes[target]), level(target, None)
        exits = [level(source, target) for source in sources]
        axes.plot([x, x], [min(entry, *exits), max(entry, *exits)], **look)
        _arrow(axes, (x, entry), (edge, entry), sign)
        for source, y in zip(sources, exits, strict=True):
            axes.plot([edge, x], [y, y], **look)
            if len(sources) > 1:  # a dot tells a junction from a crossing
                axes.plot(x, y, ".", color=look["color"])
            rate = brief(side.rates[target, source], 3)
            middle = edge + sign * _RATE_ROOM / 2
            axes.text(middle, y - 0.015, rate, ha="center", va="bottom", size=size * 0.9)


def _lanes(spans: dict[int, tuple[int, int]]) -> dict[int, int]:
    """Short ones go innermost, and those that do not overlap share a lane."""
    lanes: dict[int, int] = {}
    for target, (first, last) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
        taken = {lane for k, lane in lanes.items() if spans[k][0] <= last and first <= spans[k][1]}
        lanes[target] = next(lane for lane in range(len(spans)) if lane not in taken)
    return lanes


def _arrow(axes: Any, start: tuple[float, float], end: tuple[float, float], side: int) -> None:
    look = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "lw": 1, **_LOOKS[side]}
    axes.annotate("", end, start, arrowprops=look)
