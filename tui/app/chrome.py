"""The lines around a pane: the bar above, the tabs, and the bar of keys below."""

from collections.abc import Sequence
from pathlib import Path

from ...core.formulas.scope import NUMBERS
from ...core.models.needs import drivers_of
from ..render.strip import Tab, strip, strip_width
from ..render.text import Line, cells, clean, fit, line_width, sized
from .command import Command, key_name
from .headline import Headline, headline_text
from .pane_keys import PANE_NUMBERS, keys_to, panes_in_order
from .state import Workspace


def top_lines(workspace: Workspace, pane: str, width: int) -> list[Line]:
    """The bar and the tabs, with a column of margin on either side.

    Where the tabs are short of room, the panes that do not apply give way first. Then those that go
    by a letter move up into the bar, so that every name stays whole and in view.
    """
    tabs = _tabs(workspace, pane)
    fitting = [tab for tab in tabs if tab.applies]
    numbered = [tab for tab in tabs if tab.key.isdigit()]
    lettered: list[Tab] = []
    if strip_width(tabs) > width and strip_width(fitting) > width >= strip_width(numbered):
        tabs, lettered = numbered, [tab for tab in tabs if tab not in numbered]
    elif strip_width(tabs) > width:
        tabs = fitting
    return [as_bar(_header(workspace, lettered, width), width), [(" ", ""), *strip(tabs, width)]]


def as_bar(line: Line, width: int) -> Line:
    return [(text, f"{style} bar") for text, style in sized([(" ", ""), *line], width + 2)]


def _tabs(workspace: Workspace, pane: str) -> list[Tab]:
    offered = {analysis.name for analysis in workspace.offered()}
    return [
        Tab(
            one.title_for(workspace.model), keys_to(one.name), one.name == pane, one.name in offered
        )
        for one in (panes_in_order() if offered else ())
        if one.name in offered or one.name in PANE_NUMBERS
    ]


def _header(workspace: Workspace, lettered: list[Tab], width: int) -> Line:
    file = f" · {Path(workspace.path).name}" if workspace.path and not lettered else ""
    left = clean(f"popterm{file}{'*' * workspace.unsaved}")
    if not workspace.session.entries:
        return [(left, "")]
    growth, session = _growth(workspace), workspace.session
    more: Line = [("  ", ""), *strip(lettered, width)] if lettered else []
    count = f" ({session.active + 1}/{len(session.entries)})" if len(session.entries) > 1 else ""
    room = max(0, width - line_width([*growth, *more]) - len(count) - 1)
    name = clean(workspace.model.name)
    name = fit(name, min(cells(name), max(room - cells(left), room * 2 // 3))).rstrip()
    left = fit(left, min(cells(left), room - cells(name)))
    gap = " " * (room - cells(name) - cells(left) + 1)
    return [(left, "dim"), *more, (gap + name, ""), (count, "dim"), *growth]


def _growth(workspace: Workspace) -> Line:
    if workspace.growth.busy:
        return [(clean(" · …" if NUMBERS in drivers_of(workspace.model) else " · λ …"), "dim")]
    return headline_text(workspace.growth.result or Headline(), workspace.model.step_length)


def footer(commands: Sequence[Command], width: int) -> Line:
    """As many labelled commands as fit. The last two, help and quit, always do."""
    labelled = {key_name(one.keys[0]): one.footer for one in reversed(commands) if one.keys}
    in_order = sorted(commands, key=lambda one: not one.leads)
    keys = dict.fromkeys(key_name(one.keys[0]) for one in in_order if one.footer)
    items: list[Line] = [
        [(key, "accent"), (f" {labelled[key]}", ""), ("  ", "")] for key in keys if labelled[key]
    ]
    while len(items) > 2 and sum(map(line_width, items)) - 2 > width:
        del items[-3]
    return as_bar([span for item in items for span in item][:-1], width)
