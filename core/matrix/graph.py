"""The structure of a life cycle, from which rates are not zero."""

import numpy as np

from ..arrays import Array


def distances(links: Array, start: Array) -> Array:
    """The fewest steps from `start` to each stage; -1 where there is no path."""
    steps = np.where(start, 0, -1)
    frontier, step = start, 0
    while frontier.any():
        step += 1
        frontier = links[:, frontier].any(axis=1) & (steps < 0)
        steps[frontier] = step
    return steps


def reach_matrix(links: Array) -> Array:
    """[i, j] is true where stage i can be reached from stage j in zero or more steps."""
    reach = (links | np.eye(links.shape[-1], dtype=bool)).astype(np.float32)
    for _ in range(max(0, links.shape[-1] - 2).bit_length()):  # Each round doubles the steps.
        reach, before = np.minimum(reach @ reach, 1), reach
        if np.array_equal(reach, before):
            break
    return reach > 0


def mixes(links: Array) -> Array:
    """Whether some number of steps links every stage to every other. By Wielandt's bound,
    (n - 1)² + 1 steps do if any do."""
    power = links.astype(np.float32)
    for _ in range(((links.shape[-1] - 1) ** 2).bit_length()):
        power = np.sign(power @ power)
    return power.min(axis=(-2, -1)) > 0


def classes(reach: Array) -> list[Array]:
    """The groups of stages that can all reach one another."""
    first_member = (reach & reach.T).argmax(axis=0)
    return [np.flatnonzero(first_member == first) for first in sorted(set(first_member.tolist()))]


def period(links: Array) -> int:
    """The greatest common divisor of the loop lengths in an irreducible life cycle.

    With d the distance from any one stage, it is the gcd of d[from] + 1 - d[to] over all links.
    A single stage with no loop has period 0.
    """
    if links.diagonal().any():
        return 1
    steps = distances(links, np.arange(len(links)) == 0)
    targets, sources = np.nonzero(links)
    return int(np.gcd.reduce(steps[sources] + 1 - steps[targets], initial=0))
