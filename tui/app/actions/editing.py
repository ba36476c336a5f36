"""Changing numbers and options, the baseline, and undo."""

from collections.abc import Callable, Container
from dataclasses import replace
from typing import Any

from ....core.analyses.analysis import Analysis
from ....core.errors import InputError
from ....core.models.addresses import cell_position
from ....core.models.life_cycle_model import LifeCycleModel
from ....core.models.model import Model
from ....core.options import as_text
from ....core.report.report import Report
from ....core.report.words import brief, exact
from ..dialogs.form import Form
from ..dialogs.simple import Prompt
from ..state import Workspace
from ..typed_numbers import single_number


def _in_hand(workspace: Workspace) -> tuple[str, float, float]:
    nudged = workspace.nudged()
    if nudged is None:
        raise InputError("there is no number to nudge here. Move to one in the Model pane.")
    _require_own(workspace, nudged[0])
    return nudged


def _require_own(workspace: Workspace, name: str) -> None:
    if workspace.numbers.names.is_shared(name):
        raise InputError(
            f"{name} is a mean over the set. In Screen, Enter or M opens one matrix to change."
        )


def nudge(workspace: Workspace, direction: int) -> None:
    name, value, step = _in_hand(workspace)
    new = float(f"{value + direction * step:.13g}")
    new = 0.0 if abs(new) < step * 1e-9 else new
    try:
        model = workspace.model.with_value(name, exact(new))
    except InputError:
        bound = float(round(new)) if new > 1 > value else 0.0
        if not min(value, new) < bound < max(value, new):
            raise
        new, model = bound, workspace.model.with_value(name, exact(bound))
    entry = workspace.numbers.names.entry(name)
    workspace.edit_model(model, f"set {name} to {brief(new, 6)}")
    workspace.say(
        f"That replaced the formula {entry}; u brings it back." if isinstance(entry, str) else ""
    )


def scale_step(workspace: Workspace, factor: float) -> None:
    name, _, step = _in_hand(workspace)
    workspace.steps[name] = float(f"{min(max(step * factor, 1e-12), 1e12):.1g}")


def set_value(workspace: Workspace, name: str, text: str) -> None:
    """An empty text is 0, or frees a cell that was set over its formula."""
    _require_own(workspace, name)
    freed = name.startswith("a[") and workspace.model.takes("cells")
    is_a_list = isinstance(workspace.numbers.names.entry(name), tuple)
    text = (text if is_a_list else single_number(text)) or ("" if freed else "0")
    workspace.edit_model(
        workspace.model.with_value(name, text), f"set {name} to {text or 'its formula'}"
    )
    workspace.steps.pop(name, None)


def edit_value(
    workspace: Workspace, name: str, first_key: str = "", then: Callable[[], None] | None = None
) -> None:
    def submit(text: str) -> None:
        set_value(workspace, name, text.removeprefix("="))
        if then:
            then()

    _require_own(workspace, name)
    text = first_key or as_text(workspace.numbers.names.entry(name))
    title = meaning_of(workspace.model, name)
    workspace.host.ask(Prompt(title, text, submit, selected=not first_key))


def meaning_of(model: Model, name: str) -> str:
    """A number's name, after the words for it where it is a parameter or a cell."""
    if name.startswith("a[") and isinstance(model, LifeCycleModel) and not model.kernel:
        cell = cell_position(name, model.labels)
        return f"{model.life_cycle.short_transition(*cell)} ({name})"
    label = model.names.single_numbers().get(name)
    return f"{name.partition('[')[0]} of {label}" if label else model.described(name)


def edit_start(workspace: Workspace) -> None:
    model = workspace.model

    def submit(text: str) -> None:
        text = (
            single_number(text, is_whole=True) if model.kernel or len(model.labels) == 1 else text
        )
        changed = model.with_value("initial", text) if text else model.updated(initial=None)
        workspace.edit_model(changed, "set the starting numbers")

    advice = f"With commas between them, for: {', '.join(model.labels[:20])}"
    advice = "The total. Its sizes are set in the Mesh view." if model.kernel else advice
    now = as_text(model.spec.get("initial")) or (model.study.last_numbers if model.study else "")
    workspace.host.ask(Prompt("Starting numbers", now, submit, advice))


def set_options(workspace: Workspace, analysis: Analysis, given: dict[str, Any]) -> None:
    """Check the options, and keep them in the session. A formula stays a formula."""
    resolved = analysis.resolve(workspace.model, given)
    if analysis.check:
        analysis.check(workspace.model, resolved)
    kept = {}
    for name, value in given.items():
        checked = getattr(resolved, name)
        is_formula = analysis.declared[name].is_numeric and any(map(str.isalpha, str(value)))
        kept[name] = value if is_formula or value == "" else checked
    workspace.edit_entry(workspace.entry.with_options(analysis.name, kept), "changed the options")


def edit_options(
    workspace: Workspace, analysis: Analysis, last_report: Callable[[], Report | None]
) -> None:
    model, entry = workspace.model, workspace.entry
    options = {
        name: option
        for name, option in analysis.options_for(model).items()
        if name not in ("cell", "recalibrate")  # these have keys of their own
    }
    values = entry.options.get(analysis.name, {})
    from_model = analysis.defaults(model)
    names = [] if model.kernel else [*model.stage_names, *model.patch_names]
    ticks = {name: names for name, option in options.items() if option.metavar == "STAGES"}

    def defaults() -> dict[str, Any]:
        return {"seed": entry.seed, **_in_use(last_report(), values), **from_model}

    def submit(given: dict[str, Any]) -> None:
        set_options(workspace, analysis, given)

    workspace.host.ask(Form(f"{analysis.title} options", options, values, defaults, submit, ticks))


def _in_use(report: Report | None, given: Container[str]) -> dict[str, Any]:
    """What the last run took for the options that were left to it."""
    if report is None:
        return {}
    used: dict[str, Any] = {n: v for n, v in report.options.items() if isinstance(v, bool | str)}
    if generation := report.values.get("generation_length"):
        used["generation"] = f"{brief(float(generation), 3)} (parents' age)"
    if report.values.get("judged_from") is not None:
        used["judge_from"] = report.values["judged_from"]
    return {name: value for name, value in used.items() if name not in given}


def toggle_baseline(workspace: Workspace) -> None:
    entry = workspace.entry
    if entry.baseline:
        workspace.edit_entry(replace(entry, baseline=None), "unpinned the baseline")
        return
    workspace.edit_entry(replace(entry, baseline=entry.pinned("baseline")), "pinned the baseline")
    workspace.say("Baseline pinned. Change something, and ▲ ▼ show the difference. b unpins.")


def recalibrate(workspace: Workspace) -> None:
    workspace.say("The model in view is the baseline already.")
    workspace.edit_entry(workspace.entry.recalibrated(), "recalibrated on the model as it is now")


def undo(workspace: Workspace) -> None:
    if not workspace.history.past:
        workspace.say("Nothing to undo.")
        return
    workspace.say(f"Undone: {workspace.history.past[-1][1]}. U redoes it.")
    workspace.history, workspace.steps = workspace.history.undone(), {}


def redo(workspace: Workspace) -> None:
    if not workspace.history.future:
        workspace.say("Nothing to redo.")
        return
    workspace.say(f"Redone: {workspace.history.future[-1][1]}.")
    workspace.history, workspace.steps = workspace.history.redone(), {}
