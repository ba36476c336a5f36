"""A model's numbers and the user's conditions as a step. What is impossible is refused here."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, located
from ...matrix import life_history
from ...report.notes import warning
from ...report.words import brief
from ...simulation.viability.distributions import mixing
from ...simulation.viability.dynamics import Pressures
from ...simulation.viability.factors import FactorDynamics
from ...simulation.viability.stages import StageDynamics, StageRates
from ...simulation.viability.variation import Variation
from ...simulation.viability.years import Years
from ..abilities import Given
from ..life_cycle import LifeCycle, Parts
from ..stepping import Conditions, Stepping
from .matrices import MatrixFields
from .variation import fates_among, read_variation, require_correlations, require_possible


def _crowding(conditions: Conditions, r0: float) -> Callable[[Array], Array] | None:
    """Ricker: R0^(-N/K). Beverton-Holt: 1 / (1 + (R0 - 1) N/K). Both are 1/R0 at N = K."""
    capacity = conditions.capacity
    if conditions.density is None and capacity is None:
        return None
    if conditions.density is None or capacity is None:
        raise InputError(
            "density dependence needs both --density and --capacity. For a plain cap, use "
            "--ceiling."
        )
    if not r0 > 1 and conditions.is_draw:
        return None  # it declines even when rare, and leaving it out would hide that risk
    if not r0 > 1:
        raise InputError(
            "density dependence needs a population that grows when it is rare, but R0 is "
            f"{brief(r0)}. Use --ceiling instead."
        )
    if conditions.density == "ricker":
        return lambda total: np.exp(total * (-np.log(r0) / capacity))
    return lambda total: 1 / (1 + total * ((r0 - 1) / capacity))


def _variation(
    model: MatrixFields,
    build: Callable[[MatrixFields, Given], Mapping[str, Array]],
    sources: list[str],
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
        fates=fates_among(model, rates),
    )


def factor_stepping(
    model: MatrixFields,
    parts: Callable[[MatrixFields, Given], Mapping[str, Array]],
    conditions: Conditions,
    own_sd: float = 0,
    correlations: Array | None = None,
) -> Stepping:
    """A growth factor for each label. `parts` gives `growth` as a row, and any `dispersal`."""
    usual, noise = parts(model, {}), conditions.noise or "normal"
    crowding = _crowding(conditions, model.growth() or 0)
    dynamics = FactorDynamics(
        model.labels,
        usual["growth"][0],
        Pressures(conditions.cv, noise == "bounded", conditions.poaching, crowding),
        _variation(model, parts, []),
        own_sd,
        None if correlations is None else mixing(correlations),
        usual.get("dispersal"),
    )
    initial, notes = model.life_cycle.start()
    return Stepping(
        dynamics, initial, model.initial is None, bool(conditions.demographic), noise, None, notes
    )


def stage_stepping(
    cycle: LifeCycle,
    members: Mapping[str, LifeCycle],
    varied: dict[int, Variation],
    conditions: Conditions,
    years: Years | None = None,
    single_births: bool = False,
) -> Stepping:
    """Fates and offspring by stage, from the one of `members` that `years` picks each step."""
    initial, notes = cycle.start()
    demographic, noise = conditions.demographic is not False, conditions.noise or "bounded"
    layers = Parts(*np.stack([member.capped.parts for member in members.values()], axis=1))
    if years:
        mean = Parts(*(np.tensordot(years.weights, part, 1) for part in layers))
        cycle = replace(cycle, parts=mean, remarks=())
    split_matters = (
        demographic or conditions.cv or conditions.poaching or conditions.density or varied
    )
    for name, member in members.items():
        if member.excess_survival and (split_matters or member.split == "given"):
            with located(name and f"in {name}"):
                raise InputError(member.excess_notes()[0])
    notes += cycle.notes
    if missed := [name for variation in varied.values() for name in variation.marginals.missed_sds]:
        text = (
            f"The fates of a stage sum to 1 at most, so {listed(missed, 4)} cannot have the sd "
            "given. The means are kept, and Realised shows the sds that were drawn."
        )
        notes.append(warning("fate-sd", text))
    if split_matters:
        notes += [one for member in members.values() for one in member.individual_notes()]
    crowding = (
        _crowding(conditions, _r0(cycle)) if conditions.density or conditions.capacity else None
    )
    dynamics = StageDynamics(
        StageRates(cycle.stages, layers.survival, layers.fertility + layers.clonal, years, varied),
        Pressures(conditions.cv, noise == "bounded", conditions.poaching, crowding),
        cycle.census == "post",
        single_births,
    )
    return Stepping(dynamics, initial, cycle.initial is None, demographic, noise, cycle, notes)


def _r0(cycle: LifeCycle) -> float:
    steps = life_history.fundamental(cycle.capped.parts.survival)
    return (
        np.nan if steps is None else life_history.net_reproductive_rate(cycle.reproduction, steps)
    )


def stage_variations(
    members: Mapping[str, MatrixFields],
    cycles: Mapping[str, LifeCycle],
    split: Callable[[str, Parts], Parts] = lambda _, parts: parts,
) -> dict[int, Variation]:
    """By position among the members. `split` gives a member's parts as its set has them. Where
    members vary in different ways, each rate is named after its member."""

    def parts(name: str, flexible: MatrixFields, given: Given) -> dict[str, Array]:
        drawn = split(name, flexible.parts(given))
        survival = drawn.survival / cycles[name].rounding
        return {"survival": survival, "reproduction": drawn.fertility + drawn.clonal}

    sources: list[str] = []
    found = {}
    for position, (name, member) in enumerate(members.items()):
        with located(name):
            if variation := _variation(member, partial(parts, name), sources):
                found[position] = replace(variation, owner=name)
    if len({variation.rates for variation in found.values()}) == 1:
        return found
    return {
        position: variation.renamed([f"{variation.owner}.{rate.name}" for rate in variation.rates])
        for position, variation in found.items()
    }
