"""Pictures with two axes of equal standing: maps of a value, places, and shaded matrices."""

from typing import Any

import numpy as np

from ..blocks import Table
from ..charts import MapChart, Places
from ..printing import printable
from ..words import brief
from .style import add_legend, colour, drawable

_MARKERS = "os^Dvx+*"


def draw_map(part: Any, chart: MapChart) -> None:
    axes = part.add_subplot()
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
    z = drawable(chart.z)
    part.colorbar(axes.pcolormesh(*places, z, cmap="cividis", shading="nearest", rasterized=True))
    if (
        chart.level is not None
        and min(z.shape) > 1
        and (z < chart.level).any()
        and (z > chart.level).any()
    ):
        axes.clabel(axes.contour(*places, z, [chart.level], colors="red", linewidths=2))


def draw_places(part: Any, chart: Places) -> None:
    axes = part.add_subplot()
    for x, y in chart.links:
        axes.plot(x, y, color="grey", lw=0.7, zorder=0)
    entries = [
        (
            layer.name,
            axes.scatter(
                layer.x,
                layer.y,
                np.clip(3000 / (len(layer.x) + 1), 1, 50),
                colour(k),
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
    add_legend(axes, entries)


def draw_shaded(part: Any, table: Table) -> None:
    axes = part.add_subplot()
    data = drawable(table.data)
    shades = data.copy()
    for cell in table.marks:  # as on screen, a transition that cannot happen is not shaded
        shades[cell] = np.nan
    peak = float(np.nan_to_num(np.abs(shades)).max()) or 1
    signed = bool((data < 0).any())
    image = axes.imshow(
        shades, cmap="PuOr" if signed else "Blues", vmin=-peak * signed, vmax=peak, aspect="auto"
    )
    part.colorbar(image)
    if max(data.shape) <= 25:
        axes.set_xticks(
            range(data.shape[1]), list(map(printable, table.columns)), rotation=30, ha="right"
        )
        axes.set_yticks(range(data.shape[0]), list(map(printable, table.index)))
        for (i, j), value in np.ndenumerate(data if data.shape[1] <= 10 else np.empty((0, 0))):
            ink = "white" if abs(shades[i, j]) > 0.6 * peak else "black"
            axes.text(
                j,
                i,
                brief(value, 2) if value else "",
                ha="center",
                va="center",
                size=8,
                color="grey" if (i, j) in table.marks else ink,
            )
    if table.square:
        axes.set(xlabel="from", ylabel="to")
