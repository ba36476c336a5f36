"""A curve or a map over ranges, with a cursor that reads off values and applies them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .....core.errors import InputError
from .....core.models.model import Model
from .....core.monitor import Monitor
from .....core.repeats import sweep
from .....core.repeats.running import SEARCHES
from .....core.report.blocks import View
from .....core.report.charts import LineChart, MapChart, Series
from .....core.report.report import Report
from .....core.report.words import brief, value_in_words
from .....data.sessions.command_line import command_for
from .....data.sessions.session import Plan
from ....render.text import Line, clean
from ....render.values import value_text
from ...command import Command
from ..report.pane import ReportPane
from . import actions


def _solved(report: Report) -> str:
    """The name whose value was sought, if any."""
    ranges = (report.options[name] for name in SEARCHES)
    return next(filter(None, ranges), "").partition("=")[0].strip()


class SweepPane(ReportPane):
    """`spot` is the cursor's position along each varied name."""

    spot: tuple[int, ...] = ()
    _spot_ranges: object = None

    def options(self, plan: Plan | None = None) -> dict[str, Any]:
        """All that the result depends on: the ranges, and the options of what is repeated."""
        try:
            entry, repeated = self.workspace.entry, actions.subject_in(self.workspace).analysis
            inner = entry.options_for(repeated, plan) | entry.drawing(repeated, plan)
        except InputError:
            inner = {}
        return {"own": super().options(), "inner": inner}

    def is_slow(self, model: Model, options: dict[str, Any]) -> bool:
        return True

    def work(self, plan: Plan | None, options: dict[str, Any]) -> Callable[[Monitor], Report]:
        return partial(self.workspace.entry.run, self.analysis, plan)

    def command_line(self) -> str:
        subject = actions.subject_in(self.workspace)
        given = {
            **subject.options,
            **self.workspace.entry.drawing(subject.analysis),
            **sweep.repeat_options(subject, actions.settings_in(self.workspace)),
        }
        return command_for(subject.analysis, given, subject.model, self.workspace.entry.origin)

    def _shape(self) -> tuple[int, ...]:
        """How many values each varied name takes, read from the table."""
        report = self.report
        if report is None or "sweep" not in report.tables:
            return ()
        chart = next((c for c in report.charts if isinstance(c, MapChart)), None)
        return (len(chart.x), len(chart.y)) if chart else (len(report.tables["sweep"].index),)

    def _nearest_now(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        """The position closest to where the model stands."""
        views = self.report.views if self.report else ()
        chart = next((view.blocks[0] for view in views if view.title in ("Map", "Curve")), None)
        if isinstance(chart, MapChart):
            axes = zip((chart.x, chart.y), chart.now or (), strict=True)
        elif isinstance(chart, LineChart) and chart.series[-1].name == "now" and self.report:
            axes = [(self.report.tables["sweep"].data[:, 0].astype(float), chart.series[-1].x[0])]
        else:
            return tuple(size // 2 for size in shape)
        with np.errstate(invalid="ignore"):
            return tuple(int(np.nan_to_num(np.abs(values - now)).argmin()) for values, now in axes)

    def _row(self) -> int | None:
        """The row of the sweep table that the cursor is on."""
        shape = self._shape()
        if not shape:
            return None
        if self.view and self.view.title == "Table":
            return min(self.cursor.row, int(np.prod(shape)) - 1)
        if self.view and self.view.title == "Grid":
            self.spot = (self.cursor.row, self.cursor.column)
        elif self.report and self._spot_ranges != self.report.options["vary"]:
            self._spot_ranges, self.spot = self.report.options["vary"], self._nearest_now(shape)
        if len(self.spot) != len(shape):
            self.spot = (0,) * len(shape)
        self.spot = tuple(max(0, min(k, n - 1)) for k, n in zip(self.spot, shape, strict=True))
        return int(np.ravel_multi_index(self.spot, shape))

    def point(self) -> dict[str, float]:
        """The values under the cursor, or the solution."""
        report, row = self.report, self._row()
        if report is None or self.job.busy:
            return {}
        solved = _solved(report)
        if row is None:
            return {solved: float(report.values["solution"] or 0)}
        table, count = report.tables["sweep"], len(report.options["vary"]) + bool(solved)
        names = [solved if name == "solution" else name for name in table.columns[:count]]
        return dict(zip(names, map(float, table.data[row, :count]), strict=True))

    def with_cursor(self, view: View) -> View:
        row, chart, report = self._row(), view.blocks[0], self.report
        if report and row is not None and isinstance(chart, MapChart):
            view = replace(view, blocks=(replace(chart, cursor=(self.spot[0], self.spot[1])),))
        elif report and row is not None and isinstance(chart, LineChart):
            x, y = report.tables["sweep"].data[row : row + 1, :2].astype(float).T
            marked = (Series("cursor", x, y, "points"), *chart.series)
            view = replace(view, blocks=(replace(chart, series=marked),))
        return view

    def move(self, down: int, right: int) -> None:
        if self.table or self._row() is None:
            super().move(down, right)
        elif len(self.spot) == 2:
            self.spot = (self.spot[0] + right, self.spot[1] - down * (1 if not right else -1))
        else:
            self.spot = (self.spot[0] + (right or -down),)

    def status(self) -> Line:
        report, row = self.report, self._row()
        if not self.job.busy and report and row is None and (solved := _solved(report)):
            found = clean(f"{solved} = {value_text(report.values['solution'], 5)}")
            return [(found, "bold"), ("   Enter applies it", "dim")]
        if self.job.busy or report is None or row is None:
            return super().status()
        table, count = report.tables["sweep"], len(report.options["vary"])
        where = ", ".join(
            f"{n} = {brief(v)}"
            for n, v in zip(table.columns[:count], table.data[row], strict=False)
        )
        solved = _solved(report)
        name = table.columns[count]
        name = name if name in self.workspace.model.parameters else value_in_words(name)
        result = f"{solved or name} = {value_text(table.data[row, count], 5)}"
        mark = table.marks.get((row, count))
        advice = (f"   impossible: {mark[1]}", "warn") if mark else ("   Enter applies it", "dim")
        return [(clean(f"At {where}: "), ""), (clean(result), "bold"), advice]

    def own_commands(self) -> list[Command]:
        def action(function: Any, *arguments: Any) -> Any:
            return partial(function, self.workspace, *arguments)

        return [
            Command(("X",), "what varies across", action(actions.choose_axis, 0), "Across"),
            Command(("Y",), "what varies upward", action(actions.choose_axis, 1), "Up"),
            Command(("Z",), "which value is shown", action(actions.choose_value), "Value"),
            Command(("w",), "solve for the target, or back", action(actions.toggle_solve), "Solve"),
            Command(
                ("M",), "find the highest or the lowest", action(actions.choose_best), "Max/min"
            ),
            Command(
                ("enter",),
                "apply the values at the cursor",
                lambda: actions.apply(self.workspace, self.point()),
            ),
        ]
