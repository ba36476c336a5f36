"""Chart descriptions as PNG, SVG or PDF, through matplotlib."""

import io
import logging
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.report.blocks import Table
from ...core.report.charts import BarChart, Chart, Diagram, LineChart, MapChart, Places
from ...core.report.printing import printable
from ...core.report.words import brief

# Okabe and Ito's palette for colour-blind readers. Dashes and markers tell series apart too.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#999933")
_DASHES = ("-", "--", "-.")
_MARKERS = "os^Dvx+*"
_SETTINGS = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "popterm"}
_WIDTH = 7.5


def figure(
    blocks: Sequence[Chart | Table],
    extension: str,
    log: bool | None = None,
    caption: Sequence[str] = (),
) -> bytes:
    """The blocks one under another, over the paragraphs of `caption`. `log` overrules each line
    chart's own scale."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(
            "pictures need matplotlib: install popterm with its [figures] extra, or export as .txt."
        ) from None
    heights = [
        min(30, 1.2 + 0.24 * len(b.labels)) if isinstance(b, BarChart) else 4.2 for b in blocks
    ]
    lines = [line for text in caption for line in textwrap.wrap(printable(text), 115)]
    output = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):  # pyright: ignore[reportArgumentType]
        page = Figure(figsize=(_WIDTH, sum(heights) + 0.14 * len(lines)), layout="constrained")
        if lines:
            page.supxlabel("\n".join(lines), x=0.01, ha="left", size=8)
        grid = page.add_gridspec(len(blocks), height_ratios=heights)
        for k, block in enumerate(blocks):
            axes = page.add_subfigure(grid[k]).add_subplot()
            axes.figure.suptitle(printable(block.title))
            _DRAWERS[type(block)](axes, block)
            if (
                isinstance(block, LineChart)
                and (block.log if log is None else log)
                and axes.dataLim.ymax > 0
            ):
                axes.set_yscale("log")
                axes.autoscale(axis="y")
                _label_powers_plainly(axes)
        page.savefig(output, format=extension, dpi=150)
    return output.getvalue()


def _label_powers_plainly(axes: Any) -> None:
    """A log axis would label its ticks in TeX, which is off so that users' names stay text."""
    low, high = axes.get_ylim()
    axes.yaxis.set_major_formatter(lambda value, _: brief(value))
    axes.yaxis.set_minor_formatter(lambda value, _: brief(value) if high < 10 * low else "")


