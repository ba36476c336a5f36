"""The stochastic growth rate of a set of years."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..charts import BarChart
from ..matrix.stacks import growth_rates
from ..models.members import MemberedModel
from ..monitor import Monitor
from ..report import Figures, Report, Table, View
from ..words import brief, growth_in_words
from .analysis import Analysis
from .options import option, seed_option
from .pva_options import markov_option, weights_option

LABELS = {
    "log_lambda_s": "log λs",
    "standard_error": "its standard error",
    "lambda_s": "λs",
    "tuljapurkar": "Tuljapurkar's log λs",
    "lambda_mean": "λ of the mean matrix",
}

EXPLANATION = {
    "": "Each step takes one of the matrices at random. The stochastic growth rate log λs is the "
    "long-run mean of log(N(t+1)/N(t)): what almost every population does. It lies below the log "
    "of the mean matrix's λ, unless years come in spells. Its standard error comes from long "
    "stretches of the sequence, so it allows for autocorrelation. Tuljapurkar's approximation, "
    "log λ - Σ cov(a, b) s(a) s(b) / 2λ², assumes small variation and independent years.",
    "Elasticity": "The change in log λs per proportional change in a cell, in all years alike. "
    "These sum to 1.",
}


@dataclass(frozen=True)
class Options:
    steps: int = option("integer", 200_000, "the length of the sequence", low=10, high=limits.RUNS)
    weights: str | None = weights_option()
    markov: str | None = markov_option()
    seed: int | None = seed_option()


def compute(model: MemberedModel, options: Options, monitor: Monitor) -> Report:
    from ..simulation.environment import Years

    members = model.members
    members.require_sound()
    years = Years.of(model, members.names, options.weights, options.markov)
    from ..simulation.growth import small_noise, stochastic_growth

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
    notes = {
        "A run of years kills everyone, so log λs and the elasticities are undefined.": np.isinf(
            result.log_rate
        ),
        "Tuljapurkar's approximation is undefined: the mean's λ is 0 or repeated.": np.isnan(
            approximation
        ),
        "Tuljapurkar's approximation ignores that years come in spells.": years.chain is not None,
    }
    error = f" (log λs = {brief(result.log_rate, 3)} ± {brief(result.standard_error, 2)})"
    return Report(
        f"The typical population {growth_in_words(values['lambda_s'], model.time_unit)}"
        f"{error if np.isfinite(result.log_rate) else ''}. The mean matrix has λ = {brief(mean)}.",
        values,
        {"elasticity": elasticity, "years": table},
        (
            View("Growth", (Figures.of(values, LABELS), bars, table)),
            View("Elasticity", (elasticity,)),
        ),
        (*years.notes, *(note for note, applies in notes.items() if applies)),
    )


ANALYSIS = Analysis(
    "growth", "Growth", Options, compute, EXPLANATION, ("set",), "a set of matrices",
    slow=True, headlines=("log_lambda_s", "tuljapurkar"),
)  # fmt: skip
