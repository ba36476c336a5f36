"""Births and deaths by stage in each of many patches, then dispersal along their links.

Inside, each patch of each run is a column of its own, and the columns of one patch lie together.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...arrays import Array
from ...matrix.network import Links
from . import chance
from .chance import Rng
from .dynamics import Dispersed
from .feedback import Feedback, OutOfRange
from .layers import Layers
from .stages import StageDynamics, StageRates
from .streams import RandomStreams

_MOST_TIMES_LARGER = 20


@dataclass(frozen=True, eq=False)
class PatchRates(StageRates):
    """The stacks have a matrix for each patch. `local` has the parameters that differ between
    them, and `members` the patches that each of `varied` is for."""

    patches: tuple[str, ...] = ()
    local: Mapping[str, Array] = field(default_factory=dict)
    members: Mapping[int, Array] = field(default_factory=dict)

    def draw(
        self, numbers: Array, streams: RandomStreams, shocks: Array | None
    ) -> tuple[Layers, Layers]:
        columns = np.arange(numbers.shape[1]).reshape(len(self.patches), -1)
        layer = np.arange(len(self.patches)).repeat(columns.shape[1])
        stacks = [self.survival, self.reproduction]
        state = {name: values[layer] for name, values in self.local.items()}
        if self.feedback:
            feedback = replace(self.feedback, given=state)
            parts, state = (
                self._fed_back(feedback, numbers, streams),
                feedback.state(numbers, streams),
            )
            stacks, layer = [parts["survival"], parts["reproduction"]], columns.ravel()
        if shocks is not None:
            stacks, layer = list(np.empty((2, columns.size, *stacks[0].shape[1:]))), columns.ravel()
            for key, variation in self.varied.items():
                own = columns[self.members[key]].ravel()
                theirs = {name: v[own] if v.ndim else v for name, v in state.items()}
                parts = variation.parts(variation.scores(shocks[:, own], streams), streams, theirs)
                stacks[0][own], stacks[1][own] = parts["survival"], parts["reproduction"]
        survival, reproduction = (Layers(one, layer if len(one) > 1 else None) for one in stacks)
        return survival, reproduction

    def _fed_back(
        self, feedback: Feedback, numbers: Array, streams: RandomStreams
    ) -> dict[str, Array]:
        try:
            return feedback.parts(numbers, streams)
        except OutOfRange as fault:
            met: Any = fault.runs.reshape(len(self.patches), -1)
            patch = self.patches[int(met.any(axis=1).argmax())]
            raise OutOfRange(f"in {patch}, {fault}", met.any(axis=0)) from None


@dataclass(frozen=True, eq=False)
class Dispersal:
    """`rates` gives the share of each link, and `dispersing` by patch and stage, each with a column
    per run or one for all. `usual` has the shares at the start."""

    patches: int
    links: Links
    usual: Array
    rates: Callable[[Array, RandomStreams], tuple[Array, Array]]

    @cached_property
    def _ranks(self) -> Array:
        """[k, p] is the link that is kth widest from patch p, or one past the last link."""
        sources = self.links.sources
        order, counts = np.lexsort((-self.usual, sources)), np.bincount(sources)
        ranks = np.full((counts.max(), self.patches), len(sources))
        ranks[np.arange(len(order)) - (counts.cumsum() - counts).repeat(counts), sources[order]] = (
            order
        )
        return ranks

    def moved(self, shares: Array, dispersing: Array, numbers: Array, rng: Rng | None) -> Array:
        """Those who leave a patch are a binomial. They take its links in turn, widest first, and
        mostly none are left long before the last."""
        here = numbers.reshape(self.patches, -1, numbers.shape[1])
        ranked = np.concatenate([shares, 0 * shares[:1]])[self._ranks]
        remaining = ranked[::-1].cumsum(axis=0)[::-1]
        leaving = remaining[0][:, None] * dispersing
        if rng is None:
            after, (targets, sources) = here * (1 - leaving), self.links
            np.add.at(after, targets, (here * dispersing)[sources] * shares[:, None])
            return after.reshape(numbers.shape)
        gone = chance.binomial(rng, here, np.minimum(leaving, 1))
        after, cells = (here - gone).ravel(), np.flatnonzero(gone)
        left, (patch, within) = gone.ravel()[cells], np.divmod(cells, here[0].size)
        for links, own, rest in zip(self._ranks, ranked, remaining, strict=True):
            if not len(left):
                break
            at = patch, within % own.shape[1]
            drawn = chance.binomial(rng, left, np.minimum(own[at] / rest[at], 1))
            np.add.at(
                after, self.links.targets[links[patch]] * here[0].size + within, drawn.astype(float)
            )
            more = left > drawn
            left, patch, within = (left - drawn)[more], patch[more], within[more]
        return after.reshape(numbers.shape)


@dataclass(frozen=True, eq=False)
class PatchDynamics(StageDynamics):
    """`mix` correlates the patches' good and bad years."""

    mix: Array | None = None
    dispersal: Dispersal | None = None

    @property
    def environment_varies(self) -> bool:
        return super(StageDynamics, self).environment_varies  # patches differ, but steadily

    def width(self, rows: int) -> int:
        """Each group of varied patches takes its turn, so with many the batches are larger."""
        cells = rows * len(self.rates.stages) if self.rates.varied or self.rates.feedback else rows
        return max(1, cells // max(1, min(len(self.rates.varied), _MOST_TIMES_LARGER)))

    def grow(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> tuple[Array, Dispersed | None]:
        stages, runs, streams.mix = len(self.rates.stages), numbers.shape[1], self.mix
        side_by_side = numbers.reshape(-1, stages, runs).swapaxes(0, 1).reshape(stages, -1)
        shocks = self.rates.shocks(side_by_side.shape[1], streams)
        rates = self.rates.draw(side_by_side, streams, shocks)
        by_patch = len(numbers) // stages, runs
        breeding = 1.0 if brood is None else np.broadcast_to(brood, by_patch).ravel()
        after = self.births_and_deaths(side_by_side, *rates, breeding, streams)
        after = after.reshape(stages, -1, runs).swapaxes(0, 1).reshape(numbers.shape)
        if self.dispersal is None:
            return after, None
        return after, partial(self.dispersal.moved, *self.dispersal.rates(numbers, streams))
