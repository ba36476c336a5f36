"""Setting up a sweep from pick-lists, and applying what it found."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError
from ...core.models.abilities import HasNumbers, offers
from ...core.repeats.ranges import Subject, read_axis
from ...core.repeats.sweep import repeat_options, usual_count, usual_range
from ...core.report.words import brief, exact
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt
from .editing import set_options

if TYPE_CHECKING:
    from ..bench import Bench
    from ..panes.sweep import SweepPane


def _update(bench: "Bench", pane: "SweepPane", **changes: Any) -> None:
    given = {**bench.entry.options.get("sweep", {}), **changes}
    set_options(bench, pane.analysis, {name: v for name, v in given.items() if v is not None})
    bench.say("")


def _ranges(pane: "SweepPane") -> list[str]:
    return list(repeat_options(pane.subject(), pane.settings()).get("vary", ()))


def _candidates(bench: "Bench", subject: Subject) -> dict[str, str]:
    """What can vary, each with a few words."""
    model = subject.model
    found = dict.fromkeys([bench.target, *subject.names()], "")
    if offers(model, HasNumbers):
        found |= model.single_numbers()
    described = {}
    for name, words in found.items():
        option = subject.analysis.declared.get(name)
        if name not in ("", "start", "seed") and (option or subject.is_own(name)):
            now = subject.current(name)
            if option or not math.isnan(now) or name == "dispersal":
                value = "" if math.isnan(now) else f"now {brief(now)}"
                described[name] = f"{value}  {option.help if option else words}".strip()
    return described


def choose_axis(bench: "Bench", pane: "SweepPane", axis: int) -> None:
    subject, ranges = pane.subject(), _ranges(pane)

    def store(text: str | None) -> None:
        name = read_axis(text, subject).name if text else None
        before, after = (
            [other for other in part if other.partition("=")[0].strip() != name]
            for part in (ranges[:axis], ranges[axis + 1 : 2])
        )
        _update(bench, pane, vary=[*before, *([text] if text else []), *after], solve=None)

    def ask_range(name: str) -> None:
        known = (text for text in ranges if text.partition("=")[0].strip() == name)
        default = next(known, usual_range(subject, name)).partition("=")[2]
        advice = "LOW:HIGH:COUNT, or a list such as 0,1,5"
        bench.host.ask(
            Prompt(f"Values of {name}", default, lambda text: store(f"{name}={text}"), advice)
        )

    items = [
        Item(name, words, partial(ask_range, name))
        for name, words in _candidates(bench, subject).items()
    ]
    if axis and len(ranges) > 1:
        items.insert(0, Item("nothing", "draw a curve instead of a map", partial(store, None)))
    bench.host.ask(Pick(f"What varies {('across', 'upward')[axis]}?", items))


def choose_value(bench: "Bench", pane: "SweepPane") -> None:
    items = []
    for analysis in bench.offered():
        names = bench.model.parameters if analysis.name == "show" else analysis.headlines
        items += [
            Item(
                name,
                analysis.title,
                partial(_update, bench, pane, analysis=analysis.name, target=name),
            )
            for name in names
        ]
    items.sort(key=lambda item: item.detail == "Model")
    bench.host.ask(Pick("Which value? (e sets its target)", items))


def toggle_solve(bench: "Bench", pane: "SweepPane") -> None:
    """Solve along the first varied name, at each value of a second; or go back to varying it."""
    settings, ranges = pane.settings(), _ranges(pane)
    if settings.solve:
        count = usual_count(pane.subject())
        _update(bench, pane, vary=[f"{settings.solve}:{count}", *settings.vary], solve=None)
        return
    name, values = read_axis(ranges[0], pane.subject())
    _update(
        bench, pane, vary=ranges[1:], solve=f"{name}={exact(values.min())}:{exact(values.max())}"
    )


def apply(bench: "Bench", pane: "SweepPane") -> None:
    point, subject = pane.point(), pane.subject()
    if not point or any(map(math.isnan, point.values())):
        raise InputError("there is no result here to apply.")
    moved = subject.at(point)
    entry = replace(bench.entry, model=moved.model)
    if changed := {key: moved.options[key] for key in map(subject.option_named, point) if key}:
        name = subject.analysis.name
        entry = entry.with_options(name, {**entry.options.get(name, {}), **changed})
    bench.edit_entry(
        entry, "set " + ", ".join(f"{name} to {brief(v, 6)}" for name, v in point.items())
    )
