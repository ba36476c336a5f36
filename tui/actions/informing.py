"""Help, explanations, the command line, and the palette of commands."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...data.sessions.command_line import command_line
from ..command import Command, key_name
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Reader
from ..render.text import Line, cells, clean, fit, head, side_by_side, wrap

if TYPE_CHECKING:
    from ..bench import Bench
    from ..panes.report import ReportPane

_KEY_WIDTH = 8


def _keys(command: Command) -> str:
    return " ".join(map(key_name, command.keys[:2]))


def list_keys(bench: "Bench", own: Sequence[Command], general: Sequence[Command]) -> None:
    def section(title: str, commands: Sequence[Command], width: int) -> list[Line]:
        lines: list[Line] = [[(title, "bold")]]
        listed = (
            command.summary or (key_name(command.keys[0]), command.help)
            for command in commands
            if command.keys or command.summary
        )
        for keys, text in dict.fromkeys(listed):
            for k, part in enumerate(wrap(text, width - _KEY_WIDTH)):
                lines.append([(fit("" if k else keys, _KEY_WIDTH), "bold accent"), *part])
        return lines

    def content(width: int) -> list[Line]:
        half = width // 2 if width >= 70 else width
        lines = [*section("In this view", own, half - 1), *section("Everywhere", general, half - 1)]
        rows = -(-len(lines) // 2)
        return side_by_side(lines[:rows], lines[rows:], half) if width >= 70 else lines

    bench.host.ask(Reader("Keys", content))


def palette(bench: "Bench", commands: Sequence[Command]) -> None:
    items = [Item(command.help, _keys(command), command.run) for command in commands]
    bench.host.ask(Pick("Commands", items))


def explain(bench: "Bench", pane: "ReportPane") -> None:
    report, view, texts = pane.report, pane.view, pane.analysis.explanation
    paragraphs: list[tuple[str, str]] = []
    if report:
        paragraphs.append((report.reading, "bold"))
        paragraphs += [(f"! {warning}", "warn") for warning in report.warnings]
        paragraphs += [(f"Note: {note}", "") for note in report.routine_notes]
    paragraphs += [
        (texts[key], "") for key in ("", *([view.title] if view else [])) if key in texts
    ]

    def content(width: int) -> list[Line]:
        return [line for text, style in paragraphs for line in ([], *wrap(text, width, style))][1:]

    bench.host.ask(Reader(f"{pane.analysis.title}: what this means", content))


def command(bench: "Bench", pane: "ReportPane") -> None:
    name, words = pane.command_words()
    text = command_line(name, bench.model, bench.entry.origin, words)

    def content(width: int) -> list[Line]:
        lines: list[Line] = []
        for line in map(clean, text[:20_000].split("\n")):
            while cells(line) > width:
                lines.append([(head(line, width), "")])
                line = line[len(lines[-1][0][0]) :]
            lines.append([(line, "")])
        return lines + [[("(cut short here; y copies all of it)", "dim")]] * (len(text) > 20_000)

    bench.host.ask(Reader("The same result as a command", content, lambda: copy(bench, text)))


def copy(bench: "Bench", text: str) -> None:
    bench.host.copy_to_clipboard(text)
    bench.say("Sent to your terminal's clipboard. In tmux this needs: set -g set-clipboard on")
