"""Eigenvalues of many matrices at once."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from . import graph
from .spectrum import SAME_ROOT, Spectrum, by_modulus, summary, without_noise

# Within these bounds LAPACK's own balancing is enough; past them each matrix goes singly.
_MOST_STAGES = 60
_WIDEST_RANGE = 1e14


def _by_pattern(stack: Array) -> Iterator[tuple[Array, Array]]:
    """Each pattern of non-zero cells, with the matrices that have it."""
    groups: dict[bytes, list[int]] = {}
    for k, key in enumerate(np.packbits((stack > 0).reshape(len(stack), -1), axis=1)):
        groups.setdefault(key.tobytes(), []).append(k)
    for members in groups.values():
        yield stack[members[0]] > 0, np.array(members)


def _class_eigenvalues(blocks: Array) -> Array:
    if blocks.shape[-1] == 1:
        return blocks[:, 0].astype(complex)
    smallest = np.where(blocks > 0, blocks, np.inf).min(axis=(1, 2))
    awkward = blocks.max(axis=(1, 2)) / _WIDEST_RANGE > smallest
    awkward |= blocks.shape[-1] > _MOST_STAGES
    values = np.zeros(blocks.shape[:2], dtype=complex)
    values[~awkward] = np.linalg.eigvals(blocks[~awkward])
    for k in np.flatnonzero(awkward):
        values[k] = Spectrum(blocks[k]).eigenvalues
    return without_noise(values, np.real(values).max(axis=1))


def stack_summary(stack: Array) -> dict[str, Array]:
    """`summary` of each matrix in a stack, and whether it is irreducible, primitive, ergodic."""
    count, size = stack.shape[:2]
    eigenvalues = np.zeros((count, size), dtype=complex)
    flags = {name: np.zeros(count, dtype=bool) for name in ("irreducible", "primitive", "ergodic")}
    for links, chosen in _by_pattern(stack):
        reach = graph.reach_matrix(links)
        classes = graph.classes(reach)
        parts = [_class_eigenvalues(stack[np.ix_(chosen, members, members)]) for members in classes]
        eigenvalues[chosen] = np.concatenate(parts, axis=1)
        roots = np.stack([np.real(part).max(axis=1) for part in parts], axis=1)
        growth = roots.max(axis=1)
        dominant = roots >= growth[:, None] * (1 - SAME_ROOT)
        fed_by_all = np.array([reach[members[0]].all() for members in classes])
        flags["ergodic"][chosen] = (dominant == fed_by_all).all(axis=1) & (growth > 0)
        if len(classes) == 1 and links.any():
            flags["irreducible"][chosen] = True
            flags["primitive"][chosen] = graph.period(links) == 1
    return summary(by_modulus(eigenvalues)) | flags


def growth_rates(stack: Array) -> Array:
    """λ of each matrix in a stack of any shape; NaN for one with a missing or negative cell."""
    flat = stack.reshape(-1, *stack.shape[-2:])
    usable = (np.isfinite(flat) & (flat >= 0)).all(axis=(1, 2))
    result = np.full(len(flat), np.nan)
    if flat.shape[-1] > _MOST_STAGES:
        result[usable] = [Spectrum(matrix).growth for matrix in flat[usable]]
    elif usable.any():
        result[usable] = stack_summary(flat[usable])["lambda"]
    return result.reshape(stack.shape[:-2])
