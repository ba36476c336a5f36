"""A kernel from formulas, and the names by which its numbers are changed."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Self

from ....errors import InputError
from ....fields import Fields, replaced, table_field, typed_entry
from ....report.notes import Note
from ....report.printing import is_number
from ....report.report import Report
from ...model import Model
from .adequacy import adequacy_notes
from .description import describe_kernel
from .formulas import BANK, FORMULAS
from .kernel import KernelFields

_LIMITS = ("limits[1]", "limits[2]")
_SETTINGS = ("limits", "eviction")


class KernelModel(KernelFields):
    """`bank.stay` is a rate of the bank, and `dry.g0` a parameter of one group."""

    def describe(self) -> Report:
        return describe_kernel(self)

    @cached_property
    def notes(self) -> tuple[Note, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        return (*adequacy_notes(self), *super().notes)

    def member_model(self, fields: Fields) -> Model:
        return KernelModel(fields)

    def names(self) -> list[str]:
        rates = (
            name for name in self.rates_written if "." not in name or "bank" in self.kernel_spec
        )
        own = (*self.parameter_entries, *rates, *_SETTINGS, *self.numeric)
        return list(dict.fromkeys((*own, *super().names())))

    def single_numbers(self) -> dict[str, str]:
        return dict(zip(_LIMITS, ("the least size", "the greatest size"), strict=True))

    def single_rates(self, *, formulas: bool = False) -> dict[str, str]:
        entries = {
            name: self.entry(name)
            for name in (*self.parameters, *self.rates_written)
            if self.has(name)
        }
        return {name: "" for name, entry in entries.items() if is_number(entry)}

    def first_number(self) -> str:
        return next(iter(self.single_rates()), "mesh")

    def _of_a_group(self, name: str) -> tuple[str, str] | None:
        group, _, key = name.rpartition(".")
        return (group, key) if key in self.groups.get(group, ()) else None

    def has(self, name: str) -> bool:
        return bool(self._of_a_group(name)) or (super().has(name) and not name.startswith("a["))

    def is_shared(self, name: str) -> bool:
        return False

    def entry(self, name: str) -> Any:
        if name in self.parameter_entries:
            return self.parameter_entries[name]
        if own := self._of_a_group(name):
            return self.groups[own[0]][own[1]]
        settings = {
            "limits": self.kernel_spec["limits"],
            "eviction": self.kernel_spec.get("eviction", "truncate"),
        }
        own = {
            **self.rates_written,
            **settings,
            **dict(zip(_LIMITS, settings["limits"], strict=True)),
        }
        return own[name] if name in own else super().entry(name)

    def value(self, name: str) -> float:
        if name == "eviction" and name not in self.parameter_entries:
            raise InputError("eviction is a word: truncate or none.")
        return super().value(name)

    def with_parameter(self, name: str, value: Any) -> Self:
        """A mean over the groups shifts them all alike."""
        if not name.strip() or "`" in name:
            return super().with_parameter(name, value)
        entry = typed_entry(value)
        is_mean = any(name in own for own in self.groups.values())
        return self.with_values({name: self.number(entry, name) if is_mean else entry})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        groups, parameters = (
            table_field(self.spec, "groups"),
            dict(table_field(self.spec, "parameters")),
        )
        others = {}
        for name, value in values.items():
            if own := self._of_a_group(name):
                groups = replaced(groups, own, value)
            elif any(name in own for own in self.groups.values()):
                for group, own in self.groups.items():
                    groups = replaced(
                        groups, (group, name), own[name] + value - self.parameters[name]
                    )
            elif name in self.parameter_entries or not self.has(name):
                parameters[name] = value
            else:
                others[name] = value
        kept = {name: entry for name, entry in parameters.items() if entry is not None}
        model = self.updated(groups=groups or None, parameters=kept or None)
        return super(KernelModel, model).with_values(others)

    def belongs_to_the_baseline(self, name: str) -> bool:
        is_numerical = name in ("mesh", *_LIMITS, *_SETTINGS) and name not in self.parameter_entries
        return is_numerical or super().belongs_to_the_baseline(name)

    def _with_value(self, name: str, value: Any) -> Self:
        entry = typed_entry(value)
        if name in self.parameter_entries:
            return self.with_parameter(name, entry)
        if self._of_a_group(name):
            return self.with_values({name: self.number(entry, name)})
        if name in _LIMITS:
            return self.updated(
                limits=replaced(self.kernel_spec["limits"], [_LIMITS.index(name)], entry)
            )
        if name.removeprefix("bank.") in BANK and name.startswith("bank."):
            bank = dict.fromkeys(BANK, 0) | dict(table_field(self.spec, "bank"))
            return self.updated(bank=bank | {name.removeprefix("bank."): entry})
        if name in (*FORMULAS, *_SETTINGS):
            return self.updated(**{name: entry})
        if name in ("initial_mean", "initial_sd") and name not in self.spec:
            mesh = self.discretised.mesh
            both = {
                "initial_mean": (mesh.lower + mesh.upper) / 2,
                "initial_sd": (mesh.upper - mesh.lower) / 20,
            }
            return self.updated(**both | {name: entry})
        if name == "initial" and isinstance(entry, tuple):
            raise InputError("give one total. initial_mean and initial_sd say what sizes it has.")
        return super()._with_value(name, value)

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        raise InputError(
            f"a kernel has parameters in place of cells, such as {self.first_number()}."
        )

    def changed_names(self, earlier: Model) -> Iterator[str]:
        before = table_field(earlier.spec, "parameters")
        own = table_field(self.spec, "parameters").items()
        yield from (name for name, entry in own if entry != before.get(name))
        keys = (*FORMULAS, *_SETTINGS, "mesh", "initial_mean", "initial_sd")
        yield from (
            key for key in keys if key in self.spec and self.spec[key] != earlier.spec.get(key)
        )
