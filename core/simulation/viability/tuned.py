"""Demographic chance in compiled code, for long simulations. Every draw is exact.

Counts too large for these methods are handed back, for NumPy to draw. The random bits are
SplitMix64 (Steele, Lea and Flood 2014), seeded at each call from the batch's own stream.
"""

import math
from typing import Any

import numpy as np

from ...arrays import Array
from ...monitor import Monitor
from ..compiled import helper, kernel, prepare
from . import chance
from .chance import Rng
from .inverses import COUNTS, PARTS, SLOTS, WHOLES, Inverses, poissons

_MOST_BY_TABLE, _MOST_BY_BITS = 8 * (COUNTS - 1), 384
_LARGEST_MEAN = 8 * WHOLES
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_A, _MIX_B = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_ALL, _NONE, _ONE = np.uint64(2**64 - 1), np.uint64(0), np.uint64(1)
_BYTES = np.uint64(0x0101010101010101)


@helper
def _bits(state: Any) -> Any:
    state = (state ^ (state >> np.uint64(30))) * _MIX_A
    state = (state ^ (state >> np.uint64(27))) * _MIX_B
    return state ^ (state >> np.uint64(31))


@helper
def _uniform(state: Any) -> Any:
    return np.int64(_bits(state) >> np.uint64(11)) * 2.0**-53


@helper
def _ones(word: Any) -> Any:
    word -= (word >> _ONE) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * _BYTES) >> np.uint64(56))


