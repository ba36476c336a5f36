"""λ, its vectors and the other eigenvalues of any non-negative matrix."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from . import graph
from .perron import log_sum, perron, rescaled

# How many eigenvalues are found and shown where a matrix is too large for all of them.
LEADING_EIGENVALUES = 6
SAME_ROOT = 1e-10


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The matrix is split into classes of stages that reach one another.

    Each class has its own Perron root, and λ is the largest. A class with that root is dominant.
    """

    matrix: Array

    @cached_property
    def reach(self) -> Array:
        return graph.reach_matrix(self.matrix > 0)

    @cached_property
    def classes(self) -> list[Array]:
        return graph.classes(self.reach)

    @cached_property
    def _roots(self) -> list[tuple[float, Array]]:
        return [perron(self._block(members)) for members in self.classes]

    def _block(self, members: Array) -> Array:
        return self.matrix[np.ix_(members, members)]

    @cached_property
    def growth(self) -> float:
        """λ: the largest real eigenvalue."""
        return max(root for root, _ in self._roots)

    @cached_property
    def dominant(self) -> list[int]:
        floor = self.growth * (1 - SAME_ROOT)
        return [k for k, (root, _) in enumerate(self._roots) if root >= floor]

    @property
    def simple(self) -> bool:
        """Whether λ is not repeated, so that its derivatives exist."""
        return len(self.dominant) == 1

    @property
    def irreducible(self) -> bool:
        return len(self.classes) == 1 and self.growth > 0

    @cached_property
    def period(self) -> int:
        """The length of the cycle that the dominant stages repeat; 1 where they settle."""
        periods = [graph.period(self._block(self.classes[k]) > 0) for k in self.dominant]
        return max(1, int(np.lcm.reduce(periods)))

    @property
    def primitive(self) -> bool:
        return self.irreducible and self.period == 1

    @property
    def ergodic(self) -> bool:
        """Whether every stage has a positive reproductive value."""
        source = self._sole_class(self.reach.T)
        return self.growth > 0 and source is not None and bool(self.contributing(source).all())

    def contributing(self, k: int) -> Array:
        """Which stages have descendants in class k."""
        return self.reach[self.classes[k][0]]

    def _sole_class(self, reach: Array) -> int | None:
        """The one dominant class that leads to no other: it alone has an eigenvector."""
        if self.growth == 0 and len(self.matrix) > 1:
            return None
        firsts = [self.classes[k][0] for k in self.dominant]
        last = np.flatnonzero(reach[np.ix_(firsts, firsts)].sum(axis=0) == 1)
        return self.dominant[last[0]] if len(last) == 1 else None

    @cached_property
    def log_right(self) -> Array | None:
        """log w for Aw = λw; None where w is not unique."""
        k = self._sole_class(self.reach)
        return None if k is None else self._extended(self.matrix, self.reach, k, self._roots[k][1])

    @cached_property
    def log_left(self) -> Array | None:
        """log v for vA = λv; None where v is not unique."""
        k = self._sole_class(self.reach.T)
        if k is None:
            return None
        inside = perron(self._block(self.classes[k]).T)[1]
        return self._extended(self.matrix.T, self.reach.T, k, inside)

    def _extended(self, matrix: Array, reach: Array, k: int, inside: Array) -> Array:
        """A class's vector carried to each class D that it feeds: (λI - A_DD) w_D = inflow."""
        logs = np.full(len(matrix), -np.inf)
        logs[self.classes[k]] = inside
        source = self.classes[k][0]
        fed = [m for m in self.classes if reach[m[0], source] and m[0] != source]
        with np.errstate(divide="ignore"):
            for members in sorted(fed, key=lambda m: reach[m[0]].sum()):
                inflow = np.log(matrix[members]) + logs
                system = np.eye(len(members)) - matrix[np.ix_(members, members)] / self.growth
                part = np.linalg.solve(system, np.exp(inflow - inflow.max()).sum(axis=1))
                logs[members] = np.log(np.maximum(part, 0)) + inflow.max() - np.log(self.growth)
        return logs

    @cached_property
    def stable(self) -> Array | None:
        """The stable stage distribution, summing to 1."""
        logs = self.log_right
        return None if logs is None else np.exp(logs - log_sum(logs))

    @cached_property
    def reproductive_value(self) -> Array | None:
        """Scaled to 1 in the first stage that has any; infinite past the largest float."""
        logs = self.log_left
        if logs is None:
            return None
        with np.errstate(over="ignore"):
            return np.exp(logs - logs[np.isfinite(logs)][0])

    @cached_property
    def eigenvalues(self) -> Array:
        """All eigenvalues by falling modulus, λ first.

        Each class is solved apart and in the units of its Perron vector, where it is best
        conditioned.
        """
        found = []
        for members, (root, log_w) in zip(self.classes, self._roots, strict=True):
            values = np.array([root], dtype=complex)
            if len(members) > 1 and np.isfinite(root):
                values = np.linalg.eigvals(rescaled(self._block(members), log_w)).astype(complex)
                values[np.real(values).argmax()] = root
            found.append(without_noise(values, np.array(root)))
        return by_modulus(np.concatenate(found))


def without_noise(values: Array, root: Array) -> Array:
    """One class's eigenvalues, with what is only rounding error set to zero."""
    scale = root[..., None]
    real = np.where(np.abs(np.real(values)) < 1e-14 * scale, 0, np.real(values))
    return real + 1j * np.where(np.abs(np.imag(values)) < 1e-7 * scale, 0, np.imag(values))


def by_modulus(values: Array) -> Array:
    """Sort along the last axis. Among equal moduli the smallest angle comes first."""
    modulus = np.nan_to_num(ratio(np.abs(values), np.abs(values).max(axis=-1, keepdims=True)))
    order = np.lexsort((-np.imag(values), -np.real(values), -np.round(modulus, 9)), axis=-1)
    return np.take_along_axis(values, order, axis=-1)


def summary(eigenvalues: Array) -> dict[str, Array]:
    """What sorted eigenvalues say, for one matrix or a stack; NaN where it is undefined.

    r = log λ; doubling and halving times are ±log 2 / r; the damping ratio is λ/|λ₂|; the
    oscillation period is 2π over the angle of the largest complex eigenvalue.
    """
    growth = np.real(eigenvalues[..., 0])
    r = np.log(np.where(growth > 0, growth, np.nan))
    second = np.abs(eigenvalues[..., 1]) if eigenvalues.shape[-1] > 1 else np.nan
    damping = ratio(growth, second)
    first_complex = (np.imag(eigenvalues) > 0).argmax(axis=-1)[..., None]
    turning = np.take_along_axis(eigenvalues, first_complex, axis=-1)[..., 0]
    return {
        "lambda": growth,
        "r": r,
        "doubling_time": ratio(np.log(2), np.where(r > 1e-12, r, np.nan)),
        "halving_time": ratio(-np.log(2), np.where(r < -1e-12, r, np.nan)),
        "damping_ratio": np.where(np.abs(damping - 1) < 1e-9, 1.0, damping),
        "oscillation_period": ratio(2 * np.pi, np.angle(turning) * (np.imag(turning) > 0)),
    }
