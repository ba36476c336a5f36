"""Running sums of the rates that were drawn and the individuals that were handled, to set
against those that were asked for."""

from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array


class Rates(NamedTuple):
    """Rates that are recorded together. `part` is empty for those that were asked to vary; else it
    names the totals that had to stay possible, such as each stage's survival."""

    labels: tuple[str, ...]
    part: str = ""


class Realised(NamedTuple):
    """A value per rate. `cut` is the share of the draws that were impossible, and were cut back."""

    mean: Array
    realised_mean: Array
    sd: Array
    realised_sd: Array
    cut: Array


class Ledger:
    def __init__(self) -> None:
        self._sums: dict[Rates, Array] = {}
        self._handled: dict[int, Array] = {}

    def count(self, action: int, acted: Array, asked: Array, weight: Any) -> None:
        """`weight` is the chance of the outcome in which so many were handled."""
        if acted.dtype == float:
            counts = np.array([acted, asked]) * weight
            self._handled[action] = self._handled.get(action, 0) + counts

    def handled(self, action: int) -> Array:
        """Two rows, for those whom the action at this position acted on and those that it asked
        for. There is a column per run, or one for the runs of all the ledgers that were added."""
        return self._handled.get(action, np.zeros((2, 1)))

    def record(
        self, rates: Rates, mean: Array, sd: Array, drawn: Array, cut: Array | None = None
    ) -> None:
        """Each array has a row per rate. `mean` and `sd` have one column, or one for each run."""
        runs, gaps = drawn.shape[1], drawn - mean
        sums = self._sums.setdefault(rates, np.zeros((6, len(drawn))))
        sums[0] += runs
        sums[1] += mean.sum(axis=1) * (runs / mean.shape[1])
        sums[2] += np.square(sd).sum(axis=1) * (runs / sd.shape[1])
        sums[3] += gaps.sum(axis=1)
        sums[4] += np.einsum("ij,ij->i", gaps, gaps)
        if cut is not None:
            sums[5] += cut.sum(axis=1)

    def add(self, other: "Ledger") -> None:
        for rates, sums in other._sums.items():
            self._sums[rates] = self._sums.get(rates, 0) + sums
        for action, counts in other._handled.items():
            self._handled[action] = self._handled.get(action, 0) + counts.sum(axis=1, keepdims=True)

    def realised(self) -> dict[Rates, Realised]:
        """Where a mean itself changes from step to step, the sds are those around it."""
        found = {}
        with np.errstate(all="ignore"):
            for rates, sums in self._sums.items():
                mean, variance, gap, square, cut = sums[1:] / sums[0]
                spread = np.sqrt(np.maximum(square - gap**2, 0))
                found[rates] = Realised(mean, mean + gap, np.sqrt(variance), spread, cut)
        return found
