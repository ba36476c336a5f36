"""Growth and risk from a series of counts."""

from dataclasses import dataclass, replace

import numpy as np

from ..models.model import Model
from ..monitor import Monitor
from ..options import option
from ..report.blocks import Table, View
from ..report.charts import Band, LineChart, Series
from ..report.durations import StepLength, Timeline
from ..report.notes import note, warning
from ..report.report import Report
from ..report.words import brief, counted, percent_with_interval, plural
from .analysis import Analysis
from .judging import zero_threshold_notes

EXPLANATION = {
    "": "The logarithm of the count is taken to wander at random, with drift μ and variance σ² per "
    "step (Dennis et al. 1991). μ = Σ log ratios / total time; σ² = Σ (log ratio - μ Δt)²/Δt over "
    "one less than the number of intervals. This assumes no density dependence and no counting "
    "error, which would inflate σ².",
    "Risk": "The chance of having reached the threshold, from the last count, is the inverse "
    "Gaussian Φ((-d - μt)/σ√t) + exp(-2μd/σ²) Φ((-d + μt)/σ√t), with d = log(count / threshold). "
    "The band is its 95% range over the uncertainty in μ and σ²; short series make it very wide.",
}


@dataclass(frozen=True)
class Options:
    threshold: float = option(
        "number", 1, "the quasi-extinction threshold; 0 means that none is left", low=0
    )
    steps: int = option(
        "integer", 50, "the time horizon, in steps after the last count", low=1, high=10_000
    )
    zeros: str | None = option(
        "choice",
        None,
        "what a count of 0 means: the population was missed, or has died out",
        choices=("missed", "extinct"),
    )


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    from ..simulation.viability.diffusion import Drift, crossed_by

    assert model.study
    series, step = model.study.counts(options.zeros), model.step_length
    times, counts, time_name = series.times, series.counts, series.time_name
    elapsed = (times - times[0]) * _steps_in(series.unit, step)
    drift, ahead = Drift.of(elapsed, counts), np.arange(options.steps + 1.0)
    gone, threshold = series.extinct_at is not None, options.threshold or 1
    distance = -1.0 if gone else float(np.log(counts[-1] / threshold))
    risk = crossed_by(drift.mu, drift.sigma2, distance, ahead)
    low, high = drift.band(distance, ahead)
    estimates = {
        "mu": (drift.mu, *drift.mu_interval()),
        "sigma2": (drift.sigma2, *drift.sigma2_interval()),
        "extinction_probability": (risk[-1], low[-1], high[-1]),
    }
    values = {
        name + end: float(value)
        for name, three in estimates.items()
        for end, value in zip(("", "_low", "_high"), three, strict=True)
    }
    timeline = Timeline(model.start, step)
    after = f"{plural(step.spoken.unit)} after {brief(series.extinct_at if gone else times[-1], 6)}"
    columns = {"first": np.diff(risk, prepend=0), "cumulative": risk, "low": low, "high": high}
    extinction = Table.of(
        "Quasi-extinction", timeline.times(options.steps), columns, corner=timeline.unit
    )
    in_words = replace(extinction, corner=after).headed(
        {"first": "new risk", "cumulative": "risk so far"}
    )
    table = Table(
        "Estimates",
        ("μ", "σ²", "risk"),
        ("estimate", "low", "high"),
        np.array(list(estimates.values())),
    )
    trend = Series("trend", times, counts[0] * np.exp(drift.mu * elapsed), "dotted")
    seen = (
        (np.append(times, series.extinct_at or 0), np.append(counts, 0))
        if gone
        else (times, counts)
    )
    curves = (Series("", *seen, "faint"), trend, Series("count", *seen, "points"))
    is_near = threshold > counts.min() / 10
    guides = (("threshold", threshold),) if is_near else ()
    curve = LineChart(
        f"Chance of having reached {brief(threshold)}",
        (Series("estimate", ahead * step.spoken.count, risk),),
        after,
        (Band("95% interval", ahead * step.spoken.count, low, high),),
        from_zero=True,
    )
    notes = [*series.notes, *zero_threshold_notes(options.threshold)]
    if len(times) < 10:
        notes.append(
            warning(
                "short-series",
                f"The estimates are rough, because there are only {len(times)} counts.",
            )
        )
    if series.unit is None and "time_unit" not in model.spec:
        text = f"Assumed: {time_name} is measured in years (change with --time-unit)."
        notes.append(note("step-length", text, warn=bool(times[-1] > 3000)))
    fitted = (
        f"μ = {brief(drift.mu, 3)} and σ² = {brief(drift.sigma2, 3)} {step.per}, from "
        f"{counted(len(times), 'count')}"
    )
    if gone:
        when = f"{time_name} {brief(series.extinct_at, 6)}"
        reading = f"The population was extinct by {when}. Before that, {fitted}."
    elif distance < 0:
        reading = f"The last count is already below {brief(threshold)}. {fitted}."
    else:
        share, interval = percent_with_interval(risk[-1], low[-1], high[-1])
        reading = (
            f"{fitted}. The risk of reaching {brief(threshold)} within "
            f"{step.span(options.steps)} is {share}{interval}."
        )
    return Report(
        reading,
        values,
        {
            "extinction": timeline.by_step(extinction),
            "counts": Table.of("Counts", times, {"count": counts}, corner=time_name),
        },
        (
            View(
                "Counts",
                (LineChart("Counts", curves, time_name, guides=guides, from_zero=True),),
                beside=table,
            ),
            View("Risk", (table, curve)),
            View("Table", (in_words,), printed=False),
        ),
        tuple(notes),
    )


def _steps_in(unit: str | None, step: StepLength) -> float:
    """How many steps one unit of the series' times is. Times with no known unit count steps."""
    years = StepLength(1, unit).years if unit else None
    return years / step.years if years and step.years else 1


ANALYSIS = Analysis(
    "trend", "Trend", Options, compute, EXPLANATION, ("series",), "a series of counts",
    headlines=("extinction_probability",), within_steps=("extinction_probability",),
)  # fmt: skip
