"""Models whose numbers stand in fields: single ones, lists and matrices, each maybe a formula."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from ...arrays import Array, read_only
from ...errors import InputError, unknown
from ...fields import Spec, replaced, typed_entry
from ...formulas.scope import Population, Scope
from ...report.words import brief
from ..abilities import Given, HasNumbers, HasUncertainty
from ..addresses import Address
from ..life_cycle import DEFAULT_INITIAL
from ..model import Model
from .spreads import SPREADS, single_rates, spread_entry, spread_named, with_spread

if TYPE_CHECKING:
    from ..uncertainty import Uncertainty

_MOST_ITEMS = 50


class FieldModel(HasNumbers, HasUncertainty):
    """`numeric` lists the fields that hold numbers, with their rank: 0 for one number, 1 for one
    per label, 2 for a matrix. They must be 0 or more, unless `ranges` says otherwise."""

    numeric: ClassVar[Mapping[str, int]] = {}
    ranges: ClassVar[Mapping[str, tuple[float, float]]] = {}

    def _own_keys(self) -> tuple[str, ...]:
        return (*self.fields, *self.numeric)

    @property
    def ages(self) -> int | None:
        """How many ages formulas run over, in a kind that has them."""
        return None

    @cached_property
    def population(self) -> Population | None:
        """What N, n() and time mean, where a formula uses them."""
        return None

    @property
    def scope_entries(self) -> Spec:
        """All the names that formulas can use."""
        return self.parameter_entries

    def scope_with(self, given: Given) -> Scope:
        return self.scope_among(self.population, given) if given else self.scope

    def scope_among(self, population: Population | None, given: Given) -> Scope:
        return Scope(self.scope_entries, given, self.ages, population, len(self.patch_names))

    @cached_property
    def scope(self) -> Scope:
        return self.scope_among(self.population, {})

    def axis(self, field: str) -> tuple[str, ...]:
        """The labels that a field's numbers run over."""
        return self.labels

    def written(self, field: str) -> Any:
        """A field's entry, in the full form that is evaluated."""
        return self.spec.get(field, DEFAULT_INITIAL if field == "initial" else 0)

    def evaluated(self, field: str, scope: Scope) -> Array:
        entry, rank, size = self.written(field), self.numeric[field], len(self.axis(field))
        if rank == 2 and field not in self.spec:
            return np.zeros((*scope.batch, size, size))
        if rank == 2:
            return scope.matrix(entry, size, field)
        return scope.vector(entry, size, field) if rank else scope.number(entry, field)

    def checked(self, field: str) -> Array:
        """A numeric field's values, refused by name where they are out of range."""
        values = np.array(self.evaluated(field, self.scope))
        check_range(values, self._spoken_name(field), self.axis(field), *self.ranges.get(field, ()))
        return read_only(values)

    def _spoken_name(self, field: str) -> str:
        return field

    def check_spreads(self) -> None:
        for key in self.spec.keys() & SPREADS.values():
            from .variation import read_variation  # kept out of start-up

            read_variation(self, key)

    @property
    def is_uncertain(self) -> bool:
        return "uncertainty" in self.spec

    def uncertainty(self) -> "Uncertainty":
        from .standard_errors import StandardErrors  # kept out of start-up

        if not self.is_uncertain:
            raise InputError(
                f"nothing says how well the rates are known. {self.uncertainty_advice}"
            )
        return StandardErrors(self, self.uncertain_parts())

    def uncertain_parts(self) -> Mapping[str, HasNumbers]:
        """The models whose `[uncertainty]` counts, by what goes before their rates' names."""
        return {"": self}

    @property
    def uncertainty_advice(self) -> str:
        return f"Give standard errors, as with --set '{self.first_number()}.se=0.05'."

    def names(self) -> list[str]:
        present = (key for key in self.numeric if key in self.spec)
        return [*self.parameter_entries, *present, "start"]

    def single_numbers(self) -> dict[str, str]:
        return {
            f"{field}[{k}]": label
            for field, rank in self.numeric.items()
            if rank == 1 and field in self.spec
            for k, label in enumerate(self.axis(field)[:_MOST_ITEMS], 1)
        }

    def single_rates(self, *, formulas: bool = False) -> dict[str, str]:
        return single_rates(self, formulas)

    def first_number(self) -> str:
        for key, rank in self.numeric.items():
            if key in self.spec and not self.parameters:
                return key + ("", "[1]", "[1,1]")[rank]
        return next(iter(self.parameters), "a[1,1]")

    def has(self, name: str) -> bool:
        field = Address.parse(name).field
        is_known = name in self.parameter_entries or field in (*self.names(), *self.numeric)
        return is_known or spread_named(self, name) is not None

    def changed_names(self, earlier: Model) -> Iterator[str]:
        for name, entry in self.parameter_entries.items():
            if entry != earlier.parameter_entries.get(name):
                yield name
        for key, rank in self.numeric.items():
            before, after = earlier.spec.get(key), self.spec.get(key)
            if key == "initial" or after is None or before == after:
                continue
            if rank < 2 or before is None or len(before) != len(after):
                yield key
                continue
            for i, j in np.argwhere(np.array(before, object) != np.array(after, object)).tolist():
                yield self._cell_name(key, i, j)

    def _cell_name(self, field: str, row: int, column: int) -> str:
        return f"{field}[{row + 1},{column + 1}]"

    def value(self, name: str) -> float:
        if name in self.parameters:
            return self.parameters[name]
        address = Address.parse(name)
        if address.field in self.numeric:
            positions = address.positions(self.axis(address.field), self.numeric[address.field])
            return float(self.evaluated(address.field, self.scope)[positions])
        return self.number(self.entry(name), name)

    def entry(self, name: str) -> Any:
        if name in self.parameter_entries:
            return self.parameter_entries[name]
        if spread := spread_named(self, name):
            return spread_entry(self, *spread)
        address = Address.parse(name)
        if address.field not in (*self.numeric, "start"):
            raise unknown("name", name, self.names())
        entry = self.written(address.field)
        if address.indices:
            for index in address.positions(
                self.axis(address.field), self.numeric.get(address.field, 0)
            ):
                entry = entry[index] if isinstance(entry, tuple) else entry
        return entry

    def belongs_to_the_baseline(self, name: str) -> bool:
        is_missing = Address.parse(name).field == "initial" and "initial" not in self.spec
        is_spread = spread_named(self, name) is not None
        return is_missing or is_spread or super().belongs_to_the_baseline(name)

    def _with_value(self, name: str, value: Any) -> Self:
        entry = typed_entry(value)
        address = Address.parse(name)
        if name in self.parameter_entries:
            return self.with_parameter(name, entry)
        if spread := spread_named(self, name):
            return self._with_spread(*spread, value)
        if address.field not in (*self.numeric, "start"):
            raise unknown("parameter or field", name, self.names())
        if address.indices:
            rank, axis = self.numeric.get(address.field, 0), self.axis(address.field)
            whole = self.entry(address.field)
            for _ in range(0 if isinstance(whole, tuple) else rank):
                whole = (whole,) * len(axis)
            entry = replaced(whole, address.positions(axis, rank), entry)
        return self.updated(**{address.field: entry})

    def _with_spread(self, rate: str, spread: str, value: Any) -> Self:
        from .variation import read_variation, require_possible  # kept out of start-up

        model = self.updated(**with_spread(self, rate, spread, value))
        for one in read_variation(model, SPREADS[spread])[0]:
            if one.name == rate:
                require_possible(one, SPREADS[spread])
        return model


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
