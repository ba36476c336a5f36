"""A model's actions, catastrophes and capacities, as the steps of a run take them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import table_field
from ...formulas.scope import TIME, drivers_in, names_in, needed_for
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...simulation.viability.actions import Act, ByStep
from ...simulation.viability.catastrophes import Hazard
from ...simulation.viability.streams import RandomStreams
from ..actions import FLOORS, Action
from ..catastrophes import CHANCES, Catastrophe
from ..releases import stage_groups, stage_shares, unnamed_stage_notes
from ..stepping import Schedule
from .by_step import by_step, counted_width
from .entries import Given, capacity_series

if TYPE_CHECKING:
    from ..population import PopulationModel


_LARGEST = 1e15


def schedule_of(
    model: PopulationModel, times: Array, given: Given, stable: Callable[[], Array]
) -> Schedule:
    acts, hazards, notes = [], [], []
    for position, action in enumerate(model.management.actions):
        name = f"Action {position + 1} ({action.words})"
        with located(f"action {position + 1}"):
            act = _act(model, position, times, given)
            acts.append(_with_spread(model, action, act, stable) if action.do == "release" else act)
            notes += [*_on_timing(model, position, act.due, times), *_on_floors(name, action, act)]
        if action.do == "release" and not (action.stages or action.follows_numbers):
            notes += unnamed_stage_notes(model, name, "stages= in the action", stable)
    for number, catastrophe in enumerate(model.management.catastrophes, 1):
        with located(f"catastrophe {number}"):
            hazards.append(_hazard(model, catastrophe, f"catastrophe {number}: ", given))
        if not {"survival", "reproduction"} & catastrophe.fields.keys():
            text = (
                f"Catastrophe {number} does no harm. Give it a survival or a reproduction below 1."
            )
            notes.append(warning("no-effect", text))
    capacities = None
    if "capacity" in model.spec:
        capacities = _capacities(model, given)
        notes += _on_lost_patches(model, times)
    return Schedule(tuple(acts), tuple(hazards), capacities, [*notes, *_on_variation(model)])


def _grid(model: PopulationModel) -> Array:
    """The row of each patch and stage."""
    return np.arange(len(model.labels)).reshape(len(model.patch_names) or 1, -1)


def _stages(model: PopulationModel, names: tuple[str, ...]) -> Array:
    return np.unique(np.concatenate(stage_groups(model, names)))


def _act(model: PopulationModel, position: int, times: Array, given: Given) -> Act:
    action, grid = model.management.actions[position], _grid(model)
    patches = [
        k
        for k, name in enumerate(model.patch_names or ("",))
        if (name in action.patches if action.patches else not action.to or name != action.to)
    ]
    fields, key, stages = action.fields, action.amount_key, _stages(model, action.stages)
    formula = partial(
        by_step, model, given=given, patches=patches, owner=f"action {position + 1}: "
    )
    numbers = {
        own: formula(fields[own], own, most=1 if own in ("share", "survival") else _LARGEST)
        for own in (key, *FLOORS, "survival")
        if own in fields
    }
    start = model.entries.scope_among(model.entries.at_the_start(), {})
    if key == "number" and len(patches) > 1 and len(start.by_patch(fields[key], key)) > 1:
        raise InputError(
            "'number' is the total for all of the action's patches, but this formula differs from "
            "patch to patch. Name one 'patch', or give a share."
        )
    return Act(
        do=action.do,
        patch_rows=grid[patches],
        stages=stages,
        due=model.management.due(position, times),
        amount=numbers[key],
        is_share=key == "share",
        targets=grid[model.patch_names.index(action.to), stages] if action.to else None,
        above=numbers.get("above"),
        keep=numbers.get("keep"),
        survival=numbers.get("survival"),
    )


def _with_spread(
    model: PopulationModel, action: Action, act: Act, stable: Callable[[], Array]
) -> Act:
    """A release goes evenly to its patches, unless it follows the numbers."""
    if action.follows_numbers:
        return replace(act, spread=_as_they_start(model, act), follows_numbers=True)
    shares = stage_shares(model, action.stages, _weights(model, action), stable)[act.stages]
    return replace(act, spread=np.tile(shares, (len(act.patch_rows), 1)))


def _weights(model: PopulationModel, action: Action) -> list[float]:
    if drivers_in(action.mix, model.entries.scope_entries):
        raise InputError("'mix' cannot depend on N, n() or time. Give numbers or parameters.")
    weights = [model.number(entry, "mix") for entry in action.mix]
    if weights and not (min(weights) >= 0 and 0 < sum(weights) < np.inf):
        raise InputError("the weights of 'mix' must be 0 or more, and not all 0, as in mix=3,1.")
    return weights


def _as_they_start(model: PopulationModel, act: Act) -> Array:
    """For a release where nobody is left. A new patch is founded with the stages that the others
    start with, and where none has any, evenly."""
    population = model.entries.at_the_start()
    start = model.entries.scope_among(population, {})
    initial = start.vector(population.initial, counted_width(model), "initial")
    own, anywhere = initial[act.patch_rows[:, act.stages]], initial[_grid(model)[:, act.stages]]
    return own if own.any() else own + (anywhere.sum(axis=0) if anywhere.any() else 1)


def _hazard(model: PopulationModel, catastrophe: Catastrophe, owner: str, given: Given) -> Hazard:
    if catastrophe.cuts_reproduction and not model.has_births:
        raise InputError(
            "this model has only a growth factor, so there are no separate births to reduce. Leave "
            "'reproduction' out and give the loss as 'survival', or write the model with births "
            "and deaths."
        )
    exposed = np.zeros(_grid(model).shape, dtype=bool)
    exposed[:, _stages(model, catastrophe.stages)] = True
    if catastrophe.patches:
        exposed &= np.isin(model.patch_names, catastrophe.patches)[:, None]
    probability, survival, reproduction = (
        by_step(model, catastrophe.fields.get(key, 1), key, given=given, most=1, owner=owner)
        for key in CHANCES
    )
    return Hazard(
        exposed=exposed,
        probability=probability,
        survival=survival,
        reproduction=reproduction if catastrophe.cuts_reproduction else None,
        is_local=catastrophe.is_local,
    )


def _capacities(model: PopulationModel, given: Given) -> ByStep:
    written = by_step(
        model, model.entries.written("capacity"), "capacity", given=given, most=np.inf
    )
    series = capacity_series(model.spec)

    def with_series(numbers: Array, streams: RandomStreams) -> Array:
        capacities = written(numbers, streams).copy()
        for patch, values in series.items():
            capacities[patch] = values[min(streams.step, len(values) - 1)]
        return capacities

    return with_series if series else written


def _on_floors(name: str, action: Action, act: Act) -> Iterator[Note]:
    if act.above and not act.keep and len(act.stages) < act.patch_rows.shape[1]:
        text = (
            f"{name} may take all of {listed(action.stages, 3)}, because 'above' counts all stages "
            "together, and the other stages can make up that number. To leave that many of "
            f"{listed(action.stages, 3)}, write keep in place of above."
        )
        yield warning("floor-on-total", text)


def _on_timing(model: PopulationModel, position: int, due: Array, times: Array) -> Iterator[Note]:
    first, last, every = model.management.timing(position)
    name, end = (
        f"Action {position + 1} ({model.management.actions[position].words})",
        brief(times[-1], 9),
    )
    if not due.any():
        text = (
            f"{name} falls outside the run, which ends at {end}, so has no effect. Check its "
            "times and the model's start, or take more --steps."
        )
        yield warning("action-outside", text)
    elif first <= times[0]:
        text = (
            f"{name} first takes place at {brief(times[1 + due.argmax()], 9)}. It is skipped at "
            f"and before the start, {brief(times[0], 9)}, because the starting numbers are used as "
            "given."
        )
        yield warning("action-outside", text)
    if due.any() and times[1:][due][-1] + every <= last < np.inf:
        yield note("action-outside", f"{name} goes on after the run, which ends at {end}.")


def _on_lost_patches(model: PopulationModel, times: Array) -> Iterator[Note]:
    entry = model.entries.written("capacity")
    if drivers_in(entry, model.entries.scope_entries) != {TIME} or len(times) < 2:
        return
    starts = times[: -1 : max(1, len(times) * len(model.patch_names) // limits.TABLE_CELLS * 10)]
    with np.errstate(all="ignore"):
        scope = model.entries.scope_among(model.entries.at_the_start(), {TIME: starts})
        gone = scope.vector(entry, len(model.patch_names), "capacity").T <= 0
    lost = [
        f"{name} from {brief(starts.item(own.argmax()), 9)}"
        for name, own in zip(model.patch_names, gone, strict=True)
        if own.any()
    ]
    if lost:
        yield warning(
            "no-capacity",
            f"All individuals die in patches whose capacity falls to 0: {listed(lost, 3)}.",
        )


def _on_variation(model: PopulationModel) -> Iterator[Note]:
    used = needed_for(model.entries.scope_entries, names_in(model.management.managing_entries()))
    own = ("action[", "catastrophe[", "capacity")
    held = [
        name
        for name in table_field(model.spec, "variation")
        if name in used or (name.startswith(own) and name not in model.entries.scope_entries)
    ]
    if held:
        text = (
            f"The [variation] of {listed(held, 3)} is left out of actions, catastrophes and "
            "capacities, which use the mean."
        )
        yield warning("no-effect", text)