@helper
def _inverse(cumulative: Any, guide: Any, row: Any, state: Any) -> Any:
    word, row = _bits(state) >> np.uint64(11), np.uint64(row)
    drawn = np.int64(guide[row, word // np.uint64(2**53 // SLOTS)])
    if drawn < 0:
        drawn, chance = -1 - drawn, np.int64(word) * 2.0**-53
        while cumulative[row, np.uint64(drawn)] <= chance:
            drawn += 1
    return drawn


@helper
def _by_table(cumulative: Any, guide: Any, first_row: Any, trials: Any, state: Any) -> Any:
    drawn = 0
    while trials >= COUNTS:
        state += _GOLDEN
        drawn += _inverse(cumulative, guide, first_row + COUNTS - 1, state)
        trials -= COUNTS - 1
    state += _GOLDEN
    return drawn + _inverse(cumulative, guide, first_row + trials, state), state


@helper
def _by_bits(trials: Any, chance: Any, state: Any) -> Any:
    """Each of 32 trials is a uniform number, drawn a binary digit at a time, all at once. The first
    digit in which it differs from the chance tells whether it lies below."""
    if chance >= 1:
        return trials, state
    drawn, all_digits = 0, np.uint64(np.int64(max(chance, 0) * 2.0**63)) << _ONE
    while trials > 0:
        undecided, below, digits = _ALL >> np.uint64(64 - min(trials, 32)), _NONE, all_digits
        while undecided:
            for _ in range(4):  # so many mostly decide it, without a branch to mispredict
                state += _GOLDEN
                word = _bits(state)
                for _ in range(2):
                    differing = undecided & word
                    below |= differing & (_NONE - (digits >> np.uint64(63)))
                    undecided ^= differing
                    digits, word = digits << _ONE, word >> np.uint64(32)
        drawn += _ones(below)
        trials -= 32
    return drawn, state


@kernel
def _fates(
    numbers: Any, chosen: Any, factors: Any, targets: Any, chances: Any, first_rows: Any,
    cumulative: Any, guide: Any, state: Any, after: Any, survivors: Any, left_over: Any,
) -> int:  # fmt: skip
    """An empty `chosen`, `factors` or `first_rows` stands for none. Gives the cells left over."""
    has_tables, has_factors, skipped = len(first_rows) > 0, len(factors) > 0, 0
    most = _MOST_BY_TABLE if has_tables and not has_factors else _MOST_BY_BITS
    left = np.empty(numbers.shape[1], np.int64)
    for j in range(len(numbers)):
        if targets[j, 0] < 0:
            continue
        for run in range(len(left)):
            left[run] = 0
            if 0 < numbers[j, run] <= most:  # so runs that have died out cost nothing
                layer, count = chosen[run] if len(chosen) else 0, np.int64(numbers[j, run])
                if has_tables and not has_factors:
                    left[run], state = _by_table(
                        cumulative, guide, first_rows[layer, j, 0], count, state
                    )
                else:
                    factor = factors[j, run if factors.shape[1] > 1 else 0] if has_factors else 1.0
                    left[run], state = _by_bits(count, chances[layer, j, 0] * factor, state)
                survivors[j, run] = left[run]
            elif numbers[j, run] > most:
                left_over[j, run] = numbers[j, run]
                skipped += 1
        k = 1
        while k < targets.shape[1] and targets[j, k] >= 0:
            reached = after[targets[j, k - 1]]
            for run in range(len(left)):
                if left[run]:
                    layer = chosen[run] if len(chosen) else 0
                    if has_tables:
                        placed, state = _by_table(
                            cumulative, guide, first_rows[layer, j, k], left[run], state
                        )
                    else:
                        placed, state = _by_bits(left[run], chances[layer, j, k], state)
                    reached[run] += placed
                    left[run] -= placed
            k += 1
        reached = after[targets[j, k - 1]]
        for run in range(len(left)):
            reached[run] += left[run]
    return skipped


@kernel
def _poissons(means: Any, cumulative: Any, guide: Any, state: Any, drawn: Any) -> int:
    """Each mean is split into whole numbers, parts of 1 and a tiny rest. Gives the cells left over,
    which it marks with -1."""
    skipped = 0
    for cell in range(len(means)):
        mean, count = means[cell], 0
        if not mean <= _LARGEST_MEAN:
            count, skipped = -1, skipped + 1
        elif mean > 0:
            whole, part = divmod(np.int64(mean * PARTS), PARTS)
            rest = mean - whole - part / PARTS
            while whole >= WHOLES:
                state += _GOLDEN
                count += _inverse(cumulative, guide, WHOLES - 1, state)
                whole -= WHOLES - 1
            count += _inverse(cumulative, guide, whole, state + _GOLDEN)
            count += _inverse(cumulative, guide, WHOLES + part, state + _GOLDEN + _GOLDEN)
            state += _GOLDEN + _GOLDEN + _GOLDEN
            product = _uniform(state)
            while product > 1 - rest and product > math.exp(-rest):
                state += _GOLDEN
                count, product = count + 1, product * _uniform(state)
        drawn[cell] = count
    return skipped


def _seed(rng: Rng) -> np.uint64:
    return np.uint64(rng.bit_generator.random_raw())


def _fate_arguments(
    rng: Rng, rows: int, targets: Array, chances: Array, tables: tuple[Array, Inverses] | None,
    numbers: Array, chosen: Array | None, factors: Array | None,
) -> tuple[Any, ...]:  # fmt: skip
    """Always of the same types, so that there is one version to compile."""
    first_rows, inverses = tables or (np.empty((0, 0, 0)), poissons())
    return (
        np.require(numbers, float, ["C", "W"]),
        np.require(() if chosen is None else chosen, np.int64, ["C", "W"]),
        np.require(np.empty((0, 0)) if factors is None else factors, float, ["C", "W"]),
        np.require(targets, np.int64),
        chances,
        np.require(first_rows, np.int64),
        *inverses,
        _seed(rng),
        np.zeros((rows, numbers.shape[1])),
        *np.zeros((2, *numbers.shape)),
    )


def tuned_fates(*arguments: Any) -> tuple[Array, Array, Array | None]:
    """Takes what `_fate_arguments` does. Gives the survivors by the stage that they reach and by
    the one that they came from, and any numbers that are still to be drawn."""
    own = _fate_arguments(*arguments)
    skipped = _fates(*own)
    return own[-3], own[-2], own[-1] if skipped else None


def tuned_poisson(rng: Rng, means: Array) -> Array:
    flat, drawn = np.require(means, float, ["C", "W"]).ravel(), np.empty(means.size)
    if _poissons(flat, *poissons(), _seed(rng), drawn):
        large = drawn < 0
        drawn[large] = chance.poisson(rng, flat[large])
    return drawn.reshape(means.shape)


def prepare_kernels(monitor: Monitor) -> None:
    rng, cell = np.random.default_rng(0), np.ones((1, 1))
    prepare(_fates, _fate_arguments(rng, 1, cell, cell[None], None, cell, None, None), monitor)
    prepare(_poissons, (cell[0], *poissons(), _seed(rng), cell[0]), monitor)
