"""What the workbench asks of a pane."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from ...render.text import Line
from ..command import Command
from ..state import Workspace

FAR = 10**9


class Pane(ABC):
    """A pane holds only where the user is looking. All that is saved lives in the session.

    Of two panes on screen, one `has_keys`.
    """

    has_keys = True

    def __init__(self, name: str, workspace: Workspace) -> None:
        self.name = name
        self.workspace = workspace

    @abstractmethod
    def lines(self, width: int, height: int) -> list[Line]: ...

    @abstractmethod
    def commands(self) -> list[Command]: ...

    def brief_lines(self, width: int, height: int) -> list[Line]:
        """As it stands beside another pane."""
        return self.lines(width, height)

    def width_beside(self) -> int:
        """The columns that it would like there."""
        return 0

    @property
    def busy(self) -> bool:
        return False

    def takes(self, key: str) -> bool:
        """Whether it has dealt with a key itself, ahead of all commands."""
        return False

    def status(self) -> Line:
        """The line above the footer, when there is no message."""
        return []

    def follow(self) -> None:  # noqa: B027
        """The session may have changed."""

    def leave(self) -> None:  # noqa: B027
        """The pane is out of view: stop its work."""


def arrow_commands(move: Callable[[int, int], None], page: Callable[[], int]) -> list[Command]:
    """`move` takes rows down and columns right."""
    steps = ("Arrows", "move; h j k l do too")
    pages = ends = ("PgDn", "and PgUp, Home, End: move far")
    return [
        Command(("up", "k"), "move up", lambda: move(-1, 0), summary=steps),
        Command(("down", "j"), "move down", lambda: move(1, 0), summary=steps),
        Command(("left", "h"), "move left", lambda: move(0, -1), summary=steps),
        Command(("right", "l"), "move right", lambda: move(0, 1), summary=steps),
        Command(("pageup", "K"), "a page up", lambda: move(-page(), 0), summary=pages),
        Command(("pagedown", "J"), "a page down", lambda: move(page(), 0), summary=pages),
        Command(("home",), "first cell", lambda: move(-FAR, -FAR), summary=ends),
        Command(("end", "G"), "last cell", lambda: move(FAR, FAR), summary=ends),
    ]
