"""What the numbers of a script's matrices say of them, whatever they are called."""

from collections.abc import Sequence

import numpy as np

from ....core.arrays import Array
from ....core.matrix.rounding import within_rounding
from ....core.models.life_cycle import guess_reproduction
from .history import Version

# Matrices of one population in other years or places have nearly the same empty cells.
_SHARED_PATTERN = 0.8


def cells_of_each(version: Version) -> list[Array]:
    return [matrix.values() for matrix in version.matrices.values()]


def is_life_cycle(version: Version) -> bool:
    """Whether it has both survival that is possible and offspring, and so is no part, no table of
    counts and no matrix of something else."""

    def is_one(cells: Array) -> bool:
        if not np.isfinite(cells).all() or (cells < 0).any():
            return False
        survival = np.where(guess_reproduction(cells), 0, cells)
        can_survive = survival[1:].any() and all(map(within_rounding, survival.T))
        return bool(can_survive and not all(map(within_rounding, cells.T)))

    return bool(version.matrices) and all(map(is_one, cells_of_each(version)))


def is_sum(version: Version, parts: Sequence[Version]) -> bool:
    wholes = [one.matrices.get("") for one in (version, *parts)]
    cells = [one.values() for one in wholes if one]
    if len(parts) < 2 or len(cells) < len(wholes) or len({one.shape for one in cells}) > 1:
        return False
    return bool(np.allclose(cells[0], np.sum(cells[1:], axis=0), rtol=1e-12, atol=0))


def is_transpose(version: Version, other: Version) -> bool:
    own, others = cells_of_each(version), cells_of_each(other)
    return bool(own) and all(any(np.array_equal(m.T, one) for one in others) for m in own)


def is_change_by(version: Version, other: Version) -> bool:
    """Whether it is the other less the identity, which gives the change in a step."""
    return any(
        m.shape == one.shape and np.allclose(m + np.eye(len(m)), one)
        for m in cells_of_each(version)
        for one in cells_of_each(other)
    )


def is_part_of(version: Version, whole: Version) -> bool:
    """Whether each of its cells is 0 or that of the whole."""
    own, others = cells_of_each(version), cells_of_each(whole)
    return bool(own) and all(
        any(m.shape == one.shape and np.allclose(m[m != 0], one[m != 0]) for one in others)
        for m in own
    )


def is_alike(version: Version, other: Version) -> bool:
    """Whether it has nearly the same empty cells, as another year or a spread of the other
    would."""
    return any(
        m.shape == one.shape
        and (m >= 0).all()
        and ((m != 0) == (one != 0)).mean() > _SHARED_PATTERN
        for m in cells_of_each(version)
        for one in cells_of_each(other)
    )


def completes(version: Version, earlier: Version) -> bool:
    """Whether it differs only in cells that were empty."""
    for path, matrix in earlier.matrices.items():
        old = np.nan_to_num(matrix.values())
        new = version.matrices[path].values() if path in version.matrices else old[:0]
        rows, columns = old.shape
        if len(new) < rows or (new[:rows, :columns] != old)[old != 0].any():
            return False
    return bool(earlier.matrices)
