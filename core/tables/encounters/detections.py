"""A row for each detection, with the animal and the time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, located, quoted
from ...report.notes import Note, note, warning
from ...report.words import brief
from ..cleaning import level_numbers, rows_named
from ..conditions import plain
from ..times import as_times
from . import occasions, roles
from .columns import coded, filled, states_in, texts_in
from .encounters import Encounters

_DEATH = re.compile(r"(found[ _])?dead|died|death|recover(ed|y)|shot|killed|muerto|mort|tot", re.I)


class Times(NamedTuple):
    """The distinct `texts` of some `columns`, and which of them each row has."""

    codes: Array
    texts: list[str]
    columns: tuple[str, ...]


class Timing(NamedTuple):
    """The occasions, which of them each row is in, and the columns that tell."""

    occasions: occasions.Occasions
    of_row: Array
    columns: tuple[str, ...]


def from_detections(frame: pd.DataFrame, unit: Sequence[str], times: Sequence[str]) -> Encounters:
    """`times` are the columns that could be the occasions, the likeliest first. An animal's traits
    are the first that were recorded for it."""
    for name in unit:
        filled(frame, name)
    timed, occasion, used = _timing(frame, times)
    others = [name for name in frame.columns if name not in (*unit, *used, *times)]
    _refuse_recoveries(frame, others)
    says_seen = roles.detected_column(others, partial(texts_in, frame))
    is_seen = states_in(frame, says_seen) == roles.SEEN if says_seen else np.ones(len(frame), bool)
    animal = frame.groupby(list(unit), observed=True, sort=False).ngroup().to_numpy()
    seen = np.zeros((animal.max() + 1, len(timed.labels)), dtype=bool)
    seen[animal[is_seen], occasion[is_seen]] = True
    order = np.lexsort((occasion, ~is_seen, animal))
    in_order = frame.iloc[order].filter([name for name in others if name != says_seen])
    by_animal = in_order.groupby(animal[order])
    traits = by_animal.first().set_axis(in_order.index[np.unique(animal[order], True)[1]])
    changing = tuple(name for name in traits if (by_animal[name].nunique() > 1).any())
    which = f"Each row in which {says_seen} is 1" if says_seen else "Each row"
    text = (
        f"{which} was read as a detection of one {'/'.join(unit)}, at the occasion in "
        f"{' and '.join(used)} (change with --id and --time-column)."
    )
    if repeats := int(is_seen.sum() - seen.sum()):
        text += f" Detections at one occasion count once, so {repeats:,} rows add nothing."
    notes = (note("detections", text), *timed.notes)
    return Encounters(
        seen, np.ones(len(seen)), traits, timed.labels, timed.times, timed.unit, changing, notes
    )


def _timing(frame: pd.DataFrame, times: Sequence[str]) -> Timing:
    """A column that is the only one on offer is taken. Else sessions come first, unless they are
    numbered anew in each year; then dates, unless they are too many; then the years."""
    calendar = _calendar(frame)
    years = next(filter(roles.is_year_column, frame.columns), "")
    dates = as_times(calendar.texts)[calendar.codes] if calendar else None
    name = times[0]
    if len(times) > 1 and not _are_sessions(frame, name, dates, years):
        with suppress(InputError):
            if calendar:
                return _timed(calendar, len(frame))
        name = years or name
    found = _timed(Times(*filled(frame, name), (name,)), len(frame))
    if calendar is None or dates is None or calendar.columns == (name,):
        return found
    timed = found.occasions
    timed = timed if timed.unit else occasions.at_their_dates(timed, found.of_row, dates)
    notes = (*timed.notes, *_on_long_occasions(name, found.of_row, dates))
    return found._replace(occasions=timed._replace(notes=notes))


def _timed(times: Times, rows: int) -> Timing:
    with located(f"column {times.columns[-1]}"):
        found = occasions.of_column(times.columns[-1], times.texts, rows)
    return Timing(found, found.position[times.codes], times.columns)


def _are_sessions(frame: pd.DataFrame, name: str, dates: Array | None, years: str) -> bool:
    """Whether a column numbers the sessions of the whole study."""
    if not roles.is_session_column(name):
        return False
    if dates is None and years:
        dates = np.append(level_numbers(texts_in(frame, years)), np.nan)[coded(frame, years)[0]]
    if dates is None:
        return True
    first, last = np.sort(_ends(coded(frame, name)[0], dates))
    return bool((first[1:] >= last[:-1]).all())


def _calendar(frame: pd.DataFrame) -> Times | None:
    """Each row's date, from a column of dates or from those of the year and the month. None unless
    every row has one."""
    names = list(frame.columns)
    if name := roles.date_column(names, partial(texts_in, frame)):
        codes, texts = coded(frame, name)
        is_whole = (codes >= 0).all() and all(re.match(r"\d{4}-\d\d", text) for text in texts)
        return Times(codes, texts, (name,)) if is_whole else None
    year, month = next(filter(roles.is_year_column, names), ""), roles.month_column(names)
    if not (year and month):
        return None
    (year_codes, years), (month_codes, months) = coded(frame, year), coded(frame, month)
    numbers = list(map(occasions.month_number, months))
    are_years = all(re.fullmatch(r"\d{4}", text) for text in years)
    if None in numbers or not are_years or min(year_codes.min(), month_codes.min()) < 0:
        return None
    pairs, codes = np.unique(year_codes * len(months) + month_codes, return_inverse=True)
    places = (divmod(int(pair), len(months)) for pair in pairs)
    return Times(codes, [f"{years[y]}-{numbers[m]:02}" for y, m in places], (year, month))


def _ends(of_row: Array, dates: Array) -> Array:
    """The first dates of the occasions, and their last dates."""
    return np.array(pd.Series(dates).groupby(of_row).agg(["min", "max"])).T


def _on_long_occasions(name: str, of_row: Array, dates: Array) -> Iterator[Note]:
    first, last = _ends(of_row, dates)
    span = float(np.quantile(last - first, 0.75))
    if len(first) > 1 and span > 0.6 * np.median(np.diff(first + last) / 2):
        text = (
            f"The dates within one {name} span about {brief(12 * span, 2)} months. An occasion "
            "should be short beside the interval to the next, or survival is biased. Name a column "
            "of dates or of shorter sessions with --time-column."
        )
        yield warning("long-occasions", text)


def _refuse_recoveries(frame: pd.DataFrame, names: Sequence[str]) -> None:
    for name in names:
        codes, texts = coded(frame, name)
        is_a_flag = plain(name) in ("dead", "died", "alive") and roles.is_binary(texts)
        death = roles.UNSEEN if plain(name) == "alive" else roles.SEEN
        for code, text in enumerate(texts):
            if roles.state_of(text) == death if is_a_flag else _DEATH.fullmatch(text):
                raise InputError(
                    f"{name} is {quoted(text)} in {rows_named(frame.index[codes == code].tolist())}"
                    ". popterm fits only live recaptures, and no dead recoveries. Leave those rows "
                    f"out with --where '{name}!={text}'."
                )
