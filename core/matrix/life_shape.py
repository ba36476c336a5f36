"""Longevity, entropy and iteroparity: the shape of a life, over all its ages."""

from dataclasses import dataclass, fields
from functools import cache
from typing import Self

import numpy as np

from ..arrays import Array

SHAPE = ("longevity", "entropy", "iteroparity")
# A life span ends where one in a hundred is left.
FEW_LEFT = 0.01 + 1e-9
# A run has this many strides, and is summed as two polynomials of half that degree.
_RUN, _DEGREE = 16, 8
_MOST_RUNS = 2000
_SMOOTH, _SETTLED, _NEGLIGIBLE = 1e-7, 5e-8, 5e-8
_TINY = 1e-300


@dataclass
class _Cohorts:
    """Those of a stack whose sums have not settled, each at its own age.

    `leap` is U to the power `stride`. `weights` has five rows, whose products with the `numbers`
    give those alive, those who die in this step, and the shares of all offspring that are born now,
    of all life that is left, and of all offspring that are to come. `calm` counts the ages for
    which the terms of the sums have been smooth. The last axis of each array runs over the cohorts.
    """

    rows: Array
    leap: Array
    weights: Array
    numbers: Array
    age: Array
    stride: Array
    calm: Array
    sums: Array

    def only(self, kept: Array) -> Self:
        return type(self)(*(getattr(self, one.name).compress(kept, -1) for one in fields(self)))

    def run(self) -> Array:
        """The numbers now and after each stride."""
        numbers = np.empty((_RUN + 1, *self.numbers.shape))
        numbers[0] = self.numbers
        for k in range(_RUN):
            np.einsum("ijc,jc->ic", self.leap, numbers[k], out=numbers[k + 1])
        return numbers

    def advance(self, numbers: Array, terms: Array) -> Array:
        """Move to the end of a run, and give the two sums as far as its middle and its end."""
        powers, differences = _summing_tables()
        weights = powers.T @ (self.stride * np.vander(1 / self.stride, _DEGREE + 1, True).T)
        first, second = terms[:, : _DEGREE + 1], terms[:, _DEGREE:]
        middle = self.sums + np.einsum("tac,ac->tc", first, weights)
        self.sums = middle + np.einsum("tac,ac->tc", second, weights)
        is_smooth = np.abs(differences @ terms).max(axis=(0, 1)) * self.stride < _SMOOTH
        self.calm = (self.calm + _RUN * self.stride) * is_smooth
        self.numbers, self.age = numbers[-1], self.age + _RUN * self.stride
        return np.stack([middle, self.sums], axis=1)

    def lengthen_strides(self) -> None:
        """No kink can come once the terms have been smooth for as many ages as there are stages."""
        longer = self.calm >= len(self.leap)
        self.stride = self.stride * (1 + longer)
        leap = np.ascontiguousarray(np.moveaxis(self.leap[..., longer], -1, 0))
        self.leap[..., longer] = np.moveaxis(leap @ leap, 0, -1)


