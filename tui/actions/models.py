"""Several models open at once."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...core.models.abilities import growth_of
from ...core.models.model import Model
from ...core.report.words import brief
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt

if TYPE_CHECKING:
    from ..bench import Bench


def _summary(bench: "Bench", model: Model) -> str:
    growth = None if bench.is_slow(model) else growth_of(model)
    return f"{model.kind} model" + ("" if growth is None else f", λ {brief(growth, 5)}")


def _show(bench: "Bench", position: int) -> None:
    """The number in hand stays so between scenarios of one kind."""
    if bench.session.entries[position].model.kind != bench.model.kind:
        bench.target = ""
    bench.look(active=position)


def switch(bench: "Bench") -> None:
    session = bench.session
    items = [
        Item(entry.model.name, _summary(bench, entry.model), partial(_show, bench, k))
        for k, entry in enumerate(session.entries)
    ]
    bench.host.ask(Pick("Open models", items, (session.active + 1) % len(items)))


def duplicate(bench: "Bench") -> None:
    """The scenario starts with the model that it came from as its baseline."""
    entry = bench.entry

    def submit(name: str) -> None:
        scenario = replace(
            entry, model=entry.model.updated(name=name), baseline=entry.pinned("baseline")
        )
        bench.edit(bench.session.opening(scenario), f"duplicated {entry.model.name}")
        bench.say(f"A scenario, with {entry.model.name} as its baseline. m switches between them.")

    bench.host.ask(Prompt("Name of the scenario", f"{entry.model.name} scenario", submit))


def rename(bench: "Bench") -> None:
    def submit(name: str) -> None:
        bench.edit_model(bench.model.updated(name=name), f"renamed the model to {name}")

    bench.host.ask(Prompt("Name of this model", bench.model.name, submit))


def close(bench: "Bench") -> None:
    name = bench.model.name
    bench.edit(bench.session.closing(), f"closed {name}")
    bench.say(f"Closed {name}. u brings it back.")
