"""The main figures of many matrices at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from . import life_history
from .life_shape import SHAPE, life_shapes
from .stacks import growth_rates, is_usable, stack_figures, stack_sensitivities

FIGURES = ("lambda", "R0", "generation_time", "life_expectancy", "damping_ratio", *SHAPE)
# Small matrices are padded to one of these sizes, since a few long stacks are quicker than many.
_PADDED_SIZES = (3, 4, 5, 6, 8, 12, 24, 60)


class _Lives(NamedTuple):
    """The life cycles of a stack in which everyone dies, with their `rows` in the whole list."""

    rows: Array
    survival: Array
    reproduction: Array
    steps: Array
    cohorts: Array


def screened(
    stacks: Sequence[tuple[Array, Array, Array, Array]],
    count: int,
    cohorts: Array | None,
    on_progress: Callable[[float], None],
) -> dict[str, Array]:
    """FIGURES for `count` matrices, by the definitions in `life_history`. Each stack has their
    rows, the matrices, their survival and their reproduction. A life begins in the first stage,
    unless `cohorts` has a row for each matrix.

    A figure is NaN where its matrix is unusable. Lifetime figures are NaN where the parts are
    unusable, or where some individuals never die.
    """
    figures = {name: np.full(count, np.nan) for name in FIGURES}
    every: list[_Lives] = []
    for done, stack in enumerate(stacks):
        on_progress(done / len(stacks) / 2)
        if (is_kept := is_usable(stack[1])).any():
            rows, matrices, survival, reproduction = (one[is_kept] for one in stack)
            found = stack_figures(matrices)
            for name in ("lambda", "damping_ratio"):
                figures[name][rows] = found[name]
            every += filter(None, [_mortal(rows, survival, reproduction, cohorts)])
    for lives in every:
        _add_lifetime(figures, lives)
    for done, (rows, *arrays) in enumerate(padded := _by_size(every)):
        on_progress((1 + done / len(padded)) / 2)
        for name, column in zip(SHAPE, life_shapes(*arrays).T, strict=True):
            figures[name][rows] = column
    return figures


def _mortal(
    rows: Array, survival: Array, reproduction: Array, cohorts: Array | None
) -> _Lives | None:
    mortal = is_usable(survival) & is_usable(reproduction)
    doubtful = mortal & (survival.sum(axis=1).max(axis=1) >= 1 - 1e-9)
    mortal[doubtful] = growth_rates(survival[doubtful]) < 1 - 1e-12
    rows, survival = rows[mortal], survival[mortal]
    if not len(rows):
        return None
    starts = np.eye(survival.shape[-1])[0 * rows] if cohorts is None else cohorts[rows]
    return _Lives(rows, survival, reproduction[mortal], life_history.steps_spent(survival), starts)


def _add_lifetime(figures: dict[str, Array], lives: _Lives) -> None:
    rows, survival, reproduction, steps, cohorts = lives
    growth = figures["lambda"][rows]
    with np.errstate(all="ignore"):
        r0 = _net_reproductive_rates(reproduction @ steps, reproduction.sum(axis=2) > 0)
        time = np.where((r0 > 0) & (growth > 0), ratio(np.log(r0), np.log(growth)), np.nan)
    if (is_steady := (np.abs(growth - 1) < 1e-8) & (r0 > 0)).any():
        slopes = stack_sensitivities((survival + reproduction)[is_steady])
        time[is_steady] = ratio(growth[is_steady], (slopes * reproduction[is_steady]).sum((1, 2)))
    figures["R0"][rows], figures["generation_time"][rows] = r0, time
    figures["life_expectancy"][rows] = (steps.sum(axis=1) * cohorts).sum(axis=1)


def _net_reproductive_rates(lifetimes: Array, is_born_into: Array) -> Array:
    """The dominant eigenvalue of each FN. Only the stages that are born into can matter."""
    counts, rates = is_born_into.sum(axis=1), np.zeros(len(lifetimes))
    for count in set(counts.tolist()) - {0}:
        rows = np.flatnonzero(counts == count)
        stages = is_born_into[rows].nonzero()[1].reshape(len(rows), count)
        among = lifetimes[rows[:, None, None], stages[:, :, None], stages[:, None, :]]
        is_alone = count == 1 and np.isfinite(among).all()
        rates[rows] = among[:, 0, 0] if is_alone else growth_rates(among)
    return rates


def _by_size(every: Sequence[_Lives]) -> list[list[Array]]:
    """Their rows and the arguments of `life_shapes`, padded with stages that nobody enters."""
    by_size: dict[int, list[list[Array]]] = {}
    for rows, survival, reproduction, steps, cohorts in every:
        arrays, stages = (survival, reproduction.sum(axis=1), steps, cohorts), survival.shape[-1]
        size = next((one for one in _PADDED_SIZES if one >= stages), stages)
        padded = [np.zeros((len(rows), *[size] * (one.ndim - 1))) for one in arrays]
        for larger, one in zip(padded, arrays, strict=True):
            larger[tuple(map(slice, one.shape))] = one
        by_size.setdefault(size, []).append([rows, *padded])
    return [list(map(np.concatenate, zip(*alike, strict=True))) for alike in by_size.values()]
