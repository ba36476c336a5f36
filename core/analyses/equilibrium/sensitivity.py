"""How an equilibrium moves with the numbers of its model, by implicit differentiation."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array, ratio
from ...errors import InputError
from ...formulas.scope import NUMBERS, drivers_in
from ...matrix.fixed_points import with_jacobians
from ...models.model import Model
from ...models.needs import required_of
from ...models.population import PopulationModel
from ...options import Computed
from ...simulation.viability.step_map import StepMap
from ...simulation.viability.streams import RandomStreams
from .long_run import standing_scenario
from .options import Options

_MOST_RATES = 40
_NUDGE = 1e-7


def single_rates(model: Model) -> dict[str, str]:
    """The rates that are no parameter, each with a few words."""
    rates = model.names.single_rates(formulas=True)
    return dict(
        [item for item in rates.items() if item[0] not in model.parameter_entries][:_MOST_RATES]
    )


def constant_parameters(model: Model) -> list[str]:
    entries = model.parameter_entries
    return [name for name in model.parameters if not drivers_in(entries.get(name), entries)]


def effects(
    model: PopulationModel,
    options: Options,
    step: StepMap,
    point: Array,
    names: list[str],
    growth: float,
) -> dict[str, Array]:
    """The value, sensitivity and elasticity of the total: dn/dθ = (I - J)⁻¹ ∂F/∂θ.

    Where shares w settle at a `growth` λ, they are those of λ = ΣF(w), with w moving too. A rate
    that itself depends on the numbers has only an elasticity: that to a factor on its formula.
    """
    driven = np.array([_is_driven(model, name) for name in names], dtype=bool)
    values = np.where(driven, 1, [model.value(name) for name in names])
    slopes, result = np.full(len(names), np.nan), point.sum() if np.isnan(growth) else growth
    if np.isfinite(point).all() and names:
        jacobian = with_jacobians(step, point[:, None], np.zeros(1, dtype=int))[1][0]
        after = partial(_after, options=options, step=step, point=point)
        usual = after(model)
        direct = np.array([_partial(model, after, usual, name) for name in names]).T
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            slopes = _carried(jacobian, direct, point, growth)
    known = np.where(driven, np.nan, 1)
    elasticities = ratio(slopes * values, result) + 0.0
    return {"value": values * known, "sensitivity": slopes * known, "elasticity": elasticities}


def _is_driven(model: Model, name: str) -> bool:
    return NUMBERS in drivers_in(model.names.entry(name), model.parameter_entries)


def _carried(jacobian: Array, direct: Array, point: Array, growth: float) -> Array:
    identity = np.eye(len(point))
    if np.isnan(growth):
        return np.linalg.solve((identity - jacobian).T, np.ones(len(point))) @ direct
    onto_shares = (identity - point[:, None]) / growth
    moves = np.linalg.solve(identity - onto_shares @ jacobian, onto_shares @ direct)
    return (direct + jacobian @ moves).sum(axis=0)


def _after(model: Model, options: Options, step: StepMap, point: Array) -> Array:
    """One step of a model that is a little changed. A limit that is a formula follows it, while
    the strength of density keeps the R0 that it was calibrated on."""
    written = (
        (name, getattr(options, name)) for name in ("capacity", "ceiling", "density_strength")
    )
    moved: dict[str, Any] = {
        name: model.number(value.entry, name)
        for name, value in written
        if isinstance(value, Computed)
    }
    if step.usual.density and options.capacity:
        room = moved.get("capacity", options.capacity) / options.capacity
        moved |= {"capacity": None, "density_strength": step.usual.density.strength / room}
    scenario = standing_scenario(
        required_of(model, PopulationModel, "a step"), replace(options, **moved)
    )[0]
    return np.real(scenario.step(point[:, None] + 0j, RandomStreams(0, 0, False), 0)[:, 0])


def _partial(model: Model, after: Callable[[Model], Array], usual: Array, name: str) -> Array:
    """∂F/∂θ by a small difference, on the side where the model is possible. The model is built
    anew, since a capacity or a harvest may rest on θ too."""
    driven = model if _is_driven(model, name) else None
    value = 1 if driven else model.value(name)
    for change in (sign * _NUDGE * (abs(value) or 1) for sign in (-1, 1)):
        with suppress(InputError):
            new = value + change
            moved = driven.names.with_factor(name, new) if driven else model.with_value(name, new)
            return (after(moved) - usual) / change
    return np.full(len(usual), np.nan)
