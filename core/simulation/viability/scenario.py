"""One step of a population, with or without random draws. Every analysis over time takes it."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from ...arrays import Array
from . import chance
from .actions import Act, ByStep
from .catastrophes import Hazard, Threat, brood_under, expected_after, outcomes
from .density import Density
from .dynamics import Dispersed, Dynamics
from .streams import RandomStreams

EVENTS = (
    *("environment", "births and deaths", "catastrophes", "dispersal", "actions in their order"),
    *("cull", "capacity or ceiling", "census"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """`times` are those of the censuses. The rows run over the stages of each of `patches` in turn.

    `crowding` holds the rows that the density, the ceiling and the capacities count, and is None
    for all. A scenario that `is_expected` takes the mean over its catastrophes, and draws none.
    """

    dynamics: Dynamics
    initial: Array
    times: Array
    patches: int = 1
    demographic: bool = False
    is_expected: bool = False
    actions: tuple[Act, ...] = ()
    catastrophes: tuple[Hazard, ...] = ()
    density: Density | None = None
    ceiling: float = np.inf
    capacities: ByStep | None = None
    crowding: Array | None = None

    @property
    def steps(self) -> int:
        return len(self.times) - 1

    @property
    def last_release(self) -> int:
        """The census that the last release comes before, counted in steps; 0 without any."""
        releases = [np.flatnonzero(act.due) + 1 for act in self.actions if act.do == "release"]
        return int(np.concatenate([[0], *releases]).max())

    def by_patch(self, numbers: Array) -> Array:
        """The rows split by patch, then stage."""
        return numbers.reshape(self.patches, -1, *numbers.shape[1:])

    def crowd(self, numbers: Array) -> Array:
        """The total that the density and the ceiling go by."""
        return (numbers if self.crowding is None else numbers[self.crowding]).sum(axis=0)

    def mean_brood(self, numbers: Array, streams: RandomStreams) -> Array | None:
        """The factor that density and catastrophes put on offspring, on average."""
        threats = [hazard.in_step(numbers, streams) for hazard in self.catastrophes]
        return brood_under(threats, self._crowded(numbers))

    def step(self, numbers: Array, streams: RandomStreams, taken: int) -> Array:
        """The events, in the order of EVENTS."""
        streams.step, streams.time = taken, self.times[taken]
        if self.is_expected and self.catastrophes:
            threats = [hazard.in_step(numbers, streams) for hazard in self.catastrophes]
            ends = (self._expected_step(numbers, streams, *way) for way in outcomes(threats))
            return reduce(np.add, ends)
        threats = [hazard.drawn(numbers, streams, k) for k, hazard in enumerate(self.catastrophes)]
        brood = brood_under(threats, self._crowded(numbers))
        after, dispersed = self.dynamics.grow(numbers, streams, brood)
        for threat in threats:
            threat.strike(streams.demography, by_patch := self.by_patch(after))
            after = by_patch.reshape(after.shape)
        return self._managed(after, dispersed, numbers, streams)

    def _crowded(self, numbers: Array) -> Array | None:
        return self.density.factor(self.crowd(numbers))[None] if self.density else None

    def _expected_step(
        self,
        numbers: Array,
        streams: RandomStreams,
        weight: Any,
        come: list[Threat],
        averaged: list[Threat],
    ) -> Array:
        """One of the `outcomes`, times its chance."""
        brood = brood_under(come, self._crowded(numbers))
        grown, dispersed = self.dynamics.grow(numbers, streams, brood)
        after = expected_after(
            averaged,
            self.by_patch(grown),
            lambda: self.by_patch(self.dynamics.grow(numbers, streams, np.zeros((1, 1)))[0]),
        )
        for threat in come:
            after = after * threat.spared
        return weight * self._managed(
            after.reshape(grown.shape), dispersed, numbers, streams, weight
        )

    def _managed(
        self,
        numbers: Array,
        dispersed: Dispersed | None,
        at_start: Array,
        streams: RandomStreams,
        weight: Any = 1.0,
    ) -> Array:
        """The rest of a step, from dispersal on."""
        rng = streams.demography
        if dispersed:
            numbers = dispersed(numbers, rng)
        for position, act in enumerate(self.actions):
            if act.due[streams.step]:
                streams.ledger.count(position, *act.applied_to(numbers, at_start, streams), weight)
        if self.capacities is None and self.ceiling == np.inf:
            return numbers
        if self.crowding is None:
            return self._cut_back(numbers, at_start, streams)
        crowded = np.zeros_like(numbers)
        crowded[self.crowding] = numbers[self.crowding]
        kept = self._cut_back(crowded, at_start, streams)
        numbers = numbers.astype(kept.dtype, copy=False)
        numbers[self.crowding] = kept[self.crowding]
        return numbers

    def _cut_back(self, numbers: Array, at_start: Array, streams: RandomStreams) -> Array:
        """To each patch's capacity, and then to the ceiling."""
        rng = streams.demography
        if self.capacities:
            by_patch = chance.capped(
                rng, self.capacities(at_start, streams), self.by_patch(numbers)
            )
            numbers = by_patch.reshape(numbers.shape)
        if self.ceiling < np.inf:
            numbers = chance.capped(rng, np.full((1, 1), self.ceiling), numbers[None])[0]
        return numbers
