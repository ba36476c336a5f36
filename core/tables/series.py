"""A table as a series of counts."""

import re
from collections.abc import Iterator, Sequence
from shlex import quote
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, listed, located
from ..formulas.parser import as_name
from ..report.durations import unit_in
from ..report.notes import Note, note, warning
from ..report.words import brief
from .cleaning import level_numbers, levels_of, numbers, rows_named
from .conditions import column_named, plain
from .headers import COUNT_HEADERS, TIME_HEADERS
from .times import as_times, unit_of


class Counts(NamedTuple):
    """The counts above zero, in order of time. Dates are decimal years.

    `unit` is that of the times, where it is known. `extinct_at` is the first of the zeros that end
    the series, where they mean extinction.
    """

    times: Array
    counts: Array
    time_name: str
    unit: str | None
    extinct_at: float | None
    notes: list[Note]


def series_columns(frame: pd.DataFrame, time: str, count: str) -> tuple[str, str] | None:
    """The columns of time and count: those named, else by their headers, else the only two.
    Beside the times, the only other column of numbers holds the counts."""
    columns = list(frame.columns)
    when = column_named(time, columns) if time else next(_headed(columns, TIME_HEADERS), None)
    if len(columns) > 2:
        columns = [name for name in columns if name == when or not _numbers_rows(frame, name)]
    likely = (name for name in _headed(columns, COUNT_HEADERS) if _holds_counts(frame, name, when))
    number = column_named(count, list(frame.columns)) if count else next(likely, None)
    if len(columns) == 2:
        others = [name for name in columns if name != number]
        years = (name for name in others if _holds_years(frame, name))
        when = when or next(years, None) or (others[0] if _may_be_times(frame, others[0]) else None)
        if when is None:
            return None
        other = next(name for name in columns if name != when)
        number = number or (other if _holds_counts(frame, other, None) else None)
    elif when and not number:
        numeric = [name for name in columns if name != when and _starts_with_numbers(frame, name)]
        is_alone = len(numeric) == 1 and _holds_counts(frame, numeric[0], when)
        number = numeric[0] if is_alone and not any(_headed(columns, COUNT_HEADERS)) else None
    return (when, number) if when and number and when != number else None


def _headed(columns: Sequence[str], headers: Sequence[str]) -> Iterator[str]:
    words = {name: (plain(name), plain(name.split("(")[0])) for name in columns}
    return (name for header in headers for name in columns if header in words[name])


def _values(frame: pd.DataFrame, name: str) -> Array:
    """NaN for what is no number."""
    codes, levels = levels_of(frame[name])  # pyright: ignore[reportArgumentType]
    return np.append(level_numbers(levels), np.nan)[codes]


def _starts_with_numbers(frame: pd.DataFrame, name: str) -> bool:
    """Also where they are ranges, such as 120-130, or have remarks."""
    levels = levels_of(frame[name])[1]  # pyright: ignore[reportArgumentType]
    return 2 * sum(bool(re.match(r"[~<>≈c. ]*\d", level)) for level in levels) > len(levels)


def _numbers_rows(frame: pd.DataFrame, name: str) -> bool:
    is_first = name == frame.columns[0] and len(frame) > 2
    return is_first and np.array_equal(_values(frame, name), np.arange(1, len(frame) + 1))


def _holds_years(frame: pd.DataFrame, name: str) -> bool:
    values = _values(frame, name)
    return bool(values.min() > 1700 and values.max() < 2200 and (np.diff(values) > 0).all())


def _may_be_times(frame: pd.DataFrame, name: str) -> bool:
    """Numbers that go up and down are counts of another population, unless they are shuffled
    years or steps."""
    values = _values(frame, name)
    known = values[~np.isnan(values)]
    if 2 * len(known) <= len(values):
        return True
    steps, gaps = np.diff(known), np.diff(np.unique(known))
    are_years = known.min() > 1700 and known.max() < 2200 and np.median(gaps) <= 5
    is_regular = len(gaps) > 1 and 2 * (gaps == gaps.min()).sum() > len(gaps)
    return bool((steps >= 0).all() or (steps <= 0).all() or are_years or is_regular)


def time_notes(counts: Counts) -> list[Note]:
    """For a column of times that nobody named, and that could as well hold counts."""
    times, name = counts.times, counts.time_name
    is_plain = counts.unit or any(_headed([name], TIME_HEADERS))
    are_years = times[0] > 1700 and times[-1] < 2200
    if is_plain or are_years or 2 * len(np.unique(np.diff(times).round(9))) <= len(times):
        return []
    text = (
        f"{name} was taken for the times, though its gaps are uneven. If that is right, give "
        f"--column {quote(f'time={name}')}. If it holds counts too, read one column with --range."
    )
    return [warning("time-column", text)]


def _holds_counts(frame: pd.DataFrame, name: str, time: str | None) -> bool:
    """Not words, and not the numbers of populations that each have a run of the same times."""
    values = _values(frame, name)[frame[name].notna().to_numpy()]
    if not len(values) or np.isnan(values).mean() > 0.5:
        return False
    repeats = time is not None and bool(frame[time].duplicated().any())
    return not (repeats and plain(name).startswith("pop") and 3 * len(set(values)) <= len(values))


