"""The main figures of many matrices at once."""

import numpy as np

from ..arrays import Array, ratio
from . import life_history
from .spectrum import Spectrum
from .stacks import growth_rates, is_usable, stack_figures

FIGURES = ("lambda", "R0", "generation_time", "life_expectancy", "damping_ratio")


def screened(matrices: Array, survival: Array, reproduction: Array) -> Array:
    """A row of FIGURES per matrix, by the definitions in `life_history`.

    A row is NaN where its matrix is unusable. Its lifetime figures are NaN where its parts are
    unusable, or where some individuals never die.
    """
    result = np.full((len(matrices), len(FIGURES)), np.nan)
    usable = is_usable(matrices)
    if usable.any():
        figures = stack_figures(matrices[usable])
        result[usable, 0], result[usable, 4] = figures["lambda"], figures["damping_ratio"]
    mortal = usable & is_usable(survival) & is_usable(reproduction)
    doubtful = mortal & (survival.sum(axis=1).max(axis=1) >= 1 - 1e-9)
    mortal[doubtful] = growth_rates(survival[doubtful]) < 1 - 1e-12
    if not mortal.any():
        return result
    survival, reproduction, growth = survival[mortal], reproduction[mortal], result[mortal, 0]
    steps = life_history.steps_spent(survival)
    with np.errstate(all="ignore"):
        r0 = growth_rates(reproduction @ steps)
        time = np.where((r0 > 0) & (growth > 0), ratio(np.log(r0), np.log(growth)), np.nan)
    for k in np.flatnonzero(np.abs(growth - 1) < 1e-8):
        time[k] = life_history.generation_time(
            Spectrum(survival[k] + reproduction[k]), reproduction[k], r0[k]
        )
    result[mortal, 1:4] = np.stack([r0, time, steps[:, :, 0].sum(axis=1)], axis=1)
    return result
