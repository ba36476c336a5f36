"""Asking the Sweep pane for the highest or the lowest value, such as the greatest yield."""

from dataclasses import replace
from functools import partial

from ....core.directory import analysis_named
from ....core.formulas.scope import NUMBERS
from ....core.models.needs import drivers_of, standing_harvests
from ....core.repeats.ranges import Subject
from ....core.repeats.yields import amount_name, yield_range
from ....data.sessions.session import Entry
from ..command import Command
from ..dialogs.menu import Item
from ..dialogs.simple import Pick
from ..state import Workspace

_LIMITS = ("density", "capacity", "density_strength", "ceiling", "crowding")


def yield_commands(workspace: Workspace) -> list[Command]:
    """For a model with a harvest in every step, or one that limits itself and could be given
    one."""
    model = workspace.model
    is_self_limiting = NUMBERS in drivers_of(model)
    if not (is_self_limiting or standing_harvests(model)):
        return []

    def find() -> None:
        if items := yield_items(workspace):
            workspace.host.ask(Pick("Find what?", items))
            return
        harvested = model.with_action({"do": "harvest", "share": 0})
        workspace.edit_model(harvested, "added a harvest")
        _draw_yield_curve(workspace, standing_harvests(harvested)[0])
        workspace.say("A harvest of a share of the population was added, and its yield is shown.")

    pane = workspace.session.pane
    is_shown = pane == "equilibrium" or (pane == "show" and model.kind == "count")
    return [
        Command(
            ("M",), "find the maximum sustainable yield", find, "Max yield" * is_shown, leads=True
        )
    ]


def yield_items(workspace: Workspace) -> list[Item]:
    """One for each harvest that takes place in every step."""
    model = workspace.model
    return [
        Item(
            f"the greatest yield, as {amount_name(model, position)} changes",
            "maximum sustainable yield",
            partial(_draw_yield_curve, workspace, position),
        )
        for position in standing_harvests(model)
    ]


def _draw_yield_curve(workspace: Workspace, position: int) -> None:
    entry, equilibrium = _with_limits(workspace.entry), analysis_named("equilibrium")
    span = yield_range(Subject(equilibrium, entry.model, entry.options_for(equilibrium)), position)
    # An empty text overrules what the model's own file sets.
    asked = {"vary": (), "solve": "", "minimise": "", "maximise": span}
    entry = entry.with_options("sweep", {**asked, "analysis": "equilibrium", "target": "yield"})
    workspace.edit(
        replace(workspace.session.with_entry(entry), pane="sweep"), "asked for the greatest yield"
    )
    workspace.look(pane="sweep")


def _with_limits(entry: Entry) -> Entry:
    """An equilibrium that has no limits on growth of its own takes those set in another pane."""
    for name in ("equilibrium", "project", "pva"):
        written = analysis_named(name).settled(entry.model, entry.options.get(name, {}))
        if limits := {key: written[key] for key in _LIMITS if key in written}:
            own = entry.options.get("equilibrium", {})
            return (
                entry
                if name == "equilibrium"
                else entry.with_options("equilibrium", {**own, **limits})
            )
    return entry
