"""The charts of an equilibrium."""

import numpy as np

from ...arrays import Array
from ...models.model import Model
from ...report.charts import LineChart, Series
from ...report.curves import by_stage
from ...simulation.viability.step_map import StepMap
from .long_run import LongRun

_LEAST_STEPS, _MOST_STEPS, _UNSETTLED_STEPS = 20, 400, 100


def approach(model: Model, found: LongRun, of_shares: bool) -> LineChart:
    """Until it is within 1% of its point, or for as long as single steps can be seen."""
    orbit, point, steps = found.orbits[:, :, 0], found.point[:, 0], _UNSETTLED_STEPS
    with np.errstate(all="ignore"):
        if found.outcome[0] == "point":
            apart = np.flatnonzero(np.abs(orbit - point).sum(axis=1) > 0.01 * point.sum())
            steps = int(
                np.clip(1.3 * apart.max(initial=0), _LEAST_STEPS, min(_MOST_STEPS, len(orbit) - 1))
            )
        totals = orbit[: steps + 1].sum(axis=1)
    times, unit = model.timeline.times(steps), model.timeline.unit
    curves = by_stage(model.labels, times, orbit[: steps + 1])
    if of_shares:
        return LineChart("Shares", curves, unit, from_zero=True)
    return LineChart(
        "Individuals",
        (Series("total", times, totals), *curves[: len(curves) * (len(curves) > 1)]),
        unit,
        guides=(("equilibrium", float(point.sum())),) if np.isfinite(point).all() else (),
        from_zero=True,
        log=bool(found.outcome[0] == "unbounded"),
        leads=True,
    )


def phase(model: Model, step: StepMap, found: LongRun, attractor: Array) -> LineChart:
    """The last stage against the first; with one stage, the next number against this one."""
    way, point = found.orbits[:_LEAST_STEPS, :, 0], found.point[:, 0]
    attractor = attractor[:0] if found.outcome[0] == "point" else attractor
    style = "points" if len(attractor) <= 8 else "dots"
    name = "attractor" if len(attractor) else ""
    if len(point) > 1:
        way = way[:0] if style == "dots" else way  # it would hide the attractor
        return LineChart(
            f"{model.labels[-1]} against {model.labels[0]}",
            (
                Series("first steps" * bool(len(way)), way[:, 0], way[:, -1], "faint"),
                Series(name, attractor[:, 0], attractor[:, -1], style),
                Series("equilibrium", point[:1], point[-1:], "points"),
            ),
            model.labels[0],
        )
    seen = np.concatenate([way[:5, 0], attractor[:, 0], point])
    numbers = np.linspace(0, 1.3 * seen[np.isfinite(seen)].max() or 1, 121)

    def after(before: Array) -> Array:
        return step(before[None], np.zeros(len(before), dtype=int))[0] if len(before) else before

    return LineChart(
        "The next number against this one",
        (
            Series("next", numbers, after(numbers)),
            Series("no change", numbers, numbers, "faint"),
            Series(name, attractor[:, 0], after(attractor[:, 0]), style),
            Series("equilibrium", point, point, "points"),
        ),
        "N",
    )
