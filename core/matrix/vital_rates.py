"""The vital rates behind each column of a matrix, and the elasticity of λ to each."""

import numpy as np

from ..arrays import Array, ratio
from .rounding import NO_SURVIVAL

VITAL_RATES = ("survival", "growth", "shrinkage", "reproduction")


def vital_rates(survival: Array, reproduction: Array, *, after_breeding: bool) -> Array:
    """A row of VITAL_RATES for each stage, of one matrix or a stack.

    Growth and shrinkage are the shares of the survivors that go to later and to earlier stages;
    they are 0 where nobody survives. After breeding, reproduction is per survivor, if there is any.
    """
    alive, offspring = survival.sum(axis=-2), reproduction.sum(axis=-2)
    survivors = np.where(alive > 0, alive, 1)
    moves = (
        part.sum(axis=-2) / survivors for part in (np.tril(survival, -1), np.triu(survival, 1))
    )
    parents = np.where((alive > NO_SURVIVAL) & after_breeding, alive, 1)
    return np.stack([alive, *moves, offspring / parents], axis=-1)


def vital_rate_elasticities(
    survival: Array,
    reproduction: Array,
    slopes: Array,
    growth: Array | float,
    *,
    after_breeding: bool,
) -> Array:
    """As `vital_rates`, from the sensitivities s and from λ.

    More growth or shrinkage is at the cost of staying, which gives Σ uᵢⱼ (sᵢⱼ - sⱼⱼ) / λ over the
    later or the earlier stages. That is taken as 0 in a stage with one fate, where nobody could
    stay. After breeding, survival acts on reproduction too.
    """
    with np.errstate(invalid="ignore"):
        surviving, breeding = ((part * slopes).sum(axis=-2) for part in (survival, reproduction))
        moving = survival * (slopes - slopes.diagonal(axis1=-2, axis2=-1)[..., None, :])
    has_choice = (survival > 0).sum(axis=-2) > 1
    moves = (part.sum(axis=-2) * has_choice for part in (np.tril(moving, -1), np.triu(moving, 1)))
    surviving = surviving + breeding * ((survival.sum(axis=-2) > NO_SURVIVAL) & after_breeding)
    effects = np.stack([surviving, *moves, breeding], axis=-1)
    return ratio(effects, np.asarray(growth)[..., None, None]) + 0.0
