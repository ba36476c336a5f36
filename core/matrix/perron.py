"""The Perron root and vector of an irreducible matrix, accurate however it is scaled."""

import numpy as np

from ..arrays import Array

_AGREEMENT = 1e-12
_MOST_ROUNDS = 400
_MOST_POWERS = 120
# Each of these gains about nine digits in the smallest shares, where the guess at λ is good.
_ROUNDS_NEAR_THE_GUESS = 5


def rescaled(matrix: Array, log_scale: Array) -> Array:
    """D⁻¹AD for D = diag(exp(log_scale)): the same eigenvalues in other units."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(np.log(matrix) + log_scale[None, :] - log_scale[:, None])


def log_sum(logs: Array, axis: int = -1) -> Array:
    """log Σ exp(logs), without overflow."""
    top = logs.max(axis=axis, keepdims=True)
    return np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)


def perron(matrix: Array) -> tuple[float, Array]:
    """λ and the logarithm of the positive w with Aw = λw.

    For any positive w, λ lies between the least and greatest of (Aw)ᵢ/wᵢ (Collatz-Wielandt).
    An eigensolver's vector is kept only if those agree. Otherwise inverse iteration refines it:
    (σI - A)⁻¹ is positive just when σ > λ, so each solve also halves the bracket on log λ.
    Logarithms keep stages whose share is below the smallest float.
    """
    if len(matrix) == 1:
        return float(matrix[0, 0]), np.zeros(1)
    with np.errstate(divide="ignore"):
        logs = np.log(matrix)
    log_w, near = _first_guess(matrix)
    floor, high = -np.inf, np.inf
    for number in range(_MOST_ROUNDS):
        ratios = log_sum(logs + log_w) - log_w
        floor, high = max(floor, ratios.min()), min(high, ratios.max())
        if np.ptp(ratios) < _AGREEMENT * (1 + np.abs(log_w).max() / 100):
            break
        shift = max((floor + high) / 2, high - 200)
        if near is not None and floor < near and number < _ROUNDS_NEAR_THE_GUESS:
            shift = near
        if high - floor < _AGREEMENT:
            shift = high + _AGREEMENT
        step = _inverse_step(logs - shift, log_w)
        if step is None and shift == near and shift > high:
            near = None
        elif step is None and shift > high:
            break
        elif step is None:
            floor = shift
        else:
            log_w = log_w + step
            log_w -= log_w.max()
    return _polished(matrix, log_w, (min(floor, high) + high) / 2), log_w


def _first_guess(matrix: Array) -> tuple[Array, float | None]:
    """An eigensolver's log w, and a shift just above its log λ."""
    flat = np.zeros(len(matrix))
    if len(matrix) > 150:  # a few solves cost less than a full decomposition
        return _by_powers(matrix), None
    try:
        values, vectors = np.linalg.eig(matrix)
    except np.linalg.LinAlgError:
        return flat, None
    root, vector = np.real(values).max(), np.abs(vectors[:, np.real(values).argmax()])
    usable = np.isfinite(vector).all() and (vector > 0).all()
    near = float(np.log(root)) + 1e-9 if 0 < root < np.inf else None
    return np.log(vector / vector.max()) if usable else flat, near


def _by_powers(matrix: Array) -> Array:
    """log w by multiplying, which settles quickly for a dense matrix; flat where it does not."""
    w = np.ones(len(matrix))
    with np.errstate(all="ignore"):
        for _ in range(_MOST_POWERS):
            ratios = (matrix @ w) / w
            if not 0 < ratios.min() <= ratios.max() < np.inf:
                break
            w = w * ratios / (w * ratios).max()
            if np.ptp(ratios) < _AGREEMENT / 10 * ratios.max() and w.min() > 1e-200:
                return np.log(w)
    return np.zeros(len(matrix))


def _inverse_step(logs: Array, log_w: Array) -> Array | None:
    """log y for (I - B)y = 1, with B in the units of w; None unless y is positive."""
    with np.errstate(all="ignore"):
        system = np.eye(len(logs)) - np.exp(logs + log_w[None, :] - log_w[:, None])
        try:
            y = np.linalg.solve(system, np.ones(len(logs)))
        except np.linalg.LinAlgError:
            y = np.array([np.nan])
        # Where y is positive it is at least 1, and pivoting has done no harm if it checks out.
        if np.isfinite(y).all() and (np.abs(system @ y - 1) < 1e-9 * np.abs(y)).all():
            return np.log(y) if (y > 0.5).all() else None
        return _eliminated(logs + log_w[None, :] - log_w[:, None])


def _eliminated(logs: Array) -> Array | None:
    """The same step by elimination without pivoting, on logarithms.

    Only the pivots involve a subtraction, so y may span any range of sizes.
    """
    logs = logs.copy()
    size = len(logs)
    right = np.zeros(size)
    for k in range(size):
        if logs[k, k] >= 0:
            return None
        pivot = np.log(-np.expm1(logs[k, k]))
        logs[k, k + 1 :] -= pivot
        right[k] -= pivot
        rows = k + 1 + np.flatnonzero(logs[k + 1 :, k] > -np.inf)
        through = logs[rows, k]
        logs[rows, k + 1 :] = np.logaddexp(logs[rows, k + 1 :], through[:, None] + logs[k, k + 1 :])
        right[rows] = np.logaddexp(right[rows], through + right[k])
    for k in range(size - 2, -1, -1):
        right[k] = log_sum(np.append(logs[k, k + 1 :] + right[k + 1 :], right[k]))
    return right


def _polished(matrix: Array, log_w: Array, log_root: float) -> float:
    """λ without the rounding that logarithms add, where plain arithmetic can hold it."""
    with np.errstate(all="ignore"):
        root = float(np.exp(log_root))
        w = np.exp(log_w)
        direct = float((matrix @ w).sum() / w.sum())
    return direct if abs(direct - root) <= 1e-11 * root else root
