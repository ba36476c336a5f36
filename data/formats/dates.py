"""Dates as people write them, brought to ISO form."""

import re
from collections.abc import Collection
from datetime import date, datetime, timedelta

from .numerals import number

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_ZERO = datetime(1970, 1, 1)
# How programs count time: their number for 1970, their units a day, and the range taken as theirs.
# Whichever program it was, the gaps between the dates are the same.
_COUNTS = {
    "R's day numbers": (0, 1, 3_000, 22_000),
    "a spreadsheet's day numbers": (25_569, 1, 3_000, 80_000),
    "MATLAB's day numbers": (719_529, 1, 680_000, 780_000),
    "seconds since 1970": (0, 86_400, 1e8, 4e9),
}
_CLOCK = r"(?:[ T]0?0:00(?::00)?| 12:00(?::00)? AM)?"
_NUMERIC = re.compile(rf"(\d{{1,4}})([-/.]) ?(\d\d?)\2 ?(\d{{1,4}}){_CLOCK}")
_DAY = r"(\d\d?)(?:st|nd|rd|th|\.)?"
_WORDED = re.compile(rf"(?:{_DAY}[- ])?([A-Za-z]{{3,9}})\.?[- ](?:{_DAY},? )?(\d{{4}}|\d\d)")


def iso_dates(cells: Collection[str], order: str | None) -> dict[str, str]:
    """The ISO form of each cell, if all are dates and the order of day and month is settled.

    Where both orders fit they are left alone; using them as times then asks for the order.
    """
    orders = (order,) if order else ("dmy", "mdy")
    readings = []
    for candidate in orders:
        dates = {}
        for cell in cells:
            if (day := _date(cell, candidate, bool(order))) is None:
                break
            dates[cell] = day.isoformat()
        else:
            readings.append(dates)
    return readings[0] if readings and all(other == readings[0] for other in readings) else {}


def _date(cell: str, order: str, forced: bool) -> date | None:
    if match := _NUMERIC.fullmatch(cell):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            year, month, day = first, second, third
        elif order == "dmy" or (mark == "." and not forced):  # points mean that the day is first
            day, month, year = first, second, third
        else:
            month, day, year = first, second, third
    elif (match := _WORDED.fullmatch(cell)) and match[2][:3].lower() in _MONTHS:
        day, month, year = (
            match[1] or match[3] or 1,
            _MONTHS.index(match[2][:3].lower()) + 1,
            match[4],
        )
    else:
        return None
    if len(year) not in (2, 4):
        return None
    if len(year) == 2:
        year = ("20" if int(year) < 50 else "19") + year
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def day_numbers(cells: Collection[str], mark: str) -> tuple[dict[str, str], str]:
    """The ISO form of each cell, if all are dates written as numbers, and words for their kind."""
    values = {cell: number(cell, mark) or 0 for cell in cells}
    if not values:
        return {}, ""
    if all(re.fullmatch(r"(1[89]|20)\d{6}", cell) for cell in cells):
        dashed = {cell: f"{cell[:4]}-{cell[4:6]}-{cell[6:]}" for cell in cells}
        if iso_dates(dashed.values(), None):
            return dashed, "year, month and day"
    if all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", cell) for cell in cells):
        return {cell: f"{cell[:4]}-{cell[4:]}-01" for cell in cells}, "year and month"
    for kind, (epoch, per_day, low, high) in _COUNTS.items():
        if low <= min(values.values()) and max(values.values()) < high:
            moments = {
                cell: _DAY_ZERO + timedelta(seconds=round((value - epoch) / per_day * 86400))
                for cell, value in values.items()
            }
            return {c: m.isoformat().removesuffix("T00:00:00") for c, m in moments.items()}, kind
    return {}, ""
