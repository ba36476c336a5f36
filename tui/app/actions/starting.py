"""Starting a new model: an empty grid, a model that is known by name, a template, or text."""

from functools import partial
from itertools import count

from ....core import limits
from ....core.building import build_model
from ....core.errors import InputError
from ....core.fields import Fields
from ....core.models.life_cycle_model import LifeCycleModel
from ....core.report.words import brief, counted, opening, with_article
from ....data.sessions.session import Entry
from ....data.sources import load_text
from ....data.templates.__init__ import GROWTH_MODELS, TEMPLATES, template_text
from ..dialogs.menu import Item
from ..dialogs.simple import Prompt
from ..state import Workspace


def new(workspace: Workspace) -> None:
    from ..dialogs.kinds import KindPick

    typing = partial(
        _as_text,
        workspace,
        "Type a row a line (0 2, then 0.25 0.5), or paste from a spreadsheet, R or NumPy. "
        "Columns are 'from'. A first line may name the stages.",
    )
    changing = "Change the names and numbers here, or press Enter and do so later."
    grids = {"matrix": _ask_for_stages, "life-table": _ask_for_ages}
    items = [Item(kind, TEMPLATES[kind], partial(ask, workspace)) for kind, ask in grids.items()]
    items += [
        Item(name, words, partial(_open_by_name, workspace, name))
        for name, words in GROWTH_MODELS.items()
    ]
    items.append(
        Item("blank", "type or paste a matrix, or any model file, as text", partial(typing, ""))
    )
    items += [
        Item(kind, words, partial(_as_text, workspace, changing, template_text(kind)))
        for kind, words in TEMPLATES.items()
        if kind not in grids
    ]
    workspace.host.ask(KindPick("New model", items, typing))


def _as_text(workspace: Workspace, advice: str, text: str) -> None:
    from ..dialogs.editor import Editor

    def submit(text: str) -> None:
        workspace.add(Entry(load_text(text, {}).model))

    workspace.host.ask(Editor("New model", text, advice, understood, submit))


def _open_by_name(workspace: Workspace, name: str) -> None:
    workspace.add(Entry(load_text(template_text(name), {}).model))
    workspace.say("Move to a number and press Enter to change it. 2 projects the population.")


def _ask_for_stages(workspace: Workspace) -> None:
    def submit(text: str) -> None:
        names = [name.strip() for name in (text.split(",") if "," in text else text.split())]
        size = int(text[:9]) if text.isdecimal() else len(names)
        if not size:
            raise InputError("give the names of the stages, such as egg, juvenile, adult.")
        limits.at_most(size, limits.STAGES, "stages")
        stages = None if text.isdecimal() else names
        _open_grid(workspace, "Matrix", {"stages": stages, "matrix": [[0] * size] * size})
        workspace.say(
            "Each column is the stage that individuals come from, and each row where they go. "
            "Type a number, then Tab for the next cell of the row. Esc ends typing."
        )

    model = workspace.model if workspace.session.entries else None
    is_alike = isinstance(model, LifeCycleModel) and not model.kernel and len(model.labels) <= 12
    advice = "Their names from youngest to oldest, with commas between them; or just how many."
    default = ", ".join(model.labels) if model and is_alike else ""
    workspace.host.ask(Prompt("The stages of the new matrix", default, submit, advice))


def _ask_for_ages(workspace: Workspace) -> None:
    def submit(text: str) -> None:
        if not text.isdecimal() or not 0 < int(text[:9]) < limits.STAGES:
            raise InputError("give the oldest age as a whole number, 1 or more.")
        zeros = [0] * int(text)
        fields = {"kind": "life-table", "lx": [1, *zeros], "mx": [0, *zeros]}
        _open_grid(workspace, "Life table", fields)
        workspace.say(
            "lx is the share, or the number, still alive at each age, and mx the offspring of "
            "each. Type a number, then Enter for the next age. Esc ends typing."
        )

    advice = "The table gets a row for each age from 0 to this one."
    workspace.host.ask(Prompt("The oldest age in the new life table", "", submit, advice))


def _open_grid(workspace: Workspace, title: str, fields: Fields) -> None:
    taken = {entry.model.name for entry in workspace.session.entries}
    name = next(name for k in count(1) if (name := f"{title} {k}") not in taken)
    workspace.add(Entry(build_model(fields, name=name)))
    workspace.target = "lx[1]" if "lx" in fields else "a[1,1]"
    workspace.awaits_numbers = True


def understood(text: str) -> tuple[str, str]:
    """How typed text reads so far, and the style to say it in."""
    if not text.strip() or len(text) > 20_000:
        return "", ""
    try:
        model = load_text(text, {}).model
    except InputError as error:
        return f"So far: {error}", "warn"
    growth = model.growth()
    parts = f", {counted(len(model.labels), 'stage')}" if model.labels else ""
    return f"{opening(with_article(model.kind))} model{parts}" + (
        f", λ = {brief(growth, 5)}" if growth else ""
    ), "up"
