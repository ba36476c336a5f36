"""Deterministic numbers through time."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from .. import limits
from ..arrays import Array, ratio
from ..matrix.projection import Projection, project
from ..models.life_cycle import LifeCycle
from ..models.model import Model
from ..models.needs import drivers_of, is_managed, is_too_large_for_a_matrix, required_of
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..options import option, recalibrate_option
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.curves import by_stage
from ..report.durations import StepLength
from ..report.notes import warning
from ..report.report import Report
from ..report.words import brief, percent
from . import managed
from .analysis import Analysis
from .expected import project_community, time_option
from .stepwise import (
    capacity_option,
    ceiling_option,
    crowding_option,
    density_option,
    is_limited,
    strength_option,
)
from .typical_run import median_run, typical_run_notes

if TYPE_CHECKING:
    from ..models.uncertainty import Stack
    from .drawn import Drawn

_LOOK_AHEAD = 30

EXPLANATION = {
    "": "Each step multiplies the numbers by the matrix: n(t+1) = A n(t). Nothing is random. "
    "Rates that use N, n() or time are worked out anew each step, and the options can limit "
    "growth as in a PVA. On a log scale (L), steady growth is a straight line, and the stages "
    "run parallel once the structure has settled.",
    "Numbers": "The curve is the total. Up and Down pick one stage, or all of them; Left and Right "
    "read off the numbers at any time.",
    "Matrix": "A community runs in continuous time: dn/dt = Q n, so n(t) = exp(Qt) n₀. Each "
    "species' r is the largest real eigenvalue of its part of Q.",
    "Totals": "For a count model, 'continuous' is N₀ exp(r t), with r = birth - death.",
    "Shares": "Each stage's number divided by the total. The shares settle on the stable stage "
    "distribution, unless the life cycle is cyclic.",
    "Seasons": "The total at the start of each season. The seasons are spaced evenly, whatever "
    "their real lengths.",
    **managed.EXPLANATIONS,
    "Growth": "The total divided by the total one step earlier, N(t) / N(t-1). It settles on λ; "
    "until then, the starting structure decides it.",
}


@dataclass(frozen=True)
class Options:
    steps: int = option(
        "integer", 30, "how many steps to project", low=0, high=limits.STEPS, needs="matrix"
    )
    time: float = time_option()
    ceiling: float = ceiling_option()
    density: str | None = density_option()
    capacity: float | None = capacity_option()
    density_strength: float | None = strength_option()
    crowding: str | None = crowding_option()
    recalibrate: bool = recalibrate_option()


def compute(model: PopulationModel | Model, options: Options, monitor: Monitor) -> Report:
    if model.community:
        return project_community(model, options.time)
    return _project_matrix(cast(PopulationModel, model), options, monitor)


def _is_fixed(model: PopulationModel, options: Options) -> bool:
    """Whether every step is the same matrix, whose powers can then be followed past overflow."""
    changes = drivers_of(model) or is_limited(options) or is_managed(model)
    return not (changes or is_too_large_for_a_matrix(model))


def _projection(
    model: PopulationModel, options: Options, times: Array, monitor: Monitor
) -> tuple[Projection, Report]:
    """The numbers, and what there is to add to a plain projection's report."""
    own = Report("")
    if not _is_fixed(model, options) or model.season_stages:
        from .following import followed  # kept out of start-up

        numbers, own = followed(
            required_of(model, PopulationModel, "a step"), options, times, monitor
        )
        if not _is_fixed(model, options):
            return numbers, own
    cycle = model.life_cycle
    initial, notes = cycle.start()
    own = replace(own, reading="", notes=(*cycle.notes, *notes, *own.notes))
    return project(cycle.matrix, initial, options.steps), own


class _Grouping(NamedTuple):
    """The numbers as the main chart shows them, with the tables and views that go with that."""

    numbers: Table
    tables: dict[str, Table]
    views: tuple[View, ...]
    last_views: tuple[View, ...] = ()


