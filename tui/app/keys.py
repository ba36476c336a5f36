"""The keys that work in every pane."""

from functools import partial

from ...core.models.abilities import HasMatrix, offers
from .actions import editing, informing, learning, models, opening, saving
from .chrome import PANE_KEYS
from .command import Command
from .panes.deck import Deck


def commands_for(deck: Deck) -> list[Command]:
    """The pane's commands, then the general ones. The first with a key gets it."""
    return [*deck.pane.commands(), *general_commands(deck)]


def general_commands(deck: Deck) -> list[Command]:
    workspace = deck.workspace

    def help() -> None:
        informing.list_keys(workspace, deck.pane.commands(), general_commands(deck))

    def palette() -> None:
        informing.palette(workspace, commands_for(deck))

    is_open, history = bool(workspace.session.entries), ("u U", "undo, redo")
    database = Command(
        ("/",), "back to the database", partial(opening.browse_database, workspace), "Database"
    )
    return [
        *(workspace.course.commands() if workspace.course else []),
        *(_with_a_model(deck) if is_open else []),
        Command(("o",), "open a file or an example", partial(opening.browse, workspace), "Open"),
        Command(
            ("n",),
            "new model, typed or pasted",
            partial(opening.new, workspace),
            "" if is_open else "New",
        ),
        *([database] if workspace.catalogue else []),
        Command(
            ("u",), "undo", partial(editing.undo, workspace), "Undo" if is_open else "", history
        ),
        Command(("U", "ctrl+r"), "redo", partial(editing.redo, workspace), summary=history),
        Command(
            ("T",), "lessons", partial(learning.choose, workspace), "" if is_open else "Lessons"
        ),
        Command(("ctrl+z",), "suspend; fg comes back", workspace.host.suspend_to_shell),
        Command((":", "ctrl+p"), "find a command by name", palette),
        Command(("?", "f1"), "list the keys", help, "Help"),
        Command(("q", "ctrl+c", "ctrl+q"), "quit", partial(saving.leave, workspace), "Quit"),
    ]


def _with_a_model(deck: Deck) -> list[Command]:
    workspace = deck.workspace
    tabs, nudges = ("Tab 1 2", "next pane, or by number"), ("+ -", "nudge the number in hand")
    steps = ("> <", "larger, smaller nudges")
    panes = [
        Command(
            tuple(PANE_KEYS[k : k + 1]),
            f"{analysis.title_for(workspace.model)} pane",
            partial(workspace.look, pane=analysis.name),
            summary=tabs,
        )
        for k, analysis in enumerate(workspace.offered())
    ]
    start = Command(("I",), "type the starting numbers", partial(editing.edit_start, workspace))
    pin = "unpin the baseline" if workspace.entry.baseline else "pin this as the baseline"
    return [
        Command(("tab", "]"), "next pane", partial(_turn, deck, 1), summary=tabs),
        Command(("shift+tab", "["), "previous pane", partial(_turn, deck, -1), summary=tabs),
        *panes,
        Command(("+", "="), "nudge up", partial(editing.nudge, workspace, 1), summary=nudges),
        Command(("-", "_"), "nudge down", partial(editing.nudge, workspace, -1), summary=nudges),
        Command((">",), "larger nudges", partial(editing.scale_step, workspace, 10), summary=steps),
        Command(
            ("<",), "smaller nudges", partial(editing.scale_step, workspace, 0.1), summary=steps
        ),
        *([start] if offers(workspace.model, HasMatrix) else []),
        Command(("b",), pin, partial(editing.toggle_baseline, workspace), "Baseline"),
        Command(("ctrl+s", "s"), "save the session", partial(saving.save, workspace)),
        Command(("S",), "save under another name", partial(saving.save_as, workspace)),
        Command(("m",), "switch between open models", partial(models.switch, workspace)),
        Command(("d",), "duplicate as a scenario", partial(models.duplicate, workspace)),
        Command(("N",), "rename this model", partial(models.rename, workspace)),
        Command(("W",), "close this model", partial(models.close, workspace)),
    ]


def _turn(deck: Deck, by: int) -> None:
    workspace = deck.workspace
    names = [analysis.name for analysis in workspace.offered()]
    workspace.look(pane=names[(names.index(deck.pane.name) + by) % len(names)])
