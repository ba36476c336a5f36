"""The keys that work in every pane."""

from collections.abc import Callable
from functools import partial

from ...core.analyses.analysis import Analysis
from ...core.directory import analysis_named
from ...core.errors import InputError
from ...core.models.needs import meets
from ...core.models.population import PopulationModel
from ...core.report.words import with_article
from .actions import (
    editing,
    informing,
    learning,
    models,
    opening,
    planning,
    saving,
    seeking,
    starting,
    uncertainty,
)
from .command import Command
from .dialogs.simple import Question
from .pane_keys import PANE_NUMBERS, pane_letters
from .panes.deck import Deck
from .state import Workspace

# Where a pane needs more than its analysis does.
_PANE_NEEDS = {
    **dict.fromkeys(("eigen", "perturb", "transient"), "a matrix of several stages or patches"),
    "life": "a life cycle with stages or ages",
    "equilibrium": "rates that depend on the numbers, a limit on growth, or a harvest",
    "screen": "several matrices",
    "growth": "rates that vary from step to step",
}


def commands_for(deck: Deck) -> list[Command]:
    """The pane's commands, then the general ones. The first with a key gets it."""
    return [*_stopping(deck), *deck.in_hand.commands(), *general_commands(deck)]


def _stopping(deck: Deck) -> list[Command]:
    """Esc stops an export first, and reaches a result that is worked out beside the model."""
    if any(job.busy for job in deck.workspace.exports):
        return [
            Command(("escape",), "stop the export", partial(saving.stop_exports, deck.workspace))
        ]
    if deck.in_hand is deck.pane:
        return []
    return [command for command in deck.pane.commands() if "escape" in command.keys]


def general_commands(deck: Deck) -> list[Command]:
    workspace = deck.workspace

    def help() -> None:
        informing.list_keys(workspace, deck.in_hand.commands(), general_commands(deck))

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
            "new model of any kind",
            partial(starting.new, workspace),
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
    tabs, nudges = ("Tab 1-9", "next pane, or by number"), ("+ -", "nudge the number in hand")
    steps = ("> <", "larger, smaller nudges")
    saves, this = ("s S", "save the session; save as"), ("N W", "rename, close this model")
    many = ("m d", "switch models; duplicate one")
    panes = [
        Command(
            (number,),
            f"{analysis_named(name).title_for(workspace.model)} pane",
            partial(_go, deck, analysis_named(name)),
            summary=tabs,
        )
        for name, number in PANE_NUMBERS.items()
    ]
    panes += [
        Command((), f"{one.title} pane", partial(deck.show, one.name), summary=tabs)
        for one in workspace.offered()
        if one.name not in PANE_NUMBERS
    ]
    start = Command(("I",), "type the starting numbers", partial(editing.edit_start, workspace))
    additions = [one.add_command(workspace) for one in planning.PLAN_LISTS]
    pin = "unpin the baseline" if workspace.entry.baseline else "pin this as the baseline"
    return [
        Command(("tab", "]"), "next pane", partial(_turn, deck, 1), summary=tabs),
        Command(("shift+tab", "["), "previous pane", partial(_turn, deck, -1), summary=tabs),
        *panes,
        Command(("g",), "go to a pane by its letter", partial(_jump, deck)),
        Command(("\\",), "to the model, and back", deck.switch_sides),
        *([Command(("|",), "hide or show the model", deck.toggle_model)] if deck.wide else []),
        Command(("+", "="), "nudge up", partial(editing.nudge, workspace, 1), summary=nudges),
        Command(("-", "_"), "nudge down", partial(editing.nudge, workspace, -1), summary=nudges),
        Command((">",), "larger nudges", partial(editing.scale_step, workspace, 10), summary=steps),
        Command(
            ("<",), "smaller nudges", partial(editing.scale_step, workspace, 0.1), summary=steps
        ),
        *([start] if isinstance(workspace.model, PopulationModel) else []),
        *(additions if isinstance(workspace.model, PopulationModel) else []),
        *seeking.yield_commands(workspace),
        *(_intervals(workspace, deck.pane.name) if meets(workspace.model, "uncertainty") else []),
        Command(("b",), pin, partial(editing.toggle_baseline, workspace), "Baseline"),
        Command(
            ("ctrl+s", "s"), "save the session", partial(saving.save, workspace), summary=saves
        ),
        Command(
            ("S",), "save under another name", partial(saving.save_as, workspace), summary=saves
        ),
        Command(("m",), "switch between open models", partial(models.switch, workspace), "", many),
        Command(("d",), "duplicate as a scenario", partial(models.duplicate, workspace), "", many),
        Command(("N",), "rename this model", partial(models.rename, workspace), summary=this),
        Command(
            ("ctrl+o",), "reread this file another way", partial(opening.open_again, workspace)
        ),
        Command(("W",), "close this model", partial(models.close, workspace), summary=this),
    ]


def _intervals(workspace: Workspace, pane: str) -> list[Command]:
    both = ("E #", "95% intervals; how many draws")
    toggle = partial(uncertainty.toggle_intervals, workspace)
    label = "Intervals" if workspace.model.is_uncertain else ""
    is_wanted = pane == "pva" and not workspace.entry.draws
    return [
        Command(("E",), "95% intervals on or off", toggle, label, both, leads=is_wanted),
        Command(("#",), "number of draws", partial(uncertainty.ask_draws, workspace), "", both),
    ]


def _turn(deck: Deck, by: int) -> None:
    workspace = deck.workspace
    names = [analysis.name for analysis in workspace.offered()]
    deck.show(names[(names.index(deck.pane.name) + by) % len(names)])


def _go(deck: Deck, analysis: Analysis) -> None:
    """A pane that does not apply says what it needs, and which key leads to such a model."""
    model = deck.workspace.model
    if analysis in deck.workspace.offered():
        deck.show(analysis.name)
    elif reason := model.study and model.study.lacks(analysis.needs[0], analysis.lacking):
        raise InputError(f"{analysis.title}: {reason}")
    else:
        needed = _PANE_NEEDS.get(analysis.name, analysis.lacking)
        raise InputError(
            f"{analysis.title} needs {needed}, and '{model.name}' is {with_article(model.kind)} "
            "model. Press n to start such a model, or o to open one."
        )


def _jump(deck: Deck) -> None:
    """A letter means the same pane for every kind of model. g again goes to the top, as in vi."""
    workspace = deck.workspace
    model, offered = workspace.model, workspace.offered()

    answers: dict[str, tuple[str, Callable[[], object]]] = {
        letter: (analysis.title_for(model), partial(_go, deck, analysis))
        for letter, analysis in pane_letters().items()
    }
    if top := next((one for one in deck.in_hand.commands() if "home" in one.keys), None):
        answers["g"] = ("first cell", top.run)
    unfit = [letter for letter, analysis in pane_letters().items() if analysis not in offered]
    workspace.host.ask(Question("Go to", "", answers, dimmed=unfit))
