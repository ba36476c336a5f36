"""The point at which a value meets its target."""

import math
from dataclasses import replace
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from ..analyses.judging import unlike_judging_notes
from ..arrays import Array, ratio
from ..errors import InputError
from ..models.needs import actions_of
from ..monitor import Monitor
from ..options import option_name
from ..report.notes import note, warning
from ..report.report import Report
from ..report.words import brief, opening, percent
from .intervals import interval_table
from .ranges import Axis, Subject, Target, chosen_target
from .vary import vary

_MOST_HALVINGS, _HALVINGS_TO_AN_EDGE = 50, 20
_GRID = 21
# An equilibrium that has vanished counts as one whose modulus is past 1, so that a fold is found.
_FOLD = Target("dominant_modulus", 1.0)
# Nearer to a fold than this share of the range, its two fixed points cannot be told apart.
_NEAREST_TO_A_FOLD = 1e-8


class Unreached(InputError):
    """No value in the range meets the target."""


class _Trial(NamedTuple):
    x: float
    gap: float
    report: Report | None
    has_vanished: bool = False

    @property
    def is_impossible(self) -> bool:
        return any(one.kind == "impossible" for one in (self.report.notes if self.report else ()))


def solve(subject: Subject, bracket: Axis, target: Target | None, monitor: Monitor) -> Report:
    """Over draws, the solution is that at the estimates, and has an interval of its own. Where a
    simulation pools its draws, it is that of the pooled result."""
    if subject.drawing is None or subject.analysis.pooled:
        return _solved(subject, bracket, target, monitor)
    plain = _solved(replace(subject, drawing=None), bracket, target, monitor.part(0, 2))
    # The solution is what the true value has to be, so the error of its estimate plays no part.
    if bracket.name in subject.model.spreads("uncertainty"):
        subject = replace(subject, model=subject.model.with_value(f"{bracket.name}.se", 0))
        if not subject.model.is_uncertain:
            text = f"The solution has no interval, because no rate but {bracket.name} is uncertain."
            return plain.noting([note("certain-solution", text)])
    solution = float(plain.values["solution"] or 0)
    report = subject.at({bracket.name: solution}).run(monitor.part(0, 2))
    target = chosen_target(target, report.values)
    draws = {"solution": _solutions(subject, bracket, target, monitor.part(1, 2)), **report.draws}
    table = interval_table(plain.values, draws)
    low, high = table.data[0, 2:].tolist()
    words = f"95% interval of {bracket.name}: {brief(low)} to {brief(high)}."
    if math.isnan(low):
        unmet = percent(np.isnan(draws["solution"]).mean())
        words = f"In {unmet} of the draws, no value in this range meets the target."
    return replace(
        report.noting(plain.notes),
        reading=f"{plain.reading.partition('. ')[0]}. {words}",
        values=plain.values,
        tables={**report.tables, "intervals": table},
        draws=draws,
    )


def _solutions(subject: Subject, bracket: Axis, target: Target, monitor: Monitor) -> Array:
    """Each draw's first crossing, between the points of a grid, which is then made finer over the
    stretch that holds them all. NaN for a draw that does not cross."""
    ends, solutions = bracket.values, np.empty(0)
    for attempt in range(2):
        x = np.linspace(ends[0], ends[1], _GRID)
        x = np.unique(np.round(x)) if subject.is_whole(bracket.name) else x
        found = vary(subject, [Axis(bracket.name, x)], monitor.part(attempt, 2)).draws[target.name]
        gaps = found - (target.level or 0)
        crosses = gaps[:-1] * gaps[1:] <= 0
        first, each, met = crosses.argmax(axis=0), np.arange(gaps.shape[1]), crosses.any(axis=0)
        before, after = gaps[first, each], gaps[first + 1, each]
        share = np.nan_to_num(ratio(before, before - after))
        solutions = np.where(met, x[first] + share * (x[first + 1] - x[first]), np.nan)
        if not met.any():
            break
        ends = np.array([x[first[met].min()], x[first[met].max() + 1]])
    return solutions


