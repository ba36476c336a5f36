"""The main screen."""

from textual.app import ComposeResult
from textual.screen import Screen

from ..render.text import Line, clipped, wrap
from . import chrome, side
from .jobs import message_for
from .keys import commands_for
from .panes.deck import Deck
from .widgets.lines_view import LinesView


class MainScreen(Screen[None]):
    def __init__(self, deck: Deck) -> None:
        super().__init__()
        self.deck = deck
        self.view = LinesView(id="main")

    def compose(self) -> ComposeResult:
        yield self.view

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        deck, workspace, (width, height) = self.deck, self.deck.workspace, self.app.size
        inner = max(20, width - 2)
        deck.wide = inner >= side.WIDE
        text, style = workspace.message
        text = workspace.worded(text)
        if export := next((job for job in workspace.exports if job.busy), None):
            text = f"Exporting: {export.progress[0]:.0%}. Esc stops it. {text}"
        status = clipped(wrap(text, inner, style or "accent"), 4, inner) if text else []
        room = max(3, height - 4)
        try:
            deck.follow()
            working = next((pane for pane in (deck.in_hand, deck.pane) if pane.busy), None)
            if working or not status:
                status.append((working or deck.in_hand).status())
            body = self._body(inner, room, len(status) - 1)
        except Exception as error:  # noqa: BLE001 - a fault in one pane must not end the session
            body, status = wrap(message_for(error), inner, "warn"), status or [[]]
        body = (body + [[]] * room)[: room + 1 - len(status)]
        self.view.show(
            [
                *chrome.top_lines(workspace, deck.pane.name, inner),
                *([(" ", ""), *line] for line in (*body, *status)),
                chrome.footer(commands_for(deck), inner),
            ]
        )

    def _body(self, width: int, height: int, covered: int) -> list[Line]:
        """A long message covers the last `covered` lines; a lesson moves up to stay clear of it."""
        deck, workspace = self.deck, self.deck.workspace
        if deck.wide:
            return side.with_side(deck, width, height)
        if workspace.course:
            lesson = workspace.course.lines(width, 6)
            room = max(1, height - covered - len(lesson))
            return (deck.pane.lines(width, room) + [[]] * room)[:room] + lesson
        return deck.pane.lines(width, height)
