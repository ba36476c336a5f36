"""The stochastic growth rate of a set of years."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import listed
from ..matrix.stacks import growth_rates
from ..models.life_cycle_model import LifeCycleModel
from ..models.needs import ensemble_of
from ..monitor import Monitor
from ..options import option, seed_option
from ..report.blocks import Figures, Table, View
from ..report.charts import BarChart
from ..report.durations import StepLength
from ..report.notes import note, warning
from ..report.report import Report
from ..report.words import brief
from .analysis import Analysis
from .years import markov_option, weights_option

# Growth within this many standard errors of none is not called a trend.
_STANDARD_ERRORS = 3

LABELS = {
    "log_lambda_s": "log λs",
    "standard_error": "standard error of log λs",
    "lambda_s": "λs",
    "tuljapurkar": "Tuljapurkar's log λs",
    "lambda_mean": "λ of the mean matrix",
}

EXPLANATION = {
    "": "Environmental stochasticity: each step takes one of the matrices at random. The "
    "stochastic growth rate log λs is the long-run mean of log(N(t+1)/N(t)): what almost every "
    "population does. It lies below the log of the mean matrix's λ, unless years come in spells. "
    "Its standard error comes from long stretches of the sequence, so it allows for "
    "autocorrelation. Tuljapurkar's approximation, log λ - Σ cov(a, b) s(a) s(b) / 2λ², assumes "
    "small variation and independent years.",
    "Elasticity": "The change in log λs per proportional change in a cell, in all years alike. "
    "These sum to 1.",
}


@dataclass(frozen=True)
class Options:
    steps: int = option(
        "integer", 200_000, "how many random environments to average over", low=10, high=limits.RUNS
    )
    weights: str | None = weights_option()
    markov: str | None = markov_option()
    seed: int | None = seed_option()


def compute(model: LifeCycleModel, options: Options, monitor: Monitor) -> Report:
    ensemble = ensemble_of(model)
    members = ensemble.members
    members.require_sound()
    years, notes = ensemble.years(options.weights, options.markov)
    from ..simulation.viability.growth import small_noise, stochastic_growth

    matrices = members.template.matrices(members.rates)
    result = stochastic_growth(matrices, years, options.steps, options.seed or 0, monitor)
    mean, approximation = small_noise(matrices, years.weights)
    values = {
        "log_lambda_s": result.log_rate,
        "standard_error": result.standard_error,
        "lambda_s": float(np.exp(result.log_rate)),
        "tuljapurkar": approximation,
        "lambda_mean": mean,
    }
    elasticity = Table.between(
        "Stochastic elasticity", model.labels, result.elasticity, shaded=True
    )
    table = Table.of(
        "Years", members.names, {"weight": years.weights, "lambda": growth_rates(matrices)}
    )
    with np.errstate(divide="ignore"):
        rates = np.array([result.log_rate, approximation, np.log(mean)])
    bars = BarChart(
        "Growth per step, as log λ", ("stochastic", "Tuljapurkar", "mean matrix"), rates
    )
    if np.isinf(result.log_rate):
        text = (
            "Some sequence of years kills the whole population, so log λs and the elasticities are "
            "undefined."
        )
        notes.insert(0, warning("deadly-years", text))
    if np.isnan(approximation):
        text = (
            "Tuljapurkar's approximation is undefined, because λ of the mean matrix is 0 or "
            "repeated."
        )
        notes.append(note("undefined", text))
    if years.chain is not None:
        notes.append(
            note(
                "years",
                "Tuljapurkar's approximation ignores that each year's conditions depend on the "
                "year before.",
            )
        )
    if ensemble.varying_members:
        text = (
            "The growth rate is too high, because the [variation] of "
            f"{listed(ensemble.varying_members, 3)} is left out here. To include it, use pva."
        )
        notes.append(warning("mean-rates", text))
    words = _growth_in_words(result.log_rate, result.standard_error, model.step_length)
    return Report(
        f"The typical population {words}. The mean matrix has λ = {brief(mean)}.",
        values,
        {"elasticity": elasticity, "years": table},
        (
            View("Growth", (Figures.of(values, LABELS), bars, table)),
            View("Elasticity", (elasticity,)),
        ),
        (*notes, *ensemble.member_notes()),
    )


def _growth_in_words(log_rate: float, error: float, step: StepLength) -> str:
    if not np.isfinite(log_rate):
        return "dies out"
    estimate = f"(log λs = {brief(log_rate, 3)} ± {brief(error, 2)})"
    if abs(log_rate) < _STANDARD_ERRORS * error:
        return f"shows no trend beyond the simulation's error {estimate}"
    return f"{step.growth_in_words(float(np.exp(log_rate)))} {estimate}"


ANALYSIS = Analysis(
    "growth",
    "Growth",
    Options,
    compute,
    EXPLANATION,
    ("members",),
    "a set of matrices (for [variation] or --cv, use pva)",
    slow=True,
    headlines=("log_lambda_s", "tuljapurkar"),
)
