"""Changing what a model is made of: its stages, parameters and text."""

from .....core.as_seasons import as_seasons
from .....core.errors import InputError, listed
from .....core.fields import assignment
from .....core.merging import merged
from .....core.models.addresses import cell_name
from .....core.models.life_cycle_model import LifeCycleModel
from .....core.models.parts.reshaping import Reshaper
from .....core.models.population import PopulationModel
from .....data.model_files import fields_text
from .....data.sources import load_text
from ....render.tables import Cursor
from ...actions.starting import understood
from ...dialogs.simple import Prompt
from ...dialogs.ticks import Ticks
from ...state import Workspace
from ...typed_numbers import single_number


def add(workspace: Workspace, shape: Reshaper, row: int, after: int, cursor: Cursor) -> None:
    numbers = range(len(shape.labels) + 1, 2 * len(shape.labels) + 3)
    default = next(name for k in numbers if (name := f"{shape.part} {k}") not in shape.labels)
    title = f"Name of the new {shape.part}, {('before', 'after')[after]} {shape.labels[row]}"

    def submit(name: str) -> None:
        workspace.edit_model(shape.with_stage(row + after, name), f"added {name}")
        cursor.row = row + after
        workspace.target = (
            cell_name(cursor.row, cursor.column) if workspace.target.startswith("a[") else ""
        )

    workspace.host.ask(Prompt(title, default, submit))


def rename(workspace: Workspace, shape: Reshaper, row: int) -> None:
    old = shape.labels[row]

    def submit(name: str) -> None:
        workspace.edit_model(shape.with_stage_named(row, name), f"renamed {old} to {name}")

    workspace.host.ask(Prompt(f"New name for {old}", old, submit))


def remove(workspace: Workspace, shape: Reshaper, row: int) -> None:
    workspace.edit_model(shape.without_stage(row), f"deleted {shape.labels[row]}")


def merge(workspace: Workspace) -> None:
    model = workspace.model

    def name_them(stages: list[str]) -> None:
        if len(stages) < 2:
            raise InputError("tick two stages or more, with Space.")

        def submit(name: str) -> None:
            workspace.edit_model(merged(model, name, stages), f"merged {listed(stages)}")
            workspace.target = ""

        advice = "Merging keeps λ and the stable shares. Other figures change; u undoes it."
        workspace.host.ask(Prompt("Name of the merged stage", "+".join(stages), submit, advice))

    workspace.host.ask(Ticks("Merge which stages?", dict.fromkeys(model.labels, ""), [], name_them))


def toggle_reproduction(workspace: Workspace, model: PopulationModel, name: str) -> None:
    changed, role = model.names.toggled(name)
    workspace.edit_model(changed, f"marked {name} as {role}")
    if model.season_stages:
        workspace.say("Cells with * are reproduction, and all others in every season are survival.")


def join_seasons(workspace: Workspace) -> None:
    workspace.edit_model(as_seasons(workspace.model), "took the matrices as seasons, in turn")


def switch_census(workspace: Workspace, before: LifeCycleModel) -> None:
    census = "pre" if before.stated_census == "post" else "post"
    model = before.with_census(census)
    lost = [key for key in ("initial", "cells") if key in before.spec and key not in model.spec]
    workspace.edit_model(model, f"switched to a {census}-breeding census")
    if lost:
        workspace.say(f"A {census}-breeding census has other classes, so '{lost[0]}' was dropped.")


def step_length(workspace: Workspace) -> None:
    def submit(text: str) -> None:
        model = workspace.model.with_step_length(text)
        workspace.edit_model(model, f"set a step to {model.step_length.span(1)}")

    advice = "The time from one census to the next, such as month or 5 years. No rate changes."
    workspace.host.ask(Prompt("Length of a step", workspace.model.step_length.text, submit, advice))


def add_parameter(workspace: Workspace, cursor: Cursor) -> None:
    def submit(text: str) -> None:
        name, value = assignment(text, "clutch = 4")
        name = name.strip("`")
        if name in workspace.model.parameter_entries:
            raise InputError(f"there is a parameter {name} already. Choose another name.")
        workspace.edit_model(
            workspace.model.names.with_parameter(name, single_number(value)), f"added {name}"
        )
        cursor.row = list(workspace.model.parameter_entries).index(name)

    advice = "A name and a number or a formula, such as clutch = 4, or m = clutch / 2."
    workspace.host.ask(Prompt("New parameter", "", submit, advice))


def remove_parameter(workspace: Workspace, name: str) -> None:
    try:
        model = workspace.model.names.with_parameter(name, None)
    except InputError as error:
        place = str(error).partition(": ")[0]
        raise InputError(f"{name} is still used by {place}. Change that first.") from None
    workspace.edit_model(model, f"deleted {name}")


def edit_as_text(workspace: Workspace) -> None:
    from ...dialogs.editor import Editor

    def submit(text: str) -> None:
        workspace.edit_model(load_text(text, {}).model, "edited the model's text")

    if workspace.model.size > 10_000:
        raise InputError("this model is too large to edit as text here. Edit its file instead.")
    advice = "The model as a model file. Its own file is not changed."
    text = fields_text(workspace.model)
    workspace.host.ask(Editor("Model as text", text, advice, understood, submit, at_end=False))
