"""The point in a range at which a value is highest or lowest."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..analyses.judging import unlike_judging_notes
from ..arrays import Array
from ..errors import InputError
from ..models.abilities import actions_of
from ..monitor import Monitor
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief, opening
from .ranges import Axis, Subject, Target, chosen_target
from .vary import Outcome, vary

# Half of the 1/2000 of the range that is promised, since the best may lie on either side.
_FINEST = 1 / 4000
_EQUAL = 1e-10
# The values in the first scan, and in each closer look, for an analysis that takes many at once,
# for one that takes them singly, and for a simulation.
_AT_ONCE, _SINGLY, _SIMULATED = (101, 15), (33, 5), (9, 5)
_MOST_LOOKS = 12


@dataclass
class _Curve:
    """The value at each point that was tried, NaN where it is undefined or cannot be. `sign` is 1
    where higher is better, and -1 where lower is."""

    sign: int
    heights: dict[float, float] = field(default_factory=dict)
    judged_from: list[float] = field(default_factory=list)
    impossible: list[float] = field(default_factory=list)

    def add(self, x: Array, outcome: Outcome, name: str) -> None:
        found = outcome.values.get(name, np.full(len(x), np.nan))
        heights = np.where(outcome.impossible, np.nan, found.astype(float))
        self.heights |= zip(x.tolist(), heights.tolist(), strict=True)
        self.judged_from += list(outcome.values.get("judged_from", ()))
        self.impossible += x[outcome.impossible].tolist()

    @property
    def arrays(self) -> tuple[Array, Array]:
        x, y = np.array(sorted(self.heights.items())).T
        return x, y

    @property
    def best(self) -> int:
        """Its place among the `arrays`. Of equals, it is the first."""
        merits = np.nan_to_num(self.sign * self.arrays[1], nan=-np.inf)
        return int((merits >= merits.max() - _EQUAL * abs(merits.max())).argmax())


def optimise(
    subject: Subject, bracket: Axis, sign: int, target: Target | None, monitor: Monitor
) -> Report:
    """The report at the best point, with the value `solution` and the curve that was searched.

    The range is scanned, and then the stretch around the best point so far, ever more closely. Over
    draws, the best is that at the estimates, or that of a simulation's pooled result.
    """
    searched = subject if subject.analysis.pooled else replace(subject, drawing=None)
    curve, value = _searched(searched, bracket, sign, target, monitor.part(0, 2))
    (x, y), best = curve.arrays, curve.best
    report = subject.at({bracket.name: x[best]}).run(monitor.part(1, 2))
    what, word = subject.spoken(value, [bracket.name]), "highest" if sign > 0 else "lowest"
    chart = LineChart(
        f"{what} as {bracket.name} changes",
        (Series(what, x, y), Series(word, x[[best]], y[[best]], "points")),
        bracket.name,
        uprights=((f"{word} at {brief(x[best])}", float(x[best])),),
    )
    reading = (
        f"{opening(what, subject.model.parameters)} is {word} at {bracket.name} = "
        f"{brief(x[best], 3 if _is_simulated(subject) else 4)}, where it is {brief(y[best])}."
    )
    return replace(
        report,
        reading=f"{reading} {_on_the_margin(subject, curve, value) or report.reading}",
        values={"solution": float(x[best]), **report.values},
        tables={**report.tables, "curve": Table.of("Curve", x, {value: y}, corner=bracket.name)},
        views=(View("Curve", (chart,)), *report.views),
        notes=(*_notes(subject, bracket, curve, what), *report.notes),
    )


def _is_simulated(subject: Subject) -> bool:
    return "seed" in subject.analysis.declared


def _searched(
    subject: Subject, bracket: Axis, sign: int, target: Target | None, monitor: Monitor
) -> tuple[_Curve, str]:
    analysis, (low, high) = subject.analysis, bracket.values.tolist()
    is_batched = bool(analysis.swept or analysis.batch) and subject.is_own(bracket.name)
    first, later = _SIMULATED if _is_simulated(subject) else _AT_ONCE if is_batched else _SINGLY
    is_whole, curve = subject.is_whole(bracket.name), _Curve(sign)

    def untried(start: float, end: float, count: int) -> Array:
        spaced = np.linspace(start, end, count).tolist()
        points = {float(round(one) if is_whole else f"{one:.12g}") for one in spaced}
        return np.array(sorted(points - curve.heights.keys()))

    x = untried(low, high, first)
    outcome = vary(subject, [Axis(bracket.name, x)], monitor.part(0, 2))
    numeric = {name: column for name, column in outcome.values.items() if column.dtype != object}
    value = chosen_target(target, numeric).name
    curve.add(x, outcome, value)
    _require_change(subject.spoken(value, [bracket.name]), bracket, curve)
    for look in range(_MOST_LOOKS):
        tried, best = curve.arrays[0], curve.best
        around = tried[max(0, best - 1) : best + 2]
        x = untried(around[0], around[-1], later)
        if np.diff(around).max() <= _FINEST * (high - low) or not len(x):
            break
        curve.heights |= dict.fromkeys(x.tolist(), np.nan)
        with suppress(InputError):  # the model refuses them all, so they stay undefined
            part = monitor.part(_MOST_LOOKS + look, 2 * _MOST_LOOKS)
            curve.add(x, vary(subject, [Axis(bracket.name, x)], part), value)
    return curve, value


def _require_change(what: str, bracket: Axis, curve: _Curve) -> None:
    y, (low, high) = curve.arrays[1], map(brief, bracket.values.tolist())
    known, span = y[np.isfinite(y)], f"with {bracket.name} from {low} to {high}"
    if len(known) and np.ptp(known) > _EQUAL * np.abs(known).max():
        return
    course = f"is {brief(known.item(0))}" if len(known) else "is undefined"
    course += " or undefined" if 0 < len(known) < len(y) else ""
    mend = "Widen the range, or choose another --target."
    if what == "yield":
        mend = (
            "A yield needs a harvest in every step (--action) and something that limits growth, "
            "such as --density."
        )
    raise InputError(f"{what} never changes: {span} it {course} throughout. {mend}")


def _on_the_margin(subject: Subject, curve: _Curve, value: str) -> str:
    """The greatest yield of a quota lies at the edge of a collapse."""
    y, best = curve.arrays[1], curve.best
    actions = actions_of(subject.model)
    has_quota = any(one.do == "harvest" and one.amount_key == "number" for one in actions)
    if not (value == "yield" and curve.sign > 0 and has_quota):
        return ""
    if not (y[max(0, best - 1) : best + 2] < 0.99 * y[best]).any():
        return ""
    return "A quota at this level has no margin: a little more, or one bad year, starts a collapse."


def _notes(subject: Subject, bracket: Axis, curve: _Curve, what: str) -> Iterator[Note]:
    (x, y), best, name = curve.arrays, curve.best, bracket.name
    if best in (0, len(x) - 1):
        text = (
            f"The best is at the {'high' if best else 'low'} end of the range, {name} = "
            f"{brief(x[best])}. If {name} can go further, widen the range: a better may lie beyond."
        )
        yield warning("end-of-range", text)
    if len(missing := x[np.isnan(y)]):
        why = "takes a survival past 1" if curve.impossible else f"gives no value of {what}"
        text = (
            f"Part of the range {why}, between {name} = {brief(missing[0])} and "
            f"{brief(missing[-1])}. The best is that of the rest."
        )
        yield warning("no-result", text)
    if name.replace("-", "_") != "judge_from":
        yield from unlike_judging_notes(curve.judged_from)
    if _is_simulated(subject):
        text = "The solution carries the simulation's own error; more runs sharpen it."
        yield note("solution", text)
    elif subject.drawing:
        text = f"The solution is the best at the estimates. The intervals hold {name} there."
        yield note("solution", text)
