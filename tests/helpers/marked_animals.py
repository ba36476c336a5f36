"""Marked animals with known rates, and a slow likelihood. Neither shares code with the product."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from popterm.core import eigen, recapture
from popterm.data import load
from scipy.optimize import minimize


@dataclass(frozen=True)
class Truth:
    """`marked` animals are new at each occasion. A share of them are `transients`, which leave at
    once. `after_capture` is the detection of one that was seen the time before. `yearly_sd` is that
    of survival, and `designs` are the options that the histories are fitted with."""

    survival: float = 0.7
    detection: float = 0.5
    marked: int = 60
    intervals: tuple = (1,) * 7
    transients: float = 0
    after_capture: float | None = None
    yearly_sd: float = 0
    losses: float = 0
    designs: tuple = ("constant", "constant")
    estimate: str = "survival"


_SOUND = Truth()
_YEARS = replace(_SOUND, yearly_sd=0.1, intervals=(1,) * 14, designs=("time", "constant"))
TRUTHS = {
    "sound": _SOUND,
    "sound, the best of four designs": replace(_SOUND, designs=(None, None), estimate=""),
    "uneven intervals": replace(_SOUND, intervals=(1, 0.5, 3, 1, 2, 0.25, 1)),
    "losses on capture": replace(_SOUND, losses=0.1),
    "sparse": replace(_SOUND, marked=6, detection=0.3, intervals=(1,) * 5),
    "sparse and long-lived": replace(_SOUND, survival=0.95, marked=10, intervals=(1,) * 4),
    "transients, ignored": replace(_SOUND, transients=0.4),
    "transients, by age": replace(
        _SOUND, transients=0.4, designs=("age", "constant"), estimate="survival.later"
    ),
    "trap-happy": replace(_SOUND, detection=0.3, after_capture=0.7),
    "trap-shy": replace(_SOUND, detection=0.6, after_capture=0.25),
    "good and bad years": _YEARS,
    "good and bad years, long-lived": replace(_YEARS, survival=0.9, yearly_sd=0.05),
}


def simulated(truth, rng):
    """A row of 0 and 1 for each animal, and its frequency, which is -1 if it was not released."""
    count = len(truth.intervals)
    yearly = np.full(count, truth.survival)
    if truth.yearly_sd:
        weight = truth.survival * (1 - truth.survival) / truth.yearly_sd**2 - 1
        yearly = rng.beta(truth.survival * weight, (1 - truth.survival) * weight, count)
    first = np.repeat(np.arange(count + 1), truth.marked)
    seen = first[:, None] == np.arange(count + 1)
    is_lost = rng.random(len(first)) < truth.losses
    is_there = ~is_lost & (rng.random(len(first)) >= truth.transients)
    for t, length in enumerate(truth.intervals):
        is_marked = first <= t
        is_there &= ~is_marked | (rng.random(len(first)) < yearly[t] ** length)
        chance = np.where(seen[:, t], truth.after_capture or truth.detection, truth.detection)
        is_caught = is_marked & is_there & (rng.random(len(first)) < chance)
        seen[:, t + 1] |= is_caught
        is_lost |= is_caught & (rng.random(len(first)) < truth.losses)
        is_there &= ~is_lost
    return seen.astype(int), np.where(is_lost, -1, 1)


def as_texts(seen):
    return ["".join(map(str, row)) for row in seen.tolist()]


def histories(truth, rng):
    seen, frequencies = simulated(truth, rng)
    return pd.DataFrame({"ch": as_texts(seen), "freq": frequencies})


def slow_log_likelihood(frame, survival, detection):
    """By the forward algorithm over alive and dead. Each rate is a function of a row, an interval
    and the occasion of marking, and `survival` is over that whole interval."""
    total = 0
    for row in frame.itertuples():
        first, count = row.ch.index("1"), getattr(row, "freq", 1)
        end = row.ch.rindex("1") if count < 0 else len(row.ch) - 1
        alive, dead = 1.0, 0.0
        for t in range(first, end):
            lives, p = survival(row, t, first), detection(row, t, first)
            alive, dead = alive * lives, dead + alive * (1 - lives)
            alive, dead = (alive * p, 0) if row.ch[t + 1] == "1" else (alive * (1 - p), dead)
        total += abs(count) * np.log(alive + dead)
    return total


def slow_fit(log_likelihood, size):
    """The best coefficients and their log-likelihood, from numerical gradients."""
    found = minimize(lambda b: -log_likelihood(b), np.zeros(size), options={"gtol": 1e-5})
    return found.x, -found.fun


@dataclass
class Recovery:
    """Means of estimate less truth, shares of the intervals that hold the truth, and the share of
    the studies with each kind of warning. `rejected` has that of p under 0.05 for each test."""

    bias: dict
    coverage: dict
    warned: Counter
    rejected: dict


def recovered(truth, studies, seed=0):
    rng = np.random.default_rng(seed)
    errors, covers, tests, warned = (
        defaultdict(list),
        defaultdict(list),
        defaultdict(list),
        Counter(),
    )
    designs = dict(zip(("survival_by", "detection_by"), truth.designs, strict=True))
    for _ in range(studies):
        model = load(histories(truth, rng), intervals=list(truth.intervals), **designs)
        report = recapture(model)
        warned.update({one.kind: 1 / studies for one in report.warnings})
        for name in ("transients_p", "trap_p"):
            tests[name].append((report.values[name] or 1) < 0.05)
        for name, (wanted, value, low, high) in _figures(truth, model, report):
            errors[name].append(value - wanted)
            covers[name].append(low <= wanted <= high)
    bias, coverage, rejected = (
        {name: float(np.mean(own)) for name, own in each.items()}
        for each in (errors, covers, tests)
    )
    return Recovery(bias, coverage, warned, rejected)


def _figures(truth, model, report):
    table = report.tables["estimates"]
    if truth.yearly_sd:  # The mean has an interval only where a matrix uses it.
        drawn = eigen(model.updated(matrix=[["survival"]]), draws=400, seed=1).tables["intervals"]
        yield (
            "survival",
            (truth.survival, *(drawn["lambda", c] for c in ("estimate", "low", "high"))),
        )
        if report.values["survival_sd"] is not None:
            sds = (report.values[f"survival_sd{end}"] for end in ("", "_low", "_high"))
            yield "sd", (truth.yearly_sd, *sds)
        return
    for name, row in zip(table.index, table.data, strict=True):
        rate = name.partition(".")[0]
        is_wanted = rate == "detection" or name == (truth.estimate or name)
        if is_wanted and not np.isnan(row[0]) and (rate == "survival" or not truth.after_capture):
            yield rate, (getattr(truth, rate), row[0], row[2], row[3])
