"""Catastrophes within a step: whom they strike in each run, or what they do on average."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from . import chance
from .actions import ByStep
from .streams import RandomStreams

# Up to this many, an expected step is taken once for each way in which they can come or not come.
MOST_TAKEN_APART = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Hazard:
    """A catastrophe that may come. `exposed` marks those whom it kills, by patch and stage; it cuts
    the offspring of every patch that has any of them. `reproduction` is None where it cuts none."""

    exposed: Array
    probability: ByStep
    survival: ByStep
    reproduction: ByStep | None = None
    is_local: bool = False

    def in_step(self, numbers: Array, streams: RandomStreams) -> "Threat":
        reproduction = self.reproduction(numbers, streams) if self.reproduction else None
        chances = self.probability(numbers, streams), self.survival(numbers, streams)
        return Threat(self.exposed, *chances, reproduction)

    def drawn(self, numbers: Array, streams: RandomStreams, position: int) -> "Threat":
        """As it comes in this step: its probability is true or false for each patch and run."""
        threat, places = self.in_step(numbers, streams), len(self.exposed) if self.is_local else 1
        luck = streams.for_catastrophe(position).random((places, numbers.shape[1]))
        return threat._replace(probability=luck < threat.probability)


class Threat(NamedTuple):
    """A catastrophe in one step. Its numbers have a row per patch or one for all, and a column per
    run or one for all."""

    exposed: Array
    probability: Array
    survival: Array
    reproduction: Array | None

    @property
    def brood(self) -> Any:
        """The mean factor on offspring, by patch and run."""
        if self.reproduction is None:
            return 1.0
        reached = 1.0 * self.exposed.any(axis=1, keepdims=True)
        return 1 - self.probability * reached * (1 - self.reproduction)

    @property
    def spared(self) -> Array:
        """The mean share that lives, by patch, stage and run."""
        return 1 - (self.probability * (1 - self.survival))[:, None] * (
            1.0 * self.exposed[..., None]
        )

    @property
    def certain(self) -> "Threat":
        return self._replace(probability=np.ones((1, 1)))

    def strike(self, rng: chance.Rng | None, by_patch: Array) -> None:
        """Kills among these numbers, by patch, stage and run, where a drawn catastrophe comes."""
        struck = self.probability[:, None] & self.exposed[..., None]
        if struck.any():
            survival = np.broadcast_to(self.survival[:, None], struck.shape)[struck]
            by_patch[struck] = chance.thinned(rng, by_patch[struck], survival)


def brood_under(threats: Sequence[Threat], factor: Any = None) -> Any:
    """`factor` times the threats' factors on offspring; None where there is none of either."""
    factors = [threat.brood for threat in threats if threat.reproduction is not None]
    return math.prod(factors, start=1.0 if factor is None else factor) if factors else factor


def outcomes(threats: Sequence[Threat]) -> Iterator[tuple[Any, list[Threat], list[Threat]]]:
    """Each way that a step can go: its chance in each run, the catastrophes that come, and those
    that are left to be averaged. A local catastrophe counts as if it came to all patches at once,
    which gives each patch the right chance. Where that chance differs by patch, it is averaged."""
    apart = [threat for threat in threats if len(threat.probability) == 1]
    averaged = [threat for threat in threats if len(threat.probability) > 1]
    if len(apart) > MOST_TAKEN_APART:
        apart, averaged = [], list(threats)
    for comes in product((False, True), repeat=len(apart)):
        pairs = list(zip(apart, comes, strict=True))
        chances = (one.probability[0] if hit else 1 - one.probability[0] for one, hit in pairs)
        yield math.prod(chances), [one.certain for one, hit in pairs if hit], averaged


def expected_after(
    threats: Sequence[Threat], grown: Array, survivors_alone: Callable[[], Array]
) -> Array:
    """The mean numbers that independent catastrophes leave of those `grown` without them, by patch,
    stage and run. With a chance p of survival s and reproduction r, survivors are multiplied by
    1 - p + ps, and offspring by 1 - p + psr, since both cuts come in the same step."""
    spared = math.prod(threat.spared for threat in threats)
    if all(threat.reproduction is None for threat in threats):
        return grown * spared

    def offspring_spared(threat: Threat) -> Array:
        if threat.reproduction is None:
            return threat.spared
        struck = threat.certain.spared * threat.certain.brood[:, None]
        return 1 - threat.probability[:, None] * (1 - struck)

    survivors = survivors_alone()
    return survivors * spared + (grown - survivors) * math.prod(map(offspring_spared, threats))
