"""The lines around a pane: the header, the tabs, the list of models and the footer."""

from collections.abc import Sequence
from pathlib import Path

from ...core.formulas.scope import NUMBERS
from ...core.models.needs import drivers_of
from ..render.strip import strip
from ..render.text import Line, cells, clean, fit, line_width
from .command import Command, key_name
from .headline import Headline, headline_text
from .state import Workspace

PANE_KEYS = "1234567890"


def header(workspace: Workspace, width: int) -> Line:
    file = f" · {Path(workspace.path).name}" if workspace.path else ""
    left = clean(f"popterm{file}{'*' * workspace.unsaved}")
    if not workspace.session.entries:
        return [(left, "bold")]
    growth = _growth(workspace)
    session = workspace.session
    count = f" ({session.active + 1}/{len(session.entries)})" if len(session.entries) > 1 else ""
    room = max(0, width - line_width(growth) - len(count) - 1)
    name = clean(workspace.model.name)
    name = fit(name, min(cells(name), max(room - cells(left), room * 2 // 3))).rstrip()
    return [(fit(left, room - cells(name)) + " ", "dim"), (name, "bold"), (count, "dim"), *growth]


def _growth(workspace: Workspace) -> Line:
    if workspace.growth.busy:
        return [(clean(" · …" if NUMBERS in drivers_of(workspace.model) else " · λ …"), "dim")]
    return headline_text(workspace.growth.result or Headline(), workspace.model.step_length)


def tabs(workspace: Workspace, pane: str, width: int) -> Line:
    offered = workspace.offered()
    if not offered:
        return []
    active = [analysis.name for analysis in offered].index(pane)
    return strip(
        [analysis.title_for(workspace.model) for analysis in offered], active, width, PANE_KEYS
    )


def footer(commands: Sequence[Command], width: int) -> Line:
    """As many labelled commands as fit. The last two, help and quit, always do."""
    items: list[Line] = [
        [(key_name(command.keys[0]), "bold accent"), (f" {command.footer}", ""), ("  ", "")]
        for command in commands
        if command.footer
    ]
    while len(items) > 2 and sum(map(line_width, items)) - 2 > width:
        del items[-3]
    return [span for item in items for span in item][:-1]
