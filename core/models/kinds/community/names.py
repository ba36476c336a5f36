"""The names of a community's numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....fields import position, replaced, typed_entry
from ...addresses import Address
from ...model import Model
from ...parts.names import Names
from ...parts.spreads import spread_named

if TYPE_CHECKING:
    from .model import CommunityModel

# What each stage has, with its default.
PER_STAGE = {
    "death": 0,
    "growth": 0,
    "reproduction": 0,
    "initial": 0,
    "dispersal": 1,
    "radius": 1,
    "stress": 0,
}


class CommunityNames(Names):
    """They are like `plant.seed.death`, `plant.death` for all stages, and `effect[2]`."""

    model: CommunityModel

    def _path(self, name: str) -> tuple[Any, ...] | None:
        """Where a number of a species or an interaction stands in the fields."""
        address = Address.parse(name)
        if name in self.model.parameter_entries:
            return None
        if address.field == "effect" and len(address.indices) == 1:
            numbers = [str(k + 1) for k in range(len(self.model.interactions))]
            return "interactions", position(address.indices[0], numbers, "interaction"), "effect"
        owner, _, key = address.field.rpartition(".")
        for index, one in enumerate(self.model.species if key in PER_STAGE else ()):
            stages = [f"{one.name}.{stage}" for stage in one.stages]
            if owner in stages:
                return "species", index, key, stages.index(owner)
            if owner == one.name:
                return (
                    "species",
                    index,
                    key,
                    *address.positions(one.stages, min(1, len(address.indices))),
                )
        return None

    def listed(self) -> list[str]:
        model = self.model
        per_stage = (f"{label}.{key}" for label in model.labels for key in PER_STAGE)
        effects = (f"effect[{k + 1}]" for k in range(len(model.interactions)))
        return [*model.parameter_entries, *effects, *per_stage, *model.numeric]

    def first_number(self) -> str:
        return self.listed()[0]

    def has(self, name: str) -> bool:
        return (
            spread_named(self.model, name) is not None
            or bool(self._path(name))
            or name in self.listed()
        )

    def entry(self, name: str) -> Any:
        match self._path(name):
            case ("species", index, key, *stage):
                entries = self.model.stage_entry(index, key)
                return entries[stage[0]] if stage else entries
            case (table, index, key):
                return self.model.spec[table][index][key]
        return super().entry(name)

    def value(self, name: str) -> float:
        return (
            self.model.number(self.entry(name), name) if self._path(name) else super().value(name)
        )

    def changed(self, name: str, value: Any) -> Model:
        path, entry = self._path(name), typed_entry(value)
        if path is None:
            return super().changed(name, value)
        if len(path) == 4:
            entry = replaced(self.model.stage_entry(path[1], path[2]), path[3:], entry)
        return self.model.updated(**{path[0]: replaced(self.model.spec[path[0]], path[1:3], entry)})
