"""A number or a formula of an action, a catastrophe or a capacity, as each step takes it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...formulas.scope import NUMBERS, TIME, drivers_in
from ...formulas.tracing import applied
from ...options import as_text
from ...report.words import brief
from ...simulation.viability.actions import ByStep
from ...simulation.viability.feedback import OutOfRange
from ...simulation.viability.streams import RandomStreams
from .entries import Given, check_range

if TYPE_CHECKING:
    from ..population import PopulationModel


def counted_width(model: PopulationModel) -> int:
    """How many numbers formulas count. With seasons, that is more than a census has."""
    return max(len(model.labels), len(model.entries.at_the_start().labels))


def by_step(
    model: PopulationModel,
    entry: Any,
    key: str,
    *,
    given: Given,
    most: float,
    patches: list[int] | slice = slice(None),
    owner: str = "",
) -> ByStep:
    """A formula takes N, n() and time as the step starts. Where it then falls below 0, as the
    capacity of a marsh that has dried up or a quota under its floor, it is 0."""
    population, drivers = (
        model.entries.at_the_start(),
        drivers_in(entry, model.entries.scope_entries),
    )
    width = counted_width(model)

    def evaluated(state: Given) -> Array:
        with np.errstate(all="ignore"):
            values = model.entries.scope_among(population, state).by_patch(entry, key)
        values = values.reshape(-1, values.shape[-1]).T
        return values[patches] if len(values) > 1 else values

    def changing(numbers: Array, streams: RandomStreams) -> Array:
        state = {**given, TIME: np.asarray(streams.time)}
        if NUMBERS in drivers:  # the stages of other seasons have nobody
            state[NUMBERS] = np.pad(numbers, ((0, width - len(numbers)), (0, 0))).T
        values = applied("max", evaluated(state), 0)
        if values.dtype == float and not (values <= most).all():
            faulty = ~(values <= most) & np.isfinite(numbers.sum(axis=0))
            if faulty.any():
                value = np.broadcast_to(values, faulty.shape)[faulty][0]
                raise OutOfRange(
                    f"in step {streams.step + 1}, from time {brief(float(streams.time), 6)}: "
                    f"{owner}{key} = {as_text(entry)} gives {brief(value)}. Bound the formula "
                    "with min() or clip().",
                    faulty.any(axis=0),
                )
        return values

    usual = evaluated({})
    for value in () if drivers else usual.ravel():
        check_range(np.array(value), key, (), 0, most if most == 1 else np.inf)
    return changing if drivers or given else lambda _numbers, _draws: usual
