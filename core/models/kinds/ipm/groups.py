"""Kernels that differ in their parameters alone."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....fields import Fields, Spec, table_field, text_list
from ....matrix.kernel_spectrum import kernel_growth, kernel_spectrum
from ....matrix.ltre import Template
from ...life_cycle import LifeCycle, Parts
from ...members import Members
from ...parts.ensemble import Ensemble
from ...parts.entries import Given
from ...population import PopulationModel

if TYPE_CHECKING:
    from ....simulation.viability.variation import Variation
    from .model import KernelModel


def of_group(table: Spec, group: str, groups: Container[str]) -> Fields | None:
    def own(name: str) -> str | None:
        owner, _, rest = name.rpartition(".")
        return rest if owner == group else None if owner in groups else name

    kept: Fields = {}
    for name, entry in table.items():
        if isinstance(entry, tuple) and all(isinstance(row[0], str) for row in entry):
            pairs = ((own(first), own(second), value) for first, second, value in entry)
            kept[name] = [pair for pair in pairs if None not in pair] or None
        elif short := own(name):
            kept[short] = entry
    return kept if any(isinstance(entry, Mapping) for entry in kept.values()) else None


@dataclass(frozen=True, eq=False)
class KernelTemplate(Template):
    """The rates are parameters. Each kernel goes by itself, as many would not fit in memory."""

    model: KernelModel
    names: tuple[str, ...]

    @classmethod
    def of(cls, model: KernelModel, names: tuple[str, ...]) -> KernelTemplate:
        def matrices(rates: Array) -> Array:
            matrix = model.parts({name: rates[..., k] for k, name in enumerate(names)}).matrix
            return np.broadcast_to(matrix, (*rates.shape[:-1], *matrix.shape[-2:]))

        return cls(matrices, lambda rates, _: rates * np.nan, model, names)

    def growth(self, rates: Array) -> Array:
        return np.apply_along_axis(lambda row: kernel_growth(self.matrices(row)), -1, rates)

    def sensitivities(self, rates: Array) -> Array:
        def at(row: Array) -> Array:
            given, spectrum = (
                dict(zip(self.names, row, strict=True)),
                kernel_spectrum(self.matrices(row)),
            )
            return np.ravel(list(self.model.kernel.slopes_at(given, spectrum, self.names).values()))

        return np.apply_along_axis(at, -1, rates)


class KernelGroups(Ensemble):
    model: KernelModel

    def parts(self, given: Given) -> Parts:
        return self.model.kernel.parts(given)

    def member_model(self, fields: Fields) -> KernelModel:
        return type(self.model)(fields)

    @property
    def split_given(self) -> bool:
        return True

    @cached_property
    def life_cycles(self) -> dict[str, LifeCycle]:
        return {name: replace(one, is_kernel=True) for name, one in super().life_cycles.items()}

    def member_variations(self) -> dict[int, Variation]:
        from ...parts.steps import stage_variations  # kept out of start-up

        if "variation" not in self.model.spec:
            return {}
        each = {name: self.member(name) for name in self.model.kernel.groups}
        return stage_variations(cast(dict[str, PopulationModel], each), self.life_cycles)

    @cached_property
    def members(self) -> Members:
        model = self.model
        names, factors = (tuple(model.kernel.by_group), table_field(model.kernel.spec, "factors"))
        levels = [text_list(factors, factor) for factor in factors]
        if any(len(one) != len(model.kernel.groups) for one in levels):
            raise InputError(
                f"each factor needs a level for each of the {len(model.kernel.groups)} groups."
            )
        first = self.member_model(self.member_fields(0))
        rates = np.array(list(model.kernel.by_group.values())).T.reshape(
            len(model.kernel.groups), len(names)
        )
        template = KernelTemplate.of(first, names)
        return Members(
            tuple(model.kernel.groups),
            names,
            rates,
            template,
            tuple(factors),
            tuple(zip(*levels, strict=True)),
        )

    def member_fields(self, position: int | None) -> dict[str, Any]:
        """A group takes its own standard errors with it. The mean is that of the parameters."""
        model = self.model
        name = "" if position is None else list(model.kernel.groups)[position]
        kept = (*model.fields, *model.numeric, "kind", "start")
        fields = {key: model.kernel.spec.get(key) for key in kept}
        parameters = {**model.parameter_entries, **model.kernel.groups.get(name, {})}
        uncertainty = of_group(
            table_field(model.kernel.spec, "uncertainty"), name, model.kernel.groups
        )
        gone = dict.fromkeys(("groups", "factors", "stages"))
        return {**fields, **gone, "parameters": parameters or None, "uncertainty": uncertainty}