def _drawable(values: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values) < 1e250, values, np.nan)


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _legend(axes: Any, entries: list[tuple[str, Any]]) -> None:
    named = {printable(name): handle for name, handle in entries if name and name != "cursor"}
    if len(named) > 1:
        axes.legend(named.values(), named, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _lines(axes: Any, chart: LineChart) -> None:
    entries: list[tuple[str, Any]] = []
    for k, band in enumerate(chart.bands):
        ends = map(_drawable, (band.x, band.low, band.high))
        entries.append(
            (
                band.name,
                axes.fill_between(*ends, color=_COLOURS[4], alpha=min(1, 0.25 * (k + 1)), lw=0),
            )
        )
    floor = 0
    for k, series in enumerate(chart.series):
        x, y = _drawable(series.x), _drawable(series.y)
        if series.style == "line" and chart.stacked:
            handle, floor = (
                axes.fill_between(x, floor, floor + y, color=_colour(k), ec="white"),
                floor + y,
            )
        elif series.style == "columns":
            handle = axes.fill_between(x, y, step="mid", color=_colour(k))
        else:
            looks = {
                "line": {"color": _colour(k), "ls": _DASHES[k % 3]},
                "dotted": {"color": "black", "ls": ":"},
                "faint": {"color": "grey", "lw": 0.7},
                "points": {"color": _COLOURS[5], "ls": "", "marker": "o"},
            }
            (handle,) = axes.plot(x, y, **looks[series.style])
        entries.append((series.name, handle))
    entries += [
        (name, axes.axhline(level, color=_COLOURS[5], ls="--", lw=1))
        for name, level in chart.guides
        if abs(level) < 1e250
    ]
    if chart.from_zero:
        axes.set_ylim(bottom=0)
    axes.set_xlabel(printable(chart.x_label))
    _legend(axes, entries)


def _bars(axes: Any, chart: BarChart) -> None:
    places, values = (
        np.arange(len(chart.labels)),
        _drawable(chart.values) * (100 if chart.as_percent else 1),
    )
    kinds = list(dict.fromkeys(chart.labels))
    colours = [_colour(kinds.index(label) if chart.groups else 0) for label in chart.labels]
    axes.bar_label(
        axes.barh(places, values, color=colours), [brief(value, 3) for value in values], padding=2
    )
    if chart.beside:
        right = axes.secondary_yaxis("right")
        right.set_yticks(
            places, [" ".join(text.replace("[", " [").split()) for text in chart.beside]
        )
        right.tick_params(length=0, labelsize=8)
    names = (
        map(": ".join, zip(chart.groups, chart.labels, strict=True))
        if chart.groups
        else chart.labels
    )
    axes.set_yticks(places, list(map(printable, names)))
    axes.axvline(0, color="black", lw=0.8)
    if chart.span:
        axes.plot(_drawable(np.array(chart.span)), [0, 0], alpha=0)
    if chart.baseline is not None:
        axes.plot(_drawable(chart.baseline) * (100 if chart.as_percent else 1), places, "k|", ms=12)
    axes.use_sticky_edges = not chart.span
    axes.margins(x=0.18, y=0.02)
    axes.invert_yaxis()
    axes.set_xlabel("%" if chart.as_percent else "")


def _map(axes: Any, chart: MapChart) -> None:
    places = []
    for axis, values, name in (
        (axes.xaxis, chart.x, chart.x_label),
        (axes.yaxis, chart.y, chart.y_label),
    ):
        regular = bool((np.abs(values) < 1e250).all() and (np.diff(values) > 0).all())
        places.append(values if regular else np.arange(len(values)))
        axis.set_label_text(printable(name))
        if not regular:
            axis.set_ticks(places[-1], [brief(value) for value in values])
    z = _drawable(chart.z)
    axes.figure.colorbar(
        axes.pcolormesh(*places, z, cmap="cividis", shading="nearest", rasterized=True)
    )
    if (
        chart.level is not None
        and min(z.shape) > 1
        and (z < chart.level).any()
        and (z > chart.level).any()
    ):
        axes.clabel(axes.contour(*places, z, [chart.level], colors="red", linewidths=2))


def _places(axes: Any, chart: Places) -> None:
    for x, y in chart.links:
        axes.plot(x, y, color="grey", lw=0.7, zorder=0)
    entries = [
        (
            layer.name,
            axes.scatter(
                layer.x,
                layer.y,
                np.clip(3000 / (len(layer.x) + 1), 1, 50),
                _colour(k),
                _MARKERS[k % 8],
                rasterized=len(layer.x) > 3000,
            ),
        )
        for k, layer in enumerate(chart.layers)
    ]
    for name, x, y in chart.names:
        axes.annotate(printable(name), (x, y), (5, 5), textcoords="offset points")
    if chart.size:
        axes.set(xlim=(0, chart.size[0]), ylim=(0, chart.size[1]))
    axes.set_aspect("equal")
    _legend(axes, entries)


def _diagram(axes: Any, chart: Diagram) -> None:
    """Stages in a row: survival arcs beneath, and dashed arcs of reproduction above."""
    count = len(chart.stages)
    for k, stage in enumerate(chart.stages):
        axes.text(
            k,
            0,
            printable(stage),
            ha="center",
            va="center",
            size=8,
            bbox={"boxstyle": "round", "fc": "white"},
        )
    for side, part in ((-1, chart.survival), (1, chart.reproduction)):
        for target, source in np.argwhere(part > 0)[:300].tolist():
            turn = np.linspace(0, np.pi, 30)
            start, end = (source - 0.15, source + 0.15) if source == target else (source, target)
            x = start + (end - start) * (1 - np.cos(turn)) / 2
            y = side * (0.08 + np.sin(turn) * (0.1 + 0.7 * abs(target - source) / count))
            axes.plot(x, y, color=_colour(side > 0), ls=_DASHES[side > 0], lw=1)
            axes.annotate(
                "",
                (x[-1], y[-1]),
                (x[-3], y[-3]),
                arrowprops={"arrowstyle": "->", "color": _colour(side > 0)},
            )
            axes.text(
                x[15],
                y[15] + 0.04 * side,
                brief(part.item(target, source), 3),
                ha="center",
                va="center",
                size=7,
            )
    axes.set(xlim=(-0.6, count - 0.4), ylim=(-0.7, 1))
    axes.axis("off")


def _shaded(axes: Any, table: Table) -> None:
    data = _drawable(table.data)
    peak = float(np.nan_to_num(np.abs(data)).max()) or 1
    signed = bool((data < 0).any())
    image = axes.imshow(
        data, cmap="PuOr" if signed else "Blues", vmin=-peak * signed, vmax=peak, aspect="auto"
    )
    axes.figure.colorbar(image)
    if max(data.shape) <= 25:
        axes.set_xticks(
            range(data.shape[1]), list(map(printable, table.columns)), rotation=30, ha="right"
        )
        axes.set_yticks(range(data.shape[0]), list(map(printable, table.index)))
        for (i, j), value in np.ndenumerate(data if data.shape[1] <= 10 else np.empty((0, 0))):
            colour = "white" if abs(value) > 0.6 * peak else "black"
            axes.text(
                j,
                i,
                brief(value, 2) if value else "",
                ha="center",
                va="center",
                size=8,
                color=colour,
            )
    if table.square:
        axes.set(xlabel="from", ylabel="to")


_DRAWERS: dict[type, Any] = {
    LineChart: _lines, BarChart: _bars, MapChart: _map, Places: _places,
    Diagram: _diagram, Table: _shaded,
}  # fmt: skip
