"""Where the user is on a view's line chart."""

from dataclasses import dataclass, replace

import numpy as np

from .....core.report.blocks import View
from .....core.report.charts import LineChart
from .....core.report.reading_off import choices, picking, stops
from ....render.axes import round_step
from ....render.page import cursor_table

# However long the chart, about so many presses cross it.
_PRESSES = 150
# A table as narrow as this is in view whole, so it can spare Left and Right.
_NARROW_TABLE = 6


def readable_chart(view: View) -> LineChart | None:
    """The chart that Left and Right move on."""
    table = cursor_table(view)
    if table and (table.edits or len(table.columns) > _NARROW_TABLE):
        return None
    charts = (block for block in view.blocks if isinstance(block, LineChart))
    return next((chart for chart in charts if len(stops(chart))), None)


@dataclass
class ChartCursor:
    """`x` of None stays at the end, where the answer is. `choice` counts presses of Down."""

    x: float | None = None
    choice: int = 0

    def _stop(self, chart: LineChart) -> int:
        places = stops(chart)
        first, x = chart.series[0], self.x
        if x is None and chart.peaks:
            x = first.x[np.nan_to_num(first.y).argmax()]
        return len(places) - 1 if x is None else int(np.abs(places - x).argmin())

    def step(self, chart: LineChart, by: int) -> None:
        places = stops(chart)
        stride = max(1, round(round_step(len(places), _PRESSES)))
        stop = max(0, self._stop(chart) + by * stride)
        is_inside = stop < len(places) - 1
        self.x = float(places[min(stop, len(places) - 1)]) if is_inside or chart.peaks else None

    def placed(self, view: View) -> View:
        chart = readable_chart(view)
        if chart is None:
            return view
        offered = [None] if cursor_table(view) else choices(chart)
        shown = picking(chart, offered[self.choice % len(offered)])
        shown = replace(
            shown,
            cursor=float(stops(chart)[self._stop(chart)]),
            picked=shown.picked if len(offered) > 1 else "",
        )
        return replace(view, blocks=tuple(shown if one is chart else one for one in view.blocks))
