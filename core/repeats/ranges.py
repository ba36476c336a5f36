"""What to vary, over which values, and toward what target."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..analyses.analysis import Analysis
from ..analyses.judging import judged_period
from ..arrays import Array
from ..errors import InputError, located, quoted, unknown
from ..fields import as_entry, assignment, split_commas
from ..models.actions import TIMING
from ..models.model import Model
from ..monitor import Monitor
from ..report.notes import warning
from ..report.report import Report
from ..report.words import value_in_words
from .draws import Drawing, run_drawn
from .possible import survival_past_one


class Axis(NamedTuple):
    name: str
    values: Array


class Target(NamedTuple):
    """A value of the report, and the level wanted of it, if any."""

    name: str
    level: float | None


@dataclass(frozen=True)
class Subject:
    """An analysis of a model, to be run with some numbers changed. Its seed stays the same.

    `origin` is the model before any was changed. With `drawing`, each run is over the same draws.
    """

    analysis: Analysis
    model: Model
    options: Mapping[str, Any]
    origin: Model | None = None
    drawing: Drawing | None = None

    def option_named(self, name: str) -> str | None:
        """The numeric option that a name means. The model's own names come first."""
        key = name.replace("-", "_")
        option = self.analysis.declared.get(key)
        if self.is_own(name) and self.analysis.has_own_intervals:
            raise InputError(
                f"{self.analysis.name} reports what the records say, so {name} would change "
                "nothing in it. Use pva to see what it does to the risk."
            )
        if self.is_own(name):
            return None
        if option and option.is_numeric:
            return key
        raise unknown("name", name, self.names())

    def names(self) -> list[str]:
        model = self.model
        own = model.names.listed() if model.numeric and not self.analysis.has_own_intervals else ()
        options = self.analysis.options_for(model).items()
        return [*own, *(name for name, option in options if option.is_numeric)]

    def is_own(self, name: str) -> bool:
        """Whether the name is one of the model's numbers."""
        model = self.model
        return model.names.has(name)

    def spoken(self, name: str, varied: Collection[str], judged_from: Iterable[object]) -> str:
        """A value's name, with the time that it is in or over where that would be in doubt.
        `judged_from` has that value of each result spoken of."""
        step = self.model.step_length
        if name in self.analysis.within_steps and "steps" not in varied:
            period = judged_period(self.model.timeline, self.current_option("steps"), judged_from)
            return f"{value_in_words(name)} {period}"
        if name in self.analysis.in_steps and step.years != 1:
            return f"{value_in_words(name)} (in steps of {step.span(1)})"
        return name if name in self.model.parameters else value_in_words(name)

    def current_option(self, key: str) -> Any:
        return getattr(self.analysis.resolve(self.model, self.options), key)

    def is_whole(self, name: str) -> bool:
        key = self.option_named(name)
        if key:
            return self.analysis.declared[key].kind == "integer"
        is_time = name.startswith("action") and name.rpartition("].")[2] in TIMING
        return name == "ages" or (is_time and float(self.model.timeline.times(1)[1]).is_integer())

    def current(self, name: str) -> float:
        """Where a name stands now; NaN where it is not one number."""
        key = self.option_named(name)
        try:
            if key is None:
                return self.model.value(name)
            value = self.current_option(key)
        except InputError:
            return math.nan
        return math.nan if value is None else float(value)

    def at(self, point: Mapping[str, float]) -> "Subject":
        model, options = self.model, dict(self.options)
        for name, value in point.items():
            if key := self.option_named(name):
                options[key] = float(value)
            else:
                model = model.with_value(name, float(value))
        origin = self.origin or self.model
        model = model.with_baseline(model.baseline, stand_in=origin)
        return replace(self, model=model, options=options, origin=origin)

    def run(self, monitor: Monitor) -> Report:
        """A change that takes a survival past 1 brings a warning of the kind `impossible`."""
        if self.drawing:
            report = run_drawn(self.analysis, self.model, self.options, self.drawing, monitor)
        else:
            report = self.analysis.run(self.model, self.options, monitor)
        fault = survival_past_one(self.origin, self.model) if self.origin else ""
        if not fault:
            return report
        others = (note for note in report.notes if note.kind != "excess-survival")
        return replace(
            report, notes=(warning("impossible", f"These values are impossible: {fault}."), *others)
        )


def _number(text: str, model: Model) -> float:
    value = math.inf if text.strip().lower() == "inf" else model.number(as_entry(text), "a value")
    if math.isnan(value):
        raise InputError(f"{quoted(text)} is not a number.")
    return value


def _ends(parts: list[str], model: Model) -> tuple[float, float]:
    low, high = (_number(part, model) for part in parts[:2])
    if not math.isfinite(high - low):
        raise InputError("the ends of a range must be finite. To use inf, list the values.")
    return low, high


def read_axis(text: str, subject: Subject) -> Axis:
    """NAME=LOW:HIGH:COUNT, or NAME=A,B,C."""
    with located(f"--vary {text[:60]}"):
        name, values = assignment(text, "F=0:1:11")
        subject.option_named(name)
        parts = values.split(":")
        if len(parts) == 1:
            return Axis(name, np.array([_number(v, subject.model) for v in split_commas(values)]))
        count = as_entry(parts[-1])
        if len(parts) != 3 or not isinstance(count, int) or count < 2:
            raise InputError(
                f"write LOW:HIGH:COUNT with a count of 2 or more, such as {name}=0:1:11."
            )
        limits.at_most(count, limits.COMBINATIONS, "combinations")
        spaced = np.linspace(*_ends(parts, subject.model), count)
        return Axis(name, np.array([float(f"{value:.15g}") for value in spaced]))


def read_bracket(text: str, subject: Subject, flag: str = "solve") -> Axis:
    """NAME=LOW:HIGH."""
    with located(f"--{flag} {text[:60]}"):
        name, values = assignment(text, "F=0:1")
        subject.option_named(name)
        if values.count(":") != 1:
            raise InputError(f"write the range as LOW:HIGH, such as {name}=0:1.")
        return Axis(name, np.array(sorted(_ends(values.split(":"), subject.model))))


def read_target(text: str | None, model: Model) -> Target | None:
    """VALUE=LEVEL, or VALUE alone."""
    if not text:
        return None
    with located(f"--target {text[:60]}"):
        name, _, level = text.partition("=")
        name = "lambda" if name.strip() == "λ" else name.strip()
        return Target(name, _number(level, model) if level.strip() else None)


def chosen_target(target: Target | None, values: Mapping[str, Any]) -> Target:
    """The target, checked against the names of a report's values, with its usual level."""
    usual = {
        "lambda": 1.0,
        "extinction_probability": 0.1,
        "log_lambda_s": 0.0,
        "R0": 1.0,
        "r": 0.0,
    }
    if not values:
        raise InputError("this analysis has no values to follow. Choose another, such as eigen.")
    known = (n for n in usual if values.get(n) is not None and not np.isnan(values[n]).all())
    name = target.name if target else next(known, next(iter(values)))
    usual |= {"dominant_modulus": 1.0, "lyapunov": 0.0}
    if name not in values:
        raise unknown("value", name, values)
    return Target(name, usual.get(name) if target is None or target.level is None else target.level)