def _solved(subject: Subject, bracket: Axis, target: Target | None, monitor: Monitor) -> Report:
    """The report at the first crossing, with the value `solution`.

    The range is scanned for a change of sign, which bisection then narrows: to rounding error, or
    for a simulation to 1/2000 of the range and 1/200 of the answer. A simulation's answer, like
    that of a value that jumps, is taken on the side that stays below the target.
    """
    name, (low, high) = bracket.name, bracket.values.tolist()
    noisy, whole = "seed" in subject.analysis.declared, subject.is_whole(name)
    scanned, halvings = (5, 9) if noisy else (17, _MOST_HALVINGS)
    faults: list[InputError] = []
    trials: list[_Trial] = []

    def attempt(x: float) -> _Trial:
        nonlocal target
        x = float(round(x)) if whole else x
        part = monitor.part(min(len(trials), scanned + halvings - 1), scanned + halvings)
        part.step(0)
        try:
            report = subject.at({name: x}).run(part)
        except InputError as fault:
            faults.append(fault)
            trials.append(_Trial(x, math.nan, None))
            return trials[-1]
        target = chosen_target(target, report.values)
        if target.level is None:
            raise InputError(f"--solve needs a level to aim at, such as --target {target.name}=1.")
        value = report.values[target.name]
        gap = float(value) - target.level if isinstance(value, int | float) else math.nan
        has_vanished = value is None and target == _FOLD
        trials.append(_Trial(x, 1.0 if has_vanished else gap, report, has_vanished))
        return trials[-1]

    def crossing(a: _Trial, b: _Trial) -> tuple[_Trial, _Trial] | None:
        """A value may meet its target just before it stops being defined, as near a fold."""
        for _ in range(_HALVINGS_TO_AN_EDGE // (4 if noisy else 1)):
            if math.isnan(a.gap) == math.isnan(b.gap) or (whole and abs(b.x - a.x) <= 1):
                break
            known, unknown = (b, a) if math.isnan(a.gap) else (a, b)
            middle = attempt((a.x + b.x) / 2)
            a, b = (middle, unknown) if middle.gap * known.gap > 0 else (known, middle)
        return (a, b) if a.gap * b.gap <= 0 else None

    points = (attempt(x) for x in np.linspace(low, high, scanned).tolist())
    pair = next(filter(None, starmap(crossing, pairwise(points))), None)
    if target is None or target.level is None or len(faults) == len(trials):
        raise faults[0]
    judged_from = [trial.report.values.get("judged_from") for trial in trials if trial.report]
    what = subject.spoken(target.name, [name], judged_from)
    if pair is None:
        what = "lambda" if target.name == "lambda" else what
        raise Unreached(_unreached(bracket, what, target.level, trials))
    below, above = sorted(pair, key=lambda trial: trial.gap)
    spread = above.gap - below.gap
    for done in range(_MOST_HALVINGS):
        if done >= halvings and abs(above.x - below.x) <= abs(above.x + below.x) / 400:
            break
        if (0 in (below.gap, above.gap) and not noisy) or (whole and abs(above.x - below.x) <= 1):
            break
        if above.has_vanished and abs(above.x - below.x) <= _NEAREST_TO_A_FOLD * (high - low):
            break
        middle = attempt((below.x + above.x) / 2)
        if math.isnan(middle.gap):
            break
        below, above = (middle, above) if middle.gap <= 0 else (below, middle)
    jumps = min(-below.gap, above.gap) > 1e-6 * spread
    best = below if jumps or noisy or above.has_vanished or -below.gap <= above.gap else above
    assert best.report is not None
    what, notes = opening(what, subject.model.parameters), []
    if option_name(name) != "judge_from":
        notes += unlike_judging_notes(judged_from)
    if noisy:
        text = "The solution includes simulation error. More runs make it more precise."
        notes.append(note("solution", text))
    elif jumps and not above.has_vanished:
        ends = " to ".join(brief(target.level + trial.gap, 6) for trial in (below, above))
        text = f"{what} jumps from {ends} here, so no value meets the target exactly."
        notes.append(warning("solution", text))
    level, where = brief(target.level), f"{name} = {brief(best.x, 3 if noisy else 6)}"
    if noisy and _counts_individuals(subject, name) and not best.x.is_integer():
        safe = math.ceil(best.x) if below.x > above.x else math.floor(best.x)
        where += f", or {safe} whole individuals"
    reading = f"{what} {'passes' if jumps else '='} {level} at {where}. {best.report.reading}"
    if above.has_vanished:
        reading = f"The equilibrium vanishes at {where}. Just before that: {best.report.reading}"
    if best.is_impossible:
        reading = (
            f"{what} = {level} is out of reach: it would take {where}, which makes a survival "
            "exceed 1."
        )
    return replace(
        best.report.noting(notes),
        reading=reading,
        values={"solution": best.x, **best.report.values},
    )


def _counts_individuals(subject: Subject, name: str) -> bool:
    numbers = (one.fields.get("number") for one in actions_of(subject.model))
    return name in numbers or name.endswith("].number")


def _unreached(bracket: Axis, name: str, level: float, trials: list[_Trial]) -> str:
    reached = [trial.gap + level for trial in trials if not math.isnan(trial.gap)]
    span = (
        f"only runs from {brief(min(reached))} to {brief(max(reached))}"
        if reached
        else "is undefined"
    )
    mend = "Widen the range, or change something else."
    if reached and len(reached) < len(trials):
        mend = "In the rest of that range it is undefined, so change something else."
    if any(trial.is_impossible for trial in trials):
        mend = "Part of that range already makes a survival exceed 1, so change something else."
    return (
        f"{name} never reaches {brief(level)}: with {bracket.name} from {brief(bracket.values[0])} "
        f"to {brief(bracket.values[1])} it {span}. {mend}"
    )
