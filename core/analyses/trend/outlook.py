"""What one fit of a series says: its estimates and its risk, each with its interval."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...models.series_fits import SeriesFit
from ...simulation.viability.tally import QUANTILES

RISK = "extinction_probability"
_MOST_TIMES_IN_A_BAND = 101
_FUTURES = 4000


class Question(NamedTuple):
    """`has_died_out` where the series ends in an extinction."""

    threshold: float
    steps: int
    seed: int
    has_died_out: bool


class Outlook(NamedTuple):
    """`figures` holds each estimate and then the two ends of its interval. `risk` has the same
    three as rows, with a column for each step. An end that has not been worked out is NaN."""

    figures: dict[str, Array]
    risk: Array


def estimates_of(fit: SeriesFit, question: Question) -> Outlook:
    risk = np.full((3, question.steps + 1), np.nan)
    risk[0] = question.has_died_out or fit.risk(question.threshold, question.steps, question.seed)
    figures = {name: np.array([one, np.nan, np.nan]) for name, one in fit.estimates.items()}
    return Outlook({**figures, RISK: risk[:, -1]}, risk)


def with_intervals(
    outlook: Outlook, fit: SeriesFit, question: Question, *, at_every_step: bool
) -> Outlook:
    """Each interval is widened to its estimate, if that lies outside it. A long band is worked out
    at a hundred times, which are closest at its start, and joined by lines."""
    steps, every_step = question.steps, np.arange(question.steps + 1)
    times = every_step if at_every_step else every_step[-1:]
    if len(times) > _MOST_TIMES_IN_A_BAND:
        times = np.unique(np.rint(np.linspace(0, 1, _MOST_TIMES_IN_A_BAND) ** 2 * steps))
    band = fit.risk_band(question.threshold, times, question.seed)
    ends = [np.maximum(np.interp(every_step, times, end), question.has_died_out) for end in band]
    risk = _around(outlook.risk[0], *ends)
    intervals = fit.intervals(question.seed)
    figures = {name: _around(one, *intervals[name]) for name, one in fit.estimates.items()}
    return Outlook({**figures, RISK: risk[:, -1]}, risk)


def _around(estimate: Array | float, low: Array, high: Array) -> Array:
    return np.array([estimate, np.minimum(low, estimate), np.maximum(high, estimate)])


def forecast(fit: SeriesFit, question: Question) -> Array:
    """The QUANTILES of the true number, with a column for each step. Each future has its own
    draw of the rates, so the fan includes what is not known of them."""
    rng = np.random.default_rng(question.seed)
    futures = fit.walks(_FUTURES, rng).onward(question.steps, 1, rng)
    with np.errstate(over="ignore"):
        return np.exp([np.quantile(logs, [*QUANTILES.values()]) for logs in futures]).T
