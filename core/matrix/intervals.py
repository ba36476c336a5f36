"""What many draws of a result say: its interval, and which rates its spread comes from."""

import numpy as np

from ..arrays import Array

# An end of the interval could lie among the draws that have no value, if more than so many do not.
MOST_UNDEFINED = 0.025
_MOST_TERMS = 1000


def interval(draws: Array) -> Array:
    """The 2.5% and 97.5% points along the first axis; NaN where too many draws are undefined."""
    ordered = np.sort(draws.reshape(len(draws), -1).T, axis=1)
    known = (~np.isnan(ordered)).sum(axis=1)
    places = np.array([[0.025], [0.975]]) * np.maximum(known - 1, 0)
    below, each = places.astype(int), np.arange(len(ordered))
    low, high = ordered[each, below], ordered[each, np.ceil(places).astype(int)]
    with np.errstate(invalid="ignore"):
        ends = np.where(high == low, low, low + (places - below) * (high - low))
    ends[:, known < (1 - MOST_UNDEFINED) * len(draws)] = np.nan
    return ends.reshape(2, *draws.shape[1:])


def first_order_shares(rates: Array, results: Array, noise: float = 0) -> Array:
    """Var(E[result | rate]) / Var(result) for each column of `rates`.

    The conditional mean is a least-squares curve in the standardised rate z: a line, plus a cubic
    in z / √(4 + z²), which bends but stays bounded. What its terms would explain by chance is taken
    off. `noise` is variance that simulation added to the results. Shares of rates that are
    correlated, or that interact, need not sum to 1. NaN where the result does not vary.
    """
    known = np.isfinite(results)
    count, shares = int(known.sum()), np.full(rates.shape[1], np.nan)
    if count < 10 or np.ptp(results[known]) <= 1e-12 * np.abs(results[known]).max():
        return shares
    scale = np.abs(results[known]).max()
    gaps = results[known] / scale
    gaps -= gaps.mean()
    total = gaps @ gaps
    for k, column in enumerate(np.ascontiguousarray(rates[known].T)):
        z = (column - column.mean()) / (column.std() or 1)
        bent = z / np.sqrt(4 + z * z)
        terms = np.array([z, bent, bent * bent, bent * bent * bent])
        terms -= terms.mean(axis=1, keepdims=True)
        weights, _, rank, _ = np.linalg.lstsq(terms @ terms.T, moments := terms @ gaps, rcond=1e-10)
        explained = weights @ moments
        shares[k] = explained - rank * (total - explained) / (count - 1 - rank)
    return (shares / max(total - noise / scale / scale * (count - 1), total / 10)).clip(0, 1)


def rests_on_a_few(results: Array) -> bool:
    """Whether the three most extreme of many draws hold over half of their variance."""
    known = results[np.isfinite(results)]
    if len(known) < 50 or not np.ptp(known):
        return False
    scaled = known / np.abs(known).max()
    squares = np.sort((scaled - scaled.mean()) ** 2)
    return bool(2 * squares[-3:].sum() > squares.sum())


def linear_shares(rates: Array, results: Array) -> Array:
    """gᵢ(Σg)ᵢ / gᵀΣg for each column of `rates`, where Σ is their covariance and g the slopes of a
    least-squares plane through the results.

    The shares sum to 1, and one may be negative. Their sum over some columns stays the same when
    those are mixed linearly, as a regression's coefficients are by a new origin. NaN where the
    draws are too few for the plane, or it explains next to nothing.
    """
    known = np.isfinite(results)
    varies, shares = np.ptp(rates, axis=0) > 0, np.zeros(rates.shape[1])
    count, terms = int(known.sum()), int(varies.sum())
    if not 0 < terms <= min(count - 10, _MOST_TERMS) or not np.ptp(results[known]):
        return shares * np.nan
    design, gaps = rates[known][:, varies], results[known] / np.abs(results[known]).max()
    design, gaps = design - design.mean(axis=0), gaps - gaps.mean()
    design /= np.sqrt((design**2).sum(axis=0)).clip(min=1e-300)
    moments = design.T @ gaps
    slopes, _, rank, _ = np.linalg.lstsq(design.T @ design, moments, rcond=1e-11)
    explained = slopes @ moments
    if (1 - explained / (gaps @ gaps)) * (count - 1) / (count - 1 - rank) > 0.95:
        return shares * np.nan
    shares[varies] = slopes * moments / explained
    return shares


def chance_of_more(draws: Array, others: Array) -> float:
    """The share of draws in which one result passes another on the same draw; ties count half."""
    known = ~(np.isnan(draws) | np.isnan(others))
    ties = np.isclose(draws[known], others[known], rtol=1e-12, atol=0)
    return (
        float(np.where(ties, 0.5, draws[known] > others[known]).mean()) if known.any() else np.nan
    )
