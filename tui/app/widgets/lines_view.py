"""A widget that shows lines of styled text, and repaints only those that changed."""

from functools import lru_cache

from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ...render.glyphs import cell_for_cell
from ...render.palette import attributes_of, colours_of
from ...render.text import Line, sized


@lru_cache(maxsize=256)
def _style(name: str) -> Style:
    text, background = (
        Color.default() if number is None else Color.from_ansi(number)
        for number in colours_of(name)
    )
    return Style.parse(" ".join(attributes_of(name))) + Style(color=text, bgcolor=background)


class LinesView(Widget):
    ALLOW_SELECT = False
    lines: list[Line] = []

    def show(self, lines: list[Line]) -> None:
        before, self.lines = self.lines, lines
        for y in range(max(len(before), len(lines))):
            if before[y : y + 1] != lines[y : y + 1]:
                self.refresh(Region(0, y, self.size.width, 1))

    def show_all(self, lines: list[Line]) -> None:
        """Show the lines, and take just the height that they need."""
        if len(lines) != len(self.lines) or not lines:
            self.styles.height = len(lines)
        self.show(lines)

    def render_line(self, y: int) -> Strip:
        line = sized(self.lines[y] if y < len(self.lines) else [], self.size.width)
        segments = [Segment(cell_for_cell(text), _style(name)) for text, name in line if text]
        return Strip(segments, self.size.width)
