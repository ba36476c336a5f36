"""Where the orbits of a map go. An orbit's axes are the step, the stage and the variant."""

import numpy as np

from ..arrays import Array
from .chain_rule import TINY_STEP
from .fixed_points import Map, spectral_radii, with_jacobians

LONGEST_PERIOD = 64
_REPEATS, _NEARLY_REPEATS = 1e-7, 1e-4
_STRETCHES = 5


def periods(orbits: Array) -> Array:
    """The fewest steps, up to 64, after which each stage returns to within 10⁻⁷ of its greatest
    number; 0 where there are none.

    An orbit that closes in on a cycle from alternate sides repeats sooner at twice the period, so a
    divisor that comes within 10⁻⁴ wins.
    """
    tail = orbits[-LONGEST_PERIOD - 1 :]
    with np.errstate(all="ignore"):
        tops = tail.max(axis=0)
        scales = np.maximum(tops, 1e-6 * tops.sum(axis=0))
        gaps = (np.abs(tail[-2::-1] - tail[-1]) / scales).max(axis=1)
    lags, repeats = np.arange(1, len(tail))[:, None], gaps < _REPEATS
    found = repeats.argmax(axis=0) + 1
    shortest = ((found % lags == 0) & (gaps < _NEARLY_REPEATS)).argmax(axis=0) + 1
    found = np.where(repeats.any(axis=0), shortest, 0)
    # One near return may be luck, so the whole tail must repeat.
    earlier = orbits[len(orbits) - 1 - LONGEST_PERIOD // 2 - found, :, np.arange(len(found))].T
    with np.errstate(all="ignore"):
        holds = np.abs(earlier - orbits[-1 - LONGEST_PERIOD // 2]) < 100 * _NEARLY_REPEATS * scales
    return found * holds.all(axis=0)


def closes_in(orbits: Array, points: Array) -> Array:
    """Whether the distance to a point falls by a fifth or more in each of the last quarters."""
    width = len(orbits) // 4
    ends = (len(orbits) - k * width for k in (2, 1, 0))
    with np.errstate(all="ignore"):
        first, second, last = (
            np.abs(orbits[end - min(width, LONGEST_PERIOD) : end] - points).sum(axis=1).max(axis=0)
            for end in ends
        )
        return (second < 0.8 * first) & (last < 0.8 * second) & (last < 0.01 * points.sum(axis=0))


def cycle_exponents(step: Map, cycles: Array, variants: Array) -> Array:
    """log ρ(J_p ⋯ J_1) / p, for cycles of one period p. It is -inf where a slope is 0."""
    product, logs = np.eye(cycles.shape[1]), np.zeros(len(variants))
    with np.errstate(all="ignore"):
        slopes = with_jacobians(
            step, np.concatenate(cycles, axis=1), np.tile(variants, len(cycles))
        )[1]
        for jacobians in np.split(slopes, len(cycles)):
            product = jacobians @ product
            scales = np.abs(product).max(axis=(1, 2)).clip(min=1e-300)
            product, logs = product / scales[:, None, None], logs + np.log(scales)
        return (logs + np.log(spectral_radii(product))) / len(cycles)


def lyapunov_exponents(step: Map, orbits: Array, variants: Array) -> tuple[Array, Array]:
    """The mean log growth of a small disturbance over the second half, and its standard error.

    That half is cut into five stretches, which are followed side by side. Each disturbance starts a
    quarter of a stretch early, to turn into the direction in which it grows fastest.
    """
    size, length = orbits.shape[1], len(orbits) // (2 * _STRETCHES)
    firsts = len(orbits) - length * np.arange(1, _STRETCHES + 1)
    owners, logs = np.tile(variants, _STRETCHES), np.zeros(_STRETCHES * len(variants))
    disturbance = np.cos(np.arange(size))[:, None]
    with np.errstate(all="ignore"):
        for offset in range(-(length // 4), length):
            numbers = orbits[firsts + offset].transpose(1, 0, 2).reshape(size, -1)
            disturbance = np.imag(step(numbers + 1j * TINY_STEP * disturbance, owners))
            norms = np.abs(disturbance).sum(axis=0)
            disturbance = disturbance / norms
            logs += np.log(norms / TINY_STEP) if offset >= 0 else 0
        each = logs.reshape(_STRETCHES, -1) / length
        return each.mean(axis=0), each.std(axis=0, ddof=1) / np.sqrt(_STRETCHES)
