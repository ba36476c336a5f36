"""The numbers in the reports of many draws, lined up with those at the estimates."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .. import limits
from ..analyses.drawn import Drawn
from ..arrays import Array
from ..report.blocks import Table
from ..report.charts import BarChart, Chart, LineChart
from ..report.printing import is_number
from ..report.report import Report

_FEWEST_KEPT = 200


def draws_kept(count: int, cells: int) -> int:
    """How many draws of a table or a chart are held; none of one too large for enough of them."""
    most = limits.TABLE_CELLS // 2 // max(1, cells)
    return min(count, most) if most >= _FEWEST_KEPT else 0


def as_numbers(cells: Any) -> Array:
    cells = np.asarray(cells)
    if cells.dtype != object:
        return cells.astype(float)
    return np.array([one if is_number(one) else np.nan for one in cells.flat], float).reshape(
        cells.shape
    )


def measured(chart: Chart) -> tuple[Sequence[Hashable], Array] | None:
    """A chart's bars, or its main curve, with a key for each. Several equal curves have none."""
    if isinstance(chart, BarChart):
        groups = chart.groups or [""] * len(chart.labels)
        return list(zip(groups, chart.labels, strict=True)), chart.values
    if isinstance(chart, LineChart) and not chart.stacked:
        curves = [one for one in chart.series if one.style in ("line", "columns")]
        if len(curves) == 1 or (curves and chart.leads):
            return curves[0].x.tolist(), curves[0].y
    return None


def _lined_up(wanted: Sequence[Hashable], keys: Sequence[Hashable], rows: Array) -> Array:
    if wanted == keys:
        return rows
    place = {key: k for k, key in enumerate(keys)}
    padded = np.concatenate([rows, np.full((1, *rows.shape[1:]), np.nan)])
    return padded[[place.get(key, -1) for key in wanted]]


def _table_cells(like: Table, table: Table) -> Array:
    rows = _lined_up(list(like.index), list(table.index), as_numbers(table.data))
    return _lined_up(list(like.columns), list(table.columns), rows.T).T


class Collection:
    """What a draw lacks stays undefined. Its shape comes from the first report that is given."""

    def __init__(self, count: int, like: Report | None = None) -> None:
        self.count = count
        self.values: dict[str, Array] = {}
        self.tables: dict[str, Array] = {}
        self.charts: dict[str, Array] = {}
        self.like = like and self._shaped_as(like)

    def _room(self, shape: tuple[int, ...]) -> Array:
        return np.full((draws_kept(self.count, int(np.prod(shape))), *shape), np.nan)

    def _shaped_as(self, like: Report) -> Report:
        numeric = (n for n, value in like.values.items() if value is None or is_number(value))
        self.values = {name: np.full(self.count, np.nan) for name in numeric}
        self.tables = {name: self._room(table.data.shape) for name, table in like.tables.items()}
        self._keys = {chart.title: own[0] for chart in like.charts if (own := measured(chart))}
        self.charts = {title: self._room((len(keys),)) for title, keys in self._keys.items()}
        return like

    def add(self, number: int, report: Report) -> None:
        like = self.like = self.like or self._shaped_as(report)
        for name, column in self.values.items():
            column[number] = value if is_number(value := report.values.get(name)) else np.nan
        for name, stack in self.tables.items():
            if number < len(stack) and name in report.tables:
                stack[number] = _table_cells(like.tables[name], report.tables[name])
        for chart in report.charts:
            if number < len(self.charts.get(chart.title, ())) and (own := measured(chart)):
                self.charts[chart.title][number] = _lined_up(self._keys[chart.title], *own)

    def add_stack(self, first: int, drawn: Drawn) -> None:
        for own, found in zip(
            (self.values, self.tables, self.charts),
            (drawn.values, drawn.tables, drawn.charts),
            strict=True,
        ):
            for name in own.keys() & found.keys():
                room = own[name][first : first + len(found[name])]
                room[:] = found[name][: len(room)]

    def drawn(self) -> Drawn:
        """Without the values that no draw gave, and the tables and charts that were not held."""
        return Drawn(
            {name: column for name, column in self.values.items() if not np.isnan(column).all()},
            {name: stack for name, stack in self.tables.items() if stack.size},
            {title: stack for title, stack in self.charts.items() if stack.size},
        )
