"""Models that take `[[actions]]` and `[[catastrophes]]`, whose numbers are named like
`action[1].number` and `catastrophe[1].probability`."""

import re
from abc import abstractmethod
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, unknown
from ...fields import Spec, replaced, typed_entry
from ...formulas.scope import Population, drivers_in, names_in, needed_for
from ...report.words import brief
from ..abilities import HasStep, actions_of, catastrophes_of, offers
from ..actions import FLOORS, TIMING, Action, read_actions
from ..catastrophes import CHANCES, Catastrophe, read_catastrophes
from ..settings import LISTS
from .numbers import FieldModel

_NAME = re.compile(r"(action|catastrophe)s?\[(\d{1,9})\]\.(\w+)")
_NUMBERS = {
    "actions": ("number", "share", "amount", *TIMING, *FLOORS, "survival", "mix"),
    "catastrophes": CHANCES,
}
_MOST_IN_A_LIST = 1000
_TOLERANCE = 1e-6


class _Setting(NamedTuple):
    """One key of the item at `position` in the list `field`."""

    field: str
    position: int
    key: str


class ActingModel(FieldModel, HasStep):
    def __post_init__(self) -> None:
        super().__post_init__()
        if LISTS.keys() & self.spec.keys() and offers(self, HasStep):
            limits.at_most(len(self.actions), _MOST_IN_A_LIST, "actions")
            limits.at_most(len(self.catastrophes), _MOST_IN_A_LIST, "catastrophes")
            self.schedule(self.timeline.times(1), {}, lambda: np.ones(len(self.stage_names) or 1))

    def _own_keys(self) -> tuple[str, ...]:
        return (*super()._own_keys(), *LISTS)

    @abstractmethod
    def at_the_start(self) -> Population: ...

    def stages_named_in(self, tables: Any) -> tuple[str, ...]:
        """The names that these actions or catastrophes may give as their `stages`."""
        return self.stage_names

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        stages = self.stages_named_in(self.spec.get("actions"))
        return read_actions(self.spec, stages, self.patch_names)

    @cached_property
    def catastrophes(self) -> tuple[Catastrophe, ...]:
        stages = self.stages_named_in(self.spec.get("catastrophes"))
        return read_catastrophes(self.spec, stages, self.patch_names)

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

    def _items(self, field: str) -> tuple[Action, ...] | tuple[Catastrophe, ...]:
        return self.actions if field == "actions" else self.catastrophes

    def _setting(self, name: str) -> _Setting | None:
        match = _NAME.fullmatch(name.strip())
        if not match or name in self.parameter_entries:
            return None
        field, number, key = f"{match[1]}s", int(match[2]), match[3]
        if not 1 <= number <= (count := len(self._items(field))):
            raise InputError(f"there is no {match[1]} {number}: the model has {count}.")
        if key not in _NUMBERS[field]:
            raise unknown(f"number of {match[1]} {number}", key, _NUMBERS[field])
        key = self.actions[number - 1].amount_key if key == "amount" else key
        return _Setting(field, number - 1, key)

    def names(self) -> list[str]:
        names = super().names()
        for k, action in enumerate(actions_of(self), 1):
            keys = (action.amount_key, "keep", "survival")
            names += [f"action[{k}].{key}" for key in keys if key in action.fields]
        for k, catastrophe in enumerate(catastrophes_of(self), 1):
            names += [f"catastrophe[{k}].{key}" for key in CHANCES if key in catastrophe.fields]
        return names

    def has(self, name: str) -> bool:
        return bool(_NAME.fullmatch(name.strip())) or super().has(name)

    def entry(self, name: str) -> Any:
        if not (own := self._setting(name)):
            return super().entry(name)
        unset = 1 if own.key in CHANCES else ""
        return self._items(own.field)[own.position].fields.get(own.key, unset)

    def value(self, name: str) -> float:
        if not (own := self._setting(name)):
            return super().value(name)
        if own.key == "mix":
            raise InputError(
                f"{name} is a list. Give one of its weights a parameter, and use that."
            )
        if own.key in TIMING:
            value = self.timing(own.position)[TIMING.index(own.key)]
        else:
            values = self.scope_among(self.at_the_start(), {}).by_patch(self.entry(name) or 0, name)
            patches = self._items(own.field)[own.position].patches if len(values) > 1 else ()
            value = float(values[self.patch_names.index(patches[0]) if patches else 0])
        if not np.isfinite(value):
            raise InputError(f"{name} is not set. Give it a number.")
        return value

    def _with_value(self, name: str, value: Any) -> Self:
        """A number takes the place of a share, and a share that of a number."""
        if not (own := self._setting(name)):
            return super()._with_value(name, value)
        replacing = {"number": None, "share": None} if own.key in ("number", "share") else {}
        entry = None if isinstance(value, str) and not value else typed_entry(value)
        fields = {**self.spec[own.field][own.position], **replacing, own.key: entry}
        return self.updated(**{own.field: replaced(self.spec[own.field], [own.position], fields)})

    def scheduling_names(self) -> set[str]:
        """The names of the numbers that are settled once for a whole run: when the actions take
        place, and the mix of each release."""
        entries = {
            f"action[{k}].{key}": one.mix if key == "mix" else one.fields.get(key)
            for k, one in enumerate(actions_of(self), 1)
            for key in (*TIMING, "mix")
        }
        return {*entries, *needed_for(self.parameter_entries, names_in(entries))}


def _is_whole(numbers: Any) -> Any:
    return np.abs(numbers - np.round(numbers)) < _TOLERANCE


def capacity_series(spec: Spec) -> dict[int, Any]:
    """The patches whose capacity is a list over the steps, by position."""
    entry = spec.get("capacity")
    items = enumerate(entry) if isinstance(entry, tuple) else ()
    return {patch: item for patch, item in items if isinstance(item, tuple)}
