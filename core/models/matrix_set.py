"""Several named matrices over the same stages: sites, treatments or years."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Array
from ..errors import InputError, listed, located, unknown
from ..matrix.ltre import Template
from ..tables.conditions import Condition, recipe_texts
from .addresses import Address, cell_name
from .base import Given, Model
from .life_cycle import Parts
from .matrix import PARTS, MatrixModel
from .members import SET_TRAITS, MemberedModel, Members
from .spec import check_keys, table_field, text_list
from .staged import Reshape, StagedModel, reshaped_matrix

# Up to this size every cell counts as a rate; past it, only those that are ever above zero.
_ALL_CELLS = 12


class SetModel(MemberedModel, StagedModel):
    """A member is a matrix, or a table of its parts. `[factors]` gives each member's levels."""

    kind = "set"
    fields = ("stages", "matrices", "factors", "where", "reproduction")
    numeric = {"initial": 1}
    traits = SET_TRAITS

    def count_labels(self) -> int:
        return len(next(iter(self._all.values())).labels)

    @cached_property
    def _all(self) -> dict[str, MatrixModel]:
        entries = table_field(self.spec, "matrices")
        if not entries:
            raise InputError(
                "a set needs [matrices], with lines such as dry = [[0, 2], [0.2, 0.5]]."
            )
        shared = {key: self.spec.get(key) for key in ("stages", "parameters")}
        models = {}
        for name, entry in entries.items():
            with located(f"matrix {name}"):
                if isinstance(entry, Mapping):
                    check_keys(entry, PARTS)
                own = entry if isinstance(entry, Mapping) else {"matrix": entry}
                models[name] = MatrixModel({**shared, **own})
        require_same_stages(list(models), list(models.values()))
        return models

    @cached_property
    def _factors(self) -> dict[str, dict[str, str]]:
        """Each factor's level, by member."""
        factors = table_field(self.spec, "factors")
        for factor in factors:
            if len(text_list(factors, factor)) != len(self._all):
                raise InputError(
                    f"factor {factor} needs a level for each of the {len(self._all)} matrices."
                )
        return {f: dict(zip(self._all, text_list(factors, f), strict=True)) for f in factors}

    @cached_property
    def models(self) -> dict[str, MatrixModel]:
        """The members that `where` keeps."""
        names = list(self._all)
        columns = {"name": {name: name for name in names}, **self._factors}
        for text in recipe_texts(self.spec, "where"):
            with located(f"where {text}"):
                condition = Condition.parse(text)
                column = "name" if condition.column in ("member", "matrix") else condition.column
                if column not in columns:
                    raise unknown("factor", column, columns)
                kept = condition.accepted(list(columns[column].values()))
                names = [name for name in names if columns[column][name] in kept]
                if not names:
                    raise InputError("no matrix is left. Loosen a filter.")
        return {name: self._all[name] for name in names}

    @property
    def size(self) -> int:
        return super().size * len(self._all) // 4

    @property
    def split_given(self) -> bool:
        return super().split_given or not any(model.whole for model in self.models.values())

    @cached_property
    def _stack(self) -> Array:
        return np.stack([model.life_cycle.matrix for model in self.models.values()])

    @cached_property
    def members(self) -> Members:
        size = len(self.labels)
        columns, rows = np.nonzero(self._stack.any(axis=0).T | (size <= _ALL_CELLS))

        def matrices(rates: Array) -> Array:
            stack = np.zeros((*rates.shape[:-1], size, size))
            stack[..., rows, columns] = rates
            return stack

        return Members(
            tuple(self.models),
            tuple(map(cell_name, rows.tolist(), columns.tolist())),
            self._stack[:, rows, columns],
            Template(matrices, lambda _, sensitivities: sensitivities[..., rows, columns]),
            tuple(self._factors),
            tuple(tuple(levels[name] for levels in self._factors.values()) for name in self.models),
        )

    def member_parts(self, given: Given) -> Parts:
        mask = self.reproduction_of(self._stack.mean(axis=0))
        parts = []
        for model in self.models.values():
            own = model.parts(given)
            resplit = model.whole or "reproduction" in self.spec
            parts.append(Parts.split(own.matrix, mask) if resplit else own)
        return Parts(*(np.stack(layers, axis=-3) for layers in zip(*parts, strict=True)))

    def member_fields(self, position: int | None) -> dict[str, Any]:
        if position is not None:
            model = list(self.models.values())[position]
            if "reproduction" in self.spec:
                model = model.with_reproduction(text_list(self.spec, "reproduction"))
            return {key: model.spec.get(key) for key in ("matrix", *PARTS)}
        cycle = self.life_cycle
        if self.split_given and "reproduction" not in self.spec:
            return cycle.parts._asdict()
        return {"matrix": cycle.matrix}

    def _member_cell(self, name: str) -> tuple[str, str] | None:
        """`dry.a[2,1]` as its member and its cell."""
        member, dot, cell = name.rpartition(".a[")
        if dot and member not in self._all:
            raise unknown("member", member, self._all)
        return (member, f"a[{cell}") if dot else None

    def has(self, name: str) -> bool:
        return super().has(name) or name.rpartition(".a[")[0] in self._all

    def value(self, name: str) -> float:
        own = self._member_cell(name)
        return self._all[own[0]].value(own[1]) if own else super().value(name)

    def entry(self, name: str) -> Any:
        own = self._member_cell(name)
        return self._all[own[0]].entry(own[1]) if own else super().entry(name)

    def with_value(self, name: str, value: Any) -> Self:
        """`dry.a[2,1]` changes one member, and `a[2,1]` changes them all."""
        own = self._member_cell(name)
        if own is None and (Address.parse(name).field != "a" or name in self.parameter_entries):
            return super().with_value(name, value)
        members, cell = ([own[0]], own[1]) if own else (self._all, name)
        changed = {
            member: _entry_of(self._all[member].with_value(cell, value)) for member in members
        }
        return self.updated(matrices={**self.spec["matrices"], **changed})

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        def reshaped(entry: Any) -> Any:
            if isinstance(entry, Mapping):
                return {key: reshaped(part) for key, part in entry.items()}
            return reshaped_matrix(entry, reshape)

        marks = self.reshaped_marks(self.reproduction_of(self._stack[0]), reshape)
        return {
            **super().reshaped_fields(reshape),
            **marks,
            "matrices": reshaped(self.spec["matrices"]),
        }


