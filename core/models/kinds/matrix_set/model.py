"""A set of matrices, and the names by which its members' numbers are changed."""

from collections.abc import Mapping
from typing import Any, Self

from ....errors import unknown
from ...addresses import Address
from ...bases.staged import Reshape, reshaped_matrix
from .matrices import SetMatrices


class SetModel(SetMatrices):
    def _member_number(self, name: str) -> tuple[str, str] | None:
        """`dry.a[2,1]` or `dry.clutch` as its member and its name there."""
        member, dot, cell = name.rpartition(".a[")
        if dot and member not in self._all:
            raise unknown("member", member, self._all)
        if dot:
            return member, f"a[{cell}"
        owned = ((owner, key) for key, owners in self._own_parameters.items() for owner in owners)
        return next((pair for pair in owned if name == ".".join(pair)), None)

    def has(self, name: str) -> bool:
        if ".a[" in name:
            return name.rpartition(".a[")[0] in self._all
        return super().has(name) or bool(self._member_number(name))

    def value(self, name: str) -> float:
        own = self._member_number(name)
        return self._all[own[0]].value(own[1]) if own else super().value(name)

    def entry(self, name: str) -> Any:
        if own := self._member_number(name):
            return self._all[own[0]].entry(own[1])
        if name in self._mean_parameters and name not in self.parameter_entries:
            return self._mean_parameters[name]
        return super().entry(name)

    def _with_value(self, name: str, value: Any) -> Self:
        """`dry.a[2,1]` changes one member, and `a[2,1]` changes them all; parameters likewise."""
        if own := self._member_number(name):
            members, name = [own[0]], own[1]
        elif name in self._own_parameters and name not in self.parameter_entries:
            members = self._own_parameters[name]
        elif Address.parse(name).field == "a" and name not in self.parameter_entries:
            members = list(self._all)
        else:
            return super()._with_value(name, value)
        changed = {m: self._entry_of(m, self._all[m].with_value(name, value)) for m in members}
        return self.updated(matrices={**self.spec["matrices"], **changed})

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        def reshaped(name: str, entry: Any) -> Any:
            if isinstance(entry, Mapping):
                return {**entry, **self._all[name].reshaped_fields(reshape), "stages": None}
            return reshaped_matrix(entry, reshape)

        own = super().reshaped_fields(reshape) if "initial" in self.spec else {}
        marks = self.reshaped_marks(self.reproduction_of(self._stack[0]), reshape)
        matrices = {name: reshaped(name, entry) for name, entry in self.spec["matrices"].items()}
        return {**own, **marks, "matrices": matrices}
