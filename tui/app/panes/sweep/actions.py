"""Setting up a sweep from pick-lists, and applying what it found."""

import math
from functools import partial
from typing import Any

from .....core.errors import InputError
from .....core.repeats.ranges import Subject, read_axis
from .....core.repeats.running import SEARCHES
from .....core.repeats.sweep import (
    ANALYSIS,
    Options,
    repeat_options,
    repeated_analysis,
    usual_count,
    usual_range,
)
from .....core.report.words import brief, exact, value_in_words
from ...actions.editing import set_options
from ...actions.seeking import yield_items
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...state import Workspace


def settings_in(workspace: Workspace) -> Options:
    return ANALYSIS.resolve(workspace.model, workspace.entry.options_for(ANALYSIS))


def subject_in(workspace: Workspace) -> Subject:
    """The analysis that the sweep repeats, with its pane's options."""
    analysis = repeated_analysis(workspace.model, settings_in(workspace))
    return Subject(analysis, workspace.model, workspace.entry.options_for(analysis))


def _update(workspace: Workspace, **changes: Any) -> None:
    given = {**workspace.entry.options.get("sweep", {}), **changes}
    set_options(workspace, ANALYSIS, {name: v for name, v in given.items() if v is not None})
    workspace.say("")


def _ranges(workspace: Workspace) -> list[str]:
    """What varies, with any name whose value is being sought as the first."""
    subject, settings = subject_in(workspace), settings_in(workspace)
    sought = [f"{settings.search[1]}:{usual_count(subject)}"] if settings.search else []
    return [*sought, *repeat_options(subject, settings).get("vary", ())]


def _ask_for(workspace: Workspace, ranges: list[str], **search: str) -> None:
    """An empty text overrules a search that the model's own file sets."""
    in_file = ANALYSIS.defaults(workspace.model)
    others = {name: "" if name in in_file else None for name in SEARCHES}
    _update(workspace, vary=ranges, **others | search)


def _seek(workspace: Workspace, search: str | None) -> None:
    """Search along the first varied name, at each value of a second; or go back to varying it."""
    ranges = _ranges(workspace)
    if search is None:
        _ask_for(workspace, ranges)
        return
    name, values = read_axis(ranges[0], subject_in(workspace))
    _ask_for(
        workspace, ranges[1:], **{search: f"{name}={exact(values.min())}:{exact(values.max())}"}
    )


def _candidates(workspace: Workspace, subject: Subject) -> dict[str, str]:
    """What can vary, each with a few words."""
    model = subject.model
    found = dict.fromkeys([workspace.target, *subject.names()], "")
    if model.numeric:
        found |= model.names.single_numbers()
    described = {}
    for name, words in found.items():
        option = subject.analysis.declared.get(name)
        if name not in ("", "start", "seed") and (option or subject.is_own(name)):
            now = subject.current(name)
            if option or not math.isnan(now) or name == "dispersal":
                value = "" if math.isnan(now) else f"now {brief(now)}"
                described[name] = f"{value}  {option.help if option else words}".strip()
    return described


def choose_axis(workspace: Workspace, axis: int) -> None:
    subject, ranges = subject_in(workspace), _ranges(workspace)

    def store(text: str | None) -> None:
        name = read_axis(text, subject).name if text else None
        before, after = (
            [other for other in part if other.partition("=")[0].strip() != name]
            for part in (ranges[:axis], ranges[axis + 1 : 2])
        )
        _ask_for(workspace, [*before, *([text] if text else []), *after])

    def ask_range(name: str) -> None:
        known = (text for text in ranges if text.partition("=")[0].strip() == name)
        default = next(known, usual_range(subject, name)).partition("=")[2]
        advice = "LOW:HIGH:COUNT, or a list such as 0,1,5"
        workspace.host.ask(
            Prompt(f"Values of {name}", default, lambda text: store(f"{name}={text}"), advice)
        )

    items = [
        Item(name, words, partial(ask_range, name))
        for name, words in _candidates(workspace, subject).items()
    ]
    if axis and len(ranges) > 1:
        items.insert(0, Item("nothing", "draw a curve instead of a map", partial(store, None)))
    workspace.host.ask(Pick(f"What varies {('across', 'upward')[axis]}?", items))


def choose_value(workspace: Workspace) -> None:
    items = []
    for analysis in workspace.offered():
        names = workspace.model.parameters if analysis.name == "show" else analysis.headlines
        items += [
            Item(
                name,
                analysis.title,
                partial(_update, workspace, analysis=analysis.name, target=name),
            )
            for name in names
        ]
    items.sort(key=lambda item: item.detail == "Model")
    workspace.host.ask(Pick("Which value? (e sets its target)", items))


def toggle_solve(workspace: Workspace) -> None:
    _seek(workspace, None if settings_in(workspace).solve else "solve")


def choose_best(workspace: Workspace) -> None:
    settings, items = settings_in(workspace), yield_items(workspace)
    name = _ranges(workspace)[0].partition("=")[0].strip()
    value = value_in_words((settings.target or "").partition("=")[0].strip()) or "the value shown"
    for word, search in (("highest", "maximise"), ("lowest", "minimise")):
        items.append(
            Item(
                f"where {value} is {word}", f"as {name} changes", partial(_seek, workspace, search)
            )
        )
    if settings.search:
        items.append(Item("nothing", "go back to the sweep", partial(_seek, workspace, None)))
    workspace.host.ask(Pick("Find what?", items))


def apply(workspace: Workspace, point: dict[str, float]) -> None:
    subject = subject_in(workspace)
    if not point or any(map(math.isnan, point.values())):
        raise InputError("there is no result here to apply.")
    moved = subject.at(point)
    entry = workspace.entry.with_model(moved.model)
    if changed := {key: moved.options[key] for key in map(subject.option_named, point) if key}:
        name = subject.analysis.name
        entry = entry.with_options(name, {**entry.options.get(name, {}), **changed})
    workspace.edit_entry(
        entry, "set " + ", ".join(f"{name} to {brief(v, 6)}" for name, v in point.items())
    )
