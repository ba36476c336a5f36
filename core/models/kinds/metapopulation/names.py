"""The names of a metapopulation's numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ....fields import Fields, as_entry, position, replaced, required, table_field, typed_entry
from ...addresses import Address, first_rate
from ...life_cycle_model import LifeCycleModel
from ...model import Model
from ...parts.cell_names import CellNames
from ...parts.patch_cycles import CELLS, OF_THE_CYCLE

if TYPE_CHECKING:
    from .patch_fields import PatchModel
    from .staged import StagedPatchesModel


@dataclass(frozen=True, eq=False)
class PatchNames(CellNames):
    """A local parameter is named like `quality[2]`. Patches alone have no cells."""

    model: PatchModel

    def has(self, name: str) -> bool:
        return super().has(name) and not name.startswith("a[")

    def _local_number(self, name: str) -> tuple[str, tuple[int, ...]] | None:
        address = Address.parse(name)
        if address.field not in self.model.local_entries:
            return None
        return address.field, address.positions(
            self.model.patch_names, 1
        ) if address.indices else ()

    def listed(self) -> list[str]:
        rule = () if "correlations" in self.model.spec else ("correlation",)
        return list(dict.fromkeys([*super().listed(), *self.model.local_entries, *rule]))

    def single_numbers(self) -> dict[str, str]:
        first = list(enumerate(self.model.patch_names[:50], 1))
        own = {f"{name}[{k}]": patch for name in self.model.local_entries for k, patch in first}
        return super().single_numbers() | own

    def entry(self, name: str) -> Any:
        model = self.model
        if name == "capacity" and name not in model.parameter_entries:
            return model.spec.get(name, "inf")
        if not (own := self._local_number(name)):
            return super().entry(name)
        return model.local_entries[own[0]][own[1][0]] if own[1] else model.local_entries[own[0]]

    def value(self, name: str) -> float:
        if not (own := self._local_number(name)):
            return super().value(name)
        return float(
            self.model.local[own[0]][Address.parse(name).positions(self.model.patch_names, 1)]
        )

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        before = table_field(earlier.spec, "local")
        yield from (
            name for name, entry in self.model.local_entries.items() if entry != before.get(name)
        )

    def changed(self, name: str, value: Any) -> Model:
        """One number for `dispersal` sets every link that exists, and for a local every patch."""
        entry = typed_entry(value)
        if own := self._local_number(name):
            entry = (
                entry
                if own[1] or isinstance(entry, tuple)
                else (entry,) * len(self.model.patch_names)
            )
            return self.model.updated(
                local=replaced(self.model.local_entries, (own[0], *own[1]), entry)
            )
        if name in self.model.parameter_entries:
            return super().changed(name, value)
        if name == "dispersal" and not isinstance(entry, tuple):
            rows = required(self.model.spec, "dispersal", "[[0, 0], [0.25, 0]]")
            links = [
                [entry if cell != 0 and i != j else 0 for j, cell in enumerate(row)]
                for i, row in enumerate(rows)
            ]
            return self.model.updated(dispersal=links)
        overruled: Fields = {}
        if name in ("correlation", "correlation_distance"):
            overruled = {"correlations": None, "correlation": None}
        if name.startswith("capacity[") and "capacity" not in self.model.spec:
            overruled = {"capacity": "inf"}
        model = self.model.updated(**overruled) if overruled else self.model
        return CellNames.changed(model.names, name, value)


class StagedPatchNames(PatchNames):
    """`a[2,1]` and the like name cells of the one life cycle."""

    model: StagedPatchesModel

    @property
    def _cycle(self) -> LifeCycleModel:
        return self.model.patch_cycles.cycle_model

    def _is_of_the_cycle(self, name: str) -> bool:
        is_own = name in self.model.entries.scope_entries or name.endswith(".se")
        return not is_own and (name.endswith(".sd") or Address.parse(name).field in ("a", *CELLS))

    def _start_cell(self, name: str) -> str:
        """`initial[north,adult]` by its place among all."""
        address = Address.parse(name)
        if address.field != "initial" or len(address.indices) != 2:
            return name
        patch = position(address.indices[0], self.model.patch_names, "patch")
        stage = position(address.indices[1], self.model.stage_names)
        return f"initial[{patch * len(self.model.stage_names) + stage + 1}]"

    def has(self, name: str) -> bool:
        return self._cycle.names.has(name) if self._is_of_the_cycle(name) else super().has(name)

    def value(self, name: str) -> float:
        is_cycles = self._is_of_the_cycle(name)
        return self._cycle.value(name) if is_cycles else super().value(self._start_cell(name))

    def entry(self, name: str) -> Any:
        is_cycles = self._is_of_the_cycle(name)
        return self._cycle.names.entry(name) if is_cycles else super().entry(self._start_cell(name))

    def changed(self, name: str, value: Any) -> Model:
        model = self.model
        if self._is_of_the_cycle(name):
            changed = self._cycle.with_value(name, value).spec
            return model.updated(**{key: changed.get(key) for key in OF_THE_CYCLE})
        if name.endswith(".se") and self._cycle.names.has(name) and as_entry(value) not in (0, ""):
            chosen = self._cycle.with_value(name, value).spec["uncertainty"][name[:-3]]
            distribution = chosen["distribution"].replace("fate", "beta")
            is_new = name[:-3] not in table_field(model.spec, "uncertainty")
            value = f"{distribution} {chosen['se']}" if is_new else value
        if Address.parse(name).field != "initial" or name in model.parameter_entries:
            return super().changed(name, value)
        value = value.replace(";", ",") if isinstance(value, str) else value
        flat, stages = super().changed(self._start_cell(name), value), len(model.stage_names)
        if not isinstance(entry := flat.entries.written("initial"), tuple):
            return flat
        return flat.updated(initial=[entry[k : k + stages] for k in range(0, len(entry), stages)])

    def single_numbers(self) -> dict[str, str]:
        cells = {n: text for n, text in self._cycle.names.single_numbers().items() if n[:2] == "a["}
        return cells | super().single_numbers()

    def first_number(self) -> str:
        return next(iter(self.model.parameters), first_rate(self._cycle.matrix))

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        if earlier.patch_cycles:
            changed = self._cycle.names.changed_names(earlier.patch_cycles.cycle_model)
            yield from filter(self._is_of_the_cycle, changed)