def _shares_view(grouped: Table, shares: Array) -> View:
    summed = shares.reshape(*grouped.data.shape, -1).sum(axis=2)
    curves = by_stage(grouped.columns, np.asarray(grouped.index), summed)
    chart = LineChart("Shares", curves, grouped.corner, stacked=True)
    return View("Shares", (chart,), printed=False)


def _by_stage(model: PopulationModel, numbers: Table, shares: Array) -> _Grouping:
    return _Grouping(numbers, {}, (_shares_view(numbers, shares),), (View("By stage", (numbers,)),))


def _by_patch(model: PopulationModel, numbers: Table, shares: Array) -> _Grouping:
    from . import by_patch  # kept out of start-up

    assert model.patch_cycles
    times, timeline = np.asarray(numbers.index), model.timeline
    patches, stages = by_patch.numbers(model.patch_cycles, times, numbers.data)
    curves = by_stage(stages.columns, times, stages.data)
    chart = LineChart(stages.title, curves, timeline.unit, from_zero=True)
    return _Grouping(
        patches,
        {"patches": timeline.by_step(patches), "stages": timeline.by_step(stages)},
        (
            View("Stages", (chart,), printed=False),
            View("By patch", (patches,)),
            _shares_view(patches, shares),
        ),
        (View("By stage", (numbers,), printed=False),),
    )


def _by_size(model: PopulationModel, numbers: Table, shares: Array) -> _Grouping:
    from . import by_size  # kept out of start-up

    assert model.kernel
    times, discretised = np.asarray(numbers.index), model.kernel.discretised
    firsts = [0, discretised.mesh.cells][: 1 + discretised.has_bank]
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(numbers.data, firsts, axis=1)
    grouped = Table("", times, ("established", "bank")[: len(firsts)], sums)
    return _Grouping(grouped, {}, by_size.sizes_over_time(model.kernel, times, shares))


