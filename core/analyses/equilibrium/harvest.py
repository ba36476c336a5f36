"""The yield of a harvest in the long run."""

import numpy as np

from ...arrays import Array
from ...simulation.viability.step_map import StepMap

# A mean over chaos is taken from at most so many of the last steps, and so many numbers in all.
_MOST_STEPS, _MOST_NUMBERS = 1000, 4_000_000


def is_harvested(step: StepMap) -> bool:
    return any(act.do == "harvest" for act in step.usual.actions)


def yield_at(step: StepMap, points: Array, variants: Array) -> Array:
    """The number harvested in one step from each point; NaN where a formula has left its range."""
    found, sound = np.full(len(variants), np.nan), ~step.out_of_range(points, variants)
    if sound.any():
        found[sound] = step.harvested(points[:, sound], variants[sound])
    return found


def mean_yield(step: StepMap, orbits: Array, periods: Array, variants: Array) -> Array:
    """The mean over one period of each orbit, or over its late steps where the period is 0."""
    size = orbits.shape[1]
    most = min(len(orbits) // 2, _MOST_STEPS, max(64, _MOST_NUMBERS // size**2 // len(variants)))
    lengths = np.where(periods > 0, periods, most)
    owners = np.repeat(np.arange(len(variants)), lengths)
    steps = np.concatenate([np.arange(-length, 0) for length in lengths])
    each = yield_at(step, orbits[steps, :, owners].T, variants[owners])
    return np.bincount(owners, each) / lengths
