"""Line charts as pictures."""

from typing import Any

import numpy as np

from ..charts import LineChart, Series
from ..curves import are_shares
from ..printing import printable
from ..words import brief
from .style import COLOURS, RED, SKY, add_legend, colour, drawable

_MARKERS = {"▲": "^", "▼": "v", "▶": ">"}
_DASHES = ("-", "--", "-.")


def draw(part: Any, chart: LineChart) -> None:
    axes, entries = part.add_subplot(), []
    curves = [one for one in chart.series if one.style == "line"]
    lead = curves.pop(0) if chart.leads and len(curves) > 1 else None
    # A stack's layers, and any baselines of them, each stand on those before.
    floors: dict[bool, Any] = {}
    for one in chart.series:
        x, y = drawable(one.x), drawable(one.y)
        floor = floors.get(one.style == "line", 0) if chart.stacked else 0
        if one.style == "line" or one.baseline_of is not None:
            floors[one.style == "line"] = y = floor + y
        if one.style == "line" and chart.stacked:
            k = curves.index(one)
            handle = axes.fill_between(
                x, floor, y, fc=colour(k), ec="white", lw=0.5, hatch="///" if k >= COLOURS else None
            )
        elif one.style == "columns":
            handle = axes.fill_between(x, y, step="mid", color=colour(0), lw=0)
        else:
            look = {"color": "black", "lw": 2} if one is lead else _look(one, curves)
            shown = np.where(y > 0, y, np.nan) if chart.log else y
            # Unclipped and over the frame, a curve along an edge stays in sight.
            (handle,) = axes.plot(x, shown, clip_on=False, zorder=3, **look)
        entries.append((one.name, handle))
    for k, band in enumerate(chart.bands, 1):
        ends = map(drawable, (band.x, band.low, band.high))
        entries.append((band.name, axes.fill_between(*ends, fc=SKY, alpha=min(1, 0.3 * k), lw=0)))
    for name, level in chart.guides:
        if abs(level) < 1e250:
            entries.append((name, axes.axhline(level, color=RED, ls="--", lw=1)))
    for name, place in chart.uprights:
        axes.axvline(place, color=RED, lw=1)
        top = axes.get_xaxis_transform()
        axes.text(place, 1, f" {printable(name)}", transform=top, va="top", color=RED, size=8)
    for k, mark in enumerate(chart.marks):
        look = {"ls": "", "marker": _MARKERS[mark.sign], "ms": 4, "color": "black"}
        heights, foot = np.full(len(mark.x), 0.02 + 0.03 * k), axes.get_xaxis_transform()
        entries.append((mark.name, axes.plot(mark.x, heights, transform=foot, zorder=4, **look)[0]))
    _set_axes(axes, chart)
    add_legend(axes, entries)


def _look(one: Series, curves: list[Series]) -> dict[str, Any]:
    if one.style == "line":
        return {"color": colour(k := curves.index(one)), "ls": _DASHES[k % 3]}
    if one.style == "dots":
        size = 2 if len(one.x) > 3000 else 4
        return {
            "color": colour(0),
            "ls": "",
            "marker": ".",
            "ms": size,
            "mew": 0,
            "rasterized": True,
        }
    if one.style == "points":
        faces = {"mfc": "none"} if one.baseline_of is not None else {}
        return {"color": RED, "ls": "", "marker": "o", "ms": 5, **faces}
    return {"color": "black", "ls": ":"} if one.style == "dotted" else {"color": "grey", "lw": 0.7}


def _set_axes(axes: Any, chart: LineChart) -> None:
    span = np.array(axes.dataLim.intervaly)
    if chart.log and span[1] > 0:
        axes.set_yscale("log")
        axes.autoscale(axis="y")
        low, high = axes.get_ylim()
        named = "23456789" if high < 5 * low else "25" if high < 1000 * low else ""
        axes.yaxis.set_minor_formatter(
            lambda value, _: brief(value) if f"{value:.0e}"[0] in named else ""
        )
    elif chart.from_zero or chart.stacked or any(one.style == "columns" for one in chart.series):
        axes.set_ylim(bottom=0)
    if are_shares(span) and axes.get_ylim()[1] > 1:
        axes.set_ylim(top=1)
    if chart.equal_axes:
        axes.set_aspect("equal")
    if not span.any():
        axes.text(0.5, 0.5, "0 throughout", transform=axes.transAxes, ha="center", color="grey")
    # matplotlib's own labels are TeX on a log axis, and else may lean on an offset in a corner.
    axes.yaxis.set_major_formatter(lambda value, _: brief(value, 6))
    axes.xaxis.set_major_formatter(lambda value, _: brief(value, 6))
    if all((one.x % 1 == 0).all() for one in chart.series):
        axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set_xlabel(printable(chart.x_label))
    if axes.get_yscale() == "log":
        axes.set_ylabel(f"{printable(chart.title.partition(':')[0][:40])} (log scale)")
