"""What an empty workbench offers."""

from typing import TYPE_CHECKING

from ..actions import opening
from ..command import Command
from ..dialogs.menu import Menu
from ..render.text import Line, wrap
from .base import Pane, arrow_commands

if TYPE_CHECKING:
    from ..bench import Bench


class StartPane(Pane):
    def __init__(self, name: str, bench: "Bench") -> None:
        super().__init__(name, bench)
        self.menu = Menu(opening.start_items(bench))

    def leave(self) -> None:
        self.bench.panes = {
            name: pane for name, pane in self.bench.panes.items() if pane is not self
        }

    def lines(self, width: int, height: int) -> list[Line]:
        top = [*wrap("A workbench for population models. Pick where to begin.", width, "bold"), []]
        return top + self.menu.lines(width, height - len(top))

    def commands(self) -> list[Command]:
        return [
            Command(("enter",), "open the chosen item", self.menu.choose, "Choose"),
            *arrow_commands(lambda down, _: self.menu.move(down), lambda: 10),
        ]
