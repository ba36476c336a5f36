"""Series of counts from known rates, by code that shares nothing with popterm."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from popterm.core import trend
from popterm.data import load
from scipy import stats

RISK = "extinction_probability"
STEPS = 30


class Truth(NamedTuple):
    """`model` is the one that made the counts. The threshold is `fall` times the last true number,
    or times the capacity where there is one."""

    model: str
    rates: dict
    fall: float


TRUTHS = {
    "exact counts": Truth("diffusion", {"mu": -0.02, "sigma2": 0.03}, 0.3),
    "some error": Truth("observation-error", {"mu": -0.02, "sigma2": 0.03, "tau2": 0.03}, 0.3),
    "mostly error": Truth("observation-error", {"mu": -0.01, "sigma2": 0.005, "tau2": 0.08}, 0.5),
    "no error": Truth("observation-error", {"mu": -0.02, "sigma2": 0.03, "tau2": 0}, 0.3),
    "strong regulation": Truth("ricker", {"r": 0.8, "capacity": 500, "sigma2": 0.1}, 0.45),
    "weak regulation": Truth("ricker", {"r": 0.1, "capacity": 500, "sigma2": 0.02}, 0.5),
}


def simulated(rates, length, rng):
    """The counts as a table, and the last true number."""
    numbers = [500.0]
    while len(numbers) < length:
        now = numbers[-1]
        mean = rates["mu"] if "mu" in rates else rates["r"] * (1 - now / rates["capacity"])
        numbers.append(now * math.exp(rng.normal(mean, rates["sigma2"] ** 0.5)))
    counts = numbers * np.exp(rng.normal(0, rates.get("tau2", 0) ** 0.5, length))
    return pd.DataFrame({"year": 1970 + np.arange(length), "count": counts}), numbers[-1]


def last_true_number(logs, times, rates):
    """The mean and the sd of the last true log number, by conditioning one normal vector. The first
    true number is the first count less its error."""
    span = np.asarray(times[1:], float) - times[0]
    truths = rates["sigma2"] * np.minimum.outer(span, span) + rates["tau2"]
    weights = np.linalg.solve(truths + rates["tau2"] * np.eye(len(span)), truths[-1])
    expected = logs[0] + rates["mu"] * span
    variance = truths[-1, -1] - weights @ truths[-1]
    return expected[-1] + weights @ (logs[1:] - expected), max(variance, 0) ** 0.5


def true_risk(rates, frame, threshold, rng, steps=STEPS, runs=20_000):
    logs = np.log(frame["count"].to_numpy())
    if "r" in rates:
        numbers, fallen = np.full(runs, math.exp(logs[-1])), logs[-1] < math.log(threshold)
        for _ in range(steps):
            mean = rates["r"] * (1 - numbers / rates["capacity"])
            numbers = numbers * np.exp(rng.normal(mean, rates["sigma2"] ** 0.5))
            fallen = fallen | (numbers < threshold)
        return fallen.mean()
    mean, sd = last_true_number(logs, frame["year"].to_numpy(), {"tau2": 0, **rates})
    starts = mean + sd * stats.norm.ppf((np.arange(runs) + 0.5) / runs) - math.log(threshold)
    above, drift, spread = starts[starts > 0], rates["mu"] * steps, rates["sigma2"] * steps
    mirror = np.exp(-2 * drift * above / spread + stats.norm.logcdf((drift - above) / spread**0.5))
    risks = stats.norm.cdf((-above - drift) / spread**0.5) + mirror
    return (risks.sum() + runs - len(above)) / runs


class Recovery(NamedTuple):
    """`bias` and `coverage` go by figure, over the series that could be `fitted`. `warned` is how
    often the default model names a rival, and `missed` how often its risk is over 0.2 too high with
    no such warning."""

    bias: dict
    coverage: dict
    fitted: float
    warned: float
    missed: float


def recovered(truth, length, count, seed=0):
    rng = np.random.default_rng([seed, length])
    errors, covers, warned, missed = [], [], [], []
    for _ in range(count):
        frame, last = simulated(truth.rates, length, rng)
        threshold = truth.fall * truth.rates.get("capacity", last)
        wanted = {**truth.rates, RISK: true_risk(truth.rates, frame, threshold, rng)}
        report = trend(load(frame), threshold=threshold, steps=STEPS)
        warned.append(any(one.kind == "rival-model" for one in report.warnings))
        missed.append(not warned[-1] and report.values[RISK] > wanted[RISK] + 0.2)
        row = report.tables["models"].to_pandas().loc[truth.model]
        if not math.isnan(row[RISK]):
            errors.append({name: row[name] - one for name, one in wanted.items()})
            # A risk of 1 may be off by rounding.
            ends = {
                name: (row[f"{name}_low"] - 1e-9, row[f"{name}_high"] + 1e-9) for name in wanted
            }
            covers.append({name: low <= wanted[name] <= high for name, (low, high) in ends.items()})
    bias = pd.DataFrame(errors).mean().to_dict()
    if "capacity" in bias:  # A slope near 0 gives a capacity without bound, so it has no mean.
        bias["capacity"] = pd.DataFrame(errors)["capacity"].median()
    coverage = pd.DataFrame(covers).mean().to_dict()
    return Recovery(bias, coverage, len(errors) / count, np.mean(warned), np.mean(missed))
