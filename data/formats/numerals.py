"""Numbers as people write them: decimal commas, thousands separators and percentages."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from ...core.errors import InputError, quoted
from ...core.tables.conditions import MISSING

DASHES = frozenset({"-", "–", "—", "−", "--", ".", "·"})

_SHAPE = re.compile(r"([-+]?)([0-9.,' ]*[0-9][.]?)([eE][-+]?[0-9]+)? ?(%?)")
_FULL_WIDTH = dict(zip(range(0xFF05, 0xFF1A), range(0x25, 0x3A), strict=True))
_TYPESET = _FULL_WIDTH | str.maketrans(
    {"−": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+|[1-9][0-9]?(?:%s[0-9]{2})+%s[0-9]{3}"


@lru_cache(maxsize=200_000)
def readings(cell: str) -> tuple[float | None, float | None]:
    """A cell's value if the decimal mark is a point, and if it is a comma."""
    match = _SHAPE.fullmatch(cell if cell.isascii() else cell.translate(_TYPESET))
    if not match:
        return None, None
    sign, digits, exponent, percent = match.groups()

    def value(mark: str, other: str) -> float | None:
        whole, _, fraction = digits.partition(mark)
        if fraction and not fraction.isdigit():
            return None
        if whole and not whole.isdigit():
            groupers = (re.escape(grouper) for grouper in (other, " ", "'"))
            if exponent or not any(re.fullmatch(_GROUPED % (g, g, g), whole) for g in groupers):
                return None
        power = int((exponent or "e0")[1:7]) - (2 if percent else 0)
        number = float(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction}e{power}")
        return number if math.isfinite(number) else None

    return value(".", ","), value(",", ".")


def is_number(cell: str) -> bool:
    return readings(cell) != (None, None)


def is_missing(cell: str) -> bool:
    return bool(cell) and cell.casefold() in MISSING


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The decimal mark that the cells show. None where a cell such as 1,234 could be either."""
    marks: set[str] = set()
    doubtful: set[str] = set()
    for cell in cells:
        if "," not in cell and "." not in cell:
            continue
        point, comma = readings(cell)
        if (point is None) != (comma is None):
            marks.add("." if comma is None else ",")
        elif point != comma:
            doubtful.add("," if "," in cell else ".")
    if len(marks) == 1:
        return marks.pop()
    if not doubtful:
        return "."
    usual = "," if separator == ";" else "."
    return usual if not marks and doubtful == {usual} else None


def number(cell: str, mark: str | None) -> float | None:
    """A cell's value; None if it is no number. The mark settles a cell with two readings."""
    point, comma = readings(cell)
    if point is None or comma is None or point == comma:
        return comma if point is None else point
    if mark is None:
        raise InputError(
            f"{quoted(cell)} could be {point:g} or {comma:g}. Say which mark is the decimal one, "
            "with --decimal . or --decimal ,"
        )
    return point if mark == "." else comma
