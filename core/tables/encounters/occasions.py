"""The occasions of a study, from the headers of columns or from a column of times."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...report.durations import YEARS_IN, unit_in
from ...report.notes import Note, note
from ...report.words import brief
from ..times import are_dates, as_times, unit_of

FEWEST_OCCASIONS = 3
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NUMBERED = re.compile(r"(\D*?)(\d{4}-\d\d(?:-\d\d)?|\d{4}[-/–]\d{4}|\d{4}[/–]\d\d|\d+(?:\.\d+)?)")
# With no field work for this part of every year, the dates between are one season.
_CLOSED_SEASON = 0.55


class Occasions(NamedTuple):
    """`position` gives the occasion of each header or time that was read."""

    position: Array
    labels: tuple[str, ...]
    times: Array
    unit: str | None
    notes: tuple[Note, ...] = ()


def occasion_headers(headers: Sequence[str]) -> list[list[str]]:
    """The sets of headers that could be occasions, the largest first: years or dates, one word with
    a number such as `visit3`, or the names of months."""
    by_stem = defaultdict(list)
    for header in headers:
        if match := _NUMBERED.fullmatch(header):
            by_stem[match[1].casefold()].append(header)
        elif _month(header) is not None:
            by_stem[None].append(header)
    found = (names for names in by_stem.values() if len(names) >= FEWEST_OCCASIONS)
    return sorted(found, key=len, reverse=True)


def _month(header: str) -> int | None:
    name = re.fullmatch(
        r"([a-z]{3})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?", header.lower()
    )
    return _MONTHS.index(name[1]) if name and name[1] in _MONTHS else None


def of_headers(headers: Sequence[str]) -> Occasions | None:
    """None where the headers do not tell the times."""
    months = [month for month in map(_month, headers) if month is not None]
    if len(months) == len(headers):
        gaps = np.diff(np.array(months), prepend=months[0]) % 12
        return Occasions(np.arange(len(headers)), tuple(headers), gaps.cumsum() + 0.0, "month")
    parts = [match.groups() for match in map(_NUMBERED.fullmatch, headers) if match]
    if len(parts) < len(headers) or len({stem.casefold() for stem, _ in parts}) > 1:
        return None
    stem, texts = parts[0][0], [number for _, number in parts]
    found = _in_order(texts, unit_in(stem) or unit_of("", texts))
    if len(found.labels) < len(headers):
        raise InputError("two columns are of the same occasion. Join them into one.")
    return found


def of_column(name: str, texts: Sequence[str]) -> Occasions:
    """From the distinct times in a column. Dates in a yearly field season are one occasion."""
    found = _in_order(texts, unit_of(name, texts))
    if are_dates(texts) and (seasons := _by_season(found)):
        return seasons
    limits.at_most(
        len(found.labels),
        limits.OCCASIONS,
        f"occasions in the column {name}",
        "Add a column that numbers the sessions, and name it with --time-column.",
    )
    return found


def _in_order(texts: Sequence[str], unit: str | None) -> Occasions:
    times = as_times(texts)
    if all(re.fullmatch(r"\d\d?", text) for text in texts) and _crosses_a_century(times):
        times = np.where(times < 50, times + 100, times)
    times, first, position = np.unique(times, return_index=True, return_inverse=True)
    labels = tuple(texts[int(k)] for k in first)
    span = times[-1] - times[0]
    if are_dates(texts) and span < 2:  # survival per year would say little of so short a study
        unit = "month" if span > 1 / 6 else "day"
        times = (times - times[0]) / YEARS_IN[unit]
    return Occasions(position, labels, times, unit or ("year" if 1700 < times[0] < 2200 else None))


def _crosses_a_century(times: Array) -> bool:
    """As the years 98, 99, 00 and 01 do."""
    return bool(times.max() >= 97 and times.min() <= 2 and not ((times > 35) & (times < 70)).any())


def _by_season(dates: Occasions) -> Occasions | None:
    """A season may span the new year, and is named after the year in which it starts."""
    if dates.unit != "year":
        return None
    within = np.sort(dates.times % 1)
    breaks = np.diff(within, append=within[0] + 1)
    opening = np.roll(within, -1)[breaks.argmax()]
    years, position = np.unique(np.floor(dates.times - opening + 1e-9), return_inverse=True)
    if breaks.max() < _CLOSED_SEASON or not FEWEST_OCCASIONS <= len(years) < len(dates.labels):
        return None
    text = (
        f"The {len(dates.labels):,} dates fall in a yearly field season of about "
        f"{brief(12 * (1 - breaks.max()), 2)} months, so each season is one occasion. For other "
        "occasions, name a column of them with --time-column."
    )
    labels = tuple(str(int(year)) for year in years)
    return Occasions(position[dates.position], labels, years, "year", (note("occasions", text),))
