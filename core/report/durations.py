"""Lengths of time: a step is a number and a unit, and sentences speak in real time."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, quoted
from .blocks import Figures, Table, Value
from .words import brief, counted, exact, percent, plural, words_in

DAYS_IN_A_YEAR = 365.25
YEARS_IN = {
    "century": 100.0,
    "decade": 10.0,
    "year": 1.0,
    "month": 1 / 12,
    "fortnight": 14 / DAYS_IN_A_YEAR,
    "week": 7 / DAYS_IN_A_YEAR,
    "day": 1 / DAYS_IN_A_YEAR,
    "hour": 1 / DAYS_IN_A_YEAR / 24,
    "minute": 1 / DAYS_IN_A_YEAR / 1440,
}
_SPELLINGS = {
    "year": "y yr yrs yearly annual año años ano anos an ans année années jahr jahre",
    "month": "mo mos monthly mes meses mês mois monat monate",
    "week": "wk wks weekly semana semanas semaine semaines woche wochen",
    "day": "d daily día días dia dias jour jours tag tage",
    "hour": "h hr hrs hourly hora horas heure heures stunde stunden",
    "minute": "mins",
    "century": "centuries",
}
_UNITS = {
    word: unit
    for unit in YEARS_IN
    for word in (unit, f"{unit}s", *_SPELLINGS.get(unit, "").split())
}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"(?:({_NUMBER})(?: ?/ ?({_NUMBER}))?[- ]*)?([^\W\d].*)")


def unit_named(word: str) -> str | None:
    """The unit of time that a word spells, if any."""
    return _UNITS.get(word.strip().casefold().rstrip("."))


def unit_in(header: str) -> str | None:
    """The unit of time in a header such as `age (days)`, `age_weeks` or `Month`."""
    words = words_in(header)
    # Alone, a letter is a symbol, and these two are as often other words: a marked animal's tag.
    plain = [w for k, w in enumerate(words) if k or (len(w) > 1 and w.lower() not in ("tag", "an"))]
    return next(filter(None, map(unit_named, plain)), None)


@dataclass(frozen=True)
class StepLength:
    """`count` units. A unit that is no known length of time, such as `generation`, has no years."""

    count: float = 1
    unit: str = "year"

    @classmethod
    def parse(cls, text: str) -> "StepLength":
        """`month`, `5 years` or `1/52 year`. What cannot be read is just a step."""
        match = _LENGTH.fullmatch(text.strip())
        divisor = float(match[2] or 1) if match else 0
        if not match or not divisor or not 1e-9 < (count := float(match[1] or 1) / divisor) < 1e9:
            return cls(1, "step")
        word = match[3].removesuffix("s") if match[1] else match[3]
        return cls(count, unit_named(match[3]) or word)

    @classmethod
    def typed(cls, text: str) -> "StepLength":
        """As `parse`, but a likely slip is refused."""
        from difflib import get_close_matches

        length = cls.parse(text)
        if length.unit == "step" and "step" not in text:
            raise InputError(f"{quoted(text)} is not a length of time. Write month, or 5 years.")
        near = get_close_matches(length.unit.casefold(), YEARS_IN, n=1, cutoff=0.74)
        if length.years is None and near:
            raise InputError(f"unknown unit {quoted(length.unit)}. Did you mean '{near[0]}'?")
        return length

    @property
    def years(self) -> float | None:
        return self.count * YEARS_IN[self.unit] if self.unit in YEARS_IN else None

    @property
    def text(self) -> str:
        """As `parse` reads it back."""
        return self.unit if self.count == 1 else f"{exact(self.count)} {plural(self.unit)}"

    def matches(self, other: "StepLength") -> bool:
        """Whether they are one length, give or take the calendar."""
        if self.years is None or other.years is None:
            return self == other
        return math.isclose(self.years, other.years, rel_tol=0.02)

    @property
    def spoken(self) -> "StepLength":
        """A part of a unit as people say it: 0.25 years is 3 months, and 1/365 year is a day."""
        if self.years is None or self.count >= 1:
            return self
        for unit in ("month", "week", "day", "hour", "minute"):
            count = self.years / YEARS_IN[unit]
            if math.isclose(count, round(count), rel_tol=0.005):
                return StepLength(round(count), unit)
            if count > 1 and unit in ("day", "hour"):
                return StepLength(count, unit)
        return self

    def __str__(self) -> str:
        spoken = self.spoken
        return spoken.unit if spoken.count == 1 else self.span(1)

    @property
    def per(self) -> str:
        """'a year', 'an hour', 'every 5 years'."""
        unit = self.spoken.unit
        if self.spoken.count != 1:
            return f"every {self}"
        return f"an {unit}" if unit.startswith(("hour", "a", "e", "i", "o")) else f"a {unit}"

    def span(self, steps: float) -> str:
        """So many steps in real time: '58.4 years'."""
        length = float(steps * self.spoken.count)
        whole = length.is_integer() and length < 1e15
        return counted(int(length) if whole else length, self.spoken.unit)

    def yearly(self, growth: Array | float) -> Array:
        """λ per year: λ^(1 / years in a step). NaN where the step's length is unknown."""
        with np.errstate(over="ignore"):
            return np.power(growth, 1 / self.years) if self.years else np.multiply(growth, np.nan)

    def growth_in_words(self, growth: float) -> str:
        """What a growth factor means: 'shrinks 5.5% a year, and halves in 12.3 years'."""
        if growth == 0:
            return "dies out: no individual can replace itself"
        if math.isclose(growth, 1, rel_tol=1e-9):
            return "neither grows nor shrinks"
        span = self.span(math.log(2) / abs(math.log(growth)))
        if growth >= 11:
            return f"grows {brief(growth, 3)}-fold {self.per}, and doubles in {span}"
        if growth > 1:
            return f"grows {percent(growth - 1)} {self.per}, and doubles in {span}"
        return f"shrinks {percent(1 - growth)} {self.per}, and halves in {span}"

    def figures(
        self, values: Mapping[str, Value], labels: Mapping[str, str], times: Collection[str]
    ) -> Figures:
        """Labelled values, with those named in `times` turned from steps into real time."""
        spoken, items = self.spoken, {}
        for name, label in labels.items():
            value = values[name]
            if name in times:
                label = f"{label} ({plural(spoken.unit)})"
                value = value * spoken.count if isinstance(value, int | float) else value
            items[label] = value
        return Figures(items)


@dataclass(frozen=True)
class Timeline:
    """The times of a model's censuses. `start` is in the unit of the step."""

    start: float
    step: StepLength

    @property
    def _tick(self) -> StepLength:
        return self.step if self.start else self.step.spoken

    @property
    def unit(self) -> str:
        return self._tick.unit

    def times(self, steps: int) -> Array:
        count = self._tick.count
        if float(count).is_integer():
            return self.start + np.arange(steps + 1) * int(count)
        return np.round(self.start + np.arange(steps + 1) * count, 9)

    def by_step(self, table: Table) -> Table:
        """A table over time for a program to read: unless the model has a `start`, its rows count
        steps, whatever their length."""
        if self.start or self._tick.count == 1:
            return table
        return replace(table, index=np.arange(len(table.index)), corner="step")
