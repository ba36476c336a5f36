"""A table as a series of counts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, located
from ..words import brief
from .cleaning import levels_of, numbers, rows_named
from .conditions import COUNT_HEADERS, column_named, plain
from .times import TIME_HEADERS, as_times


class Counts(NamedTuple):
    """In order of time. Dates are decimal years."""

    times: Array
    counts: Array
    time_name: str
    notes: list[str]


def series_columns(columns: Sequence[str], time: str, count: str) -> tuple[str, str] | None:
    """The columns of time and count: those named, else by their headers, else the only two."""

    def by_header(headers: Sequence[str]) -> str | None:
        words = {name: (plain(name), plain(name.split("(")[0])) for name in columns}
        return next((name for header in headers for name in columns if header in words[name]), None)

    when = column_named(time, columns) if time else by_header(TIME_HEADERS)
    number = column_named(count, columns) if count else by_header(COUNT_HEADERS)
    if len(columns) == 2:
        when = when or next(name for name in columns if name != number)
        number = number or next(name for name in columns if name != when)
    return (when, number) if when and number and when != number else None


def counts_of(frame: pd.DataFrame, time: str, count: str) -> Counts:
    values, rows = numbers(frame, count), frame.index.to_numpy()
    known = ~np.isnan(values)
    notes = [f"No count in {rows_named(rows[~known])}: taken as a gap."] * (not known.all())
    column: Any = frame[time]
    codes, levels = levels_of(column)
    values, rows, codes = values[known], rows[known], codes[known]
    if (codes < 0).any():
        raise InputError(f"{time} is missing in {rows_named(rows[codes < 0])}. Fill it in.")
    used, codes = np.unique(codes, return_inverse=True)
    with located(f"column {time}"):
        times = as_times([levels[code] for code in used])[codes]
    if (faulty := ~(np.isfinite(values) & (values > 0))).any():
        raise InputError(
            f"the count in {rows_named(rows[faulty])} ({time} {brief(times[faulty][0], 7)}) is "
            f"{brief(values[faulty][0])}. Growth from a zero count is undefined: leave that census "
            f"out, with --where '{count}>0'."
        )
    order = np.argsort(times, kind="stable")
    times, values, rows = times[order], values[order], rows[order]
    for k in np.flatnonzero(np.diff(times) == 0).tolist():
        raise InputError(
            f"{time} {brief(times[k], 7)} is repeated, in rows {rows[k]} and {rows[k + 1]}. Give "
            "one count for each time, or pick one population with --where."
        )
    if len(times) < 3:
        raise InputError(f"a trend needs at least 3 counts, and there are {len(times)}.")
    return Counts(times, values, time, notes)
