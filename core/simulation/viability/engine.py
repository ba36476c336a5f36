"""The one simulator behind every viability analysis.

Runs go in batches of arrays. The batches and their seeds depend only on the number of runs and the
model's size, so one seed gives one result on any number of threads.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from threading import Event

import numpy as np

from ...monitor import Monitor
from ..threads import in_order
from .scenario import Scenario
from .streams import RandomStreams
from .tally import LARGEST, Batch, Tally
from .threshold import Threshold

_FIRST_BATCH = 500
# Large enough that threads seldom wait for the interpreter, small enough for the cache.
_LARGEST_BATCH = 25_000
_NUMBERS_IN_A_BATCH = 100_000
# In runs × steps × stages. Below this, loading the compiled code would take longer than it saves.
# The choice rests on the job alone, never on what is cached, since the two draw differently.
WORTH_COMPILING = 30_000_000
_WORTH_TABLES = 60_000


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
    threshold: Threshold,
    *,
    runs: int,
    seed: int,
    threads: int | None,
    monitor: Monitor,
    on_batch: Callable[[Tally], None] = lambda _: None,
    times: int = 1,
) -> Tally:
    """`times` says how many simulations like this one there will be."""
    size = len(scenario.initial)
    is_long = times * runs * scenario.steps * size >= WORTH_COMPILING
    if compiled := is_long and scenario.demographic and scenario.dynamics.can_be_tuned:
        from .tuned import prepare_kernels  # this brings in Numba

        prepare_kernels(monitor)
    is_restocked = scenario.last_release > 0
    tally = Tally(runs, scenario, threshold)
    started: dict[int, float] = {}

    def run_batch(item: tuple[int, range], abandoned: Event) -> Batch:
        index, span = item
        streams = RandomStreams(
            seed, index, scenario.demographic, compiled, runs * scenario.steps >= _WORTH_TABLES
        )
        batch = Batch(tally, span)
        numbers = np.repeat(scenario.initial[:, None], len(span), axis=1)
        most = 0.0
        with np.errstate(all="ignore"):
            for step in range(scenario.steps + 1):
                if abandoned.is_set():
                    break
                if step and (most or is_restocked):  # a batch that has died out stays so
                    numbers = scenario.step(numbers, streams, step - 1)
                if not (most := numbers.max()) <= LARGEST:
                    numbers = np.nan_to_num(numbers, nan=LARGEST).clip(0, LARGEST)
                batch.census(step, numbers)
                started[index] = len(span) * step / scenario.steps
        batch.ledger = streams.ledger
        return batch

    def tick() -> None:
        monitor.step(sum(list(started.values())) / runs)

    width = scenario.dynamics.width(size)
    items = _batches(runs, width)
    # For a first estimate soon, the first batch has the interpreter to itself.
    for some in ([next(items)], items) if monitor.on_preview else (items,):
        with closing(in_order(run_batch, some, threads, tick)) as batches:
            for batch in batches:
                tally.add(batch)
                on_batch(tally)
    return tally
