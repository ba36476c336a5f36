"""A rectangle of cells, written as in a spreadsheet."""

import re
from typing import NamedTuple, Self

from ...core import limits
from ...core.errors import InputError, quoted

_CORNER = r"\$?([A-Z]{0,3})\$?(\d{0,7})"


def column_letters(column: int) -> str:
    """A for 0, and AA for 26."""
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


class Range(NamedTuple):
    """Lines count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """`B4:C5`, whole columns `B:C`, whole lines `4:5`, or `B4:C` to the last line."""
        match = re.fullmatch(f"{_CORNER}(?::{_CORNER})?", text.upper().replace(" ", ""))
        if not match or not (match[1] or match[2]) or match[0].endswith(":"):
            raise InputError(
                f"--range {quoted(text)} is not a range. Write its corners, such as B4:C5."
            )
        left, top, right, bottom = match.groups() if ":" in text else match.groups()[:2] * 2
        lines = sorted((int(top or 1), int(bottom or limits.ROWS)))
        columns = sorted((column_number(left or "A"), column_number(right or "XFD")))
        return cls(lines[0], columns[0], lines[1], columns[1])

    def __str__(self) -> str:
        first = f"{column_letters(self.left)}{self.top}"
        last = f"{column_letters(self.right)}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def holds(self, line: int, column: int) -> bool:
        return self.top <= line <= self.bottom and self.left <= column <= self.right
