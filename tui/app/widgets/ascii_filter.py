"""Textual's own borders and scroll bars in ASCII."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from ...render.glyphs import cell_for_cell


class AsciiFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(cell_for_cell(text), style, control) for text, style, control in segments]
