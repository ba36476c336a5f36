"""The occasions of a study, from the headers of columns or from a column of times."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed
from ...report.durations import YEARS_IN, unit_in
from ...report.notes import Note, note, warning
from ...report.words import brief
from ..times import are_dates, as_times, unit_of

FEWEST_OCCASIONS = 3
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"({'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?"
_SEASON = "spring|summer|autumn|fall|winter|wet|dry"
_DATED = re.compile(rf"(?<![a-z])({_MONTH}|{_SEASON})(?![a-z])|^\d\d?/\d\d?$", re.I)
# A remark may follow the number, as in `2016 (dry)` or `2022*`.
_NUMBERED = re.compile(
    r"(\D*?)(\d{4}-\d\d(?:-\d\d)?|\d{4}[-/–]\d{4}|\d{4}[/–]\d\d|\d+(?:\.\d+)?)(?:\W\D*)?"
)
# A yearly field season lasts at most this part of a year, and has this share of the dates.
_LONGEST_SEASON, _IN_SEASON = 0.45, 0.98
_MOST_SESSIONS, _CATCH_OF_A_SESSION = 60, 10


class Occasions(NamedTuple):
    """`position` gives the occasion of each header or time that was read."""

    position: Array
    labels: tuple[str, ...]
    times: Array
    unit: str | None
    notes: tuple[Note, ...] = ()


def occasion_headers(headers: Sequence[str]) -> list[list[str]]:
    """The sets of headers that could be occasions, the largest first: years or dates, one word with
    a number such as `visit3`, or the names of months or seasons."""
    by_stem = defaultdict(list)
    for header in headers:
        if _is_dated(header):
            by_stem[None].append(header)
        elif match := _NUMBERED.fullmatch(header):
            by_stem[match[1].casefold()].append(header)
    found = (names for names in by_stem.values() if len(names) >= FEWEST_OCCASIONS)
    return sorted(found, key=len, reverse=True)


def _is_dated(header: str) -> bool:
    return bool(_DATED.search(header.partition("(")[0]))


def month_number(text: str) -> int | None:
    """From 1, for a month's name or its number."""
    if name := re.fullmatch(_MONTH, text, re.I):
        return _MONTHS.index(name[1].lower()) + 1
    return int(text) if re.fullmatch(r"0?[1-9]|1[0-2]", text) else None


def of_headers(headers: Sequence[str]) -> Occasions | None:
    """None where the headers do not tell the times, as with seasons or numbered sessions."""
    if any(map(_is_dated, headers)):
        return _of_calendar(headers)
    parts = [match.groups() for match in map(_NUMBERED.fullmatch, headers) if match]
    if len(parts) < len(headers) or len({stem.casefold() for stem, _ in parts}) > 1:
        return None
    stem, texts = parts[0][0], [number for _, number in parts]
    if _are_sessions_of_years(texts):
        return None
    found = _in_order(texts, unit_in(stem) or unit_of("", texts))
    if len(found.labels) < len(headers):
        raise InputError("two columns are of the same occasion. Join them into one.")
    return found


def _are_sessions_of_years(texts: Sequence[str]) -> bool:
    """As 2019.1 and 2019.2 are, which are no tenths of a year."""
    numbers = {match[1] for text in texts if (match := re.fullmatch(r"\d+\.(\d)", text))}
    return all("." in text for text in texts) and {"1", "2"} <= numbers


def _of_calendar(headers: Sequence[str]) -> Occasions | None:
    """Months, days of a month such as `20-Jun`, or months of a year such as `Jun-19`. Without its
    year, each comes after the one before it."""
    days: list[date] = []
    for header in headers:
        words = re.findall(r"[^\W\d_]+|\d+", header)
        months = [month_number(word) for word in words if word.isalpha()]
        numbers = [int(word) for word in words if word.isdecimal()]
        if len(months) != 1 or not months[0] or len(numbers) > 1:
            return None
        is_of_a_year = bool(numbers) and (numbers[0] > 31 or re.fullmatch(r"\D+-\d\d", header))
        if is_of_a_year:
            days.append(date(2000 + numbers[0] % 100 - 100 * (numbers[0] % 100 > 60), months[0], 1))
            continue
        later = (date(year, months[0], 1) for year in range(2001, 2002 + len(headers)))
        each = (first + timedelta((numbers or [1])[0] - 1) for first in later)
        days.append(next(day for day in each if not days or day > days[-1]))
    if days != sorted(set(days)):
        return None
    if all(day.day == 1 for day in days):
        times, unit = np.array([12.0 * day.year + day.month for day in days]), "month"
        times, unit = (times / 12, "year") if np.ptp(times) >= 24 else (times, unit)
    else:
        times, unit = np.array([float(day.toordinal()) for day in days]), "day"
    return Occasions(np.arange(len(headers)), tuple(headers), times, unit)


