"""Cells that hold a mean with its spread, such as `0.4 (0.05)` or `0.4 ± 0.05`."""

import re
from collections.abc import Iterable
from typing import Self

from .numerals import is_number

_NUMBER = r"\d*[.,]?\d+(?:[eE][-+]?\d+)?%?"
_PLUS_MINUS = r"(?:±|\+/?-)"
_CELL = re.compile(
    rf"(-?{_NUMBER}) *(?:\( *{_PLUS_MINUS}? *({_NUMBER}) *\)|{_PLUS_MINUS} *({_NUMBER}))"
)
# In a line of text, a comma is a decimal mark only between brackets, since it may part the cells.
_AFTER_A_MEAN = re.compile(
    rf"(?<=[\d%]) *(?:\( *{_PLUS_MINUS}? *{_NUMBER} *\)|{_PLUS_MINUS} *\d*\.?\d+%?)"
)
_MARKS = re.compile(r"[(±+]")


class Mean(str):
    """A cell's mean as text, which carries the text of its `spread` wherever the cell goes."""

    spread: str

    def __new__(cls, text: str, spread: str = "") -> Self:
        self = super().__new__(cls, text)
        self.spread = spread
        return self


def spread_of(cell: str) -> str:
    return cell.spread if isinstance(cell, Mean) else ""


def as_mean(cell: str) -> str:
    match = _CELL.fullmatch(cell)
    is_pair = match and is_number(match[1]) and is_number(match[2] or match[3])
    if not (match and is_pair):
        return cell
    spread = match[2] or match[3]
    return Mean(match[1], f"{spread.rstrip('%')}%" if match[1].endswith("%") else spread)


def holds_spreads(cells: Iterable[str]) -> bool:
    """Whole numbers such as `3 (12)` may be labels, so one pair must have a decimal mark or a ±."""
    pairs = (cell for cell in cells if isinstance(as_mean(cell), Mean))
    return any(re.search(r"[.,±%]|\+/", cell) for cell in pairs)


def without_spreads(line: str) -> str:
    return _AFTER_A_MEAN.sub("", line) if _MARKS.search(line) else line


def with_spreads_joined(line: str) -> str:
    """Without the spaces between a mean and its spread, for a line whose cells part at spaces."""
    if not _MARKS.search(line):
        return line
    return _AFTER_A_MEAN.sub(lambda match: match[0].replace(" ", ""), line)
