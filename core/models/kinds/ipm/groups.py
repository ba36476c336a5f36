"""Kernels that differ in their parameters alone."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ....fields import Fields, Spec
from ....matrix.ltre import Template
from ....matrix.smooth import smooth_growth, smooth_spectrum
from ...abilities import HasKernel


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

    model: HasKernel
    names: tuple[str, ...]

    @classmethod
    def of(cls, model: HasKernel, names: tuple[str, ...]) -> "KernelTemplate":
        def matrices(rates: Array) -> Array:
            matrix = model.parts({name: rates[..., k] for k, name in enumerate(names)}).matrix
            return np.broadcast_to(matrix, (*rates.shape[:-1], *matrix.shape[-2:]))

        return cls(matrices, lambda rates, _: rates * np.nan, model, names)

    def growth(self, rates: Array) -> Array:
        return np.apply_along_axis(lambda row: smooth_growth(self.matrices(row)), -1, rates)

    def sensitivities(self, rates: Array) -> Array:
        def at(row: Array) -> Array:
            given, spectrum = (
                dict(zip(self.names, row, strict=True)),
                smooth_spectrum(self.matrices(row)),
            )
            return np.ravel(list(self.model.slopes_at(given, spectrum, self.names).values()))

        return np.apply_along_axis(at, -1, rates)
