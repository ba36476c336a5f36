"""Summaries of many runs, gathered without keeping every trajectory."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .ledger import Ledger
from .scenario import Scenario
from .threshold import Threshold

# Numbers stop here, and a summary that depends on one that did is undefined.
LARGEST = 1e280
# Whole trajectories are kept for as many runs as fit in this many numbers.
KEPT_NUMBERS = 8_000_000
QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}


class Moments(NamedTuple):
    """The count, and at each step the mean and the root of the summed squared deviations."""

    runs: int
    mean: Array
    spread: Array

    def joined(self, other: "Moments") -> "Moments":
        """Chan's update, in roots so that huge numbers do not overflow."""
        runs, gap = self.runs + other.runs, other.mean - self.mean
        between = gap * np.sqrt(self.runs * other.runs / runs)
        spread = np.hypot(np.hypot(self.spread, other.spread), between)
        return Moments(runs, self.mean + gap * (other.runs / runs), spread)


class Batch:
    """Takes the censuses of one batch. It writes its own columns of the tally's arrays."""

    def __init__(self, tally: "Tally", span: range) -> None:
        self.threshold = tally.threshold
        self.kept = tally.kept[:, span.start : span.stop]
        self.final = tally.final[span.start : span.stop]
        rows = len(tally.kept)
        self.moments = Moments(len(span), np.zeros(rows), np.zeros(rows))
        self.extinct = np.zeros(rows, dtype=np.int64)
        self.overflowed = np.zeros(rows, dtype=bool)
        self.lowest = np.full(len(span), np.inf)
        self.row_sums = np.zeros_like(tally.row_sums)
        self.occupied = np.zeros(rows)
        self.lost = np.zeros((len(tally.lost), len(span)), dtype=bool)
        self.empty_at_the_end = np.zeros_like(tally.lost)
        self.ledger = Ledger()

    def census(self, step: int, numbers: Array) -> None:
        threshold = self.threshold
        totals, is_judged = threshold.total(numbers), step >= threshold.judged_from
        self.kept[step] = totals[: self.kept.shape[1]]
        if is_judged:
            np.minimum(self.lowest, totals, out=self.lowest)
            self.extinct[step] = np.count_nonzero(self.lowest < threshold.level)
        top = totals.max()
        mean = top if top == totals[0] == totals.min() else totals.sum() / len(totals)
        scale = top if top > 1e100 else 1.0
        deviations = (totals - mean) / scale if scale > 1 else totals - mean
        self.moments.mean[step] = mean
        self.moments.spread[step] = scale * np.sqrt(np.einsum("i,i->", deviations, deviations))
        self.overflowed[step] = top >= LARGEST
        if threshold.patch_level is not None:
            below = threshold.by_patch(numbers) < threshold.patch_level
            self.lost |= below & is_judged
            self.occupied[step] = below.size - np.count_nonzero(below)
            self.row_sums[step] = numbers.sum(axis=1)
            self.empty_at_the_end = below.sum(axis=1)
        if step == len(self.extinct) - 1:
            self.final[:] = totals


class Tally:
    """Memory is a fixed allowance, one number per run, and a few per step."""

    def __init__(self, runs: int, scenario: Scenario, threshold: Threshold) -> None:
        steps, by_patch = scenario.steps, threshold.patch_level is not None
        self.threshold = threshold
        self.kept = np.empty((steps + 1, min(runs, KEPT_NUMBERS // (steps + 1))))
        self.final, self.is_whole = np.empty(runs), scenario.demographic
        self.moments = Moments(0, np.zeros(steps + 1), np.zeros(steps + 1))
        self.extinct = np.zeros(steps + 1, dtype=np.int64)
        self.overflowed = np.zeros(steps + 1, dtype=bool)
        self.lowest_sum = 0.0
        self.row_sums = np.zeros((steps + 1, len(scenario.initial) * by_patch))
        self.occupied = np.zeros(steps + 1)
        self.lost, self.empty_at_the_end = np.zeros(
            (2, scenario.patches * by_patch), dtype=np.int64
        )
        self.ledger = Ledger()

    @property
    def runs(self) -> int:
        """How many are done."""
        return self.moments.runs

    def add(self, batch: Batch) -> None:
        self.moments = self.moments.joined(batch.moments)
        self.extinct += batch.extinct
        self.overflowed |= batch.overflowed
        self.lowest_sum += float(batch.lowest.sum())
        self.row_sums += batch.row_sums
        self.occupied += batch.occupied
        self.lost += batch.lost.sum(axis=1)
        self.empty_at_the_end += batch.empty_at_the_end
        self.ledger.add(batch.ledger)

    def absorb(self, other: "Tally") -> None:
        """Add the runs of another simulation."""
        kept = self.kept[:, self.runs : self.runs + other.kept.shape[1]]
        kept[:] = other.kept[:, : kept.shape[1]]
        self.final[self.runs : self.runs + other.runs] = other.final
        self.moments = self.moments.joined(other.moments)
        self.overflowed |= other.overflowed
        for name in ("extinct", "lowest_sum", "row_sums", "occupied", "lost", "empty_at_the_end"):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.ledger.add(other.ledger)

    def abundance(self, most: int | None = None) -> dict[str, Array]:
        """The mean, sd and quantiles at each step. The last step's quantiles use every run, and
        the others' those that were kept, or the first `most`."""
        kept = self.kept[:, : min(self.runs, most or self.runs)]
        if kept.max(initial=0) < 2**24 and self.is_whole:  # single precision sorts twice as fast
            kept = kept.astype(np.float32)
        rows = (*kept[:-1], self.final[: self.runs])
        quantiles = np.array([_quantiles(row, is_whole=self.is_whole) for row in rows])
        quantiles[quantiles >= LARGEST / 2] = np.nan
        known = np.where(np.logical_or.accumulate(self.overflowed), np.nan, 1)
        sd = self.moments.spread / np.sqrt(self.runs - 1) if self.runs > 1 else np.nan
        return {
            "mean": self.moments.mean * known,
            "sd": sd * known,
            **dict(zip(QUANTILES, quantiles.T, strict=True)),
        }


def _quantiles(values: Array, *, is_whole: bool) -> Array:
    """Linear between order statistics, or the nearest one where individuals are whole. A full sort
    is quicker here than selection."""
    ordered = np.sort(values)
    places = np.array(list(QUANTILES.values())) * (len(values) - 1)
    places = places.round() if is_whole else places
    below = places.astype(int)
    above = np.minimum(below + 1, len(values) - 1)
    return ordered[below] + (places - below) * (ordered[above] - ordered[below])
