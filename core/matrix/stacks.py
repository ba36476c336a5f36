"""Eigenvalues and sensitivities of many matrices at once."""

import numpy as np

from ..arrays import Array, ratio
from . import graph
from .spectrum import SAME_ROOT, Spectrum, by_modulus, summary, without_noise

# Within these bounds LAPACK's own balancing is enough; past them each matrix goes singly.
_MOST_STAGES = 60
_WIDEST_RANGE = 1e14


def is_usable(stack: Array) -> Array:
    """Which matrices have no missing or negative cell."""
    return np.asarray((np.isfinite(stack) & (stack >= 0)).all(axis=(-2, -1)))


def _eigenvalues(stack: Array, reach: Array) -> Array:
    """Links between classes leave the eigenvalues alone, but blur repeated ones, so they go."""
    within = stack * (reach & reach.swapaxes(1, 2))
    smallest = np.where(within > 0, within, np.inf).min(axis=(1, 2))
    awkward = within.max(axis=(1, 2)) / _WIDEST_RANGE > smallest
    awkward |= stack.shape[-1] > _MOST_STAGES
    values = np.zeros(stack.shape[:2], dtype=complex)
    diagonal = within.diagonal(axis1=1, axis2=2)
    has_loops = np.count_nonzero(within, axis=(1, 2)) > np.count_nonzero(diagonal, axis=1)
    values[~has_loops], awkward = diagonal[~has_loops], awkward & has_loops
    values[has_loops & ~awkward] = np.linalg.eigvals(within[has_loops & ~awkward])
    for k in np.flatnonzero(awkward):
        values[k] = Spectrum(stack[k]).eigenvalues
    return without_noise(values, np.real(values).max(axis=1))


def stack_figures(stack: Array) -> dict[str, Array]:
    """`summary` of each matrix in a stack."""
    return summary(by_modulus(_eigenvalues(stack, graph.reach_matrix(stack > 0))))


def stack_summary(stack: Array) -> dict[str, Array]:
    """`stack_figures`, and whether each matrix is irreducible, primitive and ergodic.

    A matrix is ergodic when the class that every stage feeds outgrows all the others.
    """
    figures, reach = stack_figures(stack), graph.reach_matrix(stack > 0)
    irreducible = reach.all(axis=(1, 2)) & (figures["lambda"] > 0)
    ergodic, fed_by_all = irreducible.copy(), reach.min(axis=2)
    doubtful = ~irreducible & fed_by_all.any(axis=1)
    others = growth_rates(stack[doubtful] * ~fed_by_all[doubtful][:, None, :])
    ergodic[doubtful] = others < figures["lambda"][doubtful] * (1 - SAME_ROOT)
    primitive = irreducible & graph.mixes(stack > 0)
    return figures | {"irreducible": irreducible, "primitive": primitive, "ergodic": ergodic}


def growth_rates(stack: Array) -> Array:
    """λ of each matrix in a stack of any shape; NaN for one with a missing or negative cell."""
    flat = stack.reshape(-1, *stack.shape[-2:])
    usable, result = is_usable(flat), np.full(len(flat), np.nan)
    chosen = flat if usable.all() else flat[usable]
    if flat.shape[-1] == 2 and chosen.max(initial=0) < 1e300:
        result[usable] = (chosen[:, 0, 0] + chosen[:, 1, 1] + _root_gap(chosen)) / 2
    elif flat.shape[-1] > _MOST_STAGES:
        result[usable] = [Spectrum(matrix).growth for matrix in chosen]
    elif len(chosen):
        result[usable] = np.real(_eigenvalues(chosen, graph.reach_matrix(chosen > 0))).max(axis=1)
    return result.reshape(stack.shape[:-2])


def _root_gap(pairs: Array) -> Array:
    """λ₁ - λ₂ = √((a - d)² + 4bc) for 2 by 2 matrices."""
    coupling = 2 * np.sqrt(pairs[:, 0, 1]) * np.sqrt(pairs[:, 1, 0])
    return np.hypot(pairs[:, 0, 0] - pairs[:, 1, 1], coupling)


def stack_sensitivities(stack: Array) -> Array:
    """∂λ/∂aᵢⱼ of each well-scaled matrix in a stack; NaN where λ is repeated or a cell is unusable.

    With B = λI - A + λ11ᵀ, the vectors w and v are multiples of B⁻¹1 and B⁻ᵀ1. Two stages have a
    closed form: the cofactors of λI - A over λ₁ - λ₂.
    """
    flat = stack.reshape(-1, *stack.shape[-2:])
    usable, size = is_usable(flat), flat.shape[-1]
    flat = np.where(usable[:, None, None], flat, 0)
    if size == 2:
        inverse_gap = ratio(1, _root_gap(flat))
        lean = (flat[:, 0, 0] - flat[:, 1, 1]) * inverse_gap / 2
        cells = (0.5 + lean, flat[:, 1, 0] * inverse_gap, flat[:, 0, 1] * inverse_gap, 0.5 - lean)
        return np.stack(cells, axis=-1).reshape(stack.shape)
    w, v = _vectors(flat, _eigenvalues(flat, graph.reach_matrix(flat > 0)))
    return np.where(usable[:, None, None], sensitivities_from(w, v), np.nan).reshape(stack.shape)


def _vectors(stack: Array, eigenvalues: Array) -> tuple[Array, Array]:
    """Multiples of w and v; NaN where λ is repeated."""
    growth = np.real(eigenvalues).max(axis=1)[:, None]
    simple = (np.abs(eigenvalues - growth) <= 1e-8 * growth).sum(axis=1) == 1
    scale = np.where(growth > 0, growth, 1)[simple][..., None]
    identity = np.eye(stack.shape[-1])
    inverse = np.linalg.inv(identity * growth[simple][..., None] - stack[simple] + scale)
    w, v = np.full((2, *stack.shape[:2]), np.nan)
    w[simple], v[simple] = inverse.sum(axis=2), inverse.sum(axis=1)
    return w, v


def sensitivities_from(w: Array, v: Array) -> Array:
    return ratio(v[:, :, None] * w[:, None, :], (v * w).sum(axis=1)[:, None, None])


def stack_eigen(stack: Array) -> tuple[Array, Array, Array]:
    """Of each well-scaled matrix: its eigenvalues by falling modulus, and w and v summing to 1."""
    eigenvalues = _eigenvalues(stack, graph.reach_matrix(stack > 0))
    w, v = (ratio(one, one.sum(axis=1, keepdims=True)) for one in _vectors(stack, eigenvalues))
    return by_modulus(eigenvalues), w.clip(min=0), v.clip(min=0)
