"""Typing numbers straight into a table's cells, as in a spreadsheet."""

from collections.abc import Callable
from functools import partial

from .....core.report.blocks import Table
from ....render.tables import Cursor
from ....render.text import Line, clean
from ...actions.editing import set_value
from ...command import Command
from ...state import Workspace

_STARTS_A_CELL = "0123456789.,=-("
_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}


class Entering:
    """While it `is_on`, digits go into cells and do not switch panes. `place` gives the table
    and its cursor."""

    def __init__(
        self, workspace: Workspace, place: Callable[[], tuple[Table | None, Cursor]]
    ) -> None:
        self.workspace, self.place = workspace, place
        self.is_on = False
        self._first_column: int | None = None

    @property
    def typed(self) -> str | None:
        return self.place()[1].typed

    @typed.setter
    def typed(self, text: str | None) -> None:
        self.place()[1].typed = text

    def begin(self, text: str | None = None) -> None:
        self.is_on, self.typed = True, text

    def end(self) -> None:
        if self.is_on:
            self.is_on, self.typed, self._first_column = False, None, None

    @property
    def address(self) -> str:
        table, cursor = self.place()
        return table.address(cursor.row, cursor.column) if table else ""

    def start_commands(self) -> list[Command]:
        """In a lesson, the full stop is the lesson's own key."""
        keys = "0=" if self.workspace.course else "0.="
        summary = "0 . =", "start typing in this cell"
        return [Command((key,), summary[1], partial(self.begin, key), "", summary) for key in keys]

    def commands(self) -> list[Command]:
        """For the footer. The keys themselves come through `takes`."""
        return [
            Command(
                ("enter",), "take the value and move down", partial(self.move_on, 1, 0), "Down"
            ),
            Command(
                ("tab",), "take the value and move right", partial(self.move_on, 0, 1), "Right"
            ),
            Command(("escape",), "stop typing in cells", self.end, "Done"),
        ]

    def takes(self, key: str) -> bool:
        """Between cells, any key that is not for typing ends it, and then does what it always
        does."""
        if not (self.is_on and self.address):
            self.end()
            return False
        typed = self.typed
        ends_a_number = key == " " and typed is not None and typed.replace(".", "").isdigit()
        if key in ("enter", "tab", "shift+tab") or ends_a_number:
            self.move_on(*{"enter": (1, 0), "shift+tab": (0, -1)}.get(key, (0, 1)))
        elif key in _ARROWS:
            self._take()
            self._first_column = None
            self._go(*_ARROWS[key], wraps=False)
        elif key == "escape":
            self.end()
        elif key == "backspace":
            self.typed = (typed or "")[:-1] or None
        elif len(key) == 1 and (
            typed is not None or (key in _STARTS_A_CELL and not self._is_taken(key))
        ):
            self.typed = (typed or "") + key
        elif key != " ":
            self._take()
            self.end()
            return False
        return True

    def _is_taken(self, key: str) -> bool:
        return key in ".," and self.workspace.course is not None

    def move_on(self, down: int, right: int) -> None:
        """Enter after some Tabs goes back to the column where they began, in the next row."""
        self._take()
        cursor = self.place()[1]
        if right > 0 and self._first_column is None:
            self._first_column = cursor.column
        if down and self._first_column is not None:
            cursor.column, self._first_column = self._first_column, None
        self._go(down, right, wraps=True)

    def _take(self) -> None:
        """A value that is refused stays typed, so that it can be corrected."""
        if self.typed is not None:
            set_value(self.workspace, self.address, self.typed.removeprefix("="))
            self.workspace.say("")
            self.typed = None

    def _go(self, down: int, right: int, *, wraps: bool) -> None:
        """To the next cell that holds another number, past the table's edge if it `wraps`."""
        table, cursor = self.place()
        assert table is not None
        rows, columns = len(table.index), len(table.columns)
        row, column, start = cursor.row, cursor.column, self.address
        for _ in range(rows * columns):
            if wraps and down:
                column, row = divmod(column * rows + row + down, rows)
            elif wraps:
                row, column = divmod(row * columns + column + right, columns)
            else:
                row, column = row + down, column + right
            if not (0 <= row < rows and 0 <= column < columns):
                return
            address = table.address(row, column)
            is_new = address and address != start
            if is_new and (
                len(table.edits) > 1 or "{j}" in "".join(table.edits) or column == cursor.column
            ):
                cursor.row, cursor.column, self.workspace.target = row, column, address
                return

    def status(self, meaning: str) -> Line:
        """`meaning` names the cell."""
        if self.typed is None:
            return [
                ("Type a number", "accent"),
                (clean(f" for {meaning}, or press Esc to finish."), ""),
            ]
        return [(clean(f"{meaning} = "), "accent"), (clean(self.typed[-50:]), ""), (" ", "reverse")]
