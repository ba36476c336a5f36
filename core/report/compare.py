"""A view set against the same view of a baseline."""

from dataclasses import replace

import numpy as np

from .blocks import Block, Figures, Table, View
from .charts import BarChart, LineChart
from .report import Report


def against(view: View, baseline: Report, column: int = 0) -> View:
    """The view, each block carrying the matching block of the baseline."""
    earlier = next((other for other in baseline.views if other.title == view.title), None)
    earlier = earlier and earlier.at_column(column)
    if earlier is None or len(earlier.blocks) != len(view.blocks):
        return view
    beside = _paired(view.beside, earlier.beside) if view.beside and earlier.beside else None
    return replace(view, blocks=tuple(map(_paired, view.blocks, earlier.blocks)), beside=beside)


def _paired(block: Block, earlier: Block) -> Block:
    if isinstance(block, Table) and isinstance(earlier, Table):
        return replace(block, baseline=earlier)
    if isinstance(block, Figures) and isinstance(earlier, Figures):
        return replace(block, baseline=earlier.items)
    if isinstance(block, BarChart) and isinstance(earlier, BarChart):
        before = dict(zip(_bar_keys(earlier), earlier.values, strict=True))
        return replace(block, baseline=np.array([before.get(k, np.nan) for k in _bar_keys(block)]))
    if isinstance(block, LineChart) and isinstance(earlier, LineChart):
        if earlier.x_label != block.x_label:
            return block
        if not _same_bins(block, earlier):
            return block
        ghosts = tuple(
            replace(series, name="baseline", style="dotted", baseline_of=series.name)
            for series in earlier.series
            if series.style in ("line", "columns")
        )
        spots = tuple(
            replace(series, name="baseline", baseline_of=series.name)
            for series in earlier.series
            if series.style == "points"
        )
        return replace(block, series=(*block.series, *(ghosts or spots)))
    return block


def _bar_keys(chart: BarChart) -> list[tuple[str, str]]:
    return list(zip(chart.groups or [""] * len(chart.labels), chart.labels, strict=True))


def _same_bins(*charts: LineChart) -> bool:
    """The heights of histograms compare only where their bins are equally wide."""
    columns = (one for chart in charts for one in chart.series if one.style == "columns")
    widths = [one.x[1] - one.x[0] for one in columns if len(one.x) > 1]
    return not widths or bool(np.allclose(widths, widths[0]))
