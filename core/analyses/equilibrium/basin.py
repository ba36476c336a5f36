"""How many individuals it takes to reach a stable equilibrium."""

import numpy as np

from ...arrays import Array
from ...simulation.viability.step_map import StepMap

_TRIED_AT_ONCE, _ROUNDS = 24, 4
_SMALLEST_SHARE = 1e-9


def least_total_reaching(step: StepMap, point: Array, steps: int) -> float:
    """The least total from which the point is reached, at the point's own shares, to about 1 part
    in 10,000. It is 0 where even a billionth of the point reaches it."""
    low, high = _SMALLEST_SHARE, 1.0
    for attempt in range(_ROUNDS):
        scales = np.geomspace(low, high, _TRIED_AT_ONCE)
        starts = point[:, None] * scales
        with np.errstate(all="ignore"):
            ends = step.orbit(starts, np.zeros(len(scales), dtype=int), steps)[-1]
        before, after = (np.abs(one - point[:, None]).sum(axis=0) for one in (starts, ends))
        first = int(np.append((after <= before / 10)[:-1], True).argmax())
        if first == 0:
            return low * float(point.sum()) if attempt else 0.0
        low, high = scales[first - 1 : first + 1].tolist()
    return high * float(point.sum())
