"""The generation length for the Red List, which IUCN asks for as it was before any disturbance."""

import math
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...formulas.scope import NUMBERS
from ...matrix import life_history
from ...matrix.chain_rule import TINY_STEP
from ...matrix.fixed_points import spectral_radii
from ...models.life_cycle import LifeCycle, Parts
from ...models.life_cycle_model import LifeCycleModel
from ...models.needs import drivers_of, required_of
from ...models.population import PopulationModel
from ...simulation.viability.density import Density
from ..baseline import baseline_of, density_of, mean_cycle, net_reproductive_rate, years_in
from ..scenarios import rows_named
from .options import Options


def generation_steps(model: PopulationModel, options: Options) -> float | None:
    """The baseline's mean age of parents. Where numbers act on its rates, that is at its stable
    equilibrium, or without one at its starting numbers. A count has no ages, and so none."""
    if options.generation:
        return options.generation
    baseline = baseline_of(model)
    patch = baseline.patch_cycles.cycle_model if baseline.patch_cycles else baseline
    if not (isinstance(patch, LifeCycleModel) and mean_cycle(patch).split_known):
        return None
    density = density_of(model, options)[0]
    crowding = rows_named(model, options.crowding, "crowding") if density else None
    key = "generation", density, options.crowding, years_in(options)
    if key not in patch.kept_figures:
        cycle = _undisturbed(patch, options, density, crowding)
        patch.kept_figures[key] = life_history.parent_age(cycle.spectrum, cycle.reproduction)
    return patch.kept_figures[key] if 0 < patch.kept_figures[key] < math.inf else None


def _undisturbed(
    model: LifeCycleModel, options: Options, density: Density | None, crowding: Array | None
) -> LifeCycle:
    cycle, point = mean_cycle(model, *years_in(options)), None
    if NUMBERS in drivers_of(model):
        from ..equilibrium.resting import resting_point  # kept out of start-up

        point = resting_point(required_of(model, PopulationModel, "a step"), density, crowding)
        if point is not None:
            with np.errstate(all="ignore"):
                cycle = replace(cycle, parts=model.parts({NUMBERS: point})).capped
    elif density and crowding is not None:
        point = _stable_point(cycle, density, crowding, net_reproductive_rate(model, options))
    if density is None:
        return cycle
    numbers = cycle.start()[0] if point is None else point
    return _scaled(cycle, float(density.factor(numbers[crowding].sum())))


def _scaled(cycle: LifeCycle, factor: float) -> LifeCycle:
    survival, fertility, clonal = cycle.parts
    return replace(cycle, parts=Parts(survival, fertility * factor, clonal * factor))


def _stable_point(cycle: LifeCycle, density: Density, crowding: Array, r0: float) -> Array | None:
    """The equilibrium n is the stable distribution of A = U + F/R0, at the total where the factor
    f is 1/R0. Its Jacobian is A, with F n f' added to each column that crowds. None where there is
    no equilibrium, or it is unstable."""
    crowd = density.equilibrium(r0)
    if not 0 < crowd < math.inf:
        return None
    resting = _scaled(cycle, 1 / r0)
    if (shares := resting.spectrum.stable) is None or not shares[crowding].any():
        return None
    point, jacobian = shares * (crowd / shares[crowding].sum()), resting.matrix.copy()
    slope = np.imag(density.factor(crowd + 1j * TINY_STEP)) / TINY_STEP
    jacobian[:, crowding] += (cycle.reproduction @ point * slope)[:, None]
    return point if spectral_radii(jacobian[None])[0] < 1 else None
