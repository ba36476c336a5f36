"""One life cycle in many patches, whose parameters may differ, as matrices and a network."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array, Numbers
from ...errors import located
from ...formulas.scope import NUMBERS, Scope
from ...matrix.chain_rule import TINY_STEP
from ...matrix.network import Links, Network, Slopes
from ...report.notes import Note
from ...report.words import exact
from ..life_cycle import LifeCycle, Parts
from .entries import Given, check_range, in_range

if TYPE_CHECKING:
    from ..kinds.matrix import MatrixModel
    from ..kinds.metapopulation.staged import StagedPatchesModel

CELLS = ("matrix", *Parts._fields)
OF_THE_CYCLE = ("stages", *CELLS, "reproduction", "census", "variation")


@dataclass(frozen=True, eq=False)
class PatchCycles:
    """Where there are many patches, their model has no whole matrix, and only `network` holds them
    all."""

    model: StagedPatchesModel

    @cached_property
    def start_by_patch(self) -> Array:
        return self.model.entries.checked("initial").reshape(len(self.model.patch_names), -1)

    @cached_property
    def cycle_model(self) -> MatrixModel:
        """One patch, with each local parameter and the starting numbers at their means."""
        means = {name: float(values.mean()) for name, values in self.model.local.items()}
        return self.model.cycle_model_at(means, self.start_by_patch.mean(axis=0))

    @property
    def mean_cycle(self) -> LifeCycle:
        return self.cycle_model.life_cycle

    def _parts_with(self, local: Given, given: Given) -> Parts:
        with np.errstate(all="ignore"):
            return self.cycle_model.parts({**local, **given, NUMBERS: self.start_by_patch})

    @cached_property
    def patch_parts(self) -> Parts:
        """Each patch's matrices at the start."""
        parts = self._parts_with(self.model.local, {})
        for patch in np.flatnonzero(~in_range(np.array(parts)).all(axis=(0, 2, 3)))[:1]:
            with located(f"in {self.model.patch_names[patch]}"):
                check_range(
                    np.min(parts, axis=0)[patch] + 0 * parts.matrix[patch],
                    "a",
                    self.model.stage_names,
                )
        return parts

    @cached_property
    def life_cycles(self) -> dict[str, LifeCycle]:
        cycle = self.mean_cycle
        return {
            name: replace(cycle, parts=Parts(*parts))
            for name, *parts in zip(self.model.patch_names, *self.patch_parts, strict=True)
        }

    @property
    def notes(self) -> list[Note]:
        """What every analysis of the patches' matrices should say."""
        cycles = self.life_cycles.items()
        excess = [one.after(f"In {name}: ") for name, own in cycles for one in own.excess_notes()]
        return [*self.mean_cycle.remarks, *excess[:3]]

    @cached_property
    def links(self) -> Links:
        """Those that are above 0 now, or have a formula."""
        written = self.model.dispersal > 0
        for i, row in enumerate(self.model.spec.get("dispersal", ())):
            if not isinstance(row, Numbers):
                written[i] |= [isinstance(cell, str) and i != j for j, cell in enumerate(row)]
        return Links(*np.nonzero(written))

    @cached_property
    def _link_formulas(self) -> dict[str, list[int]]:
        formulas: dict[str, list[int]] = {}
        rows = self.model.spec.get("dispersal", ())
        if not all(isinstance(row, Numbers) for row in rows):
            for k, (i, j) in enumerate(zip(*self.links, strict=True)):
                if isinstance(rows[i][j], str):
                    formulas.setdefault(rows[i][j], []).append(k)
        return formulas

    def shares(self, scope: Scope) -> Array:
        """Along the last axis, each link's. A formula sees the patch that the link leaves."""
        shares = np.empty((*scope.batch, len(self.links.sources)), scope.dtype)
        shares[...] = self.model.dispersal[self.links]
        for formula, own in self._link_formulas.items():
            values = scope.by_patch(formula, "dispersal")
            shares[..., own] = values[..., self.links.sources[own] % values.shape[-1]]
        return shares

    @cached_property
    def network(self) -> Network:
        matrices, shares = self.patch_parts.matrix, self.model.dispersal[self.links]
        return Network(matrices, self.links, shares, self.model.entries.checked("dispersing"))

    def directions(self, name: str) -> Slopes:
        """The derivatives of the network's arrays by a parameter, by the complex step. For a local
        one, they are by the logarithm of its value in each patch."""
        model = self.model
        entries, factor = dict(model.entries.scope_entries), f"{name} factor"
        if name in model.local_entries:
            entries[name] = tuple(f"{exact(value)} * `{factor}`" for value in model.local[name])
            entries[factor] = 1
            given, moved = {}, {factor: np.asarray(1 + 1j * TINY_STEP)}
        else:
            given = moved = {name: np.asarray(model.parameters[name] + 1j * TINY_STEP)}
        with np.errstate(all="ignore"):
            scope = Scope(entries, moved, None, model.entries.population, len(model.patch_names))
            parts = self._parts_with({own: scope.values[own] for own in model.local}, given)
            arrays = (
                parts.matrix,
                self.shares(scope),
                model.entries.evaluated("dispersing", scope),
            )
        return Slopes(*(np.imag(array) / TINY_STEP for array in arrays))
