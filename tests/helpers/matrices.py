"""Matrices for tests: awkward ones with known growth rates, and random ones."""

import numpy as np
from hypothesis import strategies as st

_SURVIVALS = (1e-6, 1e-4, 0.002, 0.05, 0.3, 0.5, 0.8, 0.97, 1 - 1e-6, 1)


def cycle(rates):
    """One loop through all stages: λ is the geometric mean of its rates."""
    return np.roll(np.diag(np.array(rates, dtype=float)), 1, axis=0)


AWKWARD = {
    "one stage": ([[1.1]], 1.1),
    "one dead stage": ([[0]], 0),
    "all zero": (np.zeros((3, 3)), 0),
    "no loop": ([[0, 0, 0], [0.5, 0, 0], [0, 0.4, 0]], 0),
    "two-cycle": (cycle([0.5, 8]), 2),
    "seven-cycle": (cycle([0.5] * 6 + [128]), 2 ** (1 / 7)),
    "post-reproductive": ([[1, 1, 0], [1, 0, 0], [0, 0.5, 0.3]], (1 + 5**0.5) / 2),
    "equal and apart": ([[0.9, 0], [0, 0.9]], 0.9),
    "equal in a chain": ([[0.9, 0], [0.1, 0.9]], 0.9),
    "last stage dominates": ([[0, 1, 0], [0.1, 0, 0], [0, 0.2, 0.95]], 0.95),
    "huge and tiny": (cycle([1e-300, 4e300]), 2),
    "all tiny": (np.full((3, 3), 1e-200), 3e-200),
    "all huge": (np.full((3, 3), 1e200), 3e200),
    "shares below the smallest float": (cycle([1e-60] * 9 + [1e60] * 9), 1),
    "long thin life": (cycle([0.01] * 79 + [1e160]), 10 ** (2 / 80)),
}


@st.composite
def sparse_matrices(draw, most=7):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    size = draw(st.integers(1, most))
    density = draw(st.sampled_from([0.2, 0.4, 0.7, 1.0]))
    return rng.lognormal(-1, 1.5, (size, size)) * (rng.random((size, size)) < density)


@st.composite
def life_cycles(draw):
    """Survival and fertility whose sum is primitive, and in which everyone dies in the end."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    size = draw(st.integers(2, 6))
    survival = rng.random((size, size)) + 0.01
    survival *= rng.uniform(0.1, 0.95, size) / survival.sum(axis=0)
    fertility = np.zeros((size, size))
    fertility[0] = rng.lognormal(-1, 1.2, size)
    return {"survival": survival, "fertility": fertility}


@st.composite
def extreme_life_cycles(draw):
    """Survivals from 1e-6 to 1, and a fertility that makes up for the first of them."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    size = draw(st.integers(1, 5))
    totals = np.array([draw(st.sampled_from(_SURVIVALS)) for _ in range(size)])
    fates = np.tril(rng.random((size, size))) * (rng.random((size, size)) < 0.6)
    fates[np.minimum(np.arange(size) + 1, size - 1), np.arange(size)] += 0.5
    survival = fates / fates.sum(axis=0) * totals
    fertility = np.zeros((size, size))
    fertility[0] = rng.random(size) * (rng.random(size) < 0.5)
    fertility[0, -1] += 0.3 / max(totals[0], 1e-4) if size > 1 else 0.3
    return {"survival": survival, "fertility": fertility}


def largest_eigenvalue(matrix):
    return np.linalg.eigvals(np.array(matrix, dtype=float)).real.max()
