"""A model and the options of an analysis as one scenario, which takes the steps."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import listed, located
from ..fields import position
from ..formulas.scope import NUMBERS, drivers_in
from ..models.needs import drivers_of
from ..models.parts.entries import Given
from ..models.population import PopulationModel
from ..models.stepping import Conditions, Stepping
from ..report.notes import Note, note, warning
from ..report.words import brief, percent
from ..simulation.viability.scenario import Scenario
from .baseline import (
    baseline_notes,
    baseline_of,
    density_of,
    mean_cycle,
    net_reproductive_rate,
    stable_shares,
)
from .stepwise import Limits, require_whole_density
from .typical_run import typical_run_notes

_MOSTLY = 0.9


def stepping_of(model: PopulationModel, options: Limits, **conditions: Any) -> Stepping:
    cuts_broods = any(one.cuts_reproduction for one in model.management.catastrophes)
    return model.stepping(
        Conditions(density=options.density, cuts_broods=cuts_broods, **conditions)
    )


def scenario_of(
    model: PopulationModel,
    options: Limits,
    stepping: Stepping,
    times: Array,
    given: Given | None = None,
) -> tuple[Scenario, list[Note]]:
    schedule = model.management.schedule(
        times, given or {}, cache(partial(stable_shares, baseline_of(model)))
    )
    density, notes = density_of(model, options)
    scenario = Scenario(
        dynamics=stepping.dynamics,
        initial=stepping.initial.astype(float),
        times=times,
        patches=len(model.patch_names) or 1,
        demographic=stepping.demographic,
        actions=schedule.actions,
        catastrophes=schedule.catastrophes,
        density=density,
        ceiling=options.ceiling,
        capacities=schedule.capacities,
        crowding=rows_named(model, options.crowding, "crowding") if options.crowding else None,
    )
    return scenario, [*stepping.notes, *notes, *schedule.notes]


def expected_scenario(
    model: PopulationModel, options: Limits, times: Array, given: Given | None = None
) -> tuple[Scenario, list[Note]]:
    """The step of a PVA with nothing random in it."""
    stepping = stepping_of(model, options, expected=True, given=given or {})
    scenario, notes = scenario_of(model, options, stepping, times, given)
    return replace(scenario, is_expected=True), notes


def check_limits(model: PopulationModel, options: Limits) -> None:
    require_whole_density(options)
    rows_named(model, options.crowding, "crowding")


def split_names(model: PopulationModel, text: str) -> list[str]:
    is_one = text in (*model.labels, *model.stage_names, *model.patch_names)
    return [text] if is_one else [part.strip() for part in text.split(",")]


def rows_named(model: PopulationModel, text: str | None, option: str) -> Array:
    """The rows that an option's list of stages means; all of them where it is not given."""
    if text is None:
        return np.arange(len(model.labels))
    with located(option):
        return np.unique(np.concatenate([rows_of(model, one) for one in split_names(model, text)]))


def rows_of(model: PopulationModel, name: str) -> Array:
    """Among patches with stages, a stage stands for itself in every patch, and a patch for all its
    stages."""
    patches, stages = model.patch_names, model.stage_names
    if not patches:
        return model.stage_rows(name)
    if not stages or name in model.labels:
        return np.array([position(name, model.labels)])
    grid = np.arange(len(model.labels)).reshape(len(patches), -1)
    return grid[patches.index(name)] if name in patches else grid[:, position(name, stages)]


def limit_notes(
    model: PopulationModel, options: Limits, scenario: Scenario, also_taken: tuple[str, ...] = ()
) -> list[Note]:
    """What a report says of the limits on growth, the averaged catastrophes, and the baseline.
    `also_taken` names further figures that the analysis took from that."""
    taken = ["the strength of density dependence"] * bool(options.capacity)
    is_kernel = bool(model.kernel)
    by_stable = (
        action.do == "release" and not action.follows_numbers and len(act.stages) > 1
        for action, act in zip(model.management.actions, scenario.actions, strict=False)
        if not action.stages or is_kernel
    )
    taken += ["the stage mix of the release"] * any(by_stable)
    return [
        *overshoot_notes(model, options, scenario),
        *_on_crowding(model, options, scenario),
        *_on_averaging(model, scenario),
        *(typical_run_notes(model, None) if scenario.is_expected else ()),
        *baseline_notes(model, [*taken, *also_taken]),
    ]


def overshoot_notes(model: PopulationModel, options: Limits, scenario: Scenario) -> Iterator[Note]:
    """A baseline that barely grows gives so weak a density that a better model far outgrows it."""
    if not (scenario.density and options.capacity):
        return
    if model.drivers:
        text = (
            "The total may not settle at the capacity, because --density is added to rates that "
            "already change. Its strength is set from their R0 at the start."
        )
        yield warning("double-density", text)
        return
    settled = scenario.density.equilibrium(net_reproductive_rate(model, options))
    if min(settled, scenario.ceiling) > 2 * options.capacity:
        text = (
            f"Left alone, the changed model settles at {brief(settled)}, over twice the capacity "
            f"of {brief(options.capacity)}. This is because the strength of density dependence was "
            "set for the baseline. If the habitat cannot hold more than the capacity, use "
            "--recalibrate, or give --density-strength."
        )
        yield warning("above-capacity", text)


def _on_crowding(model: PopulationModel, options: Limits, scenario: Scenario) -> Iterator[Note]:
    is_limited = scenario.density or scenario.capacities or scenario.ceiling < np.inf
    if options.crowding and not is_limited:
        yield warning("no-effect", "--crowding does nothing without --density or --ceiling.")
    if options.crowding or not is_limited or len(model.stage_names) < 2:
        return
    cycle = mean_cycle(model)
    if not (cycle.split_known and cycle.reproduction.any()):
        return
    shares, breeds = stable_shares(model), cycle.reproduction.any(axis=0)
    if (share := float(shares[~breeds].sum())) > _MOSTLY:
        young, breeders = (np.array(cycle.stages)[mask].tolist() for mask in (~breeds, breeds))
        mend = "--crowding"
        if len(breeders) <= 3:
            mend += f" '{','.join(breeders)}'"
        text = (
            f"The limit on numbers counts every stage, and {percent(share)} of a stable population "
            f"does not breed ({listed(young, 3)}). If it is a limit on breeders, give {mend}."
        )
        yield warning("limit-on-total", text)


def _on_averaging(model: PopulationModel, scenario: Scenario) -> Iterator[Note]:
    if not (scenario.is_expected and scenario.catastrophes):
        return
    is_limited = scenario.density or scenario.capacities or scenario.ceiling < np.inf
    has_quota = any(
        one.do != "release" and not one.is_proportional for one in model.management.actions
    )
    drivers = drivers_of(model) | drivers_in(
        model.management.managing_entries(), model.parameter_entries
    )
    if is_limited or has_quota or NUMBERS in drivers:
        text = (
            "Real populations may do far worse than this, because the catastrophes were averaged "
            "over each step. Here what happens next depends on the numbers, so the average can "
            "mislead. Use pva to simulate each catastrophe."
        )
        yield warning("averaged-catastrophes", text)
    else:
        text = (
            "This is the mean over good years and catastrophes. Most single runs do worse; use pva "
            "to see them."
        )
        yield note("averaged-catastrophes", text)
