"""Viability, with pinned plans side by side."""

from dataclasses import replace
from functools import partial

from ....core.analyses.pva.views import plans_notes, plans_view
from ....core.errors import InputError
from ....core.options import as_text
from ....core.report.blocks import View
from ....core.report.notes import Note
from ....core.report.report import Report
from ....data.sessions.session import Plan
from ...render.text import Line, clean
from ..command import Command
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt
from ..jobs import Job
from .report.pane import ReportPane

_UNCHANGED = "as it is"


class PvaPane(ReportPane):
    _pinned: list[tuple[Plan, Job[Report]]] = []

    def follow(self) -> None:
        earlier, self._pinned = self._pinned, []
        for plan in self.workspace.entry.plans:
            job = next((job for other, job in earlier if other is plan), None) or Job(
                self.workspace.host
            )
            self._pinned.append((plan, job))
            self.request(job, plan)
        for _, job in earlier:
            if not any(job is kept for _, kept in self._pinned):
                job.forget()
        super().follow()

    def jobs(self) -> list[Job[Report]]:
        return [*super().jobs(), *(job for _, job in self._pinned)]

    def views(self) -> tuple[View, ...]:
        views, entry = super().views(), self.workspace.entry
        reports = {
            plan.name: report for plan, job in self._pinned if (report := job.preview or job.result)
        }
        if not reports or self.report is None:
            return views
        now = entry.model, entry.options_for(self.analysis)
        if all((plan.model, entry.options_for(self.analysis, plan)) != now for plan in entry.plans):
            reports["(now)"] = self.report
        return (*views, plans_view(reports))

    def cautions(self, report: Report) -> list[Note]:
        if not (self.view and self.view.title == "Plans"):
            return super().cautions(report)
        pinned = (job.result for _, job in self._pinned if job.result)
        unlike = [*plans_notes([report, *pinned]), *self.workspace.entry.unlike_baseline_notes()]
        return list(dict.fromkeys([*unlike, *super().cautions(report)]))

    def status(self) -> Line:
        faults = [f"{plan.name}: {job.error}" for plan, job in self._pinned if job.error]
        return [(clean(self.worded(faults[0])), "warn")] if faults else super().status()

    def pin(self) -> None:
        """The first plan that changes the model brings the unchanged one along, to compare with."""
        workspace, entry = self.workspace, self.workspace.entry
        is_changed = entry.model != entry.model.baseline

        def submit(name: str) -> None:
            if not name:
                raise InputError("give the plan a name.")
            others = tuple(plan for plan in entry.plans if plan.name != name)
            if is_changed and not entry.plans and name != _UNCHANGED:
                others = (replace(entry.pinned(_UNCHANGED), model=entry.model.baseline),)
            workspace.edit_entry(
                replace(entry, plans=(*others, entry.pinned(name))), f"pinned the plan {name}"
            )
            workspace.say(
                "Pinned, and still in force: P goes back to another plan. For the next, change a "
                "rate (1) or an option (e), or add a release or a harvest (H)."
            )
            self.view_title = "Plans"

        first = entry.plans[0].options.get("pva", {}) if entry.plans else {}
        own = entry.options.get("pva", {}).items()
        changes = " ".join(
            f"{name}={as_text(value)}" for name, value in own if first.get(name) != value
        )
        numbered = f"plan {len(entry.plans) + 1}"
        default = numbered if is_changed else changes or (numbered if entry.plans else _UNCHANGED)
        workspace.host.ask(Prompt("Name of this plan", default, submit))

    def manage(self) -> None:
        workspace, entry = self.workspace, self.workspace.entry

        def restore(plan: Plan) -> None:
            workspace.edit_entry(
                replace(entry, model=plan.model, options=plan.options), f"went back to {plan.name}"
            )

        def remove(plan: Plan) -> None:
            others = tuple(other for other in entry.plans if other is not plan)
            workspace.edit_entry(replace(entry, plans=others), f"removed the plan {plan.name}")

        verbs = (("go back to", restore), ("remove", remove))
        items = [
            Item(f"{verb} {plan.name}", "", partial(act, plan))
            for verb, act in verbs
            for plan in entry.plans
        ]
        workspace.host.ask(Pick("Plans", items))

    def commands(self) -> list[Command]:
        """Plans are made of actions, so the footer names that key, in the room of the log scale."""
        commands = super().commands()
        for k, one in enumerate(commands):
            if one.keys in (("H",), ("L",)):
                commands[k] = replace(one, footer="Action" * (one.keys == ("H",)))
        return commands

    def own_commands(self) -> list[Command]:
        own = [Command(("p",), "pin this as a plan to compare", self.pin, "Pin plan")]
        if self.workspace.entry.plans:
            own.append(Command(("P",), "go back to a plan, or remove one", self.manage))
        return own
