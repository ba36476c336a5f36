"""Running sums of the rates that were drawn and the individuals that were handled, to set
against those that were asked for."""

from collections import defaultdict
from typing import NamedTuple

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
        # For each action by its position, and for the cull: those acted on, and those asked for.
        self.handled: defaultdict[int | str, Array] = defaultdict(lambda: np.zeros(2))

    def count(self, action: int | str, acted: Array, asked: Array) -> None:
        if acted.dtype.kind in "fi":
            self.handled[action] += acted.sum(dtype=float), asked.sum(dtype=float)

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
        for action, sums in other.handled.items():
            self.handled[action] += sums

    def realised(self) -> dict[Rates, Realised]:
        """Where a mean itself changes from step to step, the sds are those around it."""
        found = {}
        with np.errstate(all="ignore"):
            for rates, sums in self._sums.items():
                mean, variance, gap, square, cut = sums[1:] / sums[0]
                spread = np.sqrt(np.maximum(square - gap**2, 0))
                found[rates] = Realised(mean, mean + gap, np.sqrt(variance), spread, cut)
        return found
