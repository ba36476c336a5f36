"""Several lines to type or paste."""

from collections.abc import Callable

from textual import events
from textual.app import ComposeResult
from textual.widgets import TextArea

from ...render.text import Line, clipped, wrap
from .base import Dialog, typeable


class Editor(Dialog):
    """`check` says, as the user types, how the text is understood."""

    hint = "Ctrl+S, or Enter on an empty last line: done   Esc: cancel"

    def __init__(
        self,
        title: str,
        text: str,
        advice: str,
        check: Callable[[str], tuple[str, str]],
        submit: Callable[[str], object],
        at_end: bool = True,
    ) -> None:
        super().__init__(title)
        self.advice, self.check, self.submit, self._at_end = advice, check, submit, at_end
        self.area = TextArea(
            _lines(text), soft_wrap=False, compact=True, highlight_cursor_line=False
        )
        self.area.cursor_blink = False
        self._checked = ("", ("", ""))

    def compose_field(self) -> ComposeResult:
        yield self.area

    def on_mount(self) -> None:
        self.set_focus(self.area)
        if self._at_end:
            self.area.move_cursor(self.area.document.end)

    def field_height(self) -> int:
        return max(3, min(self.app.size.height - 11, max(6, self.area.document.line_count + 1)))

    def above(self, width: int, height: int) -> list[Line]:
        self.area.styles.height = self.field_height()
        return [*clipped(wrap(self.advice, width, "dim"), 2, width), [("─" * width, "dim")]]

    def below(self, width: int, height: int) -> list[Line]:
        if self.area.text != self._checked[0]:
            self._checked = (self.area.text, self.check(self.area.text))
        text, style = self._checked[1]
        verdict = [] if self.error else clipped(wrap(self.in_words(text), width, style), 2, width)
        return [[("─" * width, "dim")], *verdict, *[[]] * (0 if self.error else 2 - len(verdict))]

    def press(self, key: str) -> bool:
        area = self.area
        at_blank_end = area.cursor_at_end_of_text and area.text.endswith("\n") and area.text.strip()
        if key == "ctrl+s" or (key == "enter" and at_blank_end):
            self.finish(lambda: self.submit(area.text))
        elif key in ("enter", "tab"):
            self._insert("\n" if key == "enter" else "\t")
        else:
            return False
        return True

    def _insert(self, text: str) -> None:
        edit = self.area.replace(_lines(text), *self.area.selection)
        self.area.move_cursor(edit.end_location)

    async def type(self, event: events.Key | events.Paste) -> None:
        await self.edit_field(event, self._insert)


def _lines(text: str) -> str:
    return typeable(text.replace("\r\n", "\n").replace("\r", "\n"), keep="\n\t")
