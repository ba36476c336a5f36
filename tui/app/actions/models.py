"""Several models open at once."""

from dataclasses import replace
from functools import partial

from ....core.models.model import Model
from ....core.report.words import brief
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt
from ..state import Workspace


def _summary(workspace: Workspace, model: Model) -> str:
    growth = None if workspace.is_slow(model) else model.growth()
    return f"{model.kind} model" + ("" if growth is None else f", λ {brief(growth, 5)}")


def _show(workspace: Workspace, position: int) -> None:
    """The number in hand stays so between scenarios of one kind."""
    if workspace.session.entries[position].model.kind != workspace.model.kind:
        workspace.target = ""
    workspace.look(active=position)


def switch(workspace: Workspace) -> None:
    session = workspace.session
    items = [
        Item(entry.model.name, _summary(workspace, entry.model), partial(_show, workspace, k))
        for k, entry in enumerate(session.entries)
    ]
    workspace.host.ask(Pick("Open models", items, (session.active + 1) % len(items)))


def duplicate(workspace: Workspace) -> None:
    """The scenario starts with the model that it came from as its baseline."""
    entry = workspace.entry

    def submit(name: str) -> None:
        scenario = replace(
            entry, model=entry.model.updated(name=name), baseline=entry.pinned("baseline")
        )
        workspace.edit(workspace.session.opening(scenario), f"duplicated {entry.model.name}")
        if workspace.session.pane == "ltre":
            workspace.look(pane="show")  # Until a rate is changed, there is nothing to compare.
        workspace.say(
            f"A scenario, with {entry.model.name} as its baseline. m switches between them."
        )

    workspace.host.ask(Prompt("Name of the scenario", f"{entry.model.name} scenario", submit))


def rename(workspace: Workspace) -> None:
    def submit(name: str) -> None:
        workspace.edit_model(workspace.model.updated(name=name), f"renamed the model to {name}")

    workspace.host.ask(Prompt("Name of this model", workspace.model.name, submit))


def close(workspace: Workspace) -> None:
    name = workspace.model.name
    workspace.edit(workspace.session.closing(), f"closed {name}")
    workspace.say(f"Closed {name}. u brings it back.")
