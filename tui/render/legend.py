"""How each series of a line chart looks, and the legend, which also reads off the cursor."""

from typing import NamedTuple

from ...core.arrays import Array
from ...core.report.charts import LineChart, Series
from ...core.report.reading_off import value_at
from ...core.report.words import brief
from .areas import band_style
from .palette import series_style
from .text import Line, cells, clean, fit, flowed, heading

_KEYS = "123456789abcdefghijklmnopqrstuvwxyz"
_POINTS = {
    "baseline": ("○", "dim"),
    "cursor": ("+", "reverse"),
    "equilibrium": ("◆", "warn"),
}
_STACK_FILLS = "█▒▓░"
_SAMPLES = {"line": "──", "dotted": "···", "faint": "··", "dots": "::", "columns": "█"}


class Look(NamedTuple):
    """`key` tells a series apart without colour. `fill` is for a layer of a stack."""

    key: str
    style: str
    fill: str = ""


def looks_of(chart: LineChart, colour: bool) -> list[Look]:
    curves = [one for one in chart.series if one.style == "line"]
    lead = curves.pop(0) if chart.leads and len(curves) > 1 else None
    # A baseline must not be taken for other dots, such as a band's edges without colour.
    dotted = any(one.style == "dotted" and one.baseline_of is None for one in chart.series)
    baseline_key = "B" if dotted or (chart.bands and not colour) else ""
    styles = {one.name: series_style(k) for k, one in enumerate(curves) if len(curves) > 1}

    def look(one: Series) -> Look:
        if one is lead:
            return Look("T", "")
        if one.style == "line":
            k = curves.index(one)
            key, style = _KEYS[k % len(_KEYS)], series_style(k)
            if chart.stacked:
                own = chart.keys[k : k + 1]
                return Look(own or key, style, own or _STACK_FILLS[k % 4])
            return Look(key, style) if len(curves) > 1 else Look("", f"{style}")
        if one.style == "points":
            return Look(*_POINTS.get(one.name, ("●", "c1")))
        if one.baseline_of is not None:
            return Look(baseline_key, styles.get(one.baseline_of, "c1"))
        return Look("", {"faint": "dim", "columns": "c0", "dots": "c0"}.get(one.style, "c1"))

    return [look(one) for one in chart.series]


def legend(chart: LineChart, looks: list[Look], title: str, width: int, colour: bool) -> list[Line]:
    """With a cursor, each entry has its value there, padded so that nothing moves as it does."""

    def reading(x: Array, *edges: Array) -> str:
        if chart.cursor is None:
            return ""
        values = (value_at(x, y, chart.cursor) for y in edges)
        text = " to ".join(brief(value) if value == value else "-" for value in values)
        return " " + text.ljust(11 * len(edges) - 5)

    entries: dict[tuple[str, str], Line] = {}

    def add(sample: str, style: str, name: str, value: str = "") -> None:
        label = " " + fit(clean(name), 26).rstrip()
        if name:
            entries.setdefault((sample, name), [(sample, style), (label, ""), (value, "")])

    several = sum(one.baseline_of is not None for one in chart.series) > 1
    for one, (key, style, fill) in zip(chart.series, looks, strict=True):
        name = f"baseline {one.baseline_of}" if several and one.baseline_of else one.name
        sample = key + fill if fill not in ("", key) else key or _SAMPLES[one.style]
        if one.name != "cursor":
            add(sample, f"{style}", name, reading(one.x, one.y))
    for k, band in enumerate(chart.bands):
        sample = (
            ("  ", band_style(k, len(chart.bands))) if colour else (_band_sample(k, chart), "dim")
        )
        add(*sample, band.name, reading(band.x, band.low, band.high))
    first = heading(title)
    first += [[(mark.sign, "accent"), (" " + mark.name, "")] for mark in chart.marks]
    if chart.cursor is None:
        for name, _ in chart.guides:
            add("╌╌", "warn", name)
        return flowed([*first, *(entries.values() if len(entries) > 1 else ())], width)
    first += [[("╌╌", "warn"), (" " + clean(name), "")] for name, _ in chart.guides]
    if chart.picked:
        first.append([("↑↓", "accent"), (" " + fit(clean(chart.picked), 26).rstrip(), "dim")])
    place = clean(chart.x_label + (" = " if " " in chart.x_label else " "))
    moment = (" " + (place + brief(chart.cursor, 6)).ljust(cells(place) + 4), "")
    readout = [[("◀▶", "accent"), moment], *entries.values()]
    apart = [*flowed(first, width), *flowed(readout, width, 1)]
    return min(apart, flowed([*first, *readout], width), key=lambda lines: max(2, len(lines)))


def _band_sample(position: int, chart: LineChart) -> str:
    """Without colour, bands are told apart by where their edges lie."""
    if len(chart.bands) == 1:
        return "::"
    return "inner" if position == len(chart.bands) - 1 else "outer"
