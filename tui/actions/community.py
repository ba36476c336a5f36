"""Changing a community's interactions and boundary."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ...core.fields import as_entry, without
from ...core.models.editable import HasInteractions
from ...core.simulation.community.community import BOUNDARIES, RATES
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt

if TYPE_CHECKING:
    from ..bench import Bench


def add_interaction(bench: "Bench", model: HasInteractions) -> None:
    def pick(title: str, choices: Sequence[str], then: Callable[[str], object]) -> None:
        bench.host.ask(Pick(title, [Item(choice, "", partial(then, choice)) for choice in choices]))

    def store(by: str, on: str, rate: str, effect: str) -> None:
        added = {"on": on, "by": by, "rate": rate, "effect": as_entry(effect)}
        changed = model.updated(interactions=(*model.spec.get("interactions", ()), added))
        bench.edit_model(changed, f"added: {changed.interactions_in_words()[-1]}")

    def ask_effect(by: str, on: str, rate: str) -> None:
        advice = (
            "Per neighbour. Positive helps (less death, more growth or offspring); negative harms."
        )
        bench.host.ask(
            Prompt(
                f"Effect of {by} on the {rate} of {on}",
                "-0.1",
                partial(store, by, on, rate),
                advice,
            )
        )

    def ask_rate(by: str, on: str) -> None:
        pick("Which rate?", RATES, partial(ask_effect, by, on))

    stages = model.actors()
    pick("Who acts?", stages, lambda by: pick("On whom?", stages, partial(ask_rate, by)))


def remove_interaction(bench: "Bench", model: HasInteractions, row: int) -> None:
    kept = without(model.spec["interactions"], row)
    bench.edit_model(model.updated(interactions=kept or None), f"deleted interaction {row + 1}")


def next_boundary(bench: "Bench", model: HasInteractions) -> None:
    boundary = BOUNDARIES[(BOUNDARIES.index(model.community.boundary) + 1) % len(BOUNDARIES)]
    bench.edit_model(model.updated(boundary=boundary), f"set the boundary to {boundary}")
