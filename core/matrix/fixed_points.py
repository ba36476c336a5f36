"""The fixed points of a map of numbers, and its derivatives there.

A map takes numbers with a column per point, and which variant of the model each belongs to.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from .chain_rule import TINY_STEP

Map = Callable[[Array, Array], Array]
# A fixed point is looked for at totals between these.
_LEAST, _GREATEST = 1e-7, 1e16
_SEED_TOTALS = np.geomspace(1e-2, 1e12, 29)
_MOST_ITERATIONS = 60


def with_jacobians(step: Map, numbers: Array, variants: Array) -> tuple[Array, Array]:
    """F(n), and the stack of ∂Fᵢ/∂nⱼ at each point, by the complex step."""
    size, count = numbers.shape
    moved = numbers[:, :, None] + 1j * TINY_STEP * np.eye(size)[:, None, :]
    after = step(moved.reshape(size, -1), np.repeat(variants, size)).reshape(size, count, size)
    return np.real(after[:, :, 0]), np.imag(after).transpose(1, 0, 2) / TINY_STEP


def spectral_radii(matrices: Array) -> Array:
    """NaN for a matrix that is not finite."""
    finite, radii = np.isfinite(matrices).all(axis=(1, 2)), np.full(len(matrices), np.nan)
    radii[finite] = np.abs(np.linalg.eigvals(matrices[finite])).max(axis=1, initial=0)
    return radii


def newton(step: Map, seeds: Array, variants: Array) -> Array:
    """The fixed point that each seed leads to, or NaN.

    It solves (F(n) - n) / Σn = 0, which has no root at n = 0. No step takes a stage below a tenth
    of what it was, so none turns negative.
    """
    roots, active, numbers = np.full(seeds.shape, np.nan), np.arange(len(variants)), seeds
    identity = np.eye(len(seeds))
    with np.errstate(all="ignore"):
        for iteration in range(_MOST_ITERATIONS):
            if not len(active):
                break
            after, slopes = with_jacobians(step, numbers, variants[active])
            gaps, totals = after - numbers, numbers.sum(axis=0)
            systems, moves = identity - slopes + (gaps / totals).T[:, :, None], np.zeros(gaps.shape)
            going = (totals > _LEAST) & (totals < _GREATEST)
            going[going] = np.isfinite(np.linalg.slogdet(systems[going])[1])
            moves[:, going] = np.linalg.solve(systems[going], gaps.T[going, :, None])[..., 0].T
            # A small gap is not enough: steady immigration is a tiny part of a huge total.
            reach = np.abs(moves).sum(axis=0) / totals
            met = (np.abs(gaps) <= 1e-12 * numbers + 1e-15 * totals).all(axis=0) & (reach < 1e-6)
            met &= totals < _GREATEST
            # Where a stage never dies, its inflow can sink below rounding without ever ending.
            real = met & np.isfinite(systems).all(axis=(1, 2)) if iteration else met
            if iteration and real.any():
                real[real] = np.abs(np.linalg.eigvals(systems[real])).min(axis=1) > 1e-11
            roots[:, active[real]] = np.where(numbers > 1e-13 * totals, numbers, 0)[:, real]
            going &= ~met
            moves = (moves / np.maximum(1, reach / 3))[:, going]
            numbers, active = numbers[:, going], active[going]
            numbers = np.maximum(numbers + moves, numbers / 10)
    return np.where(roots.sum(axis=0) > _LEAST, roots, np.nan)


def searched(step: Map, shares: Array, variants: Array, *, of_shares: bool) -> Array:
    """Newton's results from totals of 0.01 to 10¹², by stage, variant and seed. Each seed's shares
    first move toward those that its total would keep."""
    totals = np.ones(1) if of_shares else _SEED_TOTALS
    seeds = (shares[:, :, None] * totals).reshape(len(shares), -1)
    owners, wanted = np.repeat(variants, len(totals)), seeds.sum(axis=0)
    with np.errstate(all="ignore"):
        for _ in range(200 if of_shares else 10):
            mixed = seeds + np.nan_to_num(step(seeds, owners), posinf=0).clip(0, 1e100)
            seeds = mixed * (wanted / mixed.sum(axis=0))
    return newton(step, seeds, owners).reshape(len(shares), len(variants), len(totals))


def distinct(points: Array) -> Array:
    """The columns that are defined and differ, by rising total."""
    kept: list[Array] = []
    for point in sorted(points.T[np.isfinite(points).all(axis=0)], key=np.sum):
        if not any(np.abs(point - other).sum() < 1e-5 * point.sum() for other in kept):
            kept.append(point)
    return np.array(kept).reshape(-1, len(points)).T
