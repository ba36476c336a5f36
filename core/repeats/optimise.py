"""The point in a range at which a value is highest or lowest."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..analyses.judging import unlike_judging_notes
from ..arrays import Array
from ..errors import InputError
from ..models.needs import actions_of
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief, opening
from .ranges import Axis, Subject, Target, chosen_target
from .vary import Outcome, vary
from .yields import harvest_in_words

# Half of the 1/2000 of the range that is promised, since the best may lie on either side.
_FINEST = 1 / 4000
_EQUAL = 1e-10
# The values in the first scan, and in each closer look, for an analysis that takes many at once,
# for one that takes them singly, and for a simulation.
_AT_ONCE, _SINGLY, _SIMULATED = (101, 15), (33, 5), (9, 5)
_MOST_LOOKS = 12
_NEAR_THE_LOW_END = np.geomspace(1e-6, 1 / 32, 10)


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
    def changes(self) -> bool:
        known = np.array([y for y in self.heights.values() if np.isfinite(y)])
        return bool(len(known) and np.ptp(known) > _EQUAL * np.abs(known).max())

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
    what = subject.spoken(value, [bracket.name], curve.judged_from)
    word = "highest" if sign > 0 else "lowest"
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
    if value == "yield" and sign > 0 and (harvest := harvest_in_words(subject.model, bracket.name)):
        reading = (
            f"The maximum sustainable yield is {brief(y[best])}, when "
            f"{harvest.format(brief(x[best]))} harvested after each step's growth "
            f"({bracket.name})."
        )
    margin = _on_the_margin(subject, curve, value)
    from_more = _on_a_larger_start(searched, bracket.name, curve, monitor) if margin else []
    return replace(
        report,
        reading=f"{reading} {margin or report.reading}",
        values={"solution": float(x[best]), **report.values},
        tables={**report.tables, "curve": Table.of("Curve", x, {value: y}, corner=bracket.name)},
        views=(View("Curve", (chart,)), *report.views),
        notes=(*from_more, *_notes(subject, bracket, curve, what), *report.notes),
    )


def _is_simulated(subject: Subject) -> bool:
    return "seed" in subject.analysis.declared


def _searched(
    subject: Subject, bracket: Axis, sign: int, target: Target | None, monitor: Monitor
) -> tuple[_Curve, str]:
    analysis, (low, high) = subject.analysis, bracket.values.tolist()
    model, name = subject.model, bracket.name
    is_batched = bool(analysis.swept or analysis.batch) and subject.is_own(name)
    is_batched &= isinstance(model, PopulationModel) and model.names.varies_at_once([name])
    first, later = _SIMULATED if _is_simulated(subject) else _AT_ONCE if is_batched else _SINGLY
    is_whole, curve = subject.is_whole(bracket.name), _Curve(sign)

    def untried(spaced: Array) -> Array:
        points = {float(round(one) if is_whole else f"{one:.12g}") for one in spaced.tolist()}
        tried, alike = np.array([np.inf, *curve.heights]), 1e-9 * (high - low)
        return np.array(sorted(one for one in points if np.abs(tried - one).min() > alike))

    def look_at(x: Array, part: Monitor) -> None:
        curve.heights |= dict.fromkeys(x.tolist(), np.nan)
        with suppress(InputError):  # the model refuses them all, so they stay undefined
            curve.add(x, vary(subject, [Axis(name, x)], part), value)

    x = untried(np.linspace(low, high, first))
    outcome = vary(subject, [Axis(bracket.name, x)], monitor.part(0, 2))
    numeric = {name: column for name, column in outcome.values.items() if column.dtype != object}
    value = chosen_target(target, numeric).name
    curve.add(x, outcome, value)
    # In a wide range, all that matters may lie before the second value of the scan.
    if not curve.changes and len(x := untried(low + (high - low) * _NEAR_THE_LOW_END)):
        look_at(x, monitor.part(0, 2))
    _require_change(subject.spoken(value, [bracket.name], curve.judged_from), bracket, curve)
    for look in range(_MOST_LOOKS):
        tried, best = curve.arrays[0], curve.best
        around = tried[max(0, best - 1) : best + 2]
        x = untried(np.linspace(around[0], around[-1], later))
        scale = min(high - low, 10 * (tried[best] - low) or np.inf)
        if np.diff(around).max() <= _FINEST * scale or not len(x):
            break
        look_at(x, monitor.part(_MOST_LOOKS + look, 2 * _MOST_LOOKS))
    return curve, value


def _require_change(what: str, bracket: Axis, curve: _Curve) -> None:
    y, (low, high) = curve.arrays[1], map(brief, bracket.values.tolist())
    known, span = y[np.isfinite(y)], f"with {bracket.name} from {low} to {high}"
    if curve.changes:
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


def _on_a_larger_start(subject: Subject, name: str, curve: _Curve, monitor: Monitor) -> list[Note]:
    """Past the best quota the start may fall to a lower equilibrium, while a higher one lasts."""
    beyond = curve.arrays[0][curve.best + 1 :][:1].tolist()
    with suppress(InputError):
        for report in (subject.at({name: x}).run(monitor.part(1, 2)) for x in beyond):
            found = report.tables["equilibria"]
            stable = found.column("total")[found.column("dominant_modulus") < 1]
            if (highest := stable.max(initial=0)) > 1.01 * float(report.values["total"] or 0):
                text = (
                    "This is the largest yield from these starting numbers, but a larger "
                    "population could give more. A greater quota still has a stable equilibrium of "
                    f"{brief(highest)}. Give an --initial near that to find the most that the "
                    "stock can ever bear."
                )
                return [warning("limited-by-the-start", text)]
    return []


def _notes(subject: Subject, bracket: Axis, curve: _Curve, what: str) -> Iterator[Note]:
    (x, y), best, name = curve.arrays, curve.best, bracket.name
    if best in (0, len(x) - 1):
        text = (
            f"The best value is at the {'high' if best else 'low'} end of the range, {name} = "
            f"{brief(x[best])}. If {name} can go further, widen the range, because a better value "
            "may lie beyond it."
        )
        yield warning("end-of-range", text)
    if len(missing := x[np.isnan(y)]):
        why = "makes a survival exceed 1" if curve.impossible else f"gives no value of {what}"
        text = (
            f"Part of the range {why}, between {name} = {brief(missing[0])} and "
            f"{brief(missing[-1])}. The best value was chosen from the rest of the range."
        )
        yield warning("no-result", text)
    if name.replace("-", "_") != "judge_from":
        yield from unlike_judging_notes(curve.judged_from)
    if _is_simulated(subject):
        text = "The solution includes simulation error. More runs make it more precise."
        yield note("solution", text)
    elif subject.drawing:
        text = (
            f"The intervals are for {name} held at {brief(x[best])}, its best value at the "
            f"estimated rates. They are not intervals for the best {what}."
        )
        yield warning("solution", text)