def _project_matrix(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    labels, notes = model.labels, []
    limits.at_most(
        (options.steps + 1) * len(labels), limits.TABLE_CELLS, "numbers", "Take fewer steps."
    )
    timeline, step = model.timeline, model.step_length
    times, unit = timeline.times(options.steps), timeline.unit
    is_fixed = _is_fixed(model, options)
    (abundance, shares, growth), own = _projection(model, options, times, monitor)
    with np.errstate(over="ignore"):
        total = abundance.sum(axis=1)
    if not np.isfinite(total).all():
        first = times[np.isfinite(total).argmin()]
        text = (
            f"From {unit} {first} on, the numbers are too large for the computer to store "
            "(overflow past 1.8e308), so they are undefined."
            + " The stage shares and the growth rate are still valid."
            * is_fixed
        )
        notes.append(warning("overflow", text))
    columns = {"total": total, "growth": growth}
    if model.continuous_rate is not None and is_fixed:
        with np.errstate(all="ignore"):
            columns["continuous"] = total[0] * np.exp(model.continuous_rate) ** np.arange(
                len(times)
            )
    if (median := median_run(model, options.steps) if is_fixed else None) is not None:
        columns["median"] = median
        notes += typical_run_notes(model, median)
    totals = Table.of("Total", times, columns, corner=unit)
    numbers = Table("Numbers", times, labels, abundance, corner=unit)
    portions = Table("Shares", times, labels, shares, corner=unit)
    grouping = _by_size if model.kernel else _by_patch if model.patch_cycles else _by_stage
    grouped, tables, views, last_views = grouping(model, numbers, shares)
    curves = by_stage(grouped.columns, times, grouped.data)
    if len(curves) > 1:
        curves = (Series("total", times, total), *curves)
    if "continuous" in columns:
        curves = (
            Series("in steps", times, total),
            Series("in continuous time", times, columns["continuous"], "dotted"),
        )
    if median is not None:
        curves = (Series("mean", times, total), Series("median", times, median, "dotted"))
    peaks = [peak for curve in curves if (peak := curve.y.max()) > 0]
    spread = bool(peaks) and bool(max(peaks) / 100 > min(peaks))  # small stages would lie flat
    settling = LineChart(
        f"Growth per {step}",
        (Series("growth", times, growth),),
        unit,
        guides=(("λ", model.life_cycle.spectrum.growth) if is_fixed else ("steady", 1.0),),
    )
    return Report(
        _change(total, step)
        + (
            f" That is the mean; the median run ends at {brief(median[-1])}."
            if median is not None
            else _settling(total, growth, shares[-1], model.life_cycle, step)
            if is_fixed
            else own.reading
        ),
        {
            "final_total": total[-1],
            "harvested": 0.0,
            "released": 0.0,
            "density_strength": None,
            **own.values,
        },
        {
            "abundance": timeline.by_step(numbers),
            "total": timeline.by_step(totals),
            "shares": timeline.by_step(portions),
            **tables,
            **own.tables,
        },
        managed.with_marks(
            (
                View(
                    "Numbers",
                    (
                        LineChart(
                            "Individuals",
                            curves,
                            unit,
                            from_zero=True,
                            log=spread,
                            leads=median is None,
                        ),
                    ),
                    beside=totals,
                ),
                *own.views,
                *views,
                View("Growth", (settling,), printed=False, beside=totals),
                *last_views,
                View("Totals", (totals,)),
            ),
            model,
            times,
        ),
        (*notes, *own.notes),
    )


def stacked(
    model: PopulationModel, options: Options, estimate: Report, stack: "Stack"
) -> "Drawn | None":
    from .drawn import Drawn  # kept out of start-up

    if not _is_fixed(model, options) or model.season_stages:
        return None
    matrices = stack.parts.matrix
    abundance = np.empty((len(matrices), options.steps + 1, matrices.shape[-1]))
    abundance[:, 0] = stack.initial
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(options.steps):
            abundance[:, step + 1] = np.einsum("kij,kj->ki", matrices, abundance[:, step])
        total = abundance.sum(axis=2)
    growth = np.pad(ratio(total[:, 1:], total[:, :-1]), ((0, 0), (1, 0)), constant_values=np.nan)
    columns = [total, growth, np.full_like(total, np.nan)][: len(estimate.tables["total"].columns)]
    numbers, _, settling = estimate.charts
    return Drawn(
        {"final_total": total[:, -1]},
        {
            "abundance": abundance,
            "total": np.stack(columns, axis=-1),
            "shares": ratio(abundance, total[..., None]),
        },
        {numbers.title: total, settling.title: growth},
    )


def check(model: PopulationModel | Model, options: Options) -> None:
    if isinstance(model, PopulationModel) and is_limited(options):
        from .scenarios import check_limits  # kept out of start-up

        check_limits(model, options)


def _change(total: Array, step: StepLength) -> str:
    end = brief(total[-1]) if np.isfinite(total[-1]) else "more than 1e308"
    return f"From {brief(total[0])} individuals to {end} in {step.span(len(total) - 1)}."


def _settling(
    total: Array, growth: Array, shares: Array, cycle: LifeCycle, step: StepLength
) -> str:
    long_term = cycle.spectrum.growth
    if len(total) == 1 or long_term == 0 or not total[-1] > 0:
        return ""
    # Growth that swings passes through λ now and then, so look past the last step too.
    later = project(cycle.matrix, shares, _LOOK_AHEAD).growth[1:]
    apart = np.flatnonzero(~(np.abs(np.append(growth, later) / long_term - 1) <= 0.01))
    if apart[-1] >= len(total) - 1:
        return f" Growth has not settled on λ = {brief(long_term)} by then."
    since = step.span(int(apart[-1]) + 1)
    return f" Growth is within {percent(0.01)} of λ = {brief(long_term)} after {since}."


ANALYSIS = Analysis(
    "project",
    "Project",
    Options,
    compute,
    EXPLANATION,
    ("matrix", "community"),
    headlines=("final_total", "harvested"),
    stacked=stacked,
    frozen=False,
    check=check,
)
