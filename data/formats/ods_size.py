"""The size of an ods workbook, measured before it is read.

One cell there can stand for millions, by a count of repeats, and the library makes them all.
"""

from typing import IO
from xml.parsers import expat

from ...core import limits
from .packing import require_unpackable

_BYTES_OF_A_CELL = 8


def require_ods_within_limits(xml: IO[bytes], packed_size: int) -> None:
    measure, parser = _Measure(packed_size), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = measure.start, measure.end
    parser.CharacterDataHandler = measure.text
    parser.ParseFile(xml)


class _Measure:
    """The sheets are all laid out at once, each from its corner to its last filled cell."""

    def __init__(self, packed_size: int) -> None:
        self.packed_size = packed_size
        self.cells_of_earlier_sheets = self.unpacked_size = 0
        self.height = self.width = self.rows = self.columns = 0
        self.row_repeats = self.cell_repeats = 1
        self.is_in_cell = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        said = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if name == "table":
            self.cells_of_earlier_sheets += self.height * self.width
            self.height = self.width = self.rows = 0
        elif name == "table-row":
            self.row_repeats, self.columns = abs(int(said.get("number-rows-repeated", 1))), 0
            self.rows += self.row_repeats
        elif name.endswith("table-cell"):
            self.cell_repeats = abs(int(said.get("number-columns-repeated", 1)))
            self.columns += self.cell_repeats
            self.is_in_cell = True
            if held := [text for key, text in said.items() if "value" in key or key == "formula"]:
                self._fill(_BYTES_OF_A_CELL + max(map(len, held)))
        elif name == "s":  # a run of spaces
            self._fill(abs(int(said.get("c", 1))))

    def end(self, tag: str) -> None:
        self.is_in_cell &= not tag.endswith("table-cell")

    def text(self, text: str) -> None:
        if self.is_in_cell and not text.isspace():
            self._fill(len(text))

    def _fill(self, size: int) -> None:
        self.height, self.width = max(self.height, self.rows), max(self.width, self.columns)
        limits.at_most(
            self.cells_of_earlier_sheets + self.height * self.width,
            limits.TABLE_CELLS,
            "cells in its sheets",
            "Delete the stray far-off ones.",
        )
        self.unpacked_size += size * self.row_repeats * self.cell_repeats
        require_unpackable(self.unpacked_size, self.packed_size)
