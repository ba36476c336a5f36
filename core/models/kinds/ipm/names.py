"""The names by which a kernel's numbers are changed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ....errors import InputError
from ....fields import replaced, table_field, typed_entry
from ....report.printing import is_number
from ...model import Model
from ...parts.cell_names import CellNames
from ...parts.kernel_formulas import BANK, FORMULAS
from ...parts.names import Names

if TYPE_CHECKING:
    from .model import KernelModel

_LIMITS = ("limits[1]", "limits[2]")
_SETTINGS = ("limits", "eviction")


class KernelNames(CellNames):
    """`bank.stay` is a rate of the bank, and `dry.g0` a parameter of one group."""

    model: KernelModel

    def listed(self) -> list[str]:
        model = self.model
        rates = (
            name
            for name in model.kernel.rates_written
            if "." not in name or "bank" in model.kernel.spec
        )
        own = (*model.parameter_entries, *rates, *_SETTINGS, *model.numeric)
        return list(dict.fromkeys((*own, *super().listed())))

    def single_numbers(self) -> dict[str, str]:
        return dict(zip(_LIMITS, ("the least size", "the greatest size"), strict=True))

    def single_rates(self, *, formulas: bool = False) -> dict[str, str]:
        entries = {
            name: self.entry(name)
            for name in (*self.model.parameters, *self.model.kernel.rates_written)
            if self.has(name)
        }
        return {name: "" for name, entry in entries.items() if is_number(entry)}

    def first_number(self) -> str:
        return next(iter(self.single_rates()), "mesh")

    def _of_a_group(self, name: str) -> tuple[str, str] | None:
        group, _, key = name.rpartition(".")
        return (group, key) if key in self.model.kernel.groups.get(group, ()) else None

    def has(self, name: str) -> bool:
        return bool(self._of_a_group(name)) or (super().has(name) and not name.startswith("a["))

    def entry(self, name: str) -> Any:
        model = self.model
        if name in model.parameter_entries:
            return model.parameter_entries[name]
        if own := self._of_a_group(name):
            return model.kernel.groups[own[0]][own[1]]
        settings = {
            "limits": model.kernel.spec["limits"],
            "eviction": model.kernel.spec.get("eviction", "truncate"),
        }
        own = {
            **model.kernel.rates_written,
            **settings,
            **dict(zip(_LIMITS, settings["limits"], strict=True)),
        }
        return own[name] if name in own else super().entry(name)

    def value(self, name: str) -> float:
        if name == "eviction" and name not in self.model.parameter_entries:
            raise InputError("eviction must be truncate or none.")
        return super().value(name)

    def with_parameter(self, name: str, value: Any) -> Model:
        """A mean over the groups shifts them all alike."""
        if not name.strip() or "`" in name:
            return super().with_parameter(name, value)
        entry = typed_entry(value)
        is_mean = any(name in own for own in self.model.kernel.groups.values())
        return self.with_values({name: self.model.number(entry, name) if is_mean else entry})

    def with_values(self, values: Mapping[str, Any]) -> Model:
        groups, parameters = (
            table_field(self.model.spec, "groups"),
            dict(table_field(self.model.spec, "parameters")),
        )
        others = {}
        for name, value in values.items():
            if own := self._of_a_group(name):
                groups = replaced(groups, own, value)
            elif any(name in own for own in self.model.kernel.groups.values()):
                for group, own in self.model.kernel.groups.items():
                    groups = replaced(
                        groups, (group, name), own[name] + value - self.model.parameters[name]
                    )
            elif name in self.model.parameter_entries or not self.has(name):
                parameters[name] = value
            else:
                others[name] = value
        kept = {name: entry for name, entry in parameters.items() if entry is not None}
        model = self.model.updated(groups=groups or None, parameters=kept or None)
        return Names(model).with_values(others)

    def belongs_to_the_baseline(self, name: str) -> bool:
        is_numerical = (
            name in ("mesh", *_LIMITS, *_SETTINGS) and name not in self.model.parameter_entries
        )
        return is_numerical or super().belongs_to_the_baseline(name)

    def changed(self, name: str, value: Any) -> Model:
        model = self.model
        entry = typed_entry(value)
        if name in model.parameter_entries:
            return self.with_parameter(name, entry)
        if self._of_a_group(name):
            return self.with_values({name: model.number(entry, name)})
        if name in _LIMITS:
            return model.updated(
                limits=replaced(model.kernel.spec["limits"], [_LIMITS.index(name)], entry)
            )
        if name.removeprefix("bank.") in BANK and name.startswith("bank."):
            bank = dict.fromkeys(BANK, 0) | dict(table_field(model.spec, "bank"))
            return model.updated(bank=bank | {name.removeprefix("bank."): entry})
        if name in (*FORMULAS, *_SETTINGS):
            return model.updated(**{name: entry})
        if name in ("initial_mean", "initial_sd") and name not in model.spec:
            mesh = model.kernel.discretised.mesh
            both = {
                "initial_mean": (mesh.lower + mesh.upper) / 2,
                "initial_sd": (mesh.upper - mesh.lower) / 20,
            }
            return model.updated(**both | {name: entry})
        if name == "initial" and isinstance(entry, tuple):
            raise InputError(
                "give one total. Use initial_mean and initial_sd to set the starting sizes."
            )
        return super().changed(name, value)

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        raise InputError(
            f"a kernel has parameters in place of cells, such as {self.first_number()}."
        )

    def changed_names(self, earlier: Model) -> Iterator[str]:
        model = self.model
        before = table_field(earlier.spec, "parameters")
        own = table_field(model.spec, "parameters").items()
        yield from (name for name, entry in own if entry != before.get(name))
        keys = (*FORMULAS, *_SETTINGS, "mesh", "initial_mean", "initial_sd")
        yield from (
            key for key in keys if key in model.spec and model.spec[key] != earlier.spec.get(key)
        )
        fitting = ("quadratic", "log_size", "sd_by_size", "fatal_breeding")
        yield from (key for key in fitting if model.spec.get(key) != earlier.spec.get(key))
