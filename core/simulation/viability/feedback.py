"""Rates that are worked out anew each step, from the numbers and the time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed
from ...formulas.scope import NUMBERS, TIME
from ...report.words import brief
from .streams import RandomStreams

State = Mapping[str, Array]
# Rounding takes a rate such as 1 - N/K this far below 0.
_ROUNDING = 1e-12


class OutOfRange(InputError):
    """A formula left its range. `runs` marks those in which it did."""

    def __init__(self, message: str, runs: Array) -> None:
        super().__init__(message)
        self.runs = runs


@dataclass(frozen=True, eq=False)
class Feedback:
    """`build` gives the model's parts in a state, as matrices whose columns are the `stages`, and
    `fault` what is wrong with one state, in words. `most` has the greatest sum of a column, for the
    parts that are fates. `given` holds parameters that differ from run to run."""

    stages: tuple[str, ...]
    build: Callable[[State], Mapping[str, Array]]
    fault: Callable[[State], str]
    by_numbers: bool
    most: Mapping[str, Array | float] = field(default_factory=dict)
    given: State = field(default_factory=dict)

    def state(self, numbers: Array, streams: RandomStreams) -> dict[str, Array]:
        counts = {NUMBERS: numbers.T} if self.by_numbers else {}
        return {**self.given, **counts, TIME: np.asarray(streams.time)}

    def parts(
        self, numbers: Array, streams: RandomStreams, chosen: Array | None = None
    ) -> dict[str, Array]:
        """A stack with a matrix for each run, or one for all. Where `build` gives several members,
        each run has its `chosen` one. The rates of an empty stage may be anything."""
        state = self.state(numbers, streams)
        with np.errstate(all="ignore"):
            built = dict(self.build(state))
        for part, cells in built.items():
            if chosen is not None:
                each = np.broadcast_to(cells, (len(chosen), *cells.shape[-3:]))
                cells = each[np.arange(len(chosen)), chosen]
            built[part] = cells = cells.reshape(-1, *cells.shape[-2:])
            if cells.dtype == float:
                built[part] = self._checked(part, cells, numbers, streams)
        return built

    def _checked(self, part: str, cells: Array, numbers: Array, streams: RandomStreams) -> Array:
        most, sums = self.most.get(part, 1e300), cells.sum(axis=1)
        if cells.min() >= 0 and (sums <= most).all():
            return cells
        faulty = ~((cells >= -_ROUNDING).all(axis=1) & (sums <= most))
        met = faulty & (numbers.T > 0) & np.isfinite(numbers.sum(axis=0))[:, None]
        if not met.any():
            return np.where(faulty[:, None], 0, np.maximum(cells, 0))
        run, column = np.argwhere(met)[0].tolist()
        own = {
            name: value[run] if value.ndim else value
            for name, value in self.state(numbers, streams).items()
        }
        total = brief(sums[run % len(sums), column])
        fault = self.fault(own) or f"the {part} of {self.stages[column]} cannot be {total}."
        raise OutOfRange(
            f"in step {streams.step + 1}, from time {brief(float(own[TIME]), 6)} with "
            f"{self._in_words(numbers[:, run])}: {fault} Bound the formula with max() or clip().",
            met.any(axis=1),
        )

    def _in_words(self, numbers: Array) -> str:
        each = listed(
            (f"{name} {brief(n)}" for name, n in zip(self.stages, numbers, strict=True)), 5
        )
        return f"N = {brief(numbers.sum())}" + (f" ({each})" if len(numbers) > 1 else "")
