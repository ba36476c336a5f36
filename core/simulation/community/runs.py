"""Runs of the spatial community: the arrays that the kernel works on, and replicates."""

from collections.abc import Callable
from contextlib import closing
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...monitor import Monitor
from ..compiled import prepare
from ..threads import in_order
from . import kernel as k
from .community import BOUNDARIES, RATES, Community

# The plants visited between two looks at the cancel button: a few hundredths of a second.
_BUDGET = 400_000
_RUNS_AT_ONCE = 16


class Run:
    """One run. With the same seed, a run to a later time repeats this one and goes on."""

    def __init__(
        self,
        community: Community,
        times: Array,
        seed: int,
        number: int,
        most: int,
        history_rows: int = 0,
    ) -> None:
        rates, (width, height) = community.per_stage, community.arena
        self.rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
        self.times, self.effects = np.array(times), np.array(community.effects)
        self.reach = np.minimum(self.effects.any(axis=2) * rates["radius"], width + height)
        self.stages = np.zeros((len(community.labels), 10))
        for column, key in enumerate(("dispersal", "stress", *RATES)):
            self.stages[:, column] = rates[key]
        for one in community.species:
            self.stages[one.groups, k.FIRST], self.stages[one.groups, k.UNIFORM] = (
                one.groups[0],
                one.kernel == "uniform",
            )
        self.counts = rates["initial"].astype(np.int64)
        count = int(self.counts.sum())
        recorded = count if count < history_rows else 0
        boundary = BOUNDARIES.index(community.boundary)
        self.world = np.array(
            [
                width,
                height,
                boundary,
                times[-1],
                most,
                0,
                np.nan,
                np.inf if count < history_rows else -1,
            ]
        )
        self.state = np.array([count, -1, 0, count, recorded, 0], dtype=np.int64)
        self.abundance = np.full((len(times), len(self.counts)), np.nan)
        self.plants, self.links = np.zeros((count, 5)), np.zeros((count, 5), dtype=np.int32)
        self.plants[:, :2] = self.rng.random((count, 2)) * (width, height)
        self.links[:, k.GROUP] = np.repeat(np.arange(len(self.counts)), self.counts)
        self.links[:, k.ROW], self.links[:, k.NAME] = np.arange(count), np.arange(count) + 1
        self.history = np.empty((history_rows, 6))  # rows take memory only once they are written
        self.history[:recorded, k.H_ENTRY] = 0
        self.history[:recorded, :2] = self.links[:recorded, [k.NAME, k.GROUP]]
        self.history[:recorded, 2:4], self.history[:recorded, k.H_EXIT] = (
            self.plants[:recorded, :2],
            np.nan,
        )
        self.capped = False
        self._lay_out()

    def _lay_out(self) -> None:
        """Make room for twice the plants, every slot being taken, and grids to match. The kernel
        then enters them all afresh."""
        count = len(self.plants)
        size = 1 << max(6, (2 * count - 1).bit_length())
        self.plants = np.vstack([self.plants, np.zeros((size - count, 5))])
        self.links = np.vstack([self.links, np.full((size - count, 5), -1, dtype=np.int32)])
        self.links[count:-1, k.NEXT] = np.arange(count + 1, size)
        self.state[k.FREE], self.waiting = count, np.array([0, count], dtype=np.int64)
        self.tree = np.zeros(8 ** -(-(size.bit_length() - 1) // 3) + size)
        search = np.maximum(self.reach.max(axis=0), self.reach.max(axis=1))
        most, sides = max(256, 4 * size // max(1, np.count_nonzero(search))), self.world[:2]
        cell = np.maximum(search, np.sqrt(sides.prod() / most))
        shape = np.floor(sides / cell[:, None]).clip(1, most) * (search > 0)[:, None]
        cells = shape.prod(axis=1)
        self.stages[:, [k.COLUMNS, k.ROWS]], self.stages[:, k.OFFSET] = (
            shape,
            np.cumsum(cells) - cells,
        )
        self.heads = np.full(int(cells.sum()), -1, dtype=np.int32)

    def _make_room(self) -> None:
        if self.state[k.FREE] < 0:
            self._lay_out()
        else:
            self.world[k.HISTORY_END] = self.world[k.NOW]

    def arguments(self) -> tuple[Any, ...]:
        return (
            *(self.rng, _BUDGET, self.waiting, self.plants, self.links, self.tree, self.heads),
            *(self.stages, self.effects, self.reach, self.world, self.state, self.counts),
            *(self.times, self.abundance, self.history),
        )

    def finish(self, go_on: Callable[[], bool] = lambda: True) -> "Run":
        while go_on():
            outcome = k.advance(*self.arguments())
            if outcome == k.NEEDS_ROOM:
                self._make_room()
            elif outcome != k.PAUSED:
                self.capped = outcome == k.CAPPED
                break
        return self

    @property
    def reached(self) -> float:
        """The time that the run has come to."""
        return float(self.world[k.NOW if self.state[k.CENSUS] < len(self.times) else k.END])

    @property
    def recorded(self) -> tuple[Array, float]:
        """The rows of the history, and the time up to which it is whole."""
        return self.history[: self.state[k.RECORDED]], min(
            self.reached, float(self.world[k.HISTORY_END])
        )


class Outcome(NamedTuple):
    """Sums over runs. `abundance` is NaN from where any run stopped, at one of `stops`."""

    abundance: Array
    final: Array
    events: int
    stops: list[float]

    def __add__(self, other: Any) -> "Outcome":
        return Outcome(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))  # pyright: ignore[reportOperatorIssue, reportArgumentType]


def replicates(
    community: Community,
    times: Array,
    runs: int,
    seed: int,
    most: int,
    history_rows: int,
    threads: int | None,
    monitor: Monitor,
) -> tuple[Run, Outcome]:
    """The first run, which keeps its history, and the sums over all."""
    first = Run(community, times, seed, 0, most, history_rows)
    prepare(k.advance, first.arguments(), monitor)
    nothing = Outcome(np.zeros_like(first.abundance), np.zeros(len(first.counts)), 0, [])
    progress: dict[int, float] = {}

    def run_some(numbers: range, abandoned: Event) -> Outcome:
        total = nothing
        for done, number in enumerate(numbers):
            run = Run(community, times, seed, number, most) if number else first

            def go_on(run: Run = run, done: int = done) -> bool:
                progress[numbers.start] = done + run.reached / times[-1]
                return not abandoned.is_set()

            if not go_on():
                break
            run.finish(go_on)
            total += Outcome(
                run.abundance,
                run.counts,
                int(run.state[k.EVENTS]),
                [run.reached] if run.capped else [],
            )
        progress[numbers.start] = len(numbers)
        return total

    size = min(_RUNS_AT_ONCE, -(-runs // 64))
    batches = (range(start, min(runs, start + size)) for start in range(0, runs, size))

    def tick() -> None:
        monitor.step(sum(list(progress.values())) / runs)

    with closing(in_order(run_some, batches, threads, tick)) as outcomes:
        return first, sum(outcomes, nothing)
