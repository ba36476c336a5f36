"""Changing numbers and options, the baseline, and undo."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...core.analyses.analysis import Analysis
from ...core.errors import InputError
from ...core.options import as_text
from ...core.report.report import Report
from ...core.report.words import brief, exact
from ..dialogs.form import Form
from ..dialogs.simple import Prompt

if TYPE_CHECKING:
    from ..bench import Bench


def _in_hand(bench: "Bench") -> tuple[str, float, float]:
    nudged = bench.nudged()
    if nudged is None:
        raise InputError("there is no number to nudge here. Move to one in the Model pane.")
    _require_own(bench, nudged[0])
    return nudged


def _require_own(bench: "Bench", name: str) -> None:
    if bench.numbers.is_shared(name):
        raise InputError(
            f"{name} is a mean over the set. In Screen, Enter or M opens one matrix to change."
        )


def nudge(bench: "Bench", direction: int) -> None:
    name, value, step = _in_hand(bench)
    new = float(f"{value + direction * step:.13g}")
    new = 0.0 if abs(new) < step * 1e-9 else new
    try:
        model = bench.model.with_value(name, exact(new))
    except InputError:
        bound = float(round(new)) if new > 1 > value else 0.0
        if not min(value, new) < bound < max(value, new):
            raise
        new, model = bound, bench.model.with_value(name, exact(bound))
    entry = bench.numbers.entry(name)
    bench.edit_model(model, f"set {name} to {brief(new, 6)}")
    bench.say(f"That replaced the formula {entry}; u brings it back." * isinstance(entry, str))


def scale_step(bench: "Bench", factor: float) -> None:
    name, _, step = _in_hand(bench)
    bench.steps[name] = float(f"{min(max(step * factor, 1e-12), 1e12):.1g}")


def edit_value(bench: "Bench", name: str) -> None:
    def submit(text: str) -> None:
        freed = name.startswith("a[") and "cells" in bench.model.fields
        text = text or ("" if freed else "0")
        bench.edit_model(
            bench.model.with_value(name, text), f"set {name} to {text or 'its formula'}"
        )
        bench.steps.pop(name, None)

    _require_own(bench, name)
    bench.host.ask(Prompt(name, as_text(bench.numbers.entry(name)), submit))


def set_options(bench: "Bench", analysis: Analysis, given: dict[str, Any]) -> None:
    """Check the options, and keep them in the session. A formula stays a formula."""
    resolved = analysis.resolve(bench.model, given)
    kept = {}
    for name, value in given.items():
        checked = getattr(resolved, name)
        is_formula = analysis.declared[name].is_numeric and any(map(str.isalpha, str(value)))
        kept[name] = value if is_formula else checked
    bench.edit_entry(bench.entry.with_options(analysis.name, kept), "changed the options")


def edit_options(bench: "Bench", analysis: Analysis, report: Report | None) -> None:
    model, entry = bench.model, bench.entry
    options = {
        name: option for name, option in analysis.options_for(model).items() if name != "cell"
    }
    values = entry.options.get(analysis.name, {})
    settled = report.options if report else {}
    flags = {
        name: on for name, on in settled.items() if isinstance(on, bool) and name not in values
    }
    defaults = {"seed": entry.seed, **flags, **analysis.defaults(model)}

    def submit(given: dict[str, Any]) -> None:
        set_options(bench, analysis, given)

    bench.host.ask(Form(f"{analysis.title} options", options, values, defaults, submit))


def toggle_baseline(bench: "Bench") -> None:
    entry = bench.entry
    if entry.baseline:
        bench.edit_entry(replace(entry, baseline=None), "unpinned the baseline")
        return
    bench.edit_entry(replace(entry, baseline=entry.pinned("baseline")), "pinned the baseline")
    bench.say("Baseline pinned. Change something, and ▲ ▼ show the difference. b unpins.")


def undo(bench: "Bench") -> None:
    if not bench.history.past:
        bench.say("Nothing to undo.")
        return
    bench.say(f"Undone: {bench.history.past[-1][1]}. U redoes it.")
    bench.history, bench.steps = bench.history.undone(), {}


def redo(bench: "Bench") -> None:
    if not bench.history.future:
        bench.say("Nothing to redo.")
        return
    bench.say(f"Redone: {bench.history.future[-1][1]}.")
    bench.history, bench.steps = bench.history.redone(), {}
