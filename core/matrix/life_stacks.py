"""The figures of `life_history` for a stack of well-scaled matrices. See there for each formula."""

import numpy as np

from ..arrays import Array, ratio
from .life_history import steps_spent
from .life_shape import SHAPE, life_shapes
from .rounding import NO_SURVIVAL
from .stacks import growth_rates, stack_eigen


def life_figures(
    survival: Array, reproduction: Array, start: int, after_breeding: bool
) -> tuple[dict[str, Array], Array]:
    """The figures, and the fundamental matrices; NaN where some individuals never die."""
    eigenvalues, w, v = stack_eigen(survival + reproduction)
    growth, totals = np.real(eigenvalues[:, 0]), survival.sum(axis=1)
    mortal = totals.max(axis=1) < 1 - 1e-9
    mortal[~mortal] = growth_rates(survival[~mortal]) < 1 - 1e-12
    survival = survival * mortal[:, None, None]
    steps, offspring = steps_spent(survival), reproduction.sum(axis=1)
    r0, expectancy, own = growth_rates(reproduction @ steps), steps.sum(axis=1), steps[:, :, start]
    lifetime, mean = (offspring * own).sum(axis=1), expectancy[:, start]
    parent_age = ratio(growth * (v * w).sum(axis=1), np.einsum("ki,kij,kj->k", v, reproduction, w))
    with np.errstate(divide="ignore", invalid="ignore"):
        is_steady = np.abs(np.log(growth)) < 1e-8
        generation = np.where(is_steady, parent_age, ratio(np.log(r0), np.log(growth)))
    lives_to_breed = np.where((totals > NO_SURVIVAL) & after_breeding, totals, 1)
    chance, age = _maturity(survival, offspring > 0, start, lives_to_breed)
    cohorts = np.tile(1.0 * (np.arange(own.shape[1]) == start), (len(own), 1))
    figures = {
        "R0": r0,
        "lifetime_offspring": lifetime,
        "generation_time": generation,
        "parent_age": parent_age,
        "cohort_generation_time": ratio(np.einsum("ki,kij,kj->k", offspring, steps, own), lifetime),
        "life_expectancy": mean,
        "life_expectancy_variance": (2 * (expectancy * own).sum(axis=1) - mean - mean**2).clip(0),
        "maturity_probability": chance,
        "maturity_age": age,
        **dict(zip(SHAPE, life_shapes(survival, offspring, steps, cohorts).T, strict=True)),
    }
    known = np.where(mortal, 1, np.nan)
    figures = {"lambda": growth} | {name: values * known for name, values in figures.items()}
    return figures, steps * known[:, None, None]


def _maturity(
    survival: Array, breeds: Array, start: int, lives_to_breed: Array
) -> tuple[Array, Array]:
    """With the stages that breed made final, N counts the steps until one is entered."""
    steps = steps_spent(survival * ~breeds[:, None, :])
    chances = np.einsum("ki,kij->kj", lives_to_breed * breeds, steps)
    waiting = (chances * ~breeds * steps[:, :, start]).sum(axis=1)
    return chances[:, start], 1 + ratio(waiting, chances[:, start])


def schedules(survival: Array, reproduction: Array, start: int, ages: int) -> Array:
    """lx and mx along the last axis, for so many ages from 0."""
    cohort, offspring = np.zeros(survival.shape[:2]), reproduction.sum(axis=1)
    cohort[:, start], result = 1, np.empty((len(survival), ages, 2))
    for age in range(ages):
        result[:, age, 0] = alive = cohort.sum(axis=1)
        result[:, age, 1] = ratio((offspring * cohort).sum(axis=1), alive)
        cohort = np.einsum("kij,kj->ki", survival, cohort)
    return result