def of_column(name: str, texts: Sequence[str], rows: int) -> Occasions:
    """From the distinct times in a column. Dates in a yearly field season are one occasion, unless
    they are few and each has many of the `rows`, as sessions of trapping have."""
    found = _in_order(texts, unit_of(name, texts))
    are_sessions = len(texts) <= _MOST_SESSIONS and rows >= _CATCH_OF_A_SESSION * len(texts)
    if are_dates(texts) and not are_sessions and (seasons := _by_season(found)):
        return seasons
    limits.at_most(
        len(found.labels),
        limits.OCCASIONS,
        f"occasions in the column {name}",
        "Add a column that numbers the sessions, and name it with --time-column.",
    )
    return found


def at_their_dates(sessions: Occasions, of_row: Array, dates: Array) -> Occasions:
    """Numbered sessions, each at the mean of its rows' `dates`, which are in years."""
    means = np.bincount(of_row, dates) / np.bincount(of_row)
    if (np.diff(means) <= 0).any():
        return sessions
    times, unit = _in_a_fitting_unit(means)
    return sessions._replace(times=times, unit=unit)


def _in_a_fitting_unit(years: Array) -> tuple[Array, str]:
    """Survival per year would say little of a short study."""
    span = years[-1] - years[0]
    unit = "year" if span > 1.9 else "month" if span > 1 / 6 else "day"
    return (years if unit == "year" else (years - years[0]) / YEARS_IN[unit]), unit


def _in_order(texts: Sequence[str], unit: str | None) -> Occasions:
    times = as_times(texts)
    if all(re.fullmatch(r"\d\d?", text) for text in texts) and _crosses_a_century(times):
        times = np.where(times < 50, times + 100, times)
    times, first, position = np.unique(times, return_index=True, return_inverse=True)
    labels = tuple(texts[int(k)] for k in first)
    if are_dates(texts):
        times, unit = _in_a_fitting_unit(times)
    return Occasions(position, labels, times, unit or ("year" if 1700 < times[0] < 2200 else None))


def _crosses_a_century(times: Array) -> bool:
    """As the years 98, 99, 00 and 01 do."""
    return bool(times.max() >= 97 and times.min() <= 2 and not ((times > 35) & (times < 70)).any())


def _by_season(dates: Occasions) -> Occasions | None:
    """The season is the shortest part of the year that has nearly all the dates. It may span the
    new year, and is named after the year in which it starts."""
    if dates.unit != "year":
        return None
    within = np.sort(dates.times % 1)
    most = round(_IN_SEASON * len(within))
    lengths = np.concatenate([within, within + 1])[most - 1 :][: len(within)] - within
    length, opening = lengths.min(), within[lengths.argmin()]
    from_the_middle = dates.times - opening - length / 2
    years, position = np.unique(np.round(from_the_middle), return_inverse=True)
    if length > _LONGEST_SEASON or not FEWEST_OCCASIONS <= len(years) < len(dates.labels):
        return None
    text = (
        f"The {len(dates.labels):,} dates fall in a yearly field season of about "
        f"{brief(12 * length, 2)} months, so each season is one occasion. For other occasions, "
        "name a column of them with --time-column."
    )
    notes = [note("occasions", text)]
    if len(strays := np.flatnonzero(np.abs(from_the_middle - years[position]) > length / 2 + 0.1)):
        text = (
            f"Some dates are outside the field season, and count for the nearest one: "
            f"{listed((dates.labels[int(k)] for k in strays), 4)}. Check them."
        )
        notes.append(warning("stray-dates", text))
    labels = tuple(str(int(year)) for year in years)
    return Occasions(position[dates.position], labels, years, "year", tuple(notes))
