"""A model's numbers and the user's conditions as a step. What is impossible is refused here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, located
from ...formulas.scope import NUMBERS, drivers_in
from ...matrix.rounding import SURVIVAL_SLACK
from ...report.notes import warning
from ...simulation.viability.distributions import mixing
from ...simulation.viability.dynamics import Pressures
from ...simulation.viability.factors import FactorDynamics
from ...simulation.viability.feedback import Feedback
from ...simulation.viability.stages import StageDynamics, StageRates
from ...simulation.viability.variation import Variation
from ...simulation.viability.years import Years
from ..life_cycle import LifeCycle, Parts
from ..stepping import Conditions, Stepping
from .entries import Given
from .variation import fates_among, read_variation, require_correlations, require_possible

if TYPE_CHECKING:
    from ..population import PopulationModel


def variation_of(
    model: PopulationModel,
    build: Callable[[PopulationModel, Given], Mapping[str, Array]],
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
    if fixed := set(names) & {"ages", "start", *model.entries.shaping_parameters}:
        raise InputError(
            f"[variation] {fixed.pop()}: it sets the size of the model, so cannot vary."
        )
    flexible, stand_ins = model.names.with_stand_ins(names)
    sources += [name for name in names if name not in sources]
    return Variation(
        rates,
        correlations,
        model.labels,
        lambda values, state: build(
            flexible, {**state, **dict(zip(stand_ins, values, strict=True))}
        ),
        lambda values: flexible.usable(dict(zip(stand_ins, values, strict=True))),
        tuple(map(sources.index, names)),
        fates=fates_among(model, rates),
    )


def feedback_of(
    model: PopulationModel,
    build: Callable[[Given], Mapping[str, Array]],
    conditions: Conditions,
    most: Mapping[str, Array | float],
) -> Feedback | None:
    if not (model.drivers or conditions.given):
        return None
    by_numbers = NUMBERS in model.drivers
    return Feedback(model.labels, build, model.fault_at, by_numbers, most, conditions.given)


def most_survival(survival: Array) -> Array:
    """What a stage's survival may reach. Where it starts above 1, that has its own warning."""
    sums = survival.sum(axis=-2).reshape(-1, survival.shape[-1]).max(axis=0)
    return np.where(sums > 1 + SURVIVAL_SLACK, 1e300, 1 + SURVIVAL_SLACK)


def factor_stepping(
    model: PopulationModel,
    parts: Callable[[PopulationModel, Given], Mapping[str, Array]],
    conditions: Conditions,
    own_sd: float = 0,
    correlations: Array | None = None,
) -> Stepping:
    """A growth factor for each label. `parts` gives `growth` as a row, and any `dispersal`."""
    usual, noise = parts(model, {}), conditions.noise or "normal"
    entries = model.entries.scope_entries
    moves_change = conditions.given or drivers_in(model.spec.get("dispersal"), entries)

    def changing(state: Given) -> Mapping[str, Array]:
        if moves_change:
            return parts(model, state)
        if "dispersal" in usual:
            growth = model.entries.evaluated("growth", model.entries.scope_with(state))
        else:
            growth = parts(model, state)["growth"]
        return {"growth": growth.reshape(-1, 1, len(model.labels))}

    dynamics = FactorDynamics(
        model.labels,
        usual["growth"][0],
        Pressures(conditions.cv, noise == "bounded", conditions.poaching),
        None if conditions.expected else variation_of(model, parts, []),
        0 if conditions.expected else own_sd,
        None if correlations is None else mixing(correlations),
        usual.get("dispersal"),
        feedback_of(model, changing, conditions, {"dispersal": 1 + SURVIVAL_SLACK}),
    )
    initial, notes = model.life_cycle.start()
    return Stepping(
        dynamics, initial, model.initial is None, bool(conditions.demographic), noise, None, notes
    )


def stage_stepping(
    model: PopulationModel,
    members: Mapping[str, LifeCycle],
    varied: dict[int, Variation],
    conditions: Conditions,
    years: Years | None = None,
    single_births: bool = False,
) -> Stepping:
    """Fates and offspring by stage, from the one of `members` that `years` picks each step."""
    cycle, varied = model.life_cycle, {} if conditions.expected else varied
    initial, notes = cycle.start()
    demographic = conditions.demographic is not False and not conditions.expected
    noise = conditions.noise or "bounded"
    lived = [member if conditions.expected else member.capped for member in members.values()]
    layers = Parts(*np.stack([member.parts for member in lived], axis=1))
    rounding = np.stack([one.rounding for one in members.values()])[:, None]

    def changing(state: Given) -> Mapping[str, Array]:
        parts = model.each_parts(state) if years else model.parts(state)
        survival = (
            parts.survival
            if conditions.expected
            else parts.survival / (rounding if years else rounding[0])
        )
        return {"survival": survival, "reproduction": parts.fertility + parts.clonal}

    if years:
        mean = Parts(*(np.tensordot(years.weights, part, 1) for part in layers))
        cycle = replace(cycle, parts=mean, remarks=())
    split_matters = (
        demographic or conditions.cv or conditions.poaching or conditions.scales_births or varied
    )
    for name, member in members.items():
        is_refused = split_matters or (member.split == "given" and not conditions.expected)
        if member.excess_survival and is_refused:
            with located(name and f"in {name}"):
                raise InputError(member.excess_notes()[0])
    notes += cycle.notes
    if missed := [name for variation in varied.values() for name in variation.marginals.missed_sds]:
        text = (
            f"{listed(missed, 4)} cannot have the sd that was given, because the fates of a stage "
            "sum to 1 at most. The means are kept, and the Realised view shows the sds that were "
            "drawn."
        )
        notes.append(warning("fate-sd", text))
    if conditions.expected and split_matters:
        notes += cycle.split_notes(decisive=True)
    elif split_matters:
        notes += [one for member in members.values() for one in member.individual_notes()]
    feedback = feedback_of(
        model, changing, conditions, {"survival": most_survival(layers.survival)}
    )
    dynamics = StageDynamics(
        StageRates(
            cycle.stages, layers.survival, layers.fertility + layers.clonal, years, varied, feedback
        ),
        Pressures(conditions.cv, noise == "bounded", conditions.poaching),
        cycle.census == "post",
        single_births,
        cycle.is_kernel,
    )
    return Stepping(dynamics, initial, cycle.initial is None, demographic, noise, cycle, notes)


def stage_variations(
    members: Mapping[str, PopulationModel],
    cycles: Mapping[str, LifeCycle],
    split: Callable[[str, Parts], Parts] = lambda _, parts: parts,
) -> dict[int, Variation]:
    """By position among the members. `split` gives a member's parts as its set has them. Where
    members vary in different ways, each rate is named after its member."""

    def parts(name: str, flexible: PopulationModel, given: Given) -> dict[str, Array]:
        drawn = split(name, flexible.parts(given))
        survival = drawn.survival / cycles[name].rounding
        return {"survival": survival, "reproduction": drawn.fertility + drawn.clonal}

    sources: list[str] = []
    found = {}
    for position, (name, member) in enumerate(members.items()):
        with located(name):
            if variation := variation_of(member, partial(parts, name), sources):
                found[position] = replace(variation, owner=name)
    if len({variation.rates for variation in found.values()}) == 1:
        return found
    return {
        position: variation.renamed([f"{variation.owner}.{rate.name}" for rate in variation.rates])
        for position, variation in found.items()
    }
