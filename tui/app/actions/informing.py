"""The list of keys, the palette of commands, and the clipboard."""

from collections.abc import Sequence

from ...render.text import Line, fit, side_by_side, wrap
from ..clipboard import UNCONFIRMED, copied_locally
from ..command import Command, key_name
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Reader
from ..state import Workspace

_KEY_WIDTH = 8


def _keys(command: Command) -> str:
    return " ".join(map(key_name, command.keys[:2]))


def list_keys(workspace: Workspace, own: Sequence[Command], general: Sequence[Command]) -> None:
    def section(title: str, commands: Sequence[Command], width: int) -> list[Line]:
        lines: list[Line] = [[(title, "title")]]
        listed = (
            command.summary or (key_name(command.keys[0]), command.help)
            for command in commands
            if command.keys or command.summary
        )
        for keys, text in dict.fromkeys(listed):
            for k, part in enumerate(wrap(text, width - _KEY_WIDTH)):
                lines.append([(fit("" if k else keys, _KEY_WIDTH), "accent"), *part])
        return lines

    everywhere = {command.summary for command in general if command.summary}
    own = [command for command in own if command.summary not in everywhere]

    def content(width: int) -> list[Line]:
        half = width // 2 if width >= 70 else width
        lines = [*section("In this view", own, half - 1), *section("Everywhere", general, half - 1)]
        rows = -(-len(lines) // 2)
        return side_by_side(lines[:rows], lines[rows:], half) if width >= 70 else lines

    workspace.host.ask(Reader("Keys", content))


def palette(workspace: Workspace, commands: Sequence[Command]) -> None:
    items = [Item(command.help, _keys(command), command.run) for command in commands]
    workspace.host.ask(Pick("Commands", items))


def copy(workspace: Workspace, text: str) -> None:
    workspace.host.copy_to_clipboard(text)
    workspace.say("Copied." if copied_locally(text) else UNCONFIRMED)
