"""What a result means, and the command that gives it."""

from ....render.text import Line, cells, clean, head, wrap
from ...actions.informing import copy
from ...dialogs.simple import Reader
from ...state import Workspace
from .shown import Shown


def explain(workspace: Workspace, shown: Shown) -> None:
    report, view, texts = shown.report, shown.view, shown.analysis.explanation
    paragraphs: list[tuple[str, str]] = []
    if report:
        paragraphs.append((report.reading, "bold"))
        paragraphs += [(f"! {warning}", "warn") for warning in report.warnings]
        paragraphs += [(f"Note: {note}", "") for note in report.routine_notes]
    paragraphs += [
        (texts[key], "") for key in ("", *([view.title] if view else [])) if key in texts
    ]

    def content(width: int) -> list[Line]:
        return [
            line
            for text, style in paragraphs
            for line in ([], *wrap(workspace.worded(text), width, style))
        ][1:]

    workspace.host.ask(
        Reader(f"{shown.analysis.title_for(workspace.model)}: what this means", content)
    )


def show_command(workspace: Workspace, text: str) -> None:
    def content(width: int) -> list[Line]:
        lines: list[Line] = []
        for line in map(clean, text[:20_000].split("\n")):
            while cells(line) > width:
                lines.append([(head(line, width), "")])
                line = line[len(lines[-1][0][0]) :]
            lines.append([(line, "")])
        if len(text) > 20_000:
            lines.append([("(cut short here; y copies all of it)", "dim")])
        return lines

    workspace.host.ask(
        Reader("The same result as a command", content, lambda: copy(workspace, text))
    )
