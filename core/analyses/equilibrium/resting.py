"""Where a model comes to rest when nothing is done to it."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...matrix import attractors
from ...matrix.fixed_points import searched
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...simulation.viability.density import Density
from ...simulation.viability.step_map import StepMap
from .long_run import goes_by_shares, moduli, preferred, standing_scenario, usual_shares
from .options import Options

# With more stages, a search among all totals takes far longer than the PVA that asks for it.
_MOST_STAGES_SEARCHED = 60
_STEPS = 1000


def resting_point(
    model: PopulationModel, density: Density | None, crowding: Array | None
) -> Array | None:
    """The stable positive equilibrium without actions or catastrophes: the one that the starting
    numbers reach, or else the greatest. Where rates go by shares alone, it is of the shares."""
    alone = model.updated(actions=None, catastrophes=None)
    scenario = standing_scenario(alone, Options(steps=_STEPS))[0]
    step = StepMap(lambda _: replace(scenario, density=density, crowding=crowding), {}, Monitor())
    start, only = scenario.initial[:, None], np.zeros(1, dtype=int)
    start = start if start.any() else np.ones_like(start)
    of_shares = bool(goes_by_shares(step, start, only)[0])
    own = step.for_shares() if of_shares else step
    orbit = own.orbit(start, only, _STEPS)
    point = orbit[-1]
    if not (attractors.periods(orbit)[0] == 1 and point.sum() > 1e-6):
        if len(start) > _MOST_STAGES_SEARCHED:
            return None
        point = preferred(own, searched(own, usual_shares(orbit), only, of_shares=of_shares), only)
        if not moduli(own, point, only)[0] < 1:
            return None
    return None if step.out_of_range(point, only)[0] else point[:, 0]
