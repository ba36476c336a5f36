"""A model's actions and capacities, as the steps of a run take them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import table_field
from ...formulas.scope import NUMBERS, TIME, drivers_in, names_in, needed_for
from ...formulas.tracing import applied
from ...options import as_text
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...simulation.viability.actions import Act, ByStep
from ...simulation.viability.draws import Draws
from ...simulation.viability.feedback import OutOfRange
from ..abilities import Given
from ..actions import Action
from ..stepping import Schedule
from .acting import ActingModel, capacity_series
from .numbers import check_range

_LARGEST = 1e15
_FORMULAS = ("number", "share", "above")


def schedule_of(model: ActingModel, times: Array, given: Given) -> Schedule:
    acts, notes = [], []
    for position, action in enumerate(model.actions):
        with located(f"action {position + 1}"):
            acts.append(_act(model, action, position, times, given))
            notes += _on_timing(model, position, acts[-1].due, times)
    capacities = None
    if "capacity" in model.spec:
        capacities = _capacities(model, given)
        notes += _on_lost_patches(model, times)
    return Schedule(tuple(acts), capacities, [*notes, *_on_variation(model)])


def _act(model: ActingModel, action: Action, position: int, times: Array, given: Given) -> Act:
    grid = np.arange(len(model.labels)).reshape(len(model.patch_names) or 1, -1)
    patches = [
        k
        for k, name in enumerate(model.patch_names or ("",))
        if (name in action.patches if action.patches else not action.to or name != action.to)
    ]
    known = model.stage_names
    named = [[known.index(n)] if n in known else model.stage_rows(n) for n in action.stages]
    stages = np.unique(np.concatenate(named)) if named else np.arange(grid.shape[1])
    fields, key = action.fields, action.amount_key
    place, most = f"action {position + 1}: ", 1 if key == "share" else _LARGEST
    amount = _by_step(model, fields[key], key, given, patches, most, place)
    floor = None
    if "above" in fields:
        floor = _by_step(model, fields["above"], "above", given, patches, _LARGEST, place)
    start = model.scope_among(model.at_the_start(), {})
    width = _width(model)
    if key == "number" and len(patches) > 1 and len(start.by_patch(fields[key], key)) > 1:
        raise InputError(
            "a number is for all its patches together, but this formula differs from patch to "
            "patch. Name one 'patch', or give a share."
        )
    initial = start.vector(model.at_the_start().initial, width, "initial")
    structure = initial[grid[patches][:, stages]]
    if not structure.any():  # a new patch is founded with the stages that the others start with
        structure = structure + initial[grid[:, stages]].sum(axis=0)
    targets = grid[model.patch_names.index(action.to), stages] if action.to else None
    due = model.due(position, times)
    return Act(
        action.do, grid[patches], stages, targets, due, key == "share", amount, floor, structure
    )


def _capacities(model: ActingModel, given: Given) -> ByStep:
    written = _by_step(model, model.written("capacity"), "capacity", given, slice(None), np.inf)
    series = capacity_series(model.spec)

    def with_series(numbers: Array, draws: Draws) -> Array:
        capacities = written(numbers, draws).copy()
        for patch, values in series.items():
            capacities[patch] = values[min(draws.step, len(values) - 1)]
        return capacities

    return with_series if series else written


def _width(model: ActingModel) -> int:
    """How many numbers formulas count. With seasons, that is more than a census has."""
    return max(len(model.labels), len(model.at_the_start().labels))


def _by_step(
    model: ActingModel,
    entry: Any,
    key: str,
    given: Given,
    patches: list[int] | slice,
    most: float,
    owner: str = "",
) -> ByStep:
    """A formula takes N, n() and time as the step starts. Where it then falls below 0, as the
    capacity of a marsh that has dried up or a quota under its floor, it is 0."""
    population, drivers = model.at_the_start(), drivers_in(entry, model.scope_entries)
    width = _width(model)

    def evaluated(state: Given) -> Array:
        with np.errstate(all="ignore"):
            values = model.scope_among(population, state).by_patch(entry, key)
        values = values.reshape(-1, values.shape[-1]).T
        return values[patches] if len(values) > 1 else values

    def changing(numbers: Array, draws: Draws) -> Array:
        state = {**given, TIME: np.asarray(draws.time)}
        if NUMBERS in drivers:  # the stages of other seasons have nobody
            state[NUMBERS] = np.pad(numbers, ((0, width - len(numbers)), (0, 0))).T
        values = applied("max", evaluated(state), 0)
        if values.dtype == float and not (values <= most).all():
            faulty = ~(values <= most) & np.isfinite(numbers.sum(axis=0))
            if faulty.any():
                value = np.broadcast_to(values, faulty.shape)[faulty][0]
                raise OutOfRange(
                    f"in step {draws.step + 1}, from time {brief(float(draws.time), 6)}: "
                    f"{owner}{key} = {as_text(entry)} gives {brief(value)}. Bound the formula "
                    "with min() or clip().",
                    faulty.any(axis=0),
                )
        return values

    usual = evaluated({})
    for value in () if drivers else usual.ravel():
        check_range(np.array(value), key, (), 0, most if key == "share" else np.inf)
    return changing if drivers or given else lambda _numbers, _draws: usual


def _on_timing(model: ActingModel, position: int, due: Array, times: Array) -> Iterator[Note]:
    first, last, every = model.timing(position)
    name, end = f"Action {position + 1} ({model.actions[position].words})", brief(times[-1], 9)
    if not due.any():
        text = (
            f"{name} falls outside the run, which ends at {end}, so has no effect. Check its "
            "times and the model's start, or take more --steps."
        )
        yield warning("action-outside", text)
    elif first <= times[0]:
        text = (
            f"{name} is skipped up to the start, {brief(times[0], 9)}, whose numbers are given. "
            f"It first takes place at {brief(times[1 + due.argmax()], 9)}."
        )
        yield warning("action-outside", text)
    if due.any() and times[1:][due][-1] + every <= last < np.inf:
        yield note("action-outside", f"{name} goes on after the run, which ends at {end}.")


def _on_lost_patches(model: ActingModel, times: Array) -> Iterator[Note]:
    entry = model.written("capacity")
    if drivers_in(entry, model.scope_entries) != {TIME} or len(times) < 2:
        return
    starts = times[: -1 : max(1, len(times) * len(model.patch_names) // limits.TABLE_CELLS * 10)]
    with np.errstate(all="ignore"):
        scope = model.scope_among(model.at_the_start(), {TIME: starts})
        gone = scope.vector(entry, len(model.patch_names), "capacity").T <= 0
    lost = [
        f"{name} from {brief(starts.item(own.argmax()), 9)}"
        for name, own in zip(model.patch_names, gone, strict=True)
        if own.any()
    ]
    if lost:
        yield warning("no-capacity", f"The capacity falls to 0, and all die: {listed(lost, 3)}.")


def _on_variation(model: ActingModel) -> Iterator[Note]:
    entries = (
        *(one.fields.get(key) for one in model.actions for key in _FORMULAS),
        model.spec.get("capacity"),
    )
    used = needed_for(model.scope_entries, names_in(entries))
    held = [
        name
        for name in table_field(model.spec, "variation")
        if name in used
        or (name.startswith(("action[", "capacity")) and name not in model.scope_entries)
    ]
    if held:
        text = f"Actions and capacities take {listed(held, 3)} at the mean, without [variation]."
        yield warning("no-effect", text)
