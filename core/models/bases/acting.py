"""Models that take `[[actions]]`, whose numbers are named like `action[1].number`."""

import re
from abc import abstractmethod
from functools import cached_property
from typing import Any, Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed
from ...fields import Spec, as_entry, replaced
from ...formulas.scope import Population, drivers_in, names_in, needed_for
from ...report.words import brief
from ..abilities import HasStep, actions_of, offers
from ..actions import TIMING, Action, read_actions
from .numbers import FieldModel

_NAME = re.compile(r"actions?\[(\d{1,9})\]\.(number|share|amount|first|last|every|above)")
_MOST_ACTIONS = 1000
_TOLERANCE = 1e-6


class ActingModel(FieldModel, HasStep):
    def __post_init__(self) -> None:
        super().__post_init__()
        if "actions" in self.spec and offers(self, HasStep):
            limits.at_most(len(self.actions), _MOST_ACTIONS, "actions")
            self.schedule(self.timeline.times(1), {})

    def _own_keys(self) -> tuple[str, ...]:
        return (*super()._own_keys(), "actions")

    @abstractmethod
    def at_the_start(self) -> Population: ...

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        return read_actions(self.spec, self.stage_names, self.patch_names)

    def timing(self, position: int) -> tuple[float, float, float]:
        fields, (start, second) = self.actions[position].fields, self.timeline.times(1).tolist()
        tick = round(second - start, 9)
        usual = {"first": second, "last": np.inf, "every": tick}
        for key in usual.keys() & fields.keys():
            if drivers_in(fields[key], self.scope_entries):
                raise InputError(f"'{key}' cannot depend on N, n() or time. Give a number.")
            usual[key] = self.number(fields[key], key)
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
            raise InputError(f"no census is at 'first' = {brief(first, 9)}. {censuses}")
        if not (_is_whole(every / tick) and every > tick / 2):
            raise InputError(f"'every' must be {brief(tick, 9)} or a multiple of it. {censuses}")
        return first, last, every

    def due(self, position: int, times: Array) -> Array:
        (first, last, every), ends = self.timing(position), times[1:]
        within = (ends >= first - _TOLERANCE * every) & (ends <= last + _TOLERANCE * every)
        return within & _is_whole((ends - first) / every)

    def _action_number(self, name: str) -> tuple[int, str] | None:
        match = _NAME.fullmatch(name.strip())
        if not match or name in self.parameter_entries:
            return None
        if not 1 <= int(match[1]) <= len(self.actions):
            raise InputError(f"there is no action {match[1]}: the model has {len(self.actions)}.")
        at = int(match[1]) - 1
        return at, self.actions[at].amount_key if match[2] == "amount" else match[2]

    def names(self) -> list[str]:
        own = enumerate(actions_of(self), 1)
        return [*super().names(), *(f"action[{k}].{one.amount_key}" for k, one in own)]

    def has(self, name: str) -> bool:
        return bool(_NAME.fullmatch(name.strip())) or super().has(name)

    def entry(self, name: str) -> Any:
        if not (own := self._action_number(name)):
            return super().entry(name)
        return self.actions[own[0]].fields.get(own[1], "")

    def value(self, name: str) -> float:
        if not (own := self._action_number(name)):
            return super().value(name)
        at, key = own
        if key in TIMING:
            value = self.timing(at)[TIMING.index(key)]
        else:
            values = self.scope_among(self.at_the_start(), {}).by_patch(self.entry(name) or 0, name)
            patches = self.actions[at].patches if len(values) > 1 else ()
            value = float(values[self.patch_names.index(patches[0]) if patches else 0])
        if not np.isfinite(value):
            raise InputError(f"{name} is not set. Give it a number.")
        return value

    def with_value(self, name: str, value: Any) -> Self:
        """A number takes the place of a share, and a share that of a number."""
        if not (own := self._action_number(name)):
            return super().with_value(name, value)
        at, key = own
        replacing = {"number": None, "share": None} if key in ("number", "share") else {}
        entry = None if value == "" else as_entry(value)
        fields = {**self.actions[at].fields, **replacing, key: entry}
        return self.with_actions(replaced(self.spec["actions"], [at], fields))

    def timing_names(self) -> set[str]:
        """The names of the numbers that say when the actions take place."""
        entries = {
            f"action[{k}].{key}": one.fields.get(key)
            for k, one in enumerate(actions_of(self), 1)
            for key in TIMING
        }
        return {*entries, *needed_for(self.parameter_entries, names_in(entries))}


def _is_whole(numbers: Any) -> Any:
    return np.abs(numbers - np.round(numbers)) < _TOLERANCE


def capacity_series(spec: Spec) -> dict[int, Any]:
    """The patches whose capacity is a list over the steps, by position."""
    entry = spec.get("capacity")
    items = enumerate(entry) if isinstance(entry, tuple) else ()
    return {patch: item for patch, item in items if isinstance(item, tuple)}