def choice_notes(frame: pd.DataFrame, time: str, count: str) -> list[Note]:
    """For a column of counts that nobody named: a refusal of logarithms, and a note on the other
    columns of numbers, which is a warning where one of them could be meant."""
    if re.match(r"(ln|log)(10|e)?(\b|_|(?-i:[A-Z]))", count, re.I):
        undone = "10^" if "10" in count else "exp"
        raise InputError(
            f"{count} looks like a logarithm, and a trend needs the counts. Add --rate "
            f"{quote(f'N={undone}({as_name(count)})')} --column count=N."
        )
    others = [name for name in frame.columns if name not in (time, count)]
    others = [n for n in others if _holds_counts(frame, n, time) and not _numbers_rows(frame, n)]
    rivals = next(_headed(others, COUNT_HEADERS), None) or (count == "n" and others)
    text = (
        f"The counts are read from {count}, not from {listed(others, 4)}. To use another column, "
        "give --column count=NAME."
    )
    if not others and not any(_headed([count], COUNT_HEADERS)):
        return [note("count-column", f"The column {count} was taken for the counts.")]
    return [note("count-column", text, warn=bool(rivals))] if others else []


def counts_of(frame: pd.DataFrame, time: str, count: str, zeros: str | None) -> Counts:
    values, rows = numbers(frame, count), frame.index.to_numpy()
    known = ~np.isnan(values)
    gaps = note(
        "gap", f"There is no count in {rows_named(rows[~known])}, so it is treated as a gap."
    )
    notes = [] if known.all() else [gaps]
    column: Any = frame[time]
    codes, levels = levels_of(column)
    if len(known) and known.any() and not (known[-1] or codes[-1] < codes[known].max()):
        text = (
            f"There is no count for {time} {levels[codes[-1]]}, so every forecast starts at the "
            f"last count, of {levels[codes[known].max()]}, and its steps are counted from there."
        )
        notes.append(warning("last-count", text))
    values, rows, codes = values[known], rows[known], codes[known]
    if (codes < 0).any():
        raise InputError(f"{time} is missing in {rows_named(rows[codes < 0])}. Fill it in.")
    used, codes = np.unique(codes, return_inverse=True)
    with located(f"column {time}"):
        times = as_times([levels[code] for code in used])[codes]
    if (faulty := ~(np.isfinite(values) & (values >= 0))).any():
        raise InputError(
            f"the count in {rows_named(rows[faulty])} ({time} {brief(times[faulty][0], 7)}) is "
            f"{brief(values[faulty][0])}. A count is a number, 0 or more: correct it."
        )
    is_short = unit_in(time) == "year" and len(times) > 1 and times.max() < 100
    if is_short and np.diff(np.sort(times)).max() > 50:
        raise InputError(
            f"{time} seems to hold two-digit years that cross a century. Write the years with four "
            "digits."
        )
    order = np.argsort(times, kind="stable")
    times, values, rows = times[order], values[order], rows[order]
    for k in np.flatnonzero(np.diff(times) == 0).tolist():
        raise InputError(
            f"{time} {brief(times[k], 7)} is repeated, in rows {rows[k]} and {rows[k + 1]}. Give "
            f"one count for each time{_one_population(frame, time, count)}."
        )
    seen = values > 0
    at_end = ~np.logical_or.accumulate(seen[::-1])[::-1]
    if not seen.all():
        notes += _on_zeros(rows[~seen], rows[at_end], f"{time} {brief(times[~seen][0], 7)}", zeros)
    if seen.sum() < 3:
        raise InputError(
            f"a trend needs at least 3 counts above 0, and there are {seen.sum()}. Add more, or "
            "make a count model with a growth factor of your own."
        )
    extinct_at = float(times[at_end][0]) if zeros == "extinct" and at_end.any() else None
    return Counts(times[seen], values[seen], time, unit_of(time, levels), extinct_at, notes)


def _one_population(frame: pd.DataFrame, time: str, count: str) -> str:
    """The filter that leaves one count for each time, if a single one does."""
    month = next((name for name in frame.columns if unit_in(name) == "month"), None)
    if month and unit_in(time) == "year":
        joined = quote(f"YYYYMM=100*{as_name(time)}+{as_name(month)}")
        return f", or join year and month with --rate {joined} --column time=YYYYMM"
    for name in (name for name in frame.columns if name not in (time, count)):
        codes, levels = levels_of(frame[name])  # pyright: ignore[reportArgumentType]
        if (
            codes[0] >= 0
            and 3 * len(set(codes)) <= len(codes)
            and not frame.duplicated([name, time]).any()
        ):
            return (
                f", or pick one population, as with --where {quote(f'{name}={levels[codes[0]]}')}"
            )
    return ", or pick one population with --where"


def _on_zeros(rows: Array, final_rows: Array, first: str, meaning: str | None) -> list[Note]:
    """A zero is a population that was missed or one that is gone, and only the user knows which."""
    found = f"the count is 0 in {rows_named(rows)} ({first})"
    if meaning is None and len(final_rows):
        raise InputError(
            f"{found}, and growth to a zero count is undefined. If the population died out, give "
            "--zeros extinct. If it was there but not seen, give --zeros missed."
        )
    if meaning != "missed" and not len(final_rows):
        raise InputError(
            f"{found}, and growth from a zero count is undefined. Later counts are above 0, so "
            "--zeros extinct does not fit: give --zeros missed to leave that census out."
        )
    missed = rows if meaning == "missed" else rows[: len(rows) - len(final_rows)]
    text = (
        f"The count of 0 in {rows_named(missed)} was left out as a census that missed the "
        "population"
    )
    text += (
        ", which lowers the risk." if meaning == "missed" else ", since later counts are above 0."
    )
    if meaning == "missed" and len(final_rows):
        text += " If the population is gone, give --zeros extinct."
    return [warning("missed-zero", text)] if len(missed) else []
