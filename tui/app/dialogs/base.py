"""What all dialogs share: a box, a place for errors, and typing into a field."""

from collections.abc import Callable

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen

from ...render.text import Line, clean, clipped, wrap
from ..jobs import message_for
from ..widgets.lines_view import LinesView

MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10}


class Dialog(ModalScreen[None]):
    """Lines above, an optional field, and lines below. An error keeps the dialog open with what
    was typed."""

    hint = "Enter: OK   Esc: cancel"

    def __init__(self, title: str) -> None:
        super().__init__()
        self.heading = title
        self.finished = False
        self.error = ""
        self.worded: Callable[[str], str] = str
        self._above, self._below = LinesView(), LinesView()

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Content(clean(self.heading))
            yield self._above
            yield from self.compose_field()
            yield self._below

    def compose_field(self) -> ComposeResult:
        yield from ()

    def in_words(self, text: str) -> str:
        """With keys in place of flags."""
        return self.worded(text)

    def field_height(self) -> int:
        return 0

    def above(self, width: int, height: int) -> list[Line]:
        return []

    def below(self, width: int, height: int) -> list[Line]:
        return []

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        width = max(16, min(self.app.size.width, 110) - 4)
        said = [
            line
            for part in self.in_words(self.error).split("\n")
            for line in wrap(part, width, "warn")
        ]
        closing = [
            *(clipped(said, 4, width) if self.error else []),
            *wrap(self.hint, width, "dim"),
        ]
        room = max(2, self.app.size.height - 3 - self.field_height() - len(closing))
        try:
            above = self.above(width, room)[:room]
            below = self.below(width, room - len(above))[: room - len(above)]
        except Exception as error:  # noqa: BLE001 - a fault in a dialog must not end the session
            above, below = wrap(message_for(error), width, "warn"), []
        self._above.show_all(above)
        self._below.show_all(below + closing)

    async def receive(self, event: events.Key | events.Paste) -> None:
        self.error = ""
        key = ""
        if isinstance(event, events.Key):
            key = event.character if event.is_printable and event.character else event.key
        try:
            if key in ("escape", "ctrl+c"):
                self.finished = True
            elif not self.press(key):
                await self.type(event)
        except Exception as error:  # noqa: BLE001 - shown in the dialog, which stays open
            self.finished, self.error = False, message_for(error)

    def press(self, key: str) -> bool:
        """Act on a key; false leaves it to the field."""
        return False

    async def type(self, event: events.Key | events.Paste) -> None:
        """Give a key or pasted text to the field."""

    async def edit_field(
        self, event: events.Key | events.Paste, insert: Callable[[str], object]
    ) -> None:
        if isinstance(event, events.Paste):
            insert(event.text)
        elif event.is_printable and event.character:
            insert(event.character)
        elif (bound := self.active_bindings.get(event.key)) and bound.node is self.focused:
            await self.app.run_action(bound.binding.action, bound.node)

    def finish(self, action: Callable[[], object]) -> None:
        self.finished = True
        action()


class LineDialog(Dialog):
    """A dialog with one line to type in. The text that it starts with is replaced by typing."""

    def __init__(self, title: str, value: str = "", selected: bool = True) -> None:
        super().__init__(title)
        self._opening = value, selected

    def compose_field(self) -> ComposeResult:
        from textual.widgets import Input

        self.field: Input = Input(compact=True, select_on_focus=False)
        self.field.cursor_blink = False
        mark = LinesView()
        mark.show_all([[("> ", "accent")]])
        yield Horizontal(mark, self.field, id="entry")

    def on_mount(self) -> None:
        self.set_focus(self.field)
        self.put(*self._opening)

    def field_height(self) -> int:
        return 1

    @property
    def text(self) -> str:
        return self.field.value

    def put(self, text: str, selected: bool = True) -> None:
        self.field.value = typeable(text)
        self.field.cursor_position = len(self.field.value)
        if selected:
            self.field.select_all()

    async def type(self, event: events.Key | events.Paste) -> None:
        def insert(text: str) -> None:
            self.field.replace(typeable(text).rstrip("\n"), *self.field.selection)

        await self.edit_field(event, insert)


def typeable(text: str, keep: str = "") -> str:
    """Text without the control characters that a field would pass on to the terminal."""
    return "".join(c if c.isprintable() or c in keep else " " for c in text)
