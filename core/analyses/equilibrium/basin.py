"""How many individuals it takes to reach a stable equilibrium."""

import numpy as np

from ...arrays import Array
from ...simulation.viability.step_map import StepMap

_TRIED_AT_ONCE, _ROUNDS = 24, 4
_SMALLEST_SHARE = 1e-9


def _closes_in(distances: Array) -> Array:
    """Whether each column ends at a tenth of its first value, or would at the pace that it keeps.
    Near a fold, a slow breeder takes many thousands of steps."""
    late = distances[len(distances) // 2 :]
    earlier, later = late[0] - late[len(late) // 2], late[len(late) // 2] - late[-1]
    still_to_go = np.where(later < earlier, later**2 / (earlier - later), np.inf)
    keeps_falling = (np.diff(late, axis=0) < 0).all(axis=0) & (later > 1e-6 * late[-1])
    return late[-1] - np.where(keeps_falling, still_to_go, 0) <= distances[0] / 10


def least_total_reaching(step: StepMap, point: Array, steps: int, shares: Array) -> float:
    """The least total from which the point is reached, at these shares of the stages, to about 1
    part in 10,000. It is 0 where even a billionth of the point reaches it."""
    low, high = _SMALLEST_SHARE, 1.0
    for attempt in range(_ROUNDS):
        scales = np.geomspace(low, high, _TRIED_AT_ONCE)
        starts = (point.sum() * shares / shares.sum())[:, None] * scales
        with np.errstate(all="ignore"):
            orbits = step.orbit(starts, np.zeros(len(scales), dtype=int), steps)
            reaches = _closes_in(np.abs(orbits - point[:, None]).sum(axis=1))
        first = int(np.append(reaches[:-1], True).argmax())
        if first == 0:
            return low * float(point.sum()) if attempt else 0.0
        low, high = scales[first - 1 : first + 1].tolist()
    return high * float(point.sum())
