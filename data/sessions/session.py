"""The session: all the state of the workbench, as one immutable value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...core.analyses.analysis import Analysis, new_seed
from ...core.errors import listed
from ...core.fields import freeze, replaced, without
from ...core.models.model import Model
from ...core.models.needs import meets
from ...core.monitor import Monitor
from ...core.repeats.running import run_repeated
from ...core.report.notes import Note, note, warning
from ...core.report.report import Report

Options = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Origin:
    """The words of a command line that read a model, and the model that they gave."""

    words: tuple[str, ...]
    model: Model


_LIMITS = {"density", "ceiling"}


@dataclass(frozen=True)
class Plan:
    """A model with the options of its analyses, under a name."""

    name: str
    model: Model
    options: Options = field(default_factory=dict)

    def on_baseline(self, baseline: Model) -> "Plan":
        """A plan with other stages keeps the baseline that it has."""
        fits = baseline.labels == self.model.labels
        return replace(self, model=self.model.with_baseline(baseline)) if fits else self


@dataclass(frozen=True)
class Entry:
    """An open model. `seed` serves each analysis that draws numbers and has no seed of its own.
    `draws` is how many draws of the uncertain rates give every result its intervals; 0 for none.
    `baseline` is the plan that was pinned to compare with, and is no yardstick.

    Until it is `calibrated`, edits build the model, and it is its own baseline. From then on they
    ask questions of it, and it keeps the baseline that it had.
    """

    model: Model
    options: Options = field(default_factory=dict)
    seed: int = field(default_factory=new_seed)
    baseline: Plan | None = None
    origin: Origin | None = None
    plans: tuple[Plan, ...] = ()
    draws: int = 0
    calibrated: bool = field(default=False, compare=False)
    # Models that differ only in their baselines are equal, but their entries must not be.
    _baselines: tuple[Model, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        models = self.model, *(plan.model for plan in self.plans)
        object.__setattr__(self, "_baselines", tuple(model.baseline for model in models))

    def with_model(self, model: Model) -> "Entry":
        """The entry after an edit. A change of stages begins the model anew, but a new name for one
        does not."""
        if self.calibrated:
            baseline = model.baseline if model.lineage.baseline else self.model.baseline
            if baseline.labels == model.labels or _is_renaming(self.model.labels, model.labels):
                return replace(self, model=model.with_baseline(baseline))
        return replace(self, model=model.with_baseline(None), calibrated=False)

    def recalibrated(self) -> "Entry":
        """With the model as it stands as the baseline: its own, and that of all it is compared
        with."""
        model = self.model.with_baseline(None)
        return replace(
            self,
            model=model,
            baseline=self.baseline and self.baseline.on_baseline(model),
            plans=tuple(plan.on_baseline(model) for plan in self.plans),
            calibrated=True,
        )

    def calibrates(self, analysis: Analysis) -> bool:
        """Whether running this analysis is a use of density or of a PVA, which fixes the
        baseline."""
        if analysis.name == "sweep":
            from ...core.repeats.sweep import repeated_analysis

            ranges = analysis.resolve(self.model, self.options_for(analysis))
            analysis = repeated_analysis(self.model, ranges)
        given = self.options_for(analysis)
        return analysis.name == "pva" or bool(analysis.settled(self.model, given).get("density"))

    def unlike_baseline_notes(self) -> list[Note]:
        """For plans that come from an earlier session, where each was its own baseline."""
        from ...core.analyses.baseline import rates_differ  # kept out of start-up

        baseline = self.model.baseline
        apart = [
            plan.name
            for plan in self.plans
            if plan.model.labels == baseline.labels
            and rates_differ(plan.model.baseline, baseline)
            and not meets(plan.model, "series")
        ]
        text = (
            "Some plans have their own baselines, so density dependence makes up for their "
            f"changes: {listed(apart, 3)}. Go back to the undisturbed plan, and use --recalibrate."
        )
        return [warning("unlike-baselines", text)] if apart else []

    def unshared_limit_notes(self, analysis: Analysis) -> list[Note]:
        """Each pane has options of its own, so a limit on growth is easily left out of one."""
        limited = [name for name, own in self.options.items() if own.keys() & _LIMITS]
        if not limited or not analysis.declared.keys() >= _LIMITS:
            return []
        if analysis.settled(self.model, self.options.get(analysis.name, {})).keys() & _LIMITS:
            return []
        text = (
            f"The limit on growth that is set for {listed(limited)} does not apply here. Give "
            "--density or --ceiling here too."
        )
        return [warning("limit-elsewhere", text)]

    def options_for(self, analysis: Analysis, plan: Plan | None = None) -> dict[str, Any]:
        """The options to run an analysis with, on this model or on one of its pinned plans. A plan
        with no time of its own to be judged from takes the present one, so that they compare."""
        holder = plan or self
        given = dict(holder.options.get(analysis.name, {}))
        if (time := self.options.get(analysis.name, {}).get("judge_from")) is not None:
            given.setdefault("judge_from", time)
        if analysis.name == "pva":  # Trend and PVA ask one question of a series.
            asked = holder.options.get("trend", {}).items()
            given = {key: one for key, one in asked if key in ("threshold", "steps")} | given
        needs_seed = "seed" in analysis.declared and analysis.declared["seed"].default is None
        if needs_seed and "seed" not in analysis.defaults(holder.model):
            given.setdefault("seed", self.seed)
        return given

    def drawing(self, analysis: Analysis, plan: Plan | None = None) -> dict[str, Any]:
        """The options that add intervals. A simulation takes a fifth of the draws."""
        takes_draws = analysis.name != "show" and not analysis.has_own_intervals
        if not (self.draws and (plan or self).model.is_uncertain and takes_draws):
            return {}
        count = max(2, self.draws // 5) if analysis.slow else self.draws
        return {"draws": count} | ({} if "seed" in analysis.declared else {"seed": self.seed})

    def run(
        self,
        analysis: Analysis,
        plan: Plan | None,
        monitor: Monitor,
        overruling: Mapping[str, Any] | None = None,
    ) -> Report:
        """A sweep covers this entry's ranges, with the plan's options for what it repeats."""
        model, overruling = (plan or self).model, dict(overruling or {})
        if analysis.name != "sweep":
            given = self.options_for(analysis, plan) | self.drawing(analysis, plan) | overruling
            if given.get("draws") and "seed" not in analysis.declared:
                given.setdefault("seed", self.seed)
            return run_repeated(analysis, model, given, monitor)
        from ...core.repeats.sweep import repeated_analysis, sweep_with

        analysis.require_fit(model)
        own = {name: overruling.pop(name) for name in analysis.declared if name in overruling}
        ranges = analysis.resolve(model, self.options_for(analysis) | own)
        repeated = repeated_analysis(model, ranges)
        inner = self.options_for(repeated, plan) | self.drawing(repeated, plan) | overruling
        return sweep_with(model, ranges, inner, monitor)

    def with_options(self, analysis: str, options: Mapping[str, Any]) -> "Entry":
        return replace(self, options=freeze({**self.options, analysis: options or None}))

    def pinned(self, name: str) -> Plan:
        return Plan(name, self.model, self.options)


def _is_renaming(before: tuple[str, ...], after: tuple[str, ...]) -> bool:
    return len(before) == len(after) and sum(map(str.__ne__, before, after)) <= 1


@dataclass(frozen=True)
class Session:
    """`seen` holds the panes that were looked at, which are those that a report takes. Each is
    paired with its entry's seed, since that outlasts edits and renaming. `saved_by` is the earlier
    version of popterm that wrote the session's file, if one did."""

    entries: tuple[Entry, ...] = ()
    active: int = 0
    pane: str = "show"
    seen: tuple[tuple[int, str], ...] = ()
    saved_by: str = field(default="", compare=False)

    def version_notes(self, *, simulated: bool) -> list[Note]:
        """What to say of a result that the session's own version may have given otherwise."""
        text = (
            f"This session was saved by popterm {self.saved_by}. Methods have been corrected "
            "since, so its simulated results may differ, even with the same seed."
        )
        return [note("earlier-version", text, warn=simulated)] if self.saved_by else []

    @property
    def entry(self) -> Entry:
        return self.entries[self.active]

    def with_entry(self, entry: Entry) -> "Session":
        return replace(self, entries=replaced(self.entries, [self.active], entry))

    def with_model(self, model: Model) -> "Session":
        return self.with_entry(self.entry.with_model(model))

    def opening(self, entry: Entry) -> "Session":
        """The session with one more model, under a name of its own, and that model in view."""
        taken = {other.model.name for other in self.entries}
        name, number = entry.model.name, 1
        while name in taken:
            number += 1
            name = f"{entry.model.name} {number}"
        if number > 1:
            entry = replace(entry, model=entry.model.updated(name=name))
        return replace(self, entries=(*self.entries, entry), active=len(self.entries))

    def closing(self) -> "Session":
        entries = without(self.entries, self.active)
        return replace(self, entries=entries, active=max(0, min(self.active, len(entries) - 1)))


@dataclass(frozen=True)
class History:
    """Undo is a list of sessions, each with the words for the edit that ended it."""

    now: Session
    past: tuple[tuple[Session, str], ...] = ()
    future: tuple[tuple[Session, str], ...] = ()

    def doing(self, session: Session, edit: str) -> "History":
        return History(session, (*self.past, (self.now, edit)))

    def looking(self, session: Session) -> "History":
        """A change of view, which undo passes over."""
        return replace(self, now=session)

    def undone(self) -> "History":
        session, edit = self.past[-1]
        return History(self._in_view(session), self.past[:-1], (*self.future, (self.now, edit)))

    def redone(self) -> "History":
        session, edit = self.future[-1]
        return History(self._in_view(session), (*self.past, (self.now, edit)), self.future[:-1])

    def _in_view(self, session: Session) -> Session:
        return replace(session, pane=self.now.pane, seen=self.now.seen)
