"""An integral projection kernel as a matrix, by the midpoint rule."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array

# Densities below exp(-150) are 0, since products of them would be slow subnormal numbers.
_LEAST_EXPONENT = -150


class Mesh(NamedTuple):
    lower: float
    upper: float
    cells: int

    @property
    def width(self) -> float:
        return (self.upper - self.lower) / self.cells

    @property
    def sizes(self) -> Array:
        return self.lower + self.width * (np.arange(self.cells) + 0.5)


class VitalRates(NamedTuple):
    """The last axis of each runs over the mesh, or has length 1. Any before it are variants. The
    last three are those of a seed bank."""

    survival: Array
    growth_mean: Array
    growth_sd: Array
    offspring: Array
    offspring_mean: Array
    offspring_sd: Array
    enter: Array
    stay: Array
    emerge: Array


@dataclass(frozen=True)
class Discretised:
    """With `truncates`, each density sums to 1 on the mesh. A bank is the last row and column."""

    mesh: Mesh
    truncates: bool
    has_bank: bool

    def _scores(self, mean: Array, sd: Array) -> Array:
        return (self.mesh.sizes[:, None] - mean[..., None, :]) / sd[..., None, :]

    def chances(self, mean: Array, sd: Array) -> Array:
        """[to, from] is h × the normal density. Truncated, a mean far outside the limits puts all
        at the nearer one."""
        exponents = self._scores(mean, sd)
        exponents *= exponents
        exponents *= -0.5
        if self.truncates:
            exponents -= np.real(exponents).max(axis=-2, keepdims=True)
        chances = np.exp(
            exponents, out=np.zeros_like(exponents), where=np.real(exponents) > _LEAST_EXPONENT
        )
        scale = (
            1 / chances.sum(axis=-2)
            if self.truncates
            else self.mesh.width / math.sqrt(2 * math.pi) / sd
        )
        chances *= scale[..., None, :]
        return chances

    def parts(self, rates: VitalRates) -> tuple[Array, Array]:
        """Survival with growth, and reproduction. Seeds that enter the bank are reproduction, and
        those that stay or emerge have survived."""
        cells, batch = self.mesh.cells, np.broadcast_shapes(*(rate.shape[:-1] for rate in rates))
        size, inside = cells + self.has_bank, np.s_[..., :cells, :cells]
        survival, fertility = np.zeros((2, *batch, size, size), np.result_type(*rates))
        recruits = self.chances(rates.offspring_mean, rates.offspring_sd)
        grown = self.chances(rates.growth_mean, rates.growth_sd)
        np.multiply(grown, rates.survival[..., None, :], out=survival[inside])
        np.multiply(
            recruits, (rates.offspring * (1 - rates.enter))[..., None, :], out=fertility[inside]
        )
        if self.has_bank:
            fertility[..., -1, :cells] = rates.offspring * rates.enter
            survival[..., :cells, -1] = recruits[..., 0] * rates.emerge
            survival[..., -1, -1] = rates.stay[..., 0]
        return survival, fertility

    def slopes(self, rates: VitalRates, w: Array, v: Array) -> VitalRates:
        """∂λ by each rate at each size, for v·w = 1. `stay` and `emerge` have one value.

        Each is w(z) times what the change does to the expected v next step. With z the score, a
        normal density changes by z/σ with its mean, and by (z² - 1)/σ with its sd; truncated, by
        those less their own means.
        """
        cells = self.mesh.cells
        banked, value_in_bank = (w[cells:].sum(keepdims=True), v[cells:].sum())
        w, v = w[:cells], v[:cells]

        def expected_value(mean: Array, sd: Array) -> tuple[Array, Array, Array]:
            chances, scores = self.chances(mean, sd), self._scores(mean, sd)
            value, changes = v @ chances, (chances * scores, chances * (scores**2 - 1))
            by_mean, by_sd = (
                (v @ one - self.truncates * value * one.sum(axis=0)) / sd for one in changes
            )
            return value, by_mean, by_sd

        grown, *by_growth = expected_value(rates.growth_mean, rates.growth_sd)
        born, *by_birth = expected_value(rates.offspring_mean, rates.offspring_sd)
        recruits = w * rates.offspring * (1 - rates.enter) + banked * rates.emerge / cells
        survivors = w * rates.survival
        return VitalRates(
            w * grown,
            survivors * by_growth[0],
            survivors * by_growth[1],
            w * (born * (1 - rates.enter) + value_in_bank * rates.enter),
            recruits * by_birth[0],
            recruits * by_birth[1],
            w * rates.offspring * (value_in_bank - born),
            banked * value_in_bank,
            banked * born[0],
        )
