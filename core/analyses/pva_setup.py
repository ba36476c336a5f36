"""A model and options as a scenario for the engine. All that is impossible is refused here."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, located
from ..models.addresses import position
from ..models.base import Given, Model
from ..models.count import CountModel
from ..models.life_cycle import LifeCycle, Parts
from ..models.members import MemberedModel
from ..models.metapopulation import MetapopulationModel, movement
from ..models.variation import read_variation, require_correlations
from ..simulation.dynamics import Dynamics, FactorDynamics, StageDynamics, Variation
from ..simulation.engine import Scenario
from ..simulation.environment import Quantiles, Years, mixing
from ..simulation.tally import LARGEST
from ..words import brief
from .life import life_values
from .pva_options import Options


class Setup(NamedTuple):
    scenario: Scenario
    generation: float | None
    notes: list[str]


def set_up(model: Model, options: Options) -> Setup:
    by_factor = isinstance(model, MetapopulationModel) or getattr(model, "by_factor", False)
    demographic = not by_factor if options.demographic is None else options.demographic
    initial, notes = model.life_cycle.start()
    if by_factor:
        dynamics, generation = _by_factor(model, options, notes), None
    else:
        dynamics, generation = _by_stage(model, options, demographic, notes)
    if demographic and options.demographic is None and options.cv and model.kind != "count":
        notes.append("Chance in single births and deaths is added to cv; see demographic.")
    if demographic and (initial != np.rint(initial)).any():
        notes.append("The starting numbers were rounded to whole individuals.")
    patches = isinstance(model, MetapopulationModel)
    limits.at_most(
        len(initial) * options.steps * patches, limits.TABLE_CELLS // 10, "patches times steps"
    )
    scenario = Scenario(
        dynamics,
        np.minimum(np.rint(initial) if demographic else initial, LARGEST).astype(float),
        options.steps,
        options.threshold,
        demographic,
        _stages(model, options.counted, "counted"),
        _stages(model, options.cull_stages, "cull-stages"),
        options.cull,
        options.ceiling,
        options.catastrophe_probability,
        options.catastrophe_survival,
        options.patch_threshold if patches else None,
    )
    return Setup(scenario, options.generation or generation, notes)


def _stages(model: Model, text: str | None, name: str) -> Array:
    if text is None:
        return np.arange(len(model.labels))
    names = [text] if text in model.labels else [part.strip() for part in text.split(",")]
    with located(name):
        return np.array(sorted({position(stage, model.labels) for stage in names}))


def _crowding(options: Options, r0: float) -> Callable[[Array], Array] | None:
    """Ricker: R0^(-N/K). Beverton-Holt: 1 / (1 + (R0 - 1) N/K). Both are 1/R0 at N = K."""
    capacity = options.capacity
    if options.density is None and capacity is None:
        return None
    if options.density is None or capacity is None:
        raise InputError(
            "density dependence needs both --density and --capacity. For a plain cap, use "
            "--ceiling."
        )
    if not r0 > 1:
        raise InputError(
            "density dependence needs a population that grows when it is rare, but R0 is "
            f"{brief(r0)}. Use --ceiling instead."
        )
    if options.density == "ricker":
        return lambda total: np.exp(total * (-np.log(r0) / capacity))
    return lambda total: 1 / (1 + total * ((r0 - 1) / capacity))


def _variation(model: Model, build: Callable[[Any, Given], Any]) -> Variation | None:
    varied, correlations = read_variation(model)
    if not varied:
        return None
    names = [one.name for one in varied]
    for one in varied:
        one.require_possible()
    require_correlations(correlations, names)
    if fixed := set(names) & {"ages", "start", *model.shaping_parameters}:
        raise InputError(
            f"[variation] {fixed.pop()}: it sets the size of the model, so cannot vary."
        )
    flexible, stand_ins = model.with_stand_ins(names)
    quantiles = dict(zip(stand_ins, map(Quantiles, varied), strict=True))
    return Variation(quantiles, mixing(correlations), lambda given: build(flexible, given))


def _by_factor(model: Model, options: Options, notes: list[str]) -> Dynamics:
    patches = isinstance(model, MetapopulationModel)

    def rates(flexible: Model, given: Given) -> tuple[Array, Array | None]:
        scope = flexible.scope_with(given)
        growth = flexible.evaluated("growth", scope).reshape(*scope.batch, -1)
        return growth, movement(flexible.evaluated("dispersal", scope)) if patches else None

    own_sd = model.value("growth_sd") if isinstance(model, CountModel) else 0
    if own_sd and options.cv is not None:
        notes.append("The noise comes from cv, in place of the model's growth_sd.")
    growth, moves = rates(model, {})
    return FactorDynamics(
        options.cv or 0,
        options.poaching,
        _crowding(options, model.growth() or 0),
        _variation(model, rates),
        growth,
        np.full(len(growth), own_sd if options.cv is None else 0),
        mixing(model.correlations) if patches else None,
        moves,
    )


def _by_stage(
    model: Model, options: Options, demographic: bool, notes: list[str]
) -> tuple[Dynamics, float | None]:
    cycle, years, names = model.life_cycle, None, ("",)
    layers = Parts(*(part[None] for part in cycle.parts))
    if isinstance(model, MemberedModel):
        names, layers = model.members.names, model.member_parts({})
        years = Years.of(model, names, options.weights, options.markov)
        notes += years.notes
        cycle = LifeCycle(
            cycle.stages, Parts(*(np.tensordot(years.weights, p, 1) for p in layers)), cycle.split
        )
    variation = _variation(model, lambda flexible, given: flexible.parts(given))
    split_matters = demographic or options.cv or options.poaching or options.density or variation
    if split_matters or cycle.split == "given":
        for name, *parts in zip(names, *layers, strict=True):
            member = LifeCycle(cycle.stages, Parts(*parts), cycle.split)
            if member.excess_survival:
                raise InputError(f"{name and f'in {name}: '}{member.split_notes()[0]}")
        notes += cycle.split_notes()
    life = life_values(cycle, 0)[0]
    is_count = isinstance(model, CountModel)
    dynamics = StageDynamics(
        options.cv or 0,
        options.poaching,
        _crowding(options, life["R0"]),
        variation,
        layers.survival,
        layers.fertility + layers.clonal,
        years,
        is_count,
    )
    return dynamics, None if is_count or np.isnan(life["generation_time"]) else life[
        "generation_time"
    ]