def _entry_of(model: MatrixModel) -> Any:
    return (
        model.spec["matrix"]
        if model.whole
        else {k: model.spec[k] for k in PARTS if k in model.spec}
    )


def require_same_stages(names: Sequence[str], models: Sequence[Model]) -> None:
    """Stages without names match any others of the same number."""
    named = next((k for k, model in enumerate(models) if "stages" in model.spec), 0)
    first = models[named]
    for name, model in zip(names, models, strict=True):
        renamed = "stages" in model.spec and set(model.labels) != set(first.labels)
        if renamed or len(model.labels) != len(first.labels):
            raise InputError(
                f"the matrices have different stages: {names[named]} has {len(first.labels)} "
                f"({listed(first.labels)}), and {name} has {len(model.labels)} "
                f"({listed(model.labels)}). Give them all the same ones."
            )


def set_of(names: Sequence[str], models: Sequence[Model]) -> dict[str, Any]:
    """The fields of a set that holds these models' matrices, their stages matched by name."""
    require_same_stages(names, models)
    first = next((model for model in models if "stages" in model.spec), models[0])
    matrices: dict[str, Any] = {}
    for name, model in zip(names, models, strict=True):
        cycle, named = model.life_cycle, "stages" in model.spec
        order = (
            [cycle.stages.index(s) for s in first.labels]
            if named
            else list(range(len(first.labels)))
        )
        cells = np.ix_(order, order)
        parts = {key: part[cells] for key, part in cycle.parts._asdict().items()}
        label = name if name not in matrices else f"{name} {len(matrices) + 1}"
        matrices[label] = parts if cycle.split == "given" else cycle.matrix[cells]
    return {
        "kind": "set",
        "stages": first.labels,
        "initial": first.initial,
        "time_unit": first.spec.get("time_unit"),
        "matrices": matrices,
        "notes": list(dict.fromkeys(note for model in models for note in model.notes)),
    }
