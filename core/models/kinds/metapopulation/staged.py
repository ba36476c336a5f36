"""A metapopulation with stages: its description, its step, and the names of its numbers."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

from ....errors import InputError
from ....fields import as_entry, position, table_field
from ....formulas.scope import names_in, needed_for
from ....matrix.stacks import growth_rates
from ....report.report import Report
from ...addresses import Address, first_rate
from ...bases.variation import read_variation
from ...model import Model
from .cycles import CELLS, OF_THE_CYCLE, PatchCycles
from .description import describe_staged

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping


class StagedPatchesModel(PatchCycles):
    def validate(self) -> None:
        super().validate()
        self._check_spreads()

    def describe(self) -> Report:
        patches = self.patches_growing_by(growth_rates(self.patch_parts.matrix))
        return describe_staged(self, patches, self.start_by_patch, self.cycle_model)

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from .stepping import patch_stepping  # kept out of start-up

        return patch_stepping(self, conditions)

    def _check_spreads(self) -> None:
        """A draw must not take the place of what differs by patch, nor go unused."""
        entries, fixed = (
            self.scope_entries,
            tuple(self.spec.get(k) for k in ("dispersal", "dispersing", "local")),
        )
        unvaried = needed_for(entries, names_in(fixed))
        for name in table_field(self.spec, "variation").keys() & unvaried.keys():
            raise InputError(
                f"[variation] {name}: with stages, only the life cycle varies from step to step, "
                "and this is used by dispersal or [local]."
            )
        if "uncertainty" not in self.spec:
            return
        for name in filter(self.has, table_field(self.spec, "uncertainty")):
            by_patch = {name, *needed_for(entries, names_in(self.entry(name)))} & self.local.keys()
            if by_patch:
                raise InputError(
                    f"[uncertainty] {name}: it differs by patch. Give the se to one patch's value, "
                    f"such as {by_patch.pop()}[1], or to a parameter that all share."
                )
        read_variation(self, "uncertainty")

    def _is_of_the_cycle(self, name: str) -> bool:
        is_own = name in self.scope_entries or name.endswith(".se")
        return not is_own and (name.endswith(".sd") or Address.parse(name).field in ("a", *CELLS))

    def _start_cell(self, name: str) -> str:
        """`initial[north,adult]` by its place among all."""
        address = Address.parse(name)
        if address.field != "initial" or len(address.indices) != 2:
            return name
        patch = position(address.indices[0], self.patch_names, "patch")
        stage = position(address.indices[1], self.stage_names)
        return f"initial[{patch * len(self.stage_names) + stage + 1}]"

    def has(self, name: str) -> bool:
        return self.cycle_model.has(name) if self._is_of_the_cycle(name) else super().has(name)

    def value(self, name: str) -> float:
        is_cycles = self._is_of_the_cycle(name)
        return self.cycle_model.value(name) if is_cycles else super().value(self._start_cell(name))

    def entry(self, name: str) -> Any:
        is_cycles = self._is_of_the_cycle(name)
        return self.cycle_model.entry(name) if is_cycles else super().entry(self._start_cell(name))

    def _with_value(self, name: str, value: Any) -> Self:
        if self._is_of_the_cycle(name):
            changed = self.cycle_model.with_value(name, value).spec
            return self.updated(**{key: changed.get(key) for key in OF_THE_CYCLE})
        if name.endswith(".se") and self.cycle_model.has(name) and as_entry(value) not in (0, ""):
            chosen = self.cycle_model.with_value(name, value).spec["uncertainty"][name[:-3]]
            distribution = chosen["distribution"].replace("fate", "beta")
            is_new = name[:-3] not in table_field(self.spec, "uncertainty")
            value = f"{distribution} {chosen['se']}" if is_new else value
        if Address.parse(name).field != "initial" or name in self.parameter_entries:
            return super()._with_value(name, value)
        value = value.replace(";", ",") if isinstance(value, str) else value
        flat, stages = super()._with_value(self._start_cell(name), value), len(self.stage_names)
        if not isinstance(entry := flat.written("initial"), tuple):
            return flat
        return flat.updated(initial=[entry[k : k + stages] for k in range(0, len(entry), stages)])

    def single_numbers(self) -> dict[str, str]:
        cells = {n: text for n, text in self.cycle_model.single_numbers().items() if n[:2] == "a["}
        return cells | super().single_numbers()

    def first_number(self) -> str:
        return next(iter(self.parameters), first_rate(self.mean_cycle.matrix))

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        if isinstance(earlier, StagedPatchesModel):
            changed = self.cycle_model.changed_names(earlier.cycle_model)
            yield from filter(self._is_of_the_cycle, changed)
