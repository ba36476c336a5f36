"""The one simulator behind every viability analysis.

Runs go in batches of arrays. The batches and their seeds depend only on the number of runs and the
model's size, so one seed gives one result on any number of threads.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from threading import Event

import numpy as np

from ...arrays import Array
from ...monitor import Monitor
from ..threads import in_order
from . import chance
from .draws import Draws
from .dynamics import Dynamics
from .layers import Layers
from .tally import LARGEST, Batch, Tally

_FIRST_BATCH = 500
# Large enough that threads seldom wait for the interpreter, small enough for the cache.
_LARGEST_BATCH = 25_000
_NUMBERS_IN_A_BATCH = 100_000


@dataclass(frozen=True, eq=False)
class Scenario:
    """`counted` and `culled` hold the rows concerned. `patch_threshold` is None without patches."""

    dynamics: Dynamics
    initial: Array
    steps: int
    threshold: float
    demographic: bool
    counted: Array
    culled: Array
    cull: float = 0
    ceiling: float = np.inf
    catastrophe_probability: float = 0
    catastrophe_survival: float = 1
    patch_threshold: float | None = None

    @property
    def starts_below(self) -> bool:
        return bool(self.initial[self.counted].sum() < self.threshold)

    @property
    def grace(self) -> int:
        """The step of the last release, where runs start below the threshold; else 0. Until then,
        a run is judged only once it has reached the threshold."""
        return self.steps if self.cull < 0 and self.starts_below else 0

    def step(self, numbers: Array, draws: Draws) -> Array:
        """Environment, births and deaths, catastrophe, dispersal, cull, ceiling."""
        rng = draws.demography
        numbers, moves = self.dynamics.grow(numbers, draws)
        if self.catastrophe_probability:
            struck = draws.catastrophes.random(numbers.shape[1]) < self.catastrophe_probability
            if struck.any():
                exposed, spared = numbers[:, struck], self.catastrophe_survival
                numbers[:, struck] = (
                    chance.binomial(rng, exposed, spared) if rng else exposed * spared
                )
        if moves is not None:
            numbers = _dispersed(numbers, moves, rng)
        if self.cull:
            numbers[self.culled] = self._after_cull(numbers[self.culled], rng)
        if self.ceiling < np.inf:
            ceiling = np.floor(self.ceiling) if rng else self.ceiling
            if len(numbers) == 1:
                return np.minimum(numbers, ceiling)
            over = numbers.sum(axis=0) > ceiling
            numbers[:, over] = chance.shared_out(
                rng, np.full(over.sum(), ceiling), numbers[:, over]
            )
        return numbers

    def _after_cull(self, numbers: Array, rng: chance.Rng | None) -> Array:
        if len(numbers) == 1 and (rng is None or float(self.cull).is_integer()):
            return np.maximum(numbers - self.cull, 0)
        totals = numbers.sum(axis=0)
        if self.cull > 0:
            return np.maximum(
                numbers - chance.shared_out(rng, np.minimum(totals, self.cull), numbers), 0
            )
        # Releases into an empty population take the structure that it started with.
        first = (
            self.initial[self.culled] if self.initial[self.culled].any() else np.ones(len(numbers))
        )
        weights = np.where(totals > 0, numbers, first[:, None])
        return numbers + chance.shared_out(rng, np.full(len(totals), -self.cull), weights)


def _dispersed(numbers: Array, moves: Layers, rng: chance.Rng | None) -> Array:
    if rng is None:
        return moves.times(numbers)
    after = np.zeros_like(numbers)
    for j, rows in enumerate(moves.targets()):
        fates = ((i, moves.cell(i, j)) for i in rows if i != j)
        after[j] += chance.scatter(rng, numbers[j], fates, after)
    return after


def _batches(runs: int, width: int) -> Iterator[tuple[int, range]]:
    """A small batch first, for a quick estimate."""
    largest = max(16, min(_LARGEST_BATCH, _NUMBERS_IN_A_BATCH // width))
    first = min(runs, _FIRST_BATCH, largest)
    count = -(-(runs - first) // largest)
    count += count % 2 if runs > 4 * _FIRST_BATCH else 0
    edges = [0, *np.linspace(first, runs, count + 1).astype(int).tolist()]
    return enumerate(map(range, edges, edges[1:]))


def simulate(
    scenario: Scenario,
    runs: int,
    seed: int,
    threads: int | None,
    monitor: Monitor,
    on_batch: Callable[[Tally], None],
) -> Tally:
    size = len(scenario.initial)
    tally = Tally(runs, scenario.steps, size if scenario.patch_threshold is not None else 0)
    started: dict[int, float] = {}

    def counted(numbers: Array) -> Array:
        rows = numbers if len(scenario.counted) == size else numbers[scenario.counted]
        return rows[0] if len(rows) == 1 else rows.sum(axis=0)

    def run_batch(item: tuple[int, range], abandoned: Event) -> Batch:
        index, span = item
        draws = Draws(seed, index, scenario.demographic)
        batch = Batch(tally, span, scenario.threshold, scenario.patch_threshold, scenario.grace)
        numbers = np.repeat(scenario.initial[:, None], len(span), axis=1)
        with np.errstate(all="ignore"):
            for step in range(scenario.steps + 1):
                if abandoned.is_set():
                    break
                numbers = scenario.step(numbers, draws) if step else numbers
                if not numbers.max() <= LARGEST:
                    numbers = np.nan_to_num(numbers, nan=LARGEST).clip(0, LARGEST)
                batch.census(step, counted(numbers), numbers)
                started[index] = len(span) * step / scenario.steps
        batch.ledger = draws.ledger
        return batch

    def tick() -> None:
        monitor.step(sum(list(started.values())) / runs)

    width = size * size if scenario.dynamics.variations else size
    with closing(in_order(run_batch, _batches(runs, width), threads, tick)) as batches:
        for batch in batches:
            tally.add(batch)
            on_batch(tally)
    return tally
