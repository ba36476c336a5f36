"""Numbers as people write them: decimal commas, thousands separators and percentages."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...core.arrays import Numbers
from ...core.errors import InputError, quoted
from ...core.fields import int_if_whole
from ...core.tables.conditions import MISSING

DASHES = frozenset({"-", "–", "—", "−", "--", ".", "·"})

_SHAPE = re.compile(r"([-+]?)([0-9.,' ]*[0-9][.]?)([eE][-+]?[0-9]+)? ?(%?)")
_PLAIN = re.compile(
    r"(?:-?+(?:[0-9]++(?:\.[0-9]*+|,[0-9]++)?+|[.,][0-9]++)(?:[eE][-+]?+[0-9]{1,3})?+\n)*+"
)
_AMBIGUOUS = re.compile(r"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3} ?%?$", re.M)
_FRACTION = re.compile(r"[0-9.]+/[0-9.]+")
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
    return are_plain((cell,)) or readings(cell) != (None, None)


def are_plain(cells: Sequence[str]) -> bool:
    """Whether all are numbers as a program writes them. One match is quick for a long row."""
    text = "\n".join(cells) + "\n"
    return _PLAIN.fullmatch(text) is not None and text.count("\n") == len(cells)


def plain_numbers(cells: Sequence[str], mark: str | None) -> Numbers | None:
    """The values of a row of numbers, where they are plain and use only the file's mark."""
    text = "\n".join(cells)
    if mark is None or ("," if mark == "." else ".") in text:
        return None
    try:
        values = list(map(float, cells if mark == "." else text.replace(",", ".").split("\n")))
    except ValueError:
        return None
    if not math.isfinite(sum(values)):
        return None
    return Numbers(map(int_if_whole, values) if any(map(float.is_integer, values)) else values)


def is_ambiguous(cell: str) -> bool:
    """Whether a cell such as 1,234 has two readings."""
    return _AMBIGUOUS.match(cell) is not None


def is_fraction(cell: str) -> bool:
    return _FRACTION.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return bool(cell) and cell.casefold() in MISSING


def decimal_mark(rows: Sequence[Sequence[str]], separator: str, counts: set[int]) -> str | None:
    """The decimal mark that the cells show. None where a cell such as 1,234 could be either.

    Where they show both, the columns that hold such cells decide: the others may be labels. Beside
    whole hundreds, or in one of the columns that are headed as `counts`, 1,234 is thousands.
    """
    marks: set[str] = set()
    for cells in rows:
        text = "".join(cells)
        if any(mark in text and mark not in marks for mark in ".,"):
            marks |= _marks_shown(cells, separator)
    doubtful: dict[int, set[str]] = {}
    for cells in rows if len(marks) != 1 else ():
        if _AMBIGUOUS.search("\n".join(cells)):
            for j in (j for j, cell in enumerate(cells) if is_ambiguous(cell)):
                doubtful.setdefault(j, set()).add("," if "," in cells[j] else ".")
    if len(marks) > 1 and doubtful:
        beside = {cells[j] for cells in rows for j in doubtful if j < len(cells)}
        marks = _marks_shown(beside, separator) or marks
        if len(marks) > 1 and 0 not in doubtful:
            marks = _marks_shown({cell for cells in rows for cell in cells[1:]}, separator)
    if len(marks) == 1:
        return marks.pop()
    if not doubtful:
        return "."
    usual = "," if separator == ";" else "."
    used = set().union(*doubtful.values())
    beside = [cells[j] for cells in rows for j in doubtful if j < len(cells)]
    has_hundreds = any(re.fullmatch(r"[1-9][0-9]{2}", cell) for cell in beside)
    if marks or len(used) > 1:
        return None
    if used == {usual} and not has_hundreds:
        return usual
    # With the file's usual decimal mark, 1.250 beside 950 and 2 could still be one and a quarter.
    has_units = any(re.fullmatch(r"[1-9]", cell) for cell in beside)
    is_thousands = (has_hundreds or doubtful.keys() <= counts) and not (
        used == {usual} and has_units
    )
    return ({".", ","} - used).pop() if is_thousands else None


def _marks_shown(cells: Iterable[str], separator: str) -> set[str]:
    """In a workbook, which has no separator, a true number says nothing of those stored as text."""
    marks = set()
    for cell in cells:
        if "," in cell or (separator and "." in cell) or cell.count(".") > 1:
            point, comma = readings(cell)
            if (point is None) != (comma is None):
                marks.add("." if comma is None else ",")
    return marks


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
