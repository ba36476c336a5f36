"""Pick a kind of model to start, or just begin to type a matrix."""

from collections.abc import Callable, Sequence

from textual import events

from .menu import Item
from .simple import Pick


class KindPick(Pick):
    """Pasted text, or typing that names no kind, goes on to `as_text`."""

    hint = "Up, Down: move   Enter: choose   Or paste a matrix   Esc: cancel"

    def __init__(self, title: str, items: Sequence[Item], as_text: Callable[[str], object]) -> None:
        super().__init__(title, items)
        self.as_text = as_text

    async def type(self, event: events.Key | events.Paste) -> None:
        if isinstance(event, events.Paste):
            self.finish(lambda: self.as_text(self.text + event.text))
            return
        await super().type(event)
        self.menu.shown = [item for item in self.menu.items if item.label.startswith(self.text)]
        if not self.menu.shown:
            self.finish(lambda: self.as_text(self.text))
