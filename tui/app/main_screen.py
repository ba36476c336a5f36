"""The main screen."""

from textual.app import ComposeResult
from textual.screen import Screen

from ..render.text import Line, clipped, side_by_side, wrap
from . import chrome
from .jobs import message_for
from .keys import commands_for
from .panes.deck import Deck
from .widgets.lines_view import LinesView

_LIST_FROM = 132
_LIST_WIDTH = 22
_LESSON_BESIDE_FROM = 116
_LESSON_WIDTH = 38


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
        text, style = workspace.message
        if export := next((job for job in workspace.exports if job.busy), None):
            text = f"Exporting: {export.progress[0]:.0%}. {text}"
        status = clipped(wrap(text, inner, style or "accent"), 4, inner) if text else []
        room = max(3, height - 4)
        try:
            deck.follow()
            status += [deck.pane.status()] if not status or deck.pane.busy else []
            body = self._body(inner, room, len(status) - 1)
        except Exception as error:  # noqa: BLE001 - a fault in one pane must not end the session
            body, status = wrap(message_for(error), inner, "bold warn"), status or [[]]
        body = (body + [[]] * room)[: room + 1 - len(status)]
        top = [chrome.header(workspace, inner), chrome.tabs(workspace, deck.pane.name, inner)]
        lines = [*top, *body, *status, chrome.footer(commands_for(deck), inner)]
        self.view.show([[(" ", ""), *line] for line in lines])

    def _body(self, width: int, height: int, covered: int) -> list[Line]:
        """A long message covers the last `covered` lines; a lesson moves up to stay clear of it."""
        deck, workspace = self.deck, self.deck.workspace
        if workspace.course and width >= _LESSON_BESIDE_FROM:
            lesson = workspace.course.lines(_LESSON_WIDTH - 3, height)
            left = width - _LESSON_WIDTH
            return side_by_side(deck.pane.lines(left, height), lesson, left + 3)
        if workspace.course:
            lesson = workspace.course.lines(width, 6)
            room = max(1, height - covered - len(lesson))
            return (deck.pane.lines(width, room) + [[]] * room)[:room] + lesson
        if width < _LIST_FROM or not workspace.session.entries:
            return deck.pane.lines(width, height)
        models = chrome.model_list(workspace, _LIST_WIDTH, height)
        return side_by_side(models, deck.pane.lines(width - _LIST_WIDTH, height), _LIST_WIDTH)
