"""New columns by formula, with `next(x)` reaching to the following census of the same unit."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, located, unknown
from ..fields import assignment
from ..formulas.parser import parse
from ..report.durations import StepLength
from ..report.notes import Note, warning
from .cleaning import levels_of, numbers, rows_named
from .conditions import column_named, matching, plain
from .headers import TIME_HEADERS
from .times import as_times, gap_length

# A difference of rates that should be zero must not turn negative by rounding.
_ROUNDING = 1e-15


class Censuses:
    """Pairs each row with the next census of its unit.

    Once they are paired, `usual_gap` is the step between censuses, where the times tell it, and
    `repeats_units` whether any unit gives more than one transition.
    """

    def __init__(self, frame: pd.DataFrame, unit: Sequence[str], time: str | None) -> None:
        self.frame, self.unit, self.time = frame, unit, time
        self.notes: list[Note] = []
        self.usual_gap: StepLength | None = None
        self.repeats_units = False

    def _time_column(self) -> str:
        columns = list(self.frame.columns)
        if self.time:
            return column_named(self.time, columns)
        likely = [name for name in columns if plain(name) in TIME_HEADERS]
        if len(likely) != 1:
            raise InputError("next() needs the order of the censuses. Name it with --time-column.")
        return likely[0]

    @cached_property
    def following(self) -> Array:
        """The position of each row's next census; -1 after the last, or before a skipped one."""
        frame, time = self.frame, self._time_column()
        keys = [column_named(name, list(frame.columns)) for name in self.unit]
        for name in (*keys, time):
            if len(blank := frame.index[frame[name].isna().to_numpy()]):
                raise InputError(
                    f"{name} is missing in {rows_named(blank.tolist())}, so next() cannot place it."
                )
        column: Any = frame[time]
        codes, levels = levels_of(
            column.cat.remove_unused_categories() if column.dtype == "category" else column
        )
        with located(f"column {time}"):
            times = as_times(levels)[codes]
        units = (
            frame.groupby(keys, observed=True).ngroup().to_numpy() if keys else np.zeros(len(frame))
        )
        order = np.lexsort((times, units))
        same_unit = units[order][1:] == units[order][:-1]
        earlier, later = order[:-1][same_unit], order[1:][same_unit]
        self._refuse_duplicates(earlier, later, times, keys, time)
        skipped = _skipped(times, earlier, later, len(set(units.tolist())))
        self._note_gaps(earlier, later, skipped, times, keys)
        following = np.full(len(frame), -1)
        following[earlier[~skipped]] = later[~skipped]
        if len(gaps := np.sort((times[later] - times[earlier])[~skipped])):
            self.usual_gap = gap_length(float(gaps[(len(gaps) - 1) // 2]), time, levels)
            self.repeats_units = len(gaps) > len(np.unique(units[earlier[~skipped]]))
        return following

    def _described(self, position: int, keys: Sequence[str]) -> str:
        return ", ".join(f"{key}={self.frame[key].iloc[position]}" for key in keys)

    def _refuse_duplicates(
        self, earlier: Array, later: Array, times: Array, keys: list[str], time: str
    ) -> None:
        twice = np.flatnonzero(times[earlier] == times[later])
        if len(twice):
            first, second = int(earlier[twice[0]]), int(later[twice[0]])
            more = f" (and {len(twice) - 1} more such pairs)" if len(twice) > 1 else ""
            raise InputError(
                f"rows {self.frame.index[first]} and {self.frame.index[second]} are a duplicated "
                f"census of {self._described(first, [*keys, time])}{more}. Drop one, or name all "
                "the columns that tell units apart with --id."
            )

    def _note_gaps(
        self, earlier: Array, later: Array, skipped: Array, times: Array, keys: list[str]
    ) -> None:
        if skipped.any():
            rows = self.frame.index[earlier[skipped]].tolist()
            unit = self._described(int(earlier[skipped][0]), keys)
            first = f" (first: {unit})" if unit else ""
            text = (
                f"A census is skipped after {rows_named(rows)}{first}, so no rate is calculated "
                "across the gap."
            )
            self.notes.append(warning("skipped-census", text))
        gaps = (times[later] - times[earlier])[~skipped]
        if len(gaps) and gaps.max() > 1.4 * gaps.min():
            rows = self.frame.index[earlier[~skipped][gaps > 1.4 * gaps.min()]].tolist()
            text = f"The censuses are unevenly spaced: the gap is longer after {rows_named(rows)}."
            self.notes.append(warning("uneven-censuses", text))

    def next(self, values: Any) -> Array:
        spread = np.broadcast_to(values, len(self.frame))
        return np.where(self.following >= 0, spread[self.following], np.nan)


def _skipped(times: Array, earlier: Array, later: Array, units: int) -> Array:
    """A pair skips a census where most units were counted in between, or where its gap is at
    least twice the gap that most pairs have."""
    if not len(earlier):
        return np.zeros(0, dtype=bool)
    moments, counts = np.unique(times, return_counts=True)
    common = moments[counts > units / 2]
    between = np.searchsorted(common, times[later]) > np.searchsorted(
        common, times[earlier], "right"
    )
    gaps = times[later] - times[earlier]
    usual = np.sort(gaps)[(len(gaps) - 1) // 2]
    regular = (np.abs(gaps / usual - 1) < 0.15).mean() > 0.5
    return between | (regular & (gaps > 1.8 * usual))


def column_values(
    frame: pd.DataFrame, names: Sequence[str], constants: Mapping[str, Any]
) -> dict[str, Any]:
    """What each name in a formula stands for: a column, or else a parameter."""
    columns, values = list(frame.columns), {}
    for name in names:
        if name in constants and name not in columns:
            values[name] = constants[name]
            continue
        column = name if name in columns else matching(name, columns)
        if column is None:
            raise unknown("column", name, [*columns, *constants])
        values[name] = numbers(frame, column)
    return values


def with_rates(
    frame: pd.DataFrame, rates: Sequence[str], censuses: Censuses, constants: Mapping[str, float]
) -> tuple[pd.DataFrame, Array, list[Note]]:
    """The frame with the new columns, which rows have no next census, and notes."""
    frame, notes = frame.copy(deep=False), []
    last = np.zeros(len(frame), dtype=bool)
    for text in rates:
        with located(f"rate {text.partition('=')[0].strip()[:40]}"):
            name, source = assignment(text, "'S=next(Alive) / Alive'")
            formula = parse(source)
            inputs = column_values(frame, formula.names, constants)
            values = np.broadcast_to(formula.evaluate(inputs, {"next": censuses.next}), len(frame))
            # What is undefined although no input is missing came of the arithmetic.
            lacking = np.zeros(len(frame), dtype=bool)
            for column in inputs.values():
                lacking |= np.isnan(column)
            if any(step.what == "next" and step.kind == "call" for step in formula.steps):
                last |= censuses.following < 0
                lacking |= (censuses.following < 0) | (
                    lacking[censuses.following] & ~np.isinf(values)
                )
        if len(broken := frame.index[~np.isfinite(values) & ~lacking]):
            undefined = (
                f"{name} divides by a zero count, or is otherwise undefined, in "
                f"{rows_named(broken.tolist())}. It counts as missing there."
            )
            notes.append(warning("undefined-rate", undefined))
        values = np.where((values > -_ROUNDING) & (values <= 0), 0, values)
        frame[name.strip("`")] = np.where(np.isfinite(values), values, np.nan)
    return frame, last, [*censuses.notes, *notes]
