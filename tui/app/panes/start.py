"""What an empty workbench offers."""

from ...render.text import Line, wrap
from ..actions import opening
from ..command import Command
from ..dialogs.menu import Menu
from ..state import Workspace
from .base import Pane, arrow_commands


class StartPane(Pane):
    def __init__(self, name: str, workspace: Workspace) -> None:
        super().__init__(name, workspace)
        self.menu = Menu(opening.start_items(workspace))

    def lines(self, width: int, height: int) -> list[Line]:
        top = [*wrap("A workbench for population models. Pick where to begin.", width, "bold"), []]
        return top + self.menu.lines(width, height - len(top))

    def commands(self) -> list[Command]:
        return [
            Command(("enter",), "open the chosen item", self.menu.choose, "Choose"),
            *arrow_commands(lambda down, _: self.menu.move(down), lambda: 10),
        ]
