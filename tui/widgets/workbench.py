"""The main screen."""

from textual.app import ComposeResult
from textual.screen import Screen

from ..bench import Bench
from ..jobs import message_for
from ..keys import commands_for
from ..render.text import Line, clipped, side_by_side, wrap
from . import chrome
from .lines_view import LinesView

_LIST_FROM = 132
_LIST_WIDTH = 22
_LESSON_BESIDE_FROM = 116
_LESSON_WIDTH = 38


class Workbench(Screen[None]):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.bench = bench
        self.view = LinesView(id="workbench")

    def compose(self) -> ComposeResult:
        yield self.view

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        bench, (width, height) = self.bench, self.app.size
        inner = max(20, width - 2)
        text, style = bench.message
        if export := next((job for job in bench.exports if job.busy), None):
            text = f"Exporting: {export.progress[0]:.0%}. {text}"
        status = clipped(wrap(text, inner, style or "accent"), 4, inner) if text else []
        room = max(3, height - 4)
        try:
            bench.follow()
            status += [bench.pane.status()] * (not status or bench.pane.busy)
            body = self._body(inner, room, len(status) - 1)
        except Exception as error:  # noqa: BLE001 - a fault in one pane must not end the session
            body, status = wrap(message_for(error), inner, "bold warn"), status or [[]]
        body = (body + [[]] * room)[: room + 1 - len(status)]
        top = [chrome.header(bench, inner), chrome.tabs(bench, inner)]
        lines = [*top, *body, *status, chrome.footer(commands_for(bench), inner)]
        self.view.show([[(" ", ""), *line] for line in lines])

    def _body(self, width: int, height: int, covered: int) -> list[Line]:
        """A long message covers the last `covered` lines; a lesson moves up to stay clear of it."""
        bench = self.bench
        if bench.course and width >= _LESSON_BESIDE_FROM:
            lesson = bench.course.lines(_LESSON_WIDTH - 3, height)
            left = width - _LESSON_WIDTH
            return side_by_side(bench.pane.lines(left, height), lesson, left + 3)
        if bench.course:
            lesson = bench.course.lines(width, 6)
            room = max(1, height - covered - len(lesson))
            return (bench.pane.lines(width, room) + [[]] * room)[:room] + lesson
        if width < _LIST_FROM or not bench.session.entries:
            return bench.pane.lines(width, height)
        models = chrome.model_list(bench, _LIST_WIDTH, height)
        return side_by_side(models, bench.pane.lines(width - _LIST_WIDTH, height), _LIST_WIDTH)
