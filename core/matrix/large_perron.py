"""λ and its vectors for a large sparse matrix, which is never made dense."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..arrays import Array
from .perron import perron
from .spectrum import SAME_ROOT

_DENSE_ROWS = 150
# With more entries to a row than this, a factorisation would fill in.
_WELL_LINKED = 30
_PRECISION = 1e-12
_ROUNDS = 8


def large_perron(matrix: Any) -> tuple[float, Array | None, Array | None]:
    """λ, w and v, each vector with 1 as its greatest. The vectors are None where λ is 0 or belongs
    to several groups of rows that reach one another."""
    count, group = csgraph.connected_components(matrix, connection="strong")
    order, roots = np.argsort(group, kind="stable"), np.zeros(count)
    ordered, ends = matrix[order][:, order], np.cumsum([0, *np.bincount(group)])
    roots[:] = ordered.diagonal()[ends[:-1]]
    for k in np.flatnonzero(np.diff(ends) > 1):
        block = ordered[ends[k] : ends[k + 1], ends[k] : ends[k + 1]]
        roots[k] = perron(block.toarray())[0] if block.shape[0] <= _DENSE_ROWS else _root(block)
    growth = float(roots.max())
    if growth == 0 or (roots >= growth * (1 - SAME_ROOT)).sum() > 1:
        return growth, None, None
    right, left = (_by_arnoldi(one) for one in (matrix, matrix.T))
    if right and left:
        return growth, right[1], left[1]
    solver = _factorised(matrix, growth * (1 + 10 * _PRECISION))
    if solver is None:
        return growth, None, None
    return growth, _iterated(solver, "N")[0], _iterated(solver, "T")[0]


def _root(matrix: Any) -> float:
    """(σI - A)⁻¹ is positive just when σ > λ, so each factorisation narrows a bracket on λ. Inverse
    iteration with it says where to try next."""
    if found := _by_arnoldi(matrix):
        return found[0]
    sums = np.asarray(matrix.sum(axis=0)).ravel()
    low, high = float(sums.min()), float(sums.max())
    shift = high * (1 + _PRECISION)
    while high - low > _PRECISION * high:
        if (solver := _factorised(matrix, shift)) is None:
            low, shift = shift, (shift + high) / 2
            continue
        high, guess = shift, shift - 1 / _iterated(solver, "N")[1]
        shift = min(guess + 0.01 * (high - guess), high * (1 - _PRECISION / 2))
        shift = shift if shift > low else (low + high) / 2
    return (low + high) / 2


def _factorised(matrix: Any, shift: float) -> Any:
    """σI - A without pivoting, whose pivots are all positive just when σ > λ; else None."""
    shifted = sparse.csc_matrix(shift * sparse.identity(matrix.shape[0]) - matrix)
    try:
        solver = linalg.splu(shifted, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    is_sound = (solver.perm_r == solver.perm_c).all() and (solver.U.diagonal() > 0).all()
    return solver if is_sound else None


def _iterated(solver: Any, side: str) -> tuple[Array, float]:
    """The vector that inverse iteration leads to, and its gain in the last round."""
    vector, gain = np.ones(solver.shape[0]), 1.0
    for _ in range(_ROUNDS):
        after = solver.solve(vector, side)
        vector, gain = after / after.max(), float(after.sum() / vector.sum())
    return np.where(vector > 1e-60, vector, 0), gain


def _by_arnoldi(matrix: Any) -> tuple[float, Array] | None:
    """For many links, where it settles quickly. It is trusted only if the vector is positive and
    gives one λ in every row, which proves it (Collatz-Wielandt)."""
    if matrix.nnz < _WELL_LINKED * matrix.shape[0]:
        return None
    try:
        vectors = linalg.eigs(matrix, 1, which="LR", v0=np.ones(matrix.shape[0]), maxiter=100)[1]
    except linalg.ArpackError:
        return None
    vector = np.abs(vectors[:, 0])
    with np.errstate(all="ignore"):
        ratios = matrix @ vector / vector
    is_proven = np.ptp(ratios) < 1e-9 * ratios.min()
    return (float(ratios.mean()), vector / vector.max()) if is_proven else None