def life_shapes(survival: Array, offspring: Array, steps: Array, cohorts: Array) -> Array:
    """A row of SHAPE for each of a stack of life cycles in which everyone dies.

    With U in `survival`, N in `steps`, each stage's `offspring` f and the cohort e, lx = 1ᵀUˣe and
    lx·mx = fᵀUˣe. The life that is left, Tx = 1ᵀNUˣe, and the offspring to come are exact too.

    - longevity is the first x at which lx is 0.01 or less.
    - entropy is Σ qx·Tx / T₀ (de Vries et al. 2023).
    - iteroparity is -Σ p ln p, with p = lx·mx / Σ lx·mx. It is NaN where nobody breeds.

    Ages are added until the sums settle, and the rest is taken to have constant rates. A tree can
    live for a million steps, so smooth stretches are summed in strides, to about six decimals.
    """
    count, ones = len(survival), np.ones_like(offspring)
    shapes = np.full((count, 3), np.nan)
    # The last age at which each cohort is known to be above FEW_LEFT, its numbers, and the stride.
    before, numbers_before, strides = np.zeros(count), 1.0 * cohorts, np.zeros(count)
    with np.errstate(all="ignore"):
        life_left, to_come = (np.stack([ones, offspring], axis=1) @ steps).swapaxes(0, 1)
        life, births = ((one * cohorts).sum(axis=1, keepdims=True) for one in (life_left, to_come))
        breeds = (births > 0) & np.isfinite(births)
        born, to_come = (np.where(breeds, one / births, 0) for one in (offspring, to_come))
        weights = np.stack([ones, 1 - survival.sum(axis=1), born, life_left / life, to_come], 1)
        leap, weights = (np.moveaxis(one, 0, -1).astype(float, "C") for one in (survival, weights))
        zeros, sums = np.zeros(count), np.zeros((2, count))
        live = _Cohorts(np.arange(count), leap, weights, cohorts.T, zeros, zeros + 1, zeros, sums)
        for _ in range(_MOST_RUNS):
            numbers, rows = live.run(), live.rows
            alive, dying, born, left, to_come = np.einsum("wic,aic->wac", live.weights, numbers)
            new = np.flatnonzero((strides[rows] == 0) & (alive <= FEW_LEFT).any(axis=0))
            last = (alive[:, new] <= FEW_LEFT).argmax(axis=0) - 1
            before[rows[new]] = live.age[new] + last * live.stride[new]
            numbers_before[rows[new]], strides[rows[new]] = numbers[last, :, new], live.stride[new]
            sums = live.advance(numbers, np.stack([left * dying / (alive + _TINY), surprise(born)]))
            ends = slice(_DEGREE, None, _DEGREE)
            sums += [left[ends], geometric_surprise(born[ends], to_come[ends])]
            is_still = (np.abs(sums[:, 1] - sums[:, 0]) < _SETTLED).all(axis=0)
            is_over = np.maximum(left[-1], to_come[-1]) < _NEGLIGIBLE
            is_settled = (is_still & (live.calm >= survival.shape[-1])) | is_over
            shapes[rows, 1:] = sums[:, 1].T
            live = live.only(~is_settled | (strides[rows] == 0))
            if not len(live.rows):
                break
            live.lengthen_strides()
        # A long life whose rates never stop cycling may still be unsettled.
        late = live.only(strides[live.rows] == 0)
        before[late.rows], numbers_before[late.rows] = late.age, late.numbers.T
        strides[late.rows] = 2.0**50
        shapes[:, 0] = before + _steps_until_few(survival, numbers_before, strides)
    shapes[~breeds[:, 0], 2] = np.nan
    return shapes.clip(min=0)


def _steps_until_few(survival: Array, numbers: Array, strides: Array) -> Array:
    """By halving, for cohorts that fall to FEW_LEFT within their `strides`, each a power of 2."""
    steps, rows, leap = np.ones(len(strides)), np.arange(len(strides)), survival
    ladder: list[tuple[Array, Array]] = []
    while (is_longer := strides[rows] > 2 ** len(ladder)).any():
        rows, leap = rows[is_longer], leap[is_longer]
        leap = leap @ leap if ladder else leap
        ladder.append((rows, leap))
    for power, (rows, leap) in reversed(list(enumerate(ladder))):
        later = (leap @ numbers[rows, :, None])[..., 0]
        is_many = later.sum(axis=1) > FEW_LEFT
        numbers[rows[is_many]] = later[is_many]
        steps[rows[is_many]] += 2**power
    return steps


@cache
def _summing_tables() -> tuple[Array, Array]:
    """Two tables for the terms of a run with the stride s.

    The rows of the first, times s, 1, 1/s and so on, add up to each term's weight in the sum over
    every age of half a run. That is the Euler-Maclaurin formula, which is exact for a polynomial.
    The second gives the differences of order _DEGREE, which are small where the terms are smooth.
    """
    # Bernoulli's numbers, each over the factorial of its place.
    bernoulli = (1, -1 / 2, 1 / 12, 0, -1 / 720, 0, 1 / 30240, 0, -1 / 1209600)
    nodes = np.arange(_DEGREE + 1) - _DEGREE / 2
    powers = np.zeros((_DEGREE + 1, _DEGREE + 1))
    for j, node in enumerate(nodes):
        through = np.poly(np.delete(nodes, j))
        integral = np.polyint(through / np.polyval(through, node))
        for k, number in enumerate(bernoulli):
            low, high = np.polyval(np.polyder(integral, k), nodes[[0, -1]])
            powers[k, j] = number * (high - low)
    return powers, np.diff(np.eye(_RUN + 1), _DEGREE, axis=0)


def surprise(shares: Array) -> Array:
    """-p ln p, which is 0 at p = 0."""
    return -shares * np.log(np.maximum(shares, _TINY))


def geometric_surprise(first: Array, total: Array) -> Array:
    """-Σ p ln p over a geometric series with that first term and that sum."""
    with np.errstate(all="ignore"):
        share = (first / total).clip(max=1)
        spread = total * (surprise(share) + surprise(1 - share)) / share
    return surprise(total) + np.where(first > 0, spread, 0)


def steps_to_few(alive: Array | float, survival: Array | float) -> Array:
    """How many steps of constant survival bring that share down to one in a hundred."""
    with np.errstate(all="ignore"):
        return np.ceil(np.log(FEW_LEFT / np.asarray(alive)) / np.log(survival))
