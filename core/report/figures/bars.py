"""Bar charts as pictures. Groups are panels side by side, which share their labels and scale."""

from typing import Any

import numpy as np

from ..charts import BarChart
from ..words import brief
from .style import BLUE, ORANGE, drawable, wrapped

_PANELS_ACROSS = 4


def _panels(chart: BarChart) -> dict[str, list[int]]:
    panels: dict[str, list[int]] = {}
    for k, group in enumerate(chart.groups or [""] * len(chart.labels)):
        panels.setdefault(group, []).append(k)
    return panels or {"": []}


def height(chart: BarChart) -> float:
    panels = _panels(chart)
    rows = -(-len(panels) // _PANELS_ACROSS)
    return 0.5 + rows * (0.6 + 0.22 * max(map(len, panels.values())))


def draw(part: Any, chart: BarChart) -> None:
    panels, factor = _panels(chart), 100 if chart.as_percent else 1
    across = min(len(panels), _PANELS_ACROSS)
    grid = part.subplots(-(-len(panels) // across), across, sharex=True, sharey=True, squeeze=False)
    text_size = min(8.0, 80 / height(chart))
    for axes, (group, rows) in zip(grid.flat, panels.items(), strict=False):
        places, values = np.arange(len(rows)), drawable(chart.values[rows]) * factor
        axes.barh(places, values, color=[ORANGE if value < 0 else BLUE for value in values])
        ends = np.array([values, values])
        if chart.intervals is not None:
            ends = drawable(chart.intervals[:, rows]) * factor
            axes.hlines(places, *ends, color="black", lw=1)
            axes.plot(ends.ravel(), np.tile(places, 2), "k|", ms=4)
        if chart.baseline is not None:
            axes.plot(drawable(chart.baseline[rows]) * factor, places, "kd", ms=4, mfc="white")
        # Every number stands to the right of its bar and of the zero line, clear of the labels.
        rights = np.fmax(np.fmax(ends[1], values), 0)
        for place, value, right in zip(places, values, rights, strict=True):
            axes.annotate(
                brief(value, 3), (right, place), (3, 0), textcoords="offset points",
                va="center", size=text_size, in_layout=False,
            )  # fmt: skip
        axes.set_yticks(places, [wrapped(chart.labels[k], 45) for k in rows])
        axes.tick_params(axis="y", length=0, labelsize=text_size + 1)
        axes.tick_params(axis="x", labelsize=8, labelbottom=True)
        axes.spines["left"].set_visible(False)
        axes.axvline(0, color="black", lw=0.8)
        axes.set_title(wrapped(group, 90 // across), size=9, weight="bold")
        axes.set_xlabel("%" if chart.as_percent else "")
    for axes in grid.flat[len(panels) :]:
        axes.set_visible(False)
    first = grid.flat[0]
    span = drawable(np.array(chart.span or (0, 0), dtype=float))
    low, high = np.fmin(first.get_xlim()[0], span[0]), np.fmax(first.get_xlim()[1], span[1])
    first.set_xlim(low, high + (high - low) * 0.12 * across)
    first.set_ylim(max(map(len, panels.values())) - 0.4, -0.6)
    first.locator_params(axis="x", nbins=max(3, 8 // across))
    keys = {"whiskers: 95% interval": chart.intervals, "diamonds: baseline": chart.baseline}
    if said := [words for words, values in keys.items() if values is not None]:
        part.supxlabel("; ".join(said), size=8)
