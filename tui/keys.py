"""The keys that work in every pane."""

from functools import partial

from ..core.models.abilities import HasMatrix, offers
from .actions import editing, informing, learning, models, opening, saving, structure
from .bench import Bench
from .command import Command
from .widgets.chrome import PANE_KEYS


def commands_for(bench: Bench) -> list[Command]:
    """The pane's commands, then the general ones. The first with a key gets it."""
    return [*bench.pane.commands(), *general_commands(bench)]


def general_commands(bench: Bench) -> list[Command]:
    def help() -> None:
        informing.list_keys(bench, bench.pane.commands(), general_commands(bench))

    def palette() -> None:
        informing.palette(bench, commands_for(bench))

    is_open = bool(bench.session.entries)
    return [
        *(bench.course.commands() if bench.course else []),
        *(_with_a_model(bench) if is_open else []),
        Command(("o",), "open a file or an example", partial(opening.browse, bench), "Open"),
        Command(
            ("n",),
            "new model, typed or pasted",
            partial(opening.new, bench),
            "" if is_open else "New",
        ),
        *[
            Command(
                ("/",), "back to the database", partial(opening.browse_database, bench), "Database"
            )
        ]
        * bool(bench.catalogue),
        Command(("u",), "undo", partial(editing.undo, bench), "Undo" * is_open),
        Command(("U", "ctrl+r"), "redo", partial(editing.redo, bench)),
        Command(("T",), "lessons", partial(learning.choose, bench), "" if is_open else "Lessons"),
        Command((":", "ctrl+p"), "find a command by name", palette),
        Command(("?", "f1"), "list the keys", help, "Help"),
        Command(("q", "ctrl+c", "ctrl+q"), "quit", partial(saving.leave, bench), "Quit"),
    ]


def _with_a_model(bench: Bench) -> list[Command]:
    tabs, nudges = ("Tab 1 2", "next pane, or by number"), ("+ -", "nudge the number in hand")
    steps = ("> <", "larger, smaller nudges")
    panes = [
        Command(
            tuple(PANE_KEYS[k : k + 1]),
            f"{analysis.title_for(bench.model)} pane",
            partial(bench.look, pane=analysis.name),
            summary=tabs,
        )
        for k, analysis in enumerate(bench.offered())
    ]
    start = Command(("I",), "type the starting numbers", partial(structure.start, bench))
    pin = "unpin the baseline" if bench.entry.baseline else "pin this as the baseline"
    return [
        Command(("tab", "]"), "next pane", partial(_turn, bench, 1), summary=tabs),
        Command(("shift+tab", "["), "previous pane", partial(_turn, bench, -1), summary=tabs),
        *panes,
        Command(("+", "="), "nudge up", partial(editing.nudge, bench, 1), summary=nudges),
        Command(("-", "_"), "nudge down", partial(editing.nudge, bench, -1), summary=nudges),
        Command((">",), "larger nudges", partial(editing.scale_step, bench, 10), summary=steps),
        Command(("<",), "smaller nudges", partial(editing.scale_step, bench, 0.1), summary=steps),
        *([start] if offers(bench.model, HasMatrix) else []),
        Command(("b",), pin, partial(editing.toggle_baseline, bench), "Baseline"),
        Command(("ctrl+s", "s"), "save the session", partial(saving.save, bench)),
        Command(("S",), "save under another name", partial(saving.save_as, bench)),
        Command(("m",), "switch between open models", partial(models.switch, bench)),
        Command(("d",), "duplicate as a scenario", partial(models.duplicate, bench)),
        Command(("N",), "rename this model", partial(models.rename, bench)),
        Command(("W",), "close this model", partial(models.close, bench)),
    ]


def _turn(bench: Bench, by: int) -> None:
    names = [analysis.name for analysis in bench.offered()]
    bench.look(pane=names[(names.index(bench.pane.name) + by) % len(names)])
