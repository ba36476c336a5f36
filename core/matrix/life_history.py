"""The life of an individual, from survival U and reproduction F."""

import numpy as np

from ..arrays import Array, ratio
from . import graph
from .kernel_spectrum import kernel_growth
from .perturbation import elasticity
from .spectrum import Spectrum

MOST_AGES = 1000


def fundamental(survival: Array) -> Array | None:
    """N = (I - U)⁻¹: the steps spent in each stage (row) from a start in each (column).

    None where some individuals never die, that is, where U's own growth rate is 1 or more.
    """
    leaky = survival.sum(axis=0).max() < 1 - 1e-9
    if not leaky and Spectrum(survival).growth >= 1 - 1e-12:
        return None
    return steps_spent(survival)


def steps_spent(survival: Array) -> Array:
    """(I - U)⁻¹ of one matrix or a stack in which everyone dies, exactly 0 where out of reach."""
    inverse = np.linalg.inv(np.eye(survival.shape[-1]) - survival)
    return np.where(graph.reach_matrix(survival > 0), np.maximum(inverse, 0), 0)


def net_reproductive_rate(reproduction: Array, steps: Array, is_kernel: bool = False) -> float:
    """R0, the dominant eigenvalue of FN. Only the stages that are born into can matter."""
    born = np.flatnonzero(reproduction.any(axis=1))
    with np.errstate(over="ignore"):
        lifetime = reproduction[born] @ steps[:, born]
    if not np.isfinite(lifetime).all():
        return np.nan
    if not len(born):
        return 0.0
    return kernel_growth(lifetime) if is_kernel else Spectrum(lifetime).growth


def parent_age(spectrum: Spectrum, reproduction: Array) -> float:
    """λ v·w / (vFw), which is 1 over the summed elasticity of reproduction."""
    return float(ratio(1, elasticity(spectrum, reproduction).sum()))


def generation_time(spectrum: Spectrum, reproduction: Array, r0: float) -> float:
    """log R0 / log λ. At λ = 1 that is 0/0, and its limit is the parents' mean age."""
    if not (r0 > 0 and spectrum.growth > 0):
        return np.nan
    if abs(np.log(spectrum.growth)) < 1e-8:
        return parent_age(spectrum, reproduction)
    return float(np.log(r0) / np.log(spectrum.growth))


def cohort_generation_time(reproduction: Array, steps: Array, start: Array) -> float:
    """1ᵀFN²e / 1ᵀFNe: a cohort's mean age when its offspring are first counted."""
    offspring, spent = reproduction.sum(axis=0), steps @ start
    with np.errstate(all="ignore"):
        return float(ratio(offspring @ steps @ spent, offspring @ spent))


def life_expectancy(steps: Array) -> tuple[Array, Array]:
    """From each stage: the mean η = 1ᵀN and the variance 2ηN - η - η² of the steps alive."""
    mean = steps.sum(axis=0)
    variance = 2 * mean @ steps - mean - mean**2
    return mean, np.where(variance < -1e-9 * mean**2, np.nan, np.maximum(variance, 0))


def maturity(
    survival: Array, reproduction: Array, cohort: Array, lives_to_breed: Array
) -> tuple[float, float]:
    """The chance of living to breed, and the mean age on doing so, for those who start as e says.

    One who reaches a stage that breeds does so with that stage's chance in `lives_to_breed`. With N
    over the immature stages alone and b each one's chance of maturing, the age is 1 + bᵀNe / bᵀe,
    so the first step counts as 1. It is NaN where nobody matures.
    """
    breeds = reproduction.sum(axis=0) > 0
    chance, young = float(lives_to_breed[breeds] @ cohort[breeds]), np.flatnonzero(~breeds)
    if not cohort[young].any():
        return chance, 1.0
    steps = fundamental(survival[np.ix_(young, young)])
    if steps is None:
        return np.nan, np.nan
    chances = lives_to_breed[breeds] @ survival[np.ix_(breeds, young)] @ steps
    chance += float(chances @ cohort[young])
    return chance, 1 + float(ratio(chances @ steps @ cohort[young], chance))


def lifetime_offspring(reproduction: Array, steps: Array, start: Array) -> float:
    """1ᵀFNe: all the offspring, of every kind, of one individual that starts as e says."""
    with np.errstate(all="ignore"):
        return float(ratio(reproduction.sum(axis=0) @ (steps @ start), 1))


def schedule(
    survival: Array, reproduction: Array, start: Array, ages: int | None
) -> tuple[Array, Array]:
    """lx = 1ᵀUˣe and mx = 1ᵀFUˣe / lx, from age 0. mx is NaN once nobody is left.

    Without `ages`, it ends where fewer than one in a million are left, or at age 1000.
    """
    cohort, offspring = start, reproduction.sum(axis=0)
    alive, born = [], []
    with np.errstate(all="ignore"):
        for _ in range(1 + (MOST_AGES if ages is None else ages)):
            alive.append(cohort.sum())
            born.append(offspring @ cohort)
            if ages is None and alive[-1] < 1e-6 and born[-1] <= 1e-3 * sum(born):
                break
            cohort = survival @ cohort
    return np.array(alive), ratio(np.array(born), np.array(alive))
