"""Seasons as a step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....arrays import Array
from ....errors import InputError, listed
from ....report.notes import note
from ....simulation.viability.dynamics import Pressures
from ....simulation.viability.seasons import SeasonDynamics
from ....simulation.viability.stages import StageDynamics, StageRates
from ...life_cycle import Parts
from ...life_cycle_model import LifeCycleModel
from ...parts import steps
from ...parts.entries import Given
from ...stepping import Conditions, Stepping
from .season import Season

SeasonAt = Callable[[Any, Season, Given], Parts]


def season_stepping(
    model: LifeCycleModel,
    seasons: Sequence[Season],
    usual: Sequence[Parts],
    season_at: SeasonAt,
    conditions: Conditions,
) -> Stepping:
    """Poaching strikes once a step, in the first season."""
    cycle, noise = model.life_cycle, conditions.noise or "bounded"
    if not conditions.expected or conditions.scales_births:
        model.require_split()
        for remark in cycle.remarks:
            raise InputError(remark)
    breeding = [
        s.name
        for s, parts in zip(seasons, usual, strict=True)
        if (parts.fertility + parts.clonal).any()
    ]
    if conditions.density and len(breeding) > 1:
        raise InputError(
            f"--density needs one breeding season, and here {listed(breeding)} have offspring. "
            "Write N into the formula of the rate that crowding acts on."
        )
    dynamics = [
        StageDynamics(
            _rates(model, season, parts, season_at, conditions),
            Pressures(conditions.cv, noise == "bounded", 0 if k else conditions.poaching),
        )
        for k, (season, parts) in enumerate(zip(seasons, usual, strict=True))
    ]
    initial, notes = cycle.start()
    notes += cycle.notes
    if conditions.cv:
        notes.append(
            note(
                "noise",
                "With cv, the rates of each season vary independently of the other seasons.",
            )
        )
    demographic = conditions.demographic is not False and not conditions.expected
    return Stepping(
        SeasonDynamics(tuple(dynamics)),
        initial,
        model.initial is None,
        demographic,
        noise,
        cycle,
        notes,
    )


def _rates(
    model: LifeCycleModel, season: Season, usual: Parts, season_at: SeasonAt, conditions: Conditions
) -> StageRates:
    def build(owner: Any, given: Given) -> dict[str, Array]:
        parts = season_at(owner, season, given)
        return {"survival": parts.survival, "reproduction": parts.fertility + parts.clonal}

    def fault(state: Given) -> str:
        parts = season_at(model, season, state)
        return season.fault_in(parts) or season.excess_in(parts)

    stages = tuple(f"{stage} in {season.name}" for stage in season.stages)
    most = {"survival": steps.most_survival(usual.survival)} if season.is_split else {}
    feedback = steps.feedback_of(model, partial(build, model), conditions, most)
    variation = None if conditions.expected else steps.variation_of(model, build, [])
    return StageRates(
        stages,
        usual.survival[None],
        (usual.fertility + usual.clonal)[None],
        varied={0: replace(variation, stages=stages)} if variation else {},
        feedback=feedback and replace(feedback, stages=season.stages, fault=fault),
    )
