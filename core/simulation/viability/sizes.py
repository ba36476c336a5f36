"""Survival and growth on a mesh, where every size can lead to every other."""

import numpy as np

from ...arrays import Array
from . import chance
from .chance import Rng
from .layers import Layers

# Past this many survivors in a run, the luck of their growth is small beside that of their deaths.
FOLLOWED_SINGLY = 2000


def fates_by_size(
    rng: Rng, numbers: Array, survival: Layers, factors: Array
) -> tuple[Array, Array]:
    """The survivors by the size that they reach, and by the size that they came from. Each draws
    its own new size, which takes less time than a binomial for every pair of sizes."""
    sums, (rows, runs) = survival.column_sums(), numbers.shape
    survivors = chance.binomial(rng, numbers, np.minimum(sums * factors, 1))
    totals = survivors.sum(axis=0, dtype=float)
    few = totals <= FOLLOWED_SINGLY
    cells = np.flatnonzero(survivors * few)
    source, run = np.divmod(cells, runs)
    # Column c's running shares lie from c to c + 1, so one sorted search serves all columns.
    column = source if survival.chosen is None else survival.chosen[run] * rows + source
    used, column = np.unique(column, return_inverse=True)
    running = survival.stack[used // rows, :, used % rows].cumsum(axis=1)
    edges = (running / running[:, -1:] + np.arange(len(used))[:, None]).ravel()
    counts = survivors.ravel()[cells].astype(np.int64)
    column, run = column.repeat(counts), run.repeat(counts)
    reached = np.searchsorted(edges, column + rng.random(len(column)), "right") - column * rows
    after = np.bincount(reached.clip(0, rows - 1) * runs + run, minlength=numbers.size)
    after = after.reshape(numbers.shape).astype(float)
    if not few.all():
        expected = survival.times(survivors / np.where(sums > 0, sums, np.inf))
        after[:, ~few] = chance.shared_out(rng, totals[~few], expected[:, ~few])
    return after, survivors
