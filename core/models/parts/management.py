"""A model's `[[actions]]` and `[[catastrophes]]`: what they are, when they come, and their
numbers."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, unknown
from ...fields import Fields, replaced, typed_entry
from ...formulas.scope import drivers_in, names_in, needed_for
from ...report.words import brief
from ..actions import FLOORS, TIMING, Action, read_actions
from ..catastrophes import CHANCES, Catastrophe, read_catastrophes
from .entries import Given

if TYPE_CHECKING:
    from ..population import PopulationModel
    from ..stepping import Schedule

_NAME = re.compile(r"(action|catastrophe)s?\[(\d{1,9})\]\.(\w+)")
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4}")
_NUMBERS = {
    "actions": ("number", "share", "amount", *TIMING, *FLOORS, "survival", "mix"),
    "catastrophes": CHANCES,
}
_MOST_IN_A_LIST = 1000
_TOLERANCE = 1e-6


class Setting(NamedTuple):
    """One key of the item at `position` in the list `field`."""

    field: str
    position: int
    key: str


def names_a_setting(name: str) -> bool:
    return bool(_NAME.fullmatch(name.strip()))


@dataclass(frozen=True, eq=False)
class Management:
    """`stages_named_in` gives the names that some actions or catastrophes may have as `stages`."""

    model: PopulationModel
    stages_named_in: Callable[[Any], tuple[str, ...]]

    def check(self) -> None:
        limits.at_most(len(self.actions), _MOST_IN_A_LIST, "actions")
        limits.at_most(len(self.catastrophes), _MOST_IN_A_LIST, "catastrophes")
        self.schedule(
            self.model.timeline.times(1), {}, lambda: np.ones(len(self.model.stage_names) or 1)
        )

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        stages = self.stages_named_in(self.model.spec.get("actions"))
        return read_actions(self.model.spec, stages, self.model.patch_names)

    @cached_property
    def catastrophes(self) -> tuple[Catastrophe, ...]:
        stages = self.stages_named_in(self.model.spec.get("catastrophes"))
        return read_catastrophes(self.model.spec, stages, self.model.patch_names)

    def schedule(self, times: Array, given: Given, stable: Callable[[], Array]) -> Schedule:
        """The actions, catastrophes and capacities over censuses at these times. `stable` gives the
        shares of the stages in a release that names none."""
        from .scheduling import schedule_of  # kept out of start-up

        return schedule_of(self.model, times, given, stable)

    def timing(self, position: int) -> tuple[float, float, float]:
        """An action's first and last time and its interval, with their defaults."""
        fields, (start, second) = (
            self.actions[position].fields,
            self.model.timeline.times(1).tolist(),
        )
        tick = round(second - start, 9)
        usual = {"first": second, "last": np.inf, "every": tick}
        for key in usual.keys() & fields.keys():
            if drivers_in(fields[key], self.model.entries.scope_entries):
                raise InputError(f"'{key}' cannot depend on N, n() or time. Give a number.")
            if _DATE.fullmatch(str(fields[key])):
                raise InputError(
                    f"'{key}' is a date, {fields[key]}, but it must be the time of a census, such "
                    f"as {brief(second, 9)}."
                )
            usual[key] = self.model.number(fields[key], key)
            if not np.isfinite(usual[key]):
                raise InputError(f"'{key}' must be a time, such as {brief(second, 9)}.")
        first, last, every = usual.values()
        censuses = f"The censuses are at {listed(brief(start + k * tick, 9) for k in range(3))}, …"
        if last <= start:
            raise InputError(
                "it falls outside the run: it ends at or before the start, "
                f"{brief(start, 9)}. The first census that an action can come before is "
                f"{brief(second, 9)}: check its times, and the model's start."
            )
        if last < first:
            raise InputError(f"'last' ({brief(last, 9)}) is before 'first' ({brief(first, 9)}).")
        if not _is_whole((first - start) / tick):
            raise InputError(
                f"'first' is {brief(first, 9)}, but there is no census at that time. {censuses}"
            )
        if not (_is_whole(every / tick) and every > tick / 2):
            raise InputError(f"'every' must be {brief(tick, 9)} or a multiple of it. {censuses}")
        return first, last, every

    def due(self, position: int, times: Array) -> Array:
        """For each step between these censuses, whether an action takes place in it."""
        (first, last, every), ends = self.timing(position), times[1:]
        within = (ends >= first - _TOLERANCE * every) & (ends <= last + _TOLERANCE * every)
        return within & _is_whole((ends - first) / every)

    def is_standing(self, position: int) -> bool:
        """Whether an action takes place in every step for good."""
        _, last, every = self.timing(position)
        return last == np.inf and bool(np.isclose(every, np.ptp(self.model.timeline.times(1))))

    def managing_entries(self) -> tuple[Any, ...]:
        """The numbers and formulas that actions, catastrophes and capacities take anew each
        step."""
        keys = {"number", "share", *FLOORS, *CHANCES}
        tables = (one.fields for one in (*self.actions, *self.catastrophes))
        entries = (entry for table in tables for key, entry in table.items() if key in keys)
        return (*entries, self.model.spec.get("capacity"))

    def scheduling_names(self) -> set[str]:
        """The names of the numbers that are settled once for a whole run: when the actions take
        place, and the mix of each release."""
        entries = {
            f"action[{k}].{key}": one.mix if key == "mix" else one.fields.get(key)
            for k, one in enumerate(self.actions, 1)
            for key in (*TIMING, "mix")
        }
        return {*entries, *needed_for(self.model.parameter_entries, names_in(entries))}

    def _items(self, field: str) -> tuple[Action, ...] | tuple[Catastrophe, ...]:
        return self.actions if field == "actions" else self.catastrophes

    def setting(self, name: str) -> Setting | None:
        match = _NAME.fullmatch(name.strip())
        if not match or name in self.model.parameter_entries:
            return None
        field, number, key = f"{match[1]}s", int(match[2]), match[3]
        if not 1 <= number <= (count := len(self._items(field))):
            raise InputError(f"there is no {match[1]} {number}: the model has {count}.")
        if key not in _NUMBERS[field]:
            raise unknown(f"number of {match[1]} {number}", key, _NUMBERS[field])
        key = self.actions[number - 1].amount_key if key == "amount" else key
        return Setting(field, number - 1, key)

    def names(self) -> list[str]:
        names = []
        for k, action in enumerate(self.actions, 1):
            keys = (action.amount_key, "keep", "survival")
            names += [f"action[{k}].{key}" for key in keys if key in action.fields]
        for k, catastrophe in enumerate(self.catastrophes, 1):
            names += [f"catastrophe[{k}].{key}" for key in CHANCES if key in catastrophe.fields]
        return names

    def entry(self, own: Setting) -> Any:
        unset = 1 if own.key in CHANCES else ""
        return self._items(own.field)[own.position].fields.get(own.key, unset)

    def value(self, own: Setting, name: str) -> float:
        if own.key == "mix":
            raise InputError(
                f"{name} is a list. Give one of its weights a parameter, and use that."
            )
        if own.key in TIMING:
            value = self.timing(own.position)[TIMING.index(own.key)]
        else:
            values = self.model.entries.scope_among(self.model.entries.at_the_start(), {}).by_patch(
                self.entry(own) or 0, name
            )
            patches = self._items(own.field)[own.position].patches if len(values) > 1 else ()
            value = float(values[self.model.patch_names.index(patches[0]) if patches else 0])
        if not np.isfinite(value):
            raise InputError(f"{name} is not set. Give it a number.")
        return value

    def fields_with(self, own: Setting, value: Any) -> Fields:
        """A number takes the place of a share, and a share that of a number."""
        replacing = {"number": None, "share": None} if own.key in ("number", "share") else {}
        entry = None if isinstance(value, str) and not value else typed_entry(value)
        fields = {**self.model.spec[own.field][own.position], **replacing, own.key: entry}
        return {own.field: replaced(self.model.spec[own.field], [own.position], fields)}


def _is_whole(numbers: Any) -> Any:
    return np.abs(numbers - np.round(numbers)) < _TOLERANCE
