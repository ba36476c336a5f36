"""A life cycle drawn top to bottom.

Arrows to the next stage run down the middle. All other arrows into one stage share a lane on the
left, and their rates stand beside the stage that they leave.
"""

import numpy as np

from ...core.report.charts import Diagram
from ...core.report.words import brief
from .palette import series_style
from .text import Line, Span, cells, clean, fit, heading, merged

_MOST_LANES = 10
_MOST_ARROWS = 6


def diagram(chart: Diagram, width: int) -> list[Line]:
    count = len(chart.stages)
    names = [clean(stage) for stage in chart.stages]
    name_width = min(max(map(cells, names), default=0), max(4, width // 4))
    onward = np.nan_to_num(chart.survival.diagonal(-1)) > 0
    links = (chart.survival > 0) | (chart.reproduction > 0)
    links[np.arange(count), np.arange(count)] = False
    links[np.arange(1, count), np.arange(count - 1)] &= chart.reproduction.diagonal(-1) > 0
    lanes = _lanes(links, min(_MOST_LANES, width // 8))
    lines = heading(f"{chart.title}   ↺ same stage   * reproduction")
    for j, name in enumerate(names):
        box = [("[", "dim"), (fit(name, name_width), ""), ("]", "dim")]
        lines.append([*merged(lanes[2 * j]), *box, *_rates(chart, names, j, links[:, j])])
        if j < count - 1:
            down = f"  ↓ {brief(chart.survival[j + 1, j])}" if onward[j] else ""
            lines.append([*merged(lanes[2 * j + 1]), (down, "")])
    return lines


def _lanes(links: np.ndarray, most: int) -> list[list[Span]]:
    targets = np.flatnonzero(links.any(axis=1)).tolist()
    targets = targets if len(targets) <= most else targets[:1]
    width = 2 * len(targets) + bool(targets)
    rows = [[(" ", "")] * width for _ in range(2 * len(links))]
    for lane, target in enumerate(targets):
        x, style = 2 * lane, series_style(lane)
        stops = sorted([target, *np.flatnonzero(links[target]).tolist()])
        for y in range(2 * stops[0], 2 * stops[-1]):
            rows[y][x] = ("│", style)
        corners = {stops[-1]: "╰", stops[0]: "╭"}
        for stop in stops:
            row = rows[2 * stop]
            row[x] = (corners.get(stop, "├"), style)
            for k in range(x + 1, width):
                row[k] = row[k] if row[k][0] == "▶" else ("─", style)
        rows[2 * target][-1] = ("▶", style)
    return rows


def _rates(chart: Diagram, names: list[str], j: int, leaving: np.ndarray) -> Line:
    line: Line = []
    targets = np.flatnonzero(leaving).tolist()
    for i in [j, *targets[:_MOST_ARROWS]]:
        for part, sign in ((chart.survival, ""), (chart.reproduction, "*")):
            if part[i, j] > 0 and (sign or i != j + 1):
                rate = brief(part[i, j]) + sign
                text = f"  ↺ {rate}" if i == j else clean(f"  {rate} → {names[i]}")
                line.append((text, "accent" if sign else ""))
    if len(targets) > _MOST_ARROWS:
        line.append((f"  and {len(targets) - _MOST_ARROWS} more", "dim"))
    return line
