"""Whether a kernel's limits are wide enough, and its mesh fine enough."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .... import limits
from ....matrix.kernel_spectrum import kernel_growth, leading
from ....matrix.kernels import Mesh
from ....report.notes import Note, warning
from ....report.words import brief
from ...parts.kernel_formulas import LARGEST_LOGARITHM, possible

if TYPE_CHECKING:
    from .model import KernelModel

_MATTERS = 0.001
_ENOUGH_CELLS = 100
_ANY_METHOD = 400
_WIDENINGS = (0.5, 0.25, 0.1)


def adequacy_notes(model: KernelModel) -> list[Note]:
    return [*_on_the_limits(model), *_on_the_mesh(model)]


def _growth_on(model: KernelModel, mesh: Mesh) -> float:
    """NaN where the formulas make no sense on that mesh, or a large one does not settle."""
    if mesh == model.kernel.discretised.mesh:
        return model.life_cycle.spectrum.growth
    if not possible(rates := model.kernel.rates_on(mesh, {})).all():
        return np.nan
    survival, fertility = replace(model.kernel.discretised, mesh=mesh).parts(rates)
    survival += fertility
    kernel = survival.mean(axis=0) if model.kernel.groups else survival[0]
    if mesh.cells <= _ANY_METHOD:
        return kernel_growth(kernel)
    return found[0] if (found := leading(kernel)) else np.nan


def _cells_needed(model: KernelModel) -> int:
    """So that a cell is no wider than the narrowest sd."""
    mesh = model.kernel.discretised.mesh
    rates = model.kernel.rates_on(mesh, {})
    narrowest = min(rates.growth_sd.min(), rates.offspring_sd.min())
    return math.ceil(min((mesh.upper - mesh.lower) / narrowest, limits.STAGES // 2))


def _on_the_limits(model: KernelModel) -> Iterator[Note]:
    """Both λ are on one width of cell, which need only resolve the narrowest density."""
    own = model.kernel.discretised.mesh
    needed = _cells_needed(model)
    mesh = own._replace(cells=int(min(own.cells, max(_ENOUGH_CELLS, needed), limits.STAGES // 4)))
    below, above = (_cells_beyond(model, mesh, side) for side in (-1, 1))
    if not (below or above):
        return
    wider = Mesh(
        mesh.lower - below * mesh.width, mesh.upper + above * mesh.width, mesh.cells + below + above
    )
    change = _growth_on(model, wider) - _growth_on(model, mesh)
    if abs(change) > _MATTERS:
        growth, ends = (
            model.life_cycle.spectrum.growth,
            f"{brief(wider.lower, 3)},{brief(wider.upper, 3)}",
        )
        text = (
            "The size limits change the result: with wider limits λ is "
            f"{brief(growth + change, 5)}, not {brief(growth, 5)}. If individuals can have such "
            f"sizes, give --set limits={ends}."
        )
        yield warning("narrow-limits", text)


def _cells_beyond(model: KernelModel, mesh: Mesh, side: int) -> int:
    """How many cells can be added on one side before a formula leaves its range."""
    for share in _WIDENINGS:
        cells = math.ceil(share * mesh.cells)
        if side < 0 <= mesh.lower and mesh.upper > LARGEST_LOGARITHM:
            cells = min(cells, int(mesh.lower / mesh.width))
        edge = mesh.lower - cells * mesh.width if side < 0 else mesh.upper
        if (
            not cells
            or possible(
                model.kernel.rates_on(Mesh(edge, edge + cells * mesh.width, cells), {})
            ).all()
        ):
            return cells
    return 0


def _on_the_mesh(model: KernelModel) -> Iterator[Note]:
    """A large mesh that agrees with a coarser one needs no finer one."""
    mesh, growth = model.kernel.discretised.mesh, model.life_cycle.spectrum.growth
    needed = max(_ENOUGH_CELLS, _cells_needed(model))
    half, double = (
        mesh._replace(cells=n)
        for n in (min(mesh.cells // 2, 2 * needed), max(2 * mesh.cells, needed))
    )
    if half.cells >= needed and abs(_growth_on(model, half) - growth) < _MATTERS / 2:
        return
    if abs((finer := _growth_on(model, double)) - growth) > _MATTERS:
        mend = f"Give --set mesh={double.cells}, or more."
        text = (
            f"The mesh is too coarse: with {double.cells} cells λ is {brief(finer, 5)}, not "
            f"{brief(growth, 5)}. {mend if double.cells <= limits.STAGES else 'Use log size.'}"
        )
        yield warning("coarse-mesh", text)
    elif np.isnan(finer) and _cells_needed(model) > mesh.cells:
        text = (
            "The mesh is too coarse: one cell is wider than the smallest sd of growth or of "
            "offspring size. Give the mesh more cells."
        )
        yield warning("coarse-mesh", text)
