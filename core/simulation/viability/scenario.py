"""One step of a population, with or without random draws. Every analysis over time takes it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...formulas.tracing import applied
from . import chance
from .actions import Act, ByStep
from .draws import Draws
from .dynamics import Dynamics

EVENTS = (
    *("environment", "births and deaths", "catastrophe", "dispersal", "actions in their order"),
    *("cull", "capacity or ceiling", "census"),
)
CULL = "cull"


@dataclass(frozen=True, eq=False)
class Scenario:
    """`times` are those of the censuses. `counted` and `culled` hold the rows concerned.
    The rows run over the stages of each of `patches` in turn. `patch_threshold` is None without
    patches. With `local_catastrophes`, each patch has its own."""

    dynamics: Dynamics
    initial: Array
    times: Array
    counted: Array
    culled: Array
    threshold: float = 0
    demographic: bool = False
    cull: float = 0
    ceiling: float = np.inf
    catastrophe_probability: float = 0
    catastrophe_survival: float = 1
    patch_threshold: float | None = None
    patches: int = 1
    actions: tuple[Act, ...] = ()
    capacities: ByStep | None = None
    local_catastrophes: bool = False

    @property
    def steps(self) -> int:
        return len(self.times) - 1

    @property
    def starts_below(self) -> bool:
        return bool(self.initial[self.counted].sum() < self.threshold)

    @property
    def grace(self) -> int:
        """The step of the last release, where runs start below the threshold; else 0. Until then,
        a run is judged only once it has reached the threshold."""
        releases = [np.flatnonzero(act.due) + 1 for act in self.actions if act.do == "release"]
        last = self.steps if self.cull < 0 else np.concatenate([[0], *releases]).max()
        return int(last) if self.starts_below else 0

    def step(self, numbers: Array, draws: Draws, taken: int) -> Array:
        """The events, in the order of EVENTS."""
        rng, draws.step, draws.time = draws.demography, taken, self.times[taken]
        at_start, (numbers, dispersed) = numbers, self.dynamics.grow(numbers, draws)
        if self.catastrophe_probability:
            numbers = self._after_catastrophes(numbers, draws)
        if dispersed:
            numbers = dispersed(numbers, rng)
        for position, act in enumerate(self.actions):
            if act.due[taken]:
                draws.ledger.count(position, *act.applied_to(numbers, at_start, draws))
        if self.cull:
            before = numbers[self.culled]
            numbers[self.culled] = after = self._after_cull(before, rng)
            draws.ledger.count(CULL, change := (before - after) * np.sign(self.cull), change)
        if self.capacities:
            by_patch = chance.capped(rng, self.capacities(at_start, draws), self.by_patch(numbers))
            numbers = by_patch.reshape(numbers.shape)
        return _capped(numbers, self.ceiling, rng) if self.ceiling < np.inf else numbers

    def by_patch(self, numbers: Array) -> Array:
        """The rows split by patch, then stage."""
        return numbers.reshape(self.patches, -1, *numbers.shape[1:])

    def counted_by_patch(self, numbers: Array) -> Array:
        """Each patch's total of the stages that are counted."""
        by_stage = self.by_patch(numbers)
        return by_stage[:, np.unique(self.counted % by_stage.shape[1])].sum(axis=1)

    def _after_catastrophes(self, numbers: Array, draws: Draws) -> Array:
        rng, places = draws.demography, self.patches if self.local_catastrophes else 1
        struck = (
            draws.catastrophes.random((places, numbers.shape[1])) < self.catastrophe_probability
        )
        if struck.any():
            struck = struck.repeat(len(numbers) // places, axis=0)
            exposed, spared = numbers[struck], self.catastrophe_survival
            numbers[struck] = chance.binomial(rng, exposed, spared) if rng else exposed * spared
        return numbers

    def _after_cull(self, numbers: Array, rng: chance.Rng | None) -> Array:
        if len(numbers) == 1 and (rng is None or float(self.cull).is_integer()):
            return np.maximum(numbers - self.cull, 0)
        totals = numbers.sum(axis=0)
        if self.cull > 0:
            return np.maximum(
                numbers - chance.shared_out(rng, np.minimum(totals, self.cull), numbers), 0
            )
        return numbers + chance.added(
            rng, np.full(len(totals), -self.cull), numbers, self.initial[self.culled]
        )


def _capped(numbers: Array, ceiling: float, rng: chance.Rng | None) -> Array:
    """The total cut back to the ceiling, in proportion."""
    if len(numbers) == 1:
        return applied("min", numbers, np.floor(ceiling) if rng else ceiling)
    totals = numbers.sum(axis=0)
    if rng is None:
        return numbers * applied("ratio", ceiling, applied("max", totals, ceiling))
    over = totals > np.floor(ceiling)
    room = np.full(over.sum(), np.floor(ceiling))
    numbers[:, over] = chance.shared_out(rng, room, numbers[:, over])
    return numbers
