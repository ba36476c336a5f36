"""Growth and risk from a series of counts."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..charts import Band, LineChart, Series
from ..monitor import Monitor
from ..report import Report, Table, View
from ..words import brief, counted, percent
from .analysis import Analysis
from .options import option

if TYPE_CHECKING:
    from ..models.table import TableModel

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
    threshold: float = option("number", 1, "the quasi-extinction threshold", low=1e-9)
    steps: int = option("integer", 50, "how far past the last count to look", low=1, high=10_000)


def compute(model: "TableModel", options: Options, monitor: Monitor) -> Report:
    from ..simulation.diffusion import Drift, crossed_by

    times, counts, time_name, notes = model.counts
    drift, ahead = Drift.of(times, counts), np.arange(options.steps + 1.0)
    distance = float(np.log(counts[-1] / options.threshold))
    risk, (low, high) = (
        crossed_by(drift.mu, drift.sigma2, distance, ahead),
        drift.band(distance, ahead),
    )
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
    spoken = time_name.lower() in ("day", "week", "month") and "time_unit" not in model.spec
    unit = time_name.lower() if spoken else model.time_unit
    after = f"{unit}s after {brief(times[-1], 6)}"
    columns = {"first": np.diff(risk, prepend=0), "cumulative": risk, "low": low, "high": high}
    extinction = Table.of("Quasi-extinction", model.times(options.steps), columns, corner=unit)
    table = Table(
        "Estimates",
        ("μ", "σ²", "risk"),
        ("estimate", "low", "high"),
        np.array(list(estimates.values())),
    )
    trend = Series("trend", times, counts[0] * np.exp(drift.mu * (times - times[0])), "dotted")
    series = (Series("", times, counts, "faint"), trend, Series("count", times, counts, "points"))
    guides = (("threshold", options.threshold),) * bool(options.threshold > counts.min() / 10)
    curve = LineChart(
        f"Chance of having reached {brief(options.threshold)}",
        (Series("estimate", ahead, risk),),
        after,
        (Band("95% interval", ahead, low, high),),
        from_zero=True,
    )
    notes = [*notes, *["The last count is already below the threshold."] * (distance < 0)]
    notes += [f"Only {len(times)} counts: the estimates are rough."] * (len(times) < 10)
    return Report(
        f"μ = {brief(drift.mu, 3)} and σ² = {brief(drift.sigma2, 3)} from "
        f"{counted(len(times), 'count')}. The risk of reaching {brief(options.threshold)} within "
        f"{counted(options.steps, unit)} is {percent(risk[-1])} ({percent(low[-1])} to "
        f"{percent(high[-1])}).",
        values,
        {
            "extinction": extinction,
            "counts": Table.of("Counts", times, {"count": counts}, corner=time_name),
        },
        (
            View(
                "Counts",
                (LineChart("Counts", series, time_name, guides=guides, from_zero=True),),
                beside=table,
            ),
            View("Risk", (table, curve)),
            View("Table", (extinction,), printed=False),
        ),
        tuple(notes),
    )


ANALYSIS = Analysis(
    "trend", "Trend", Options, compute, EXPLANATION, ("series",), "a series of counts",
    headlines=("extinction_probability",),
)  # fmt: skip
