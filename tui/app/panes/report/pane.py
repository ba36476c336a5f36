"""The pane for any analysis: its sentence, one of its views, and its notes."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .....core.analyses.judging import unlike_judging_notes
from .....core.analyses.stepwise import BASELINE_DIFFERS
from .....core.directory import analysis_named
from .....core.errors import InputError
from .....core.models.addresses import cell_name, cell_position
from .....core.models.model import Model
from .....core.models.population import PopulationModel
from .....core.monitor import Monitor
from .....core.options import as_text
from .....core.repeats.running import run_repeated
from .....core.report.blocks import Table, View
from .....core.report.charts import LineChart
from .....core.report.compare import against
from .....core.report.notes import Note
from .....core.report.report import Report
from .....core.report.words import brief
from .....data.sessions.command_line import command_for
from .....data.sessions.session import Entry, Plan
from ....render.blocks import answer_lines, warning_lines
from ....render.filling import filled
from ....render.page import WIDE, cursor_table, page
from ....render.strip import rule_of_views
from ....render.tables import Cursor, label_text
from ....render.text import Line, clean, wrap
from ....render.values import value_text
from ...actions import editing, planning
from ...command import Command
from ...jobs import Job
from ...state import Workspace
from ...wording import in_keys
from ..base import Pane, arrow_commands
from . import explaining, exporting
from .chart_cursor import ChartCursor, readable_chart
from .shown import Shown

_BAR = 24
# The rows that a pane has on a screen of 24, where one view is enough.
_SMALL_HEIGHT = 20
_PAGE_OF_STEPS = 10


class ReportPane(Pane):
    def __init__(self, name: str, workspace: Workspace) -> None:
        super().__init__(name, workspace)
        self.analysis = analysis_named(name)
        self.job: Job[Report] = Job(workspace.host)
        self.baseline_job: Job[Report] = Job(workspace.host)
        self._subject: object = None
        self.view_title = ""
        self.cursors: defaultdict[str, Cursor] = defaultdict(Cursor)
        self.chart_cursors: defaultdict[str, ChartCursor] = defaultdict(ChartCursor)
        self.flip_scale = False
        self.scroll = 0
        self.overflow = 0
        self.page_height = 10

    @property
    def entry(self) -> Entry:
        """What the analysis is of."""
        return self.workspace.entry

    def options(self, plan: Plan | None = None) -> dict[str, Any]:
        entry = self.entry
        return entry.options_for(self.analysis, plan) | entry.drawing(self.analysis, plan)

    def request(self, job: Job[Report], plan: Plan | None = None) -> None:
        model, options = (plan or self.entry).model, self.options(plan)
        job.request(
            (model, model.baseline, options), self.work(plan, options), self.is_slow(model, options)
        )

    def work(self, plan: Plan | None, options: dict[str, Any]) -> Callable[[Monitor], Report]:
        return partial(run_repeated, self.analysis, (plan or self.entry).model, options)

    def is_slow(self, model: Model, options: dict[str, Any]) -> bool:
        if "draws" in options:
            return True
        try:
            resolved = self.analysis.resolve(model, options)
        except InputError:
            return False
        long = (getattr(resolved, "steps", 0) or 0) > 2000 or getattr(resolved, "bootstrap", 0) > 0
        return self.analysis.slow or self.workspace.is_slow(model) or long

    def command_line(self) -> str:
        """The command that gives this pane's report."""
        entry = self.entry
        return command_for(self.analysis, self.options(), entry.model, entry.origin)

    def follow(self) -> None:
        subject = self.workspace.session.active, self.workspace.model.name
        another, self._subject = subject != self._subject, subject
        self.request(self.job)
        if another and self.job.busy:
            self.job.result = None  # another model's result must not stand in for this one's
        if baseline := self.entry.baseline:
            self.request(self.baseline_job, baseline)
        self._follow_target()

    def jobs(self) -> list[Job[Report]]:
        return [self.job, self.baseline_job]

    @property
    def busy(self) -> bool:
        return any(job.busy for job in self.jobs())

    def leave(self) -> None:
        for job in self.jobs():
            job.forget()

    def cancel(self) -> None:
        for job in self.jobs():
            job.cancel()

    @property
    def report(self) -> Report | None:
        return self.job.preview or self.job.result

    def views(self) -> tuple[View, ...]:
        return self.report.views if self.report else ()

    @property
    def view(self) -> View | None:
        views = self.views()
        view = next((v for v in views if v.title == self.view_title), views[0] if views else None)
        return view and view.at_column(self.cursors[view.title].column)

    @property
    def table(self) -> Table | None:
        table = cursor_table(self.view) if self.view else None
        return table if table and len(table.index) and table.columns else None

    @property
    def cursor(self) -> Cursor:
        return self.cursors[self.view.title if self.view else ""]

    @property
    def address(self) -> str:
        """The name of the number under the cursor, if it can be changed."""
        return self.table.address(self.cursor.row, self.cursor.column) if self.table else ""

    def _follow_target(self) -> None:
        """Every matrix of cells shows its cursor on the one cell in hand."""
        table, cursor = self.table, self.cursor
        if table is None:
            return
        cursor.row = min(cursor.row, len(table.index) - 1)
        cursor.column = min(cursor.column, len(table.columns) - 1)
        if table.edits == ("a[{i},{j}]",) and (cell := self.cell_in_hand()):
            cursor.row, cursor.column = cell
        if self.address and self.has_keys and not self.job.busy:
            self.workspace.target = self.address

    def cell_in_hand(self) -> tuple[int, int] | None:
        self.workspace.nudged()
        model = self.workspace.model
        try:
            return cell_position(self.workspace.target, model.stage_names or model.labels)
        except InputError:
            return None

    def lines(self, width: int, height: int) -> list[Line]:
        report, view = self.report, self.view
        if report is None or view is None:
            return self._without_result(width)
        stale = self.job.busy and not self.job.preview
        reading = ("Before the change: " if stale and self.analysis.slow else "") + self.worded(
            report.reading
        )
        top = answer_lines(reading, width, 3 if height >= 18 else 2, is_stale=stale)
        if height >= 18:
            top += [[]] * (2 - len(top))
        notes = warning_lines(
            list(map(self.worded, self.cautions(report))), width, max(1, height // 6)
        )
        room = max(1, height - len(top) - len(notes))
        return [*top, *self._view_lines(view, width, room, fill=height > _SMALL_HEIGHT), *notes]

    def cautions(self, report: Report) -> list[Note]:
        """What stays in view under a result: its warnings, and that its baseline is another
        model."""
        compared = [
            report,
            *filter(None, [self.entry.baseline and self.baseline_job.result]),
        ]
        return [
            *unlike_judging_notes(one.values.get("judged_from") for one in compared),
            *self.entry.unshared_limit_notes(self.analysis),
            *(one for one in report.notes if one.kind == BASELINE_DIFFERS),
            *report.warnings,
        ]

    def brief_lines(self, width: int, height: int) -> list[Line]:
        view = self.view
        return (
            self._view_lines(view, width, height, fill=True)
            if view
            else self._without_result(width)
        )

    def width_beside(self) -> int:
        """By the first view, so that it stays the same from one view or edit to the next."""
        table = cursor_table(self.views()[0]) if self.views() else None
        return 10 + 9 * len(table.columns) if table else 0

    def worded(self, text: str) -> str:
        return in_keys(text, self.workspace.model, self.name)

    def _view_lines(self, view: View, width: int, height: int, fill: bool) -> list[Line]:
        views, top = self.views(), []
        at = [other.title for other in views].index(view.title)
        top.append(rule_of_views([one.title for one in views], at, width))
        room = max(1, height - len(top))
        in_hand = self.has_keys or self.address == self.workspace.target
        cursor = self.cursor if in_hand else None
        body = page(self.shown_view() or view, width, room, cursor, self.flip_scale)
        if fill and len(body) <= room:
            others = (one.at_column(0) for one in (*views[at + 1 :], *views[:at]))
            shown = [*view.blocks, *([view.beside] if view.beside and width >= WIDE else [])]
            body = filled(body, shown, others, width, room, self.compared)
        return [*top, *self._scrolled(body, room)]

    def compared(self, view: View) -> View:
        earlier = self.entry.baseline and self.baseline_job.result
        return against(view, earlier, self.cursors[view.title].column) if earlier else view

    def with_cursor(self, view: View) -> View:
        return self.chart_cursors[view.title].placed(view)

    def shown_view(self) -> View | None:
        """The view as it is on screen, and as it is exported."""
        return self.with_cursor(self.compared(self.view)) if self.view else None

    def _scrolled(self, body: list[Line], room: int) -> list[Line]:
        self.page_height = max(1, room - 3)
        self.overflow = len(body) - room + 1 if len(body) > room else 0
        self.scroll = min(self.scroll, self.overflow)
        if not self.overflow:
            return body + [[]] * (room - len(body))
        shown = body[self.scroll : self.scroll + room - 1]
        more = f"lines {self.scroll + 1}-{self.scroll + len(shown)} of {len(body)}: PgDn and PgUp"
        return [*shown, [(more, "dim")]]

    def _without_result(self, width: int) -> list[Line]:
        if self.job.cancelled:
            return wrap("Cancelled. Press R to run it again, or e to change the options.", width)
        if self.job.busy:
            return [[("Working…", "dim")]]
        advice = "e changes the options; u undoes the last edit."
        return [
            *answer_lines(self.worded(self.job.error), width, 12, is_fault=True),
            [],
            *wrap(advice, width, "dim"),
        ]

    def status(self) -> Line:
        if busy := next((job for job in self.jobs() if job.busy), None):
            fraction, message = busy.progress
            done = round(fraction * _BAR)
            words = clean(f" {fraction:.0%} {message or 'working'}. Esc cancels.")
            return [("█" * done, "accent"), ("░" * (_BAR - done), "dim"), (words, "")]
        if self.job.cancelled and self.report:
            return [("Cancelled: this is only the estimate so far. R runs it again.", "warn")]
        table, cursor = self.table, self.cursor
        if table and not self.address:
            value = value_text(table.data[cursor.row, cursor.column], 8)
            labels = label_text(table.index[cursor.row]), label_text(table.columns[cursor.column])
            remark = table.marks.get((cursor.row, cursor.column), ("", ""))[1]
            return [
                (f"{labels[0]}, {labels[1]}: ", "dim"),
                (value, ""),
                *self._interval_status(table),
                (clean(f"  {remark}"), "warn"),
            ]
        line = self._target_status()
        return [*line[:3], *(self._interval_status(table) if table else []), *line[3:]]

    def _interval_status(self, table: Table) -> Line:
        row, column = self.cursor.row, self.cursor.column
        if table.intervals is None or np.isnan(ends := table.intervals[:, row, column]).any():
            return []
        cell = value_text(table.data[row, column], 4)
        return [
            (
                f"  {cell + ', ' if self.address else ''}95%: {brief(ends[0])} to {brief(ends[1])}",
                "",
            )
        ]

    def _target_status(self) -> Line:
        nudged = self.workspace.nudged()
        if nudged is None:
            return [(clean(self.address), "dim")]
        (name, value, step), model = nudged, self.workspace.numbers
        entry = model.names.entry(name)
        formula = f" = {entry}" if isinstance(entry, str) else ""
        cell, table = self.cell_in_hand(), self.table
        if model.names.is_shared(name):
            return []
        detail = (f"  {model.about(name)}", "dim")
        if cell and isinstance(model, PopulationModel):
            cycle = model.patch_cycles.mean_cycle if model.patch_cycles else model.life_cycle
            detail = (f"  {cycle.transition(*cell)}", "dim")
        mark = table.marks.get((self.cursor.row, self.cursor.column)) if table else None
        if cell and table and cell_name(*cell) == self.address and mark and mark[1]:
            detail = (f"  {mark[1]}", "warn")
        return [
            ("+/-", "accent"),
            (f" nudge {brief(step)}: ", "dim"),
            (clean(f"{name} = {brief(value, 6)}{formula}{_spreads_of(model, name)}"), ""),
            (clean(detail[0]), detail[1]),
        ]

    def move(self, down: int, right: int) -> None:
        table, cursor, view = self.table, self.cursor, self.view
        if view and (chart := readable_chart(view)):
            on_chart = self.chart_cursors[view.title]
            if table is None and not self.overflow and not right:
                if abs(down) == 1:
                    on_chart.choice += down
                else:
                    right = _PAGE_OF_STEPS if down > 0 else -_PAGE_OF_STEPS
            on_chart.step(chart, right)
            right = 0
        if table is None or (self.overflow and abs(down) > 1 and not right):
            self.scroll = max(0, min(self.scroll + down, self.overflow))
            return
        cursor.row = max(0, min(cursor.row + down, len(table.index) - 1))
        cursor.column = max(0, min(cursor.column + right, len(table.columns) - 1))
        self.workspace.target = self.address or self.workspace.target

    def turn(self, by: int) -> None:
        titles = [view.title for view in self.views()]
        if self.view:
            self.view_title = titles[(titles.index(self.view.title) + by) % len(titles)]
            self.scroll = 0

    def _flip(self) -> None:
        self.flip_scale = not self.flip_scale

    def _on_shown(self, action: Callable[[Workspace, Shown], None]) -> Callable[[], None]:
        def run() -> None:
            action(
                self.workspace,
                Shown(
                    self.analysis,
                    self.report,
                    self.view,
                    self.shown_view(),
                    self.table,
                    self.flip_scale,
                ),
            )

        return run

    def _show_command(self) -> None:
        explaining.show_command(self.workspace, self.command_line())

    def _plan_commands(self) -> list[Command]:
        if not isinstance(self.workspace.model, PopulationModel):
            return []
        shown = (one for one in planning.PLAN_LISTS if one.title in self.analysis.explanation)
        return [command for one in shown for command in self._list_commands(one)]

    def _list_commands(self, items: planning.PlanList) -> list[Command]:
        workspace, title = self.workspace, items.title

        def show(position: int) -> None:
            self.view_title, self.cursors[title] = title, Cursor(position, 1)

        if not (self.view and self.view.title == title):
            return [items.add_command(workspace, show)]
        commands = [items.add_command(workspace, show, "Add")]
        if (row := self.cursor.row) < len(workspace.model.spec.get(items.field, ())):
            edit, delete = (partial(act, workspace, row) for act in (items.edit, items.delete))
            commands += [
                Command(("enter",), f"change this {items.item}", edit, "Edit"),
                Command(("D",), f"delete this {items.item}", delete, "Delete"),
            ]
        return commands

    def edit_commands(self) -> list[Command]:
        """For the number under the cursor."""
        edit = partial(editing.edit_value, self.workspace, self.address)
        starts = [key for key in "0.=" if key != "." or not self.workspace.course]
        summary = "0 . =", "start typing in this cell"
        return [
            Command(("enter",), "type a number or a formula", edit, "Edit"),
            *(Command((key,), summary[1], partial(edit, key), "", summary) for key in starts),
        ]

    def own_commands(self) -> list[Command]:
        """What a particular pane adds. These win over the general ones."""
        return []

    def commands(self) -> list[Command]:
        workspace, view = self.workspace, self.view
        views = ("v V", "next, previous view")
        commands = [
            Command(("v",), "next view", lambda: self.turn(1), "View", views),
            Command(("V",), "previous view", lambda: self.turn(-1), summary=views),
        ]
        own = [*self._plan_commands(), *self.own_commands()]
        if self.address and not any("enter" in command.keys for command in own):
            commands += self.edit_commands()
        commands += own
        if self.analysis.declared:
            form = partial(editing.edit_options, workspace, self.analysis, lambda: self.report)
            commands.append(Command(("e",), "options of this analysis", form, "Options"))
        if self.analysis.has_a_baseline or self.name == "sweep":
            recalibrate = partial(editing.recalibrate, workspace)
            commands.append(Command(("B",), "recalibrate on the model as it is", recalibrate))
        if view and any(isinstance(block, LineChart) for block in view.blocks):
            commands.append(Command(("L",), "linear or log scale", self._flip, "Log"))
        if self.busy:
            commands.append(Command(("escape",), "cancel the computation", self.cancel))
        if any(job.cancelled for job in self.jobs()):
            commands.append(Command(("R",), "run it again", self.leave, "Run"))
        notes = self.report.routine_notes if self.report else ()
        explain_label = f"Notes ({len(notes)})" if notes else "Explain"
        return [
            *commands,
            Command(
                ("i",),
                "explain this, with its notes",
                self._on_shown(explaining.explain),
                explain_label,
            ),
            Command(
                ("x",),
                "export table, chart or report",
                self._on_shown(exporting.export),
                "Export",
            ),
            Command(("y",), "copy this view", self._on_shown(exporting.copy_view)),
            Command(("c",), "show as a command line", self._show_command),
            *arrow_commands(self.move, lambda: self.page_height),
        ]


def _spreads_of(model: Model, name: str) -> str:
    tables = {"sd": model.spreads("variation"), "se": model.spreads("uncertainty")}
    return "".join(f", {key} {as_text(t[name][key])}" for key, t in tables.items() if name in t)
