"""Changing numbers and options, the baseline, and undo."""

from dataclasses import replace
from typing import Any

from ....core.analyses.analysis import Analysis
from ....core.errors import InputError
from ....core.options import as_text
from ....core.report.report import Report
from ....core.report.words import brief, exact
from ..dialogs.form import Form
from ..dialogs.simple import Prompt
from ..state import Workspace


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


def edit_value(workspace: Workspace, name: str) -> None:
    def submit(text: str) -> None:
        freed = name.startswith("a[") and workspace.model.takes("cells")
        text = text or ("" if freed else "0")
        workspace.edit_model(
            workspace.model.with_value(name, text), f"set {name} to {text or 'its formula'}"
        )
        workspace.steps.pop(name, None)

    _require_own(workspace, name)
    workspace.host.ask(Prompt(name, as_text(workspace.numbers.names.entry(name)), submit))


def edit_start(workspace: Workspace) -> None:
    model = workspace.model

    def submit(text: str) -> None:
        changed = model.with_value("initial", text) if text else model.updated(initial=None)
        workspace.edit_model(changed, "set the starting numbers")

    advice = f"With commas between them, for: {', '.join(model.labels[:20])}"
    advice = "The total. Its sizes are set in the Mesh view." if model.kernel else advice
    workspace.host.ask(
        Prompt("Starting numbers", as_text(model.spec.get("initial")), submit, advice)
    )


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


def edit_options(workspace: Workspace, analysis: Analysis, report: Report | None) -> None:
    model, entry = workspace.model, workspace.entry
    options = {
        name: option
        for name, option in analysis.options_for(model).items()
        if name not in ("cell", "recalibrate")  # these have keys of their own
    }
    values = entry.options.get(analysis.name, {})
    settled = report.options if report else {}
    flags = {
        name: on for name, on in settled.items() if isinstance(on, bool) and name not in values
    }
    defaults = {"seed": entry.seed, **flags, **analysis.defaults(model)}

    def submit(given: dict[str, Any]) -> None:
        set_options(workspace, analysis, given)

    workspace.host.ask(Form(f"{analysis.title} options", options, values, defaults, submit))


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
