"""A life cycle in each of many patches, joined by dispersal: A = M · blockdiag(B₁, …, Bₚ)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array, ratio
from .spectrum import Spectrum


class Links(NamedTuple):
    """The patches that each link leads to and from."""

    targets: Array
    sources: Array


class Slopes(NamedTuple):
    """∂λ by each of a network's own arrays."""

    matrices: Array
    shares: Array
    dispersing: Array


@dataclass(frozen=True, eq=False)
class Network:
    """`matrices` has each patch's B. Of stage s, `shares` × `dispersing[s]` takes each link."""

    matrices: Array
    links: Links
    shares: Array
    dispersing: Array

    @property
    def rows(self) -> int:
        return self.matrices.shape[0] * self.matrices.shape[1]

    @cached_property
    def staying(self) -> Array:
        """By patch and stage."""
        leaving = np.bincount(self.links.sources, self.shares, len(self.matrices))
        return np.maximum(1 - leaving[:, None] * self.dispersing, 0)

    @cached_property
    def _moves(self) -> tuple[Array, tuple[Array, Array]]:
        """M, as its entries with their rows and columns."""
        grid = np.arange(self.rows).reshape(self.staying.shape)
        rows, columns = (np.append(grid, grid[ends]) for ends in self.links)
        return np.append(self.staying, self.shares[:, None] * self.dispersing), (rows, columns)

    def dense(self, matrices: Array) -> Array:
        """M · blockdiag of these matrices."""
        (entries, cells), moves = self._moves, np.zeros((self.rows, self.rows))
        moves[cells] = entries
        by_source = moves.reshape(self.rows, *self.staying.shape)
        return np.einsum("rpi,pij->rpj", by_source, matrices).reshape(moves.shape)

    @cached_property
    def spectrum(self) -> Spectrum:
        """Of the whole matrix, where that is small."""
        return Spectrum(self.dense(self.matrices))

    @cached_property
    def _perron(self) -> tuple[float, Array | None, Array | None]:
        if self.rows <= limits.DENSE_NETWORK:
            spectrum = self.spectrum
            logs = spectrum.log_right, spectrum.log_left
            right, left = (None if one is None else np.exp(one - one.max()) for one in logs)
            return spectrum.growth, right, left
        from scipy import sparse  # these are kept out of start-up

        from .large_perron import large_perron

        moves = sparse.csr_matrix(self._moves, (self.rows, self.rows))
        matrix = sparse.csr_matrix(moves @ sparse.block_diag(list(self.matrices), "csr"))
        matrix.eliminate_zeros()
        return large_perron(matrix)

    @property
    def growth(self) -> float:
        return self._perron[0]

    @cached_property
    def stable(self) -> Array:
        """By patch and stage, summing to 1; NaN where it is not unique."""
        right = self._by_patch(self._perron[1])
        return right / right.sum()

    @cached_property
    def reproductive_value(self) -> Array:
        """Reproductive value by patch and stage, with 1 as the greatest."""
        return self._by_patch(self._perron[2])

    def _by_patch(self, vector: Array | None) -> Array:
        shape = self.staying.shape
        return np.full(shape, np.nan) if vector is None else vector.reshape(shape)

    @cached_property
    def slopes(self) -> Slopes:
        """With v·w = 1, b = Bw before dispersal, and the gain g = v(to) - v(from) of a link:
        ∂λ/∂Bᵢⱼ = (Mᵀv)ᵢ wⱼ in each patch, and ∂λ/∂(share × dispersing) = b(from) g.
        All NaN where λ is repeated."""
        is_simple = self.rows > limits.DENSE_NETWORK or self.spectrum.simple
        w, (targets, sources) = self.stable, self.links
        v = ratio(self.reproductive_value, (self.reproductive_value * w).sum() * is_simple)
        gains, before_dispersal = v[targets] - v[sources], v.copy()
        gains[np.abs(gains) < 1e-11 * v[sources]] = 0  # like patches differ only by rounding
        np.add.at(before_dispersal, sources, self.shares[:, None] * self.dispersing * gains)
        flows = np.einsum("pij,pj->pi", self.matrices, w)[sources] * gains
        return Slopes(
            np.maximum(before_dispersal, 0)[:, :, None] * w[:, None, :],
            flows @ self.dispersing,
            self.shares @ flows + 0 * v[0],
        )

    def along(self, directions: Slopes) -> Array:
        """Each patch's part of ∂λ/∂θ, from the derivatives of the arrays by θ. A link counts for
        the patch that it leaves. `dispersing` belongs to no patch, and is the last item."""
        cells, links, stages = (a * b for a, b in zip(self.slopes, directions, strict=True))
        own = cells.sum(axis=(1, 2)) + np.bincount(self.links.sources, links, len(cells))
        return np.append(own, stages.sum())
