"""A model's numbers as they are written, singly or in lists and matrices, and their values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array, read_only
from ...errors import InputError
from ...fields import Spec
from ...formulas.scope import Population, Scope
from ...report.words import brief
from ..life_cycle import DEFAULT_INITIAL

if TYPE_CHECKING:
    from ..model import Model

# Parameters with a value for each of many variants of a model.
Given = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Entries:
    """Evaluates the fields that a model lists as `numeric`. Each entry may be a formula."""

    model: Model

    @cached_property
    def ages(self) -> int | None:
        """How many ages formulas run over, in a kind that has them."""
        return None

    @property
    def scope_entries(self) -> Spec:
        """All the names that formulas can use."""
        return self.model.parameter_entries

    def scope_with(self, given: Given) -> Scope:
        return self.scope_among(self.population, given) if given else self.model.scope

    def scope_among(self, population: Population | None, given: Given) -> Scope:
        return Scope(self.scope_entries, given, self.ages, population, len(self.model.patch_names))

    def axis(self, field: str) -> tuple[str, ...]:
        """The labels that a field's numbers run over."""
        return self.model.labels

    def written(self, field: str) -> Any:
        """A field's entry, in the full form that is evaluated."""
        return self.model.spec.get(field, DEFAULT_INITIAL if field == "initial" else 0)

    def evaluated(self, field: str, scope: Scope) -> Array:
        entry, rank, size = self.written(field), self.model.numeric[field], len(self.axis(field))
        if rank == 2 and field not in self.model.spec:
            return np.zeros((*scope.batch, size, size))
        if rank == 2:
            return scope.matrix(entry, size, field)
        return scope.vector(entry, size, field) if rank else scope.number(entry, field)

    def checked(self, field: str) -> Array:
        """A numeric field's values, refused by name where they are out of range."""
        values = np.array(self.evaluated(field, self.model.scope))
        check_range(
            values, self.spoken_name(field), self.axis(field), *self.model.ranges.get(field, ())
        )
        return read_only(values)

    def spoken_name(self, field: str) -> str:
        return field

    @cached_property
    def population(self) -> Population | None:
        """What N, n() and time mean, in a population whose formulas use them."""
        return None

    def at_the_start(self) -> Population:
        return Population(
            self.model.stage_names, self.written("initial"), self.model.spec.get("start", 0)
        )

    def starting_numbers(self, given: Given) -> Array:
        return self.scope_with(given).vector(
            self.written("initial"), len(self.model.labels), "initial"
        )

    def rate_entries(self) -> tuple[Any, ...]:
        """All that is written of the rates."""
        return tuple(self.model.spec.get(key) for key in (*self.model.numeric, "cells"))

    @property
    def shaping_parameters(self) -> Spec:
        """The parameters that the model must be built anew for, as those that decide its size."""
        return {}


def capacity_series(spec: Spec) -> dict[int, Any]:
    """The patches whose capacity is a list over the steps, by position."""
    entry = spec.get("capacity")
    items = enumerate(entry) if isinstance(entry, tuple) else ()
    return {patch: item for patch, item in items if isinstance(item, tuple)}


def in_range(values: Array, low: float = 0, high: float = np.inf) -> Array:
    return np.isfinite(values) & (values >= low) & (values <= high)


def check_range(
    values: Array,
    field: str,
    labels: Sequence[str],
    low: float = 0,
    high: float = np.inf,
    *,
    entries: Any = None,
) -> None:
    """Refuse the first value that is not a finite number from `low` to `high`, with its formula
    where `entries` has that."""
    faulty = ~in_range(values, low, high)
    if not faulty.any():
        return
    where = tuple(map(int, np.argwhere(faulty)[0])) if values.ndim else ()
    value = float(values[where])
    place = field
    if where:
        numbers = ",".join(str(index + 1) for index in where)
        place += f"[{numbers}] ({' to '.join(labels[index] for index in reversed(where))})"
    for index in where:
        entries = entries[index] if isinstance(entries, tuple) else entries
    place += f" = {entries}" if isinstance(entries, str) else ""
    if not np.isfinite(value):
        raise InputError(f"{place} is not a finite number. Check it, or the formula behind it.")
    wanted = f"{brief(low)} or more" if high == np.inf else f"from {brief(low)} to {brief(high)}"
    fault = "negative" if value < 0 <= low else "out of range"
    raise InputError(f"{place} is {fault}: {brief(value, 6)}. It must be {wanted}.")
