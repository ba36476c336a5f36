"""The lines around a pane: the header, the tabs, the list of models and the footer."""

from collections.abc import Sequence
from pathlib import Path

from ...core.report.words import brief, percent
from ..render.strip import strip
from ..render.text import Line, cells, clean, fit, line_width
from ..render.values import change
from .command import Command, key_name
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
    now, before = workspace.growth.result or (None, None)
    if workspace.growth.busy:
        return [(clean(" · λ …"), "dim")]
    if now is None:
        return []
    text = f"{now:.4f}" if now < 1000 else brief(now)
    line: Line = [(" · ", "dim"), (clean(f"λ {text} "), "bold")]
    if abs(now - 1) < 1e-9:
        line.append(("steady", ""))
    elif now < 100:
        line.append((f"▲{percent(now - 1)}", "up") if now > 1 else (f"▼{percent(1 - now)}", "down"))
    if (step := workspace.model.step_length).years != 1:
        line.append((clean(f" {step.per}"), "dim"))
    if before is not None:
        moved = change(now, before)
        line += [(" · baseline", "dim"), moved if moved[0] else (" =", "dim")]
    return line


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
