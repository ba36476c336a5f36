"""The names by which a model's numbers are read, changed and swept."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError, quoted, unknown
from ...fields import replaced, table_field, typed_entry
from ...report.words import exact
from ..addresses import Address
from .spreads import SPREADS, single_rates, spread_entry, spread_named, with_spread

if TYPE_CHECKING:
    from ..model import Model
    from ..population import PopulationModel
    from ..study import Study

_MOST_ITEMS = 50


@dataclass(frozen=True, eq=False)
class Names:
    """These are parameters, numeric fields and their items, spreads such as `s.sd`, and the
    settings of a study. A kind with names of its own adds them in a subclass."""

    model: Model

    @property
    def batched(self) -> PopulationModel | None:
        """The model, where its matrix can be had for many variants of its numbers at once."""
        return None

    def listed(self) -> list[str]:
        """Those that `with_value` takes, leaving out single items and cells."""
        present = (key for key in self.model.numeric if key in self.model.spec)
        return [*self.model.parameter_entries, *present, "start"]

    def single_numbers(self) -> dict[str, str]:
        """The names of some single items and cells, each with a few words."""
        return {
            f"{field}[{k}]": label
            for field, rank in self.model.numeric.items()
            if rank == 1 and field in self.model.spec
            for k, label in enumerate(self.model.entries.axis(field)[:_MOST_ITEMS], 1)
        }

    def single_rates(self, *, formulas: bool = False) -> dict[str, str]:
        """The parameters and single rates that are written as numbers, or also as `formulas`, each
        with a few words."""
        return single_rates(self.model, formulas)

    def first_number(self) -> str:
        """The name of a number worth changing first."""
        model = self.model
        for key, rank in model.numeric.items():
            if key in model.spec and not model.parameters:
                return key + ("", "[1]", "[1,1]")[rank]
        return next(iter(model.parameters), "a[1,1]")

    def has(self, name: str) -> bool:
        field = Address.parse(name).field
        is_known = name in self.model.parameter_entries or field in (
            *self.listed(),
            *self.model.numeric,
        )
        return is_known or bool(spread_named(self.model, name) or self._study_setting(name))

    def _study_setting(self, name: str) -> Study | None:
        """The study, where the name is one of its settings."""
        study = self.model.study
        is_its = (
            study and name not in self.model.parameter_entries and study.setting(name) is not None
        )
        return study if is_its else None

    def changed_names(self, earlier: Model) -> Iterator[str]:
        """The numbers that differ from an earlier model of the same kind, but for the start."""
        for name, entry in self.model.parameter_entries.items():
            if entry != earlier.parameter_entries.get(name):
                yield name
        for key, rank in self.model.numeric.items():
            before, after = earlier.spec.get(key), self.model.spec.get(key)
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
        model = self.model
        if name in model.parameters:
            return model.parameters[name]
        address = Address.parse(name)
        if address.field in model.numeric:
            positions = address.positions(
                model.entries.axis(address.field), model.numeric[address.field]
            )
            return float(model.entries.evaluated(address.field, model.scope)[positions])
        return model.number(self.entry(name), name)

    def entry(self, name: str) -> Any:
        """A parameter, field or cell as it is written: a number, a formula or a list."""
        model = self.model
        if name in model.parameter_entries:
            return model.parameter_entries[name]
        if study := self._study_setting(name):
            return study.setting(name)
        if spread := spread_named(model, name):
            return spread_entry(model, *spread)
        address = Address.parse(name)
        if address.field not in (*model.numeric, "start"):
            raise unknown("name", name, self.listed())
        entry = model.entries.written(address.field)
        if address.indices:
            for index in address.positions(
                model.entries.axis(address.field), model.numeric.get(address.field, 0)
            ):
                entry = entry[index] if isinstance(entry, tuple) else entry
        return entry

    def belongs_to_the_baseline(self, name: str) -> bool:
        """Whether setting this name supplies a missing value, a spread or a way of fitting."""
        is_missing = Address.parse(name).field == "initial" and "initial" not in self.model.spec
        is_missing |= not math.isfinite(self.model.parameters.get(name, 0))
        return is_missing or bool(spread_named(self.model, name) or self._study_setting(name))

    def changed(self, name: str, value: Any) -> Model:
        """The model with this value. `Model.with_value` adds the baseline."""
        model = self.model
        if study := self._study_setting(name):
            return study.with_setting(name, value)
        entry = typed_entry(value)
        address = Address.parse(name)
        if name in model.parameter_entries:
            return self.with_parameter(name, entry)
        if spread := spread_named(model, name):
            return self._with_spread(*spread, value)
        if address.field not in (*model.numeric, "start"):
            raise unknown("parameter or field", name, self.listed())
        if address.indices:
            rank, axis = (model.numeric.get(address.field, 0), model.entries.axis(address.field))
            whole = self.entry(address.field)
            for _ in range(0 if isinstance(whole, tuple) else rank):
                whole = (whole,) * len(axis)
            entry = replaced(whole, address.positions(axis, rank), entry)
        return model.updated(**{address.field: entry})

    def _with_spread(self, rate: str, spread: str, value: Any) -> Model:
        from .variation import read_variation, require_possible  # kept out of start-up

        model = self.model.updated(**with_spread(self.model, rate, spread, value))
        for one in read_variation(model, SPREADS[spread])[0]:
            if one.name == rate:
                require_possible(one, SPREADS[spread])
        return model

    def with_parameter(self, name: str, value: Any) -> Model:
        """The model with a parameter added or changed, or removed where `value` is None."""
        if not name.strip() or "`" in name:
            raise InputError(f"{quoted(name)} cannot be a parameter's name. Use a word.")
        entries = {**self.model.parameter_entries, name: typed_entry(value)}
        kept = {key: entry for key, entry in entries.items() if entry is not None}
        about = table_field(self.model.spec, "about").items()
        described = {key: words for key, words in about if key != name or name in kept}
        return self.model.updated(parameters=kept or None, about=described or None)

    def with_values(self, values: Mapping[str, float]) -> Model:
        return reduce(lambda model, item: model.with_value(*item), values.items(), self.model)

    def with_factor(self, name: str, factor: float) -> Model:
        """The model with the formula of that name multiplied by a factor."""
        return self.model.with_value(name, f"({self.entry(name)}) * {exact(factor)}")

    def is_shared(self, name: str) -> bool:
        """Whether the name stands for a mean, so that setting it would level the members."""
        return False
