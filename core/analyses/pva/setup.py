"""A model and options as a scenario for the engine. All that is impossible is refused here."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, located
from ...matrix import life_history
from ...models.addresses import position
from ...models.base import Given, Model
from ...models.count import CountModel
from ...models.life_cycle import LifeCycle, Parts
from ...models.matrix_set import SetModel
from ...models.members import MemberedModel
from ...models.metapopulation import MetapopulationModel
from ...models.variation import read_variation, require_correlations, require_possible
from ...report.notes import Note
from ...report.words import brief
from ...simulation.viability.distributions import mixing
from ...simulation.viability.dynamics import Pressures
from ...simulation.viability.engine import Scenario
from ...simulation.viability.factors import FactorDynamics
from ...simulation.viability.stages import StageDynamics, StageRates
from ...simulation.viability.tally import LARGEST
from ...simulation.viability.variation import Variation
from ..years import years_of
from .options import Options


class Setup(NamedTuple):
    """`cycle` is the model's life cycle, for a set the weighted mean; None for growth factors."""

    scenario: Scenario
    noise: str
    cycle: LifeCycle | None
    notes: list[Note]


def set_up(model: Model, options: Options) -> Setup:
    patches = isinstance(model, MetapopulationModel)
    by_factor = patches or getattr(model, "by_factor", False)
    demographic = not by_factor if options.demographic is None else options.demographic
    noise = options.noise or ("bounded" if "life" in model.traits else "normal")
    pressures = Pressures(options.cv, noise == "bounded", options.poaching)
    initial, notes = model.life_cycle.start()
    if by_factor:
        dynamics, cycle = _by_factor(model, options, pressures), None
    else:
        dynamics, cycle = _by_stage(model, options, pressures, demographic, notes)
    if patches:
        limits.at_most(
            len(initial) * options.steps, limits.TABLE_CELLS // 10, "patches times steps"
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
    return Setup(scenario, noise, cycle, notes)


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


def _variation(
    model: Model, build: Callable[[Any, Given], Mapping[str, Array]], sources: list[str]
) -> Variation | None:
    """`sources` names the rows of each step's random numbers, and gains any that are new."""
    rates, correlations = read_variation(model)
    if not rates:
        return None
    for rate in rates:
        require_possible(rate)
    require_correlations(correlations, rates)
    names = [rate.name for rate in rates]
    if fixed := set(names) & {"ages", "start", *model.shaping_parameters}:
        raise InputError(
            f"[variation] {fixed.pop()}: it sets the size of the model, so cannot vary."
        )
    flexible, stand_ins = model.with_stand_ins(names)
    sources += [name for name in names if name not in sources]
    return Variation(
        rates,
        correlations,
        model.labels,
        lambda values: build(flexible, dict(zip(stand_ins, values, strict=True))),
        lambda values: flexible.usable(dict(zip(stand_ins, values, strict=True))),
        tuple(map(sources.index, names)),
    )


def _by_factor(model: Model, options: Options, pressures: Pressures) -> FactorDynamics:
    patches = isinstance(model, MetapopulationModel)

    def parts(flexible: Model, given: Given) -> dict[str, Array]:
        scope = flexible.scope_with(given)
        growth = flexible.evaluated("growth", scope).reshape(*scope.batch, 1, -1)
        if not patches:
            return {"growth": growth}
        leaving = flexible.evaluated("dispersal", scope) * (1 - np.eye(len(model.labels)))
        return {"growth": growth, "dispersal": leaving}

    usual = parts(model, {})
    return FactorDynamics(
        model.labels,
        usual["growth"][0],
        replace(pressures, crowding=_crowding(options, model.growth() or 0)),
        _variation(model, parts, []),
        model.value("growth_sd") if isinstance(model, CountModel) else 0,
        mixing(model.correlations) if patches else None,
        usual.get("dispersal"),
    )


def _by_stage(
    model: Model, options: Options, pressures: Pressures, demographic: bool, notes: list[Note]
) -> tuple[StageDynamics, LifeCycle]:
    cycle, years = model.life_cycle, None
    cycles = {"": cycle}
    if isinstance(model, MemberedModel):
        cycles = model.member_cycles
        years, said = years_of(model, options.weights, options.markov)
        notes += said
    layers = Parts(*np.stack([one.capped.parts for one in cycles.values()], axis=1))
    if years:
        mean = Parts(*(np.tensordot(years.weights, part, 1) for part in layers))
        cycle = replace(cycle, parts=mean, remarks=())
    varied = _stage_variations(model, list(cycles.values()))
    split_matters = demographic or options.cv or options.poaching or options.density or varied
    for name, member in cycles.items():
        if member.excess_survival and (split_matters or member.split == "given"):
            raise InputError(f"{name and f'in {name}: '}{member.excess_notes()[0]}")
    notes += cycle.notes
    if split_matters:
        notes += [one for member in cycles.values() for one in member.individual_notes()]
    if options.density or options.capacity:
        steps = life_history.fundamental(cycle.capped.parts.survival)
        r0 = (
            np.nan
            if steps is None
            else life_history.net_reproductive_rate(cycle.reproduction, steps)
        )
        pressures = replace(pressures, crowding=_crowding(options, r0))
    rates = StageRates(
        model.labels, layers.survival, layers.fertility + layers.clonal, years, varied
    )
    dynamics = StageDynamics(
        rates, pressures, cycle.census == "post", isinstance(model, CountModel)
    )
    return dynamics, cycle


def _stage_variations(model: Model, cycles: list[LifeCycle]) -> dict[int, Variation]:
    """By position among the model's matrices. Where the members of a set vary in different
    ways, each rate is named after its member."""
    members = model.models if isinstance(model, SetModel) else {"": model}
    sources: list[str] = []
    found = {}
    for k, (name, member) in enumerate(members.items()):

        def parts(
            flexible: Model, given: Given, k: int = k, member: Model = member
        ) -> dict[str, Array]:
            drawn = flexible.parts(given)
            if isinstance(model, SetModel):
                drawn = model.split_as_member(member, drawn)
            survival = drawn.survival / cycles[k].rounding
            return {"survival": survival, "reproduction": drawn.fertility + drawn.clonal}

        with located(name):
            if variation := _variation(member, parts, sources):
                found[k] = replace(variation, owner=name)
    if len(members) == 1 or len({variation.rates for variation in found.values()}) == 1:
        return found
    return {
        k: variation.renamed([f"{variation.owner}.{rate.name}" for rate in variation.rates])
        for k, variation in found.items()
    }
