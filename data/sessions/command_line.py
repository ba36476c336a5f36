"""The command line that reproduces what a pane shows."""

from collections.abc import Mapping
from typing import Any

from ...core.analyses.analysis import Analysis
from ...core.errors import InputError
from ...core.models.actions import action_text
from ...core.models.catastrophes import catastrophe_text
from ...core.models.model import Model
from ...core.models.needs import actions_of
from ...core.options import Option, as_text
from ...core.repeats.running import REPEAT_OPTIONS, SEARCHES
from ...core.tables.conditions import recipe_texts
from ..changes import REPEATED_STEPS, SINGLE_STEPS, changed
from ..model_files import exported_text, fields_text
from ..source_options import SOURCE_OPTIONS, split_options
from .quoting import shell_line
from .session import Origin

_MOST_CHANGES = 12


def option_words(declared: Mapping[str, Option], given: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in given.items():
        flag, kind = "--" + name.replace("_", "-"), declared[name].kind
        if kind == "flag":
            words.append(flag if as_text(value) == "yes" else f"--no-{flag[2:]}")
            continue
        for item in value if kind == "texts" and isinstance(value, list | tuple) else [value]:
            text = as_text(item)
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def command_line(analysis: str, model: Model, origin: Origin | None, options: list[str]) -> str:
    """The source with flags for the edits where those give this very model; else the whole
    model on standard input."""
    edits = _edits(origin.model, model) if origin else None
    if origin and edits is not None:
        source = [*origin.words, *option_words(SOURCE_OPTIONS, edits)]
        return shell_line(["popterm", analysis, *source, *options])
    return shell_line(["popterm", analysis, "-", *options], fields_text(model))


def command_for(
    analysis: Analysis, given: Mapping[str, Any], model: Model, origin: Origin | None
) -> str:
    """As `command_line`, from a source that also has the model's baseline where that matters."""
    declared, name = analysis.declared | REPEAT_OPTIONS, analysis.name
    words, baseline = option_words(declared, given), model.baseline
    has_density = analysis.has_a_baseline and analysis.settled(model, given).get("density")
    has_releases = analysis.has_a_baseline and any(a.do == "release" for a in actions_of(model))
    if not (name == "pva" or has_density or has_releases):
        return command_line(name, model, origin, words)
    from ...core.analyses.baseline import rates_differ  # kept out of start-up

    has_flags = origin is not None and _edits(origin.model, model) is not None
    if origin and has_flags and not rates_differ(origin.model.baseline, baseline):
        return command_line(name, model, origin, words)
    if not rates_differ(model, baseline):
        # In a sweep, --recalibrate would make each value its own baseline.
        is_single = has_flags and not given.keys() & {"vary", *SEARCHES}
        return command_line(
            name, model, origin if is_single else None, [*words, *["--recalibrate"] * is_single]
        )
    if (edits := _edits(baseline, model)) is not None:
        flags = option_words(SOURCE_OPTIONS, edits)
        return shell_line(["popterm", name, "-", *flags, *words], fields_text(baseline))
    rest = option_words(declared, {key: one for key, one in given.items() if key != "capacity"})
    return shell_line(["popterm", name, "-", *rest], exported_text(model, {name: given}))


def _edits(first: Model, model: Model) -> dict[str, Any] | None:
    if first.kind != model.kind or not model.numeric:
        return None
    edits: dict[str, Any] = {}
    for key in ("reproduction", "initial", "census", "time_unit", "sample_size", "model", "zeros"):
        if key in model.spec and model.spec[key] != first.spec.get(key):
            edits["fertility" if key == "reproduction" else key] = model.spec[key]
    if model.takes("where"):
        edits |= _recipe_edits(first, model)
    if added := model.spec.get("actions", ())[len(first.spec.get("actions", ())) :]:
        edits["action"] = list(map(action_text, added))
    if added := model.spec.get("catastrophes", ())[len(first.spec.get("catastrophes", ())) :]:
        edits["catastrophe"] = list(map(catastrophe_text, added))
    settings = []
    for name in model.names.changed_names(first):
        settings.append(f"{name}={as_text(model.names.entry(name))}")
        if len(settings) > _MOST_CHANGES:
            return None
    edits |= {"set": settings} if settings else {}
    try:
        rebuilt = changed(first, split_options(edits)[1])
    except InputError:
        return None
    return edits if _essence(rebuilt) == _essence(model) else None


def _essence(model: Model) -> dict[str, Any]:
    """The fields without the name, and with a recipe's lists as the flags write them."""
    written = {key: as_text(model.spec.get(key)) for key in SINGLE_STEPS if model.study}
    return {**model.spec, **written, "name": ""}


def _recipe_edits(first: Model, model: Model) -> dict[str, Any]:
    edits: dict[str, Any] = {}
    for key, flag in REPEATED_STEPS.items():
        if added := recipe_texts(model.spec, key)[len(recipe_texts(first.spec, key)) :]:
            edits[flag] = added
    changed = (key for key in SINGLE_STEPS if model.spec.get(key) != first.spec.get(key))
    return edits | {key: as_text(model.spec.get(key)) for key in changed}
