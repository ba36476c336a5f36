"""Changing a community's interactions and boundary."""

from collections.abc import Callable, Sequence
from functools import partial

from .....core.fields import as_entry, without
from .....core.models.model import Model
from .....core.models.needs import community_of
from .....core.simulation.community.community import BOUNDARIES, RATES
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...state import Workspace


def _in_words(model: Model) -> str:
    """The last interaction."""
    return model.describe().tables["interactions"].column("in words")[-1]


def add_interaction(workspace: Workspace, model: Model) -> None:
    def pick(title: str, choices: Sequence[str], then: Callable[[str], object]) -> None:
        workspace.host.ask(
            Pick(title, [Item(choice, "", partial(then, choice)) for choice in choices])
        )

    def store(by: str, on: str, rate: str, effect: str) -> None:
        added = {"on": on, "by": by, "rate": rate, "effect": as_entry(effect)}
        changed = model.updated(interactions=(*model.spec.get("interactions", ()), added))
        workspace.edit_model(changed, f"added: {_in_words(changed)}")

    def ask_effect(by: str, on: str, rate: str) -> None:
        advice = (
            "Per neighbour. Positive helps (less death, more growth or offspring); negative harms."
        )
        workspace.host.ask(
            Prompt(
                f"Effect of {by} on the {rate} of {on}",
                "-0.1",
                partial(store, by, on, rate),
                advice,
            )
        )

    def ask_rate(by: str, on: str) -> None:
        pick("Which rate?", RATES, partial(ask_effect, by, on))

    whole = (one.name for one in community_of(model).species if len(one.stages) > 1)
    stages = [*model.labels, *whole]
    pick("Who acts?", stages, lambda by: pick("On whom?", stages, partial(ask_rate, by)))


def remove_interaction(workspace: Workspace, model: Model, row: int) -> None:
    kept = without(model.spec["interactions"], row)
    workspace.edit_model(model.updated(interactions=kept or None), f"deleted interaction {row + 1}")


def next_boundary(workspace: Workspace, model: Model) -> None:
    boundary = BOUNDARIES[(BOUNDARIES.index(community_of(model).boundary) + 1) % len(BOUNDARIES)]
    workspace.edit_model(model.updated(boundary=boundary), f"set the boundary to {boundary}")
