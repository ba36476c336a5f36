"""Numbers through time."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio


class Projection(NamedTuple):
    """A row per census. `growth` is the total over the total one step earlier."""

    abundance: Array
    shares: Array
    growth: Array


def project(matrix: Array, initial: Array, steps: int) -> Projection:
    """n(t+1) = A n(t).

    The numbers are rescaled by powers of two as they go, which is exact. So shares and growth stay
    defined after the numbers pass the largest float, where they become infinite.
    """
    scaled = np.empty((steps + 1, len(initial)))
    exponents = np.zeros(steps + 1, dtype=np.int64)
    current, exponent = initial.astype(float), 0
    with np.errstate(all="ignore"):
        for step in range(steps + 1):
            shift = int(np.frexp(current.max())[1])
            current, exponent = np.ldexp(current, -shift), exponent + shift
            scaled[step], exponents[step] = current, exponent
            current = matrix @ current
        totals = scaled.sum(axis=1)
        growth = np.ldexp(ratio(totals[1:], totals[:-1]), np.diff(exponents).astype(np.int32))
        abundance = np.ldexp(scaled, exponents.clip(-5000, 5000).astype(np.int32)[:, None])
    return Projection(abundance, ratio(scaled, totals[:, None]), np.append(np.nan, growth))
