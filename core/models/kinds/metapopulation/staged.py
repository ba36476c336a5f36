"""A metapopulation with stages."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .... import limits
from ....arrays import Array
from ....errors import InputError
from ....fields import distinct_names, table_field
from ....formulas.scope import Population, Scope, drivers_in, names_in, needed_for
from ....matrix.stacks import growth_rates
from ....report.report import Report
from ...life_cycle import LifeCycle, Parts
from ...parts.entries import Given
from ...parts.patch_cycles import CELLS, OF_THE_CYCLE, PatchCycles
from ...parts.variation import read_variation
from ..matrix import MatrixModel
from .description import describe_staged
from .names import StagedPatchNames
from .patch_fields import PATCH_NUMBERS, PatchEntries, PatchModel
from .reshaping import PatchReshaping, StageReshaping

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping

_MOST_ROWS = 100_000


class StagedPatchEntries(PatchEntries):
    model: StagedPatchesModel

    def axis(self, field: str) -> tuple[str, ...]:
        return self.model.stage_names if field == "dispersing" else super().axis(field)

    def written(self, field: str) -> Any:
        if field == "dispersing":
            return self.model.spec.get(field, 1)
        entry = super().written(field)
        if field != "initial" or not isinstance(entry, tuple):
            return entry
        patches, stages = len(self.model.patch_names), len(self.model.stage_names)
        if len(entry) == patches and all(
            isinstance(row, tuple) and len(row) == stages for row in entry
        ):
            return tuple(chain.from_iterable(entry))
        if len(entry) != patches * stages or any(isinstance(row, tuple) for row in entry):
            raise InputError(
                f"initial needs a row for each of the {patches} patches, with a number for each of "
                f"the {stages} stages; or all {patches * stages} in one list, patch by patch."
            )
        return entry

    def evaluated(self, field: str, scope: Scope) -> Array:
        """A formula in a list over stages cannot differ by patch."""
        entry = self.written(field)
        if field not in ("initial", "dispersing") or not names_in(entry):
            return super().evaluated(field, scope)
        stages, count = len(self.model.stage_names), len(self.axis(field))
        items = entry if isinstance(entry, tuple) else (entry,) * count
        if len(items) != count:
            raise InputError(f"{field} has {len(items)} values, but {count} are needed.")
        if field == "dispersing":
            return np.stack([scope.number(item, field) for item in items], axis=-1)
        values = [scope.by_patch(item, field) for item in items]
        return np.stack([v[..., k // stages % v.shape[-1]] for k, v in enumerate(values)], axis=-1)

    def at_the_start(self) -> Population:
        entry = self.written("initial")
        if names_in(entry) and not drivers_in(entry, self.scope_entries):
            static = needed_for(self.scope_entries, names_in(entry))
            scope = Scope(static, patches=len(self.model.patch_names))
            entry = tuple(self.evaluated("initial", scope).tolist())
        return Population(self.model.stage_names, entry, self.model.spec.get("start", 0))

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(self.model.spec.get(key) for key in (*CELLS, "dispersal", "dispersing"))


class StagedPatchesModel(PatchModel):
    """Each step every patch takes its own matrix, and then its stages disperse."""

    fields = (*PatchModel.fields, *OF_THE_CYCLE)
    numeric = {**PATCH_NUMBERS, "dispersing": 1}
    takes_arrays = False
    _entries, _names = StagedPatchEntries, StagedPatchNames

    def _validate(self) -> None:
        limits.at_most(len(self.labels), _MOST_ROWS, "stages in all patches")
        if drivers_in(self.local_entries, self.parameter_entries):
            raise InputError("[local] cannot use N, n() or time. Use them in the rates themselves.")
        _ = self.local, self.patch_cycles.patch_parts, self.initial
        self._check_patches()
        self._check_spreads()

    def _check_spreads(self) -> None:
        """A draw must not take the place of what differs by patch, nor go unused."""
        entries, fixed = (
            self.entries.scope_entries,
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
        for name in filter(self.names.has, table_field(self.spec, "uncertainty")):
            by_patch = {
                name,
                *needed_for(entries, names_in(self.names.entry(name))),
            } & self.local.keys()
            if by_patch:
                raise InputError(
                    f"[uncertainty] {name}: it differs by patch. Give the se to one patch's value, "
                    f"such as {by_patch.pop()}[1], or to a parameter that all share."
                )
        read_variation(self, "uncertainty")

    @cached_property
    def patch_cycles(self) -> PatchCycles:
        return PatchCycles(self)

    @cached_property
    def patch_names(self) -> tuple[str, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        names = distinct_names(self.spec, "patches")
        lists = (self.spec.get("dispersal"), *table_field(self.spec, "local").values())
        count = len(names) or next((len(one) for one in lists if isinstance(one, tuple)), 0)
        if not count:
            raise InputError('name the patches, as in patches = ["north", "south"].')
        limits.at_most(count, limits.STAGES, "patches")
        return names or tuple(f"patch {k + 1}" for k in range(count))

    @cached_property
    def stage_names(self) -> tuple[str, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        rows = self.spec.get("matrix", self.spec.get("survival"))
        count = len(rows) if isinstance(rows, tuple) else 1
        return distinct_names(self.spec, "stages") or tuple(f"stage {k + 1}" for k in range(count))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"{patch}.{stage}" for patch in self.patch_names for stage in self.stage_names)

    @property
    def size(self) -> int:
        return len(self.labels) * (len(self.stage_names) + len(self.patch_names))

    @property
    def _most_dispersing(self) -> float:
        return float(self.entries.checked("dispersing").max())

    def cycle_model_at(self, local: Mapping[str, float], initial: Array) -> MatrixModel:
        own = {key: self.spec.get(key) for key in (*OF_THE_CYCLE, "start")}
        parameters = {**self.parameter_entries, **local}
        return MatrixModel({**own, "initial": initial, "parameters": parameters or None})

    def growth(self) -> float:
        return self.patch_cycles.network.growth

    def parts(self, given: Given) -> Parts:
        assert not given, "variants go one by one"
        what = "stages in all patches for one whole matrix"
        limits.at_most(
            len(self.labels), limits.DENSE_NETWORK, what, "Use eigen, perturb, project or pva."
        )
        return Parts(*map(self.patch_cycles.network.dense, self.patch_cycles.patch_parts))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return LifeCycle(
            self.labels, self.parts({}), "none", self.initial, tuple(self.patch_cycles.notes)
        )

    def describe(self) -> Report:
        patches = self.patches_growing_by(growth_rates(self.patch_cycles.patch_parts.matrix))
        return describe_staged(self.patch_cycles, patches)

    @property
    def reshapers(self) -> tuple[PatchReshaping, StageReshaping]:
        return PatchReshaping(self), StageReshaping(self, self.patch_cycles.cycle_model.reshaping)

    def stepping(self, conditions: Conditions) -> Stepping:
        from .stepping import patch_stepping  # kept out of start-up

        return patch_stepping(self, conditions)
