"""The spectrum of a discretised kernel, which is large but smooth, by multiplying alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from .spectrum import LEADING_EIGENVALUES, Spectrum, by_modulus, without_noise

_AGREEMENT = 1e-12
_POWERS = 160
_SQUARINGS, _ROUNDS = 4, 3


def leading(matrix: Array) -> tuple[float, Array] | None:
    """λ and its right vector, summing to 1; None where powers do not settle, as in a cycle.

    No step subtracts, so even the smallest shares keep their digits. Where stages mix slowly, the
    matrix is raised to a higher power first.
    """
    vector, power = np.full(len(matrix), 1 / len(matrix)), matrix
    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS + 1):
            for _ in range(_POWERS // 4):
                vector = power @ (power @ (power @ vector))
                vector = np.where(vector > 1e-120 * vector.max(), vector / vector.sum(), 0)
                after = matrix @ vector
                if not 0 < (root := float(after.sum())) < np.inf:
                    return None
                if (np.abs(after / root - vector) <= _AGREEMENT * vector + 1e-40).all():
                    return root, after / root
                vector = after / root
            for _ in range(_SQUARINGS):
                power = power @ power
                power = np.where(power > 1e-120 * power.max(), power / power.max(), 0)
    return None


def kernel_growth(matrix: Array) -> float:
    return found[0] if (found := leading(matrix)) else Spectrum(matrix).growth


def kernel_spectrum(matrix: Array) -> Spectrum:
    right = leading(matrix)
    left = right and leading(matrix.T)
    return KernelSpectrum(matrix, *right, left[1]) if right and left else Spectrum(matrix)


@dataclass(frozen=True, eq=False)
class KernelSpectrum(Spectrum):
    """`eigenvalues` has only the leading few."""

    root: float
    right: Array
    left: Array

    @cached_property
    def growth(self) -> float:
        return self.root

    @property
    def simple(self) -> bool:
        return True

    @cached_property
    def period(self) -> int:
        return 1

    @cached_property
    def log_right(self) -> Array | None:
        with np.errstate(divide="ignore"):
            return np.log(self.right)

    @cached_property
    def log_left(self) -> Array | None:
        with np.errstate(divide="ignore"):
            return np.log(self.left)

    @cached_property
    def eigenvalues(self) -> Array:
        """By subspace iteration, in the units √(w/v), where the matrix is nearest to normal. The
        subspace is widened until the leading vectors hold."""
        size, scale = len(self.matrix), np.sqrt((self.right + 1e-40) / (self.left + 1e-40))
        matrix, width = self.matrix * scale / (self.root * scale[:, None]), 4 * LEADING_EIGENVALUES
        while 3 * width < size:
            basis = np.random.default_rng(0).standard_normal((size, width))
            for _ in range(4):
                basis = np.linalg.qr(matrix @ (matrix @ basis))[0]
            values, vectors = np.linalg.eig(basis.T @ (moved := matrix @ basis))
            top = np.argsort(-np.abs(values))[:LEADING_EIGENVALUES]
            if np.abs(moved @ vectors[:, top] - basis @ vectors[:, top] * values[top]).max() < 1e-9:
                return self._leading_of(values)
            width *= 2
        return self._leading_of(np.linalg.eigvals(matrix))

    def _leading_of(self, values: Array) -> Array:
        """What is under a millionth of λ cannot be told from 0."""
        values = by_modulus(without_noise(values.astype(complex), np.array(1.0)))[
            :LEADING_EIGENVALUES
        ]
        return np.append(1, np.where(np.abs(values) > 1e-6, values, 0)[1:]) * self.root
