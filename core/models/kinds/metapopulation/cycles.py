"""One life cycle in many patches, whose parameters may differ, as matrices and a network."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from .... import limits
from ....arrays import Array, Numbers
from ....errors import InputError, located
from ....fields import distinct_names, table_field
from ....formulas.scope import NUMBERS, Population, Scope, drivers_in, names_in, needed_for
from ....matrix.network import Links, Network, Slopes
from ....report.notes import Note
from ....report.words import exact
from ...abilities import Given, HasNetwork, HasStandIns
from ...bases.numbers import check_range, in_range
from ...life_cycle import LifeCycle, Parts
from ...model import Model
from ..matrix import MatrixModel
from .patch_fields import PATCH_NUMBERS, PatchFields

CELLS = ("matrix", *Parts._fields)
OF_THE_CYCLE = ("stages", *CELLS, "reproduction", "census", "variation")
_MOST_ROWS = 100_000
_STEP = 1e-40


class PatchCycles(PatchFields, HasNetwork):
    """Each step every patch takes its own matrix, and then its stages disperse. `a[2,1]` and the
    like name cells of the one life cycle, which `cycle_model` holds."""

    fields = (*PatchFields.fields, *OF_THE_CYCLE)
    numeric = {**PATCH_NUMBERS, "dispersing": 1}

    def validate(self) -> None:
        limits.at_most(len(self.labels), _MOST_ROWS, "stages in all patches")
        if drivers_in(self.local_entries, self.parameter_entries):
            raise InputError("[local] cannot use N, n() or time. Use them in the rates themselves.")
        _ = self.local, self.patch_parts, self.initial
        self.check_patches()

    def withheld(self) -> tuple[type[Model], ...]:
        return (HasStandIns,)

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

    def axis(self, field: str) -> tuple[str, ...]:
        return self.stage_names if field == "dispersing" else super().axis(field)

    def written(self, field: str) -> Any:
        if field == "dispersing":
            return self.spec.get(field, 1)
        entry = super().written(field)
        if field != "initial" or not isinstance(entry, tuple):
            return entry
        patches, stages = len(self.patch_names), len(self.stage_names)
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
        stages, count = len(self.stage_names), len(self.axis(field))
        items = entry if isinstance(entry, tuple) else (entry,) * count
        if len(items) != count:
            raise InputError(f"{field} has {len(items)} values, but {count} are needed.")
        if field == "dispersing":
            return np.stack([scope.number(item, field) for item in items], axis=-1)
        values = [scope.by_patch(item, field) for item in items]
        return np.stack([v[..., k // stages % v.shape[-1]] for k, v in enumerate(values)], axis=-1)

    @cached_property
    def start_by_patch(self) -> Array:
        return self.checked("initial").reshape(len(self.patch_names), -1)

    def at_the_start(self) -> Population:
        entry = self.written("initial")
        if names_in(entry) and not drivers_in(entry, self.scope_entries):
            static = needed_for(self.scope_entries, names_in(entry))
            scope = Scope(static, patches=len(self.patch_names))
            entry = tuple(self.evaluated("initial", scope).tolist())
        return Population(self.stage_names, entry, self.spec.get("start", 0))

    @property
    def most_dispersing(self) -> float:
        return float(self.checked("dispersing").max())

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(self.spec.get(key) for key in (*CELLS, "dispersal", "dispersing"))

    def cycle_model_at(self, local: Mapping[str, float], initial: Array) -> MatrixModel:
        own = {key: self.spec.get(key) for key in (*OF_THE_CYCLE, "start")}
        parameters = {**self.parameter_entries, **local}
        return MatrixModel({**own, "initial": initial, "parameters": parameters or None})

    @cached_property
    def cycle_model(self) -> MatrixModel:
        means = {name: float(values.mean()) for name, values in self.local.items()}
        return self.cycle_model_at(means, self.start_by_patch.mean(axis=0))

    def _parts_with(self, local: Given, given: Given) -> Parts:
        with np.errstate(all="ignore"):
            return self.cycle_model.parts({**local, **given, NUMBERS: self.start_by_patch})

    @cached_property
    def patch_parts(self) -> Parts:
        """Each patch's matrices at the start."""
        parts = self._parts_with(self.local, {})
        for patch in np.flatnonzero(~in_range(np.array(parts)).all(axis=(0, 2, 3)))[:1]:
            with located(f"in {self.patch_names[patch]}"):
                check_range(
                    np.min(parts, axis=0)[patch] + 0 * parts.matrix[patch], "a", self.stage_names
                )
        return parts

    @cached_property
    def patch_cycles(self) -> dict[str, LifeCycle]:
        cycle = self.mean_cycle
        return {
            name: replace(cycle, parts=Parts(*parts))
            for name, *parts in zip(self.patch_names, *self.patch_parts, strict=True)
        }

    @property
    def network_notes(self) -> list[Note]:
        cycles = self.patch_cycles.items()
        excess = [one.after(f"In {name}: ") for name, own in cycles for one in own.excess_notes()]
        return [*self.mean_cycle.remarks, *excess[:3]]

    @cached_property
    def links(self) -> Links:
        """Those that are above 0 now, or have a formula."""
        written = self.dispersal > 0
        for i, row in enumerate(self.spec.get("dispersal", ())):
            if not isinstance(row, Numbers):
                written[i] |= [isinstance(cell, str) and i != j for j, cell in enumerate(row)]
        return Links(*np.nonzero(written))

    @cached_property
    def _link_formulas(self) -> dict[str, list[int]]:
        formulas: dict[str, list[int]] = {}
        rows = self.spec.get("dispersal", ())
        if not all(isinstance(row, Numbers) for row in rows):
            for k, (i, j) in enumerate(zip(*self.links, strict=True)):
                if isinstance(rows[i][j], str):
                    formulas.setdefault(rows[i][j], []).append(k)
        return formulas

    def shares(self, scope: Scope) -> Array:
        """Along the last axis, each link's. A formula sees the patch that the link leaves."""
        shares = np.empty((*scope.batch, len(self.links.sources)), scope.dtype)
        shares[...] = self.dispersal[self.links]
        for formula, own in self._link_formulas.items():
            values = scope.by_patch(formula, "dispersal")
            shares[..., own] = values[..., self.links.sources[own] % values.shape[-1]]
        return shares

    @cached_property
    def network(self) -> Network:
        matrices, shares = self.patch_parts.matrix, self.dispersal[self.links]
        return Network(matrices, self.links, shares, self.checked("dispersing"))

    def directions(self, name: str) -> Slopes:
        """By the complex step."""
        entries, factor = dict(self.scope_entries), f"{name} factor"
        if name in self.local_entries:
            entries[name] = tuple(f"{exact(value)} * `{factor}`" for value in self.local[name])
            entries[factor] = 1
            given, moved = {}, {factor: np.asarray(1 + 1j * _STEP)}
        else:
            given = moved = {name: np.asarray(self.parameters[name] + 1j * _STEP)}
        with np.errstate(all="ignore"):
            scope = Scope(entries, moved, None, self.population, len(self.patch_names))
            parts = self._parts_with({own: scope.values[own] for own in self.local}, given)
            arrays = parts.matrix, self.shares(scope), self.evaluated("dispersing", scope)
        return Slopes(*(np.imag(array) / _STEP for array in arrays))

    def growth(self) -> float:
        return self.network.growth

    def parts(self, given: Given) -> Parts:
        assert not given, "variants go one by one"
        what = "stages in all patches for one whole matrix"
        limits.at_most(
            len(self.labels), limits.DENSE_NETWORK, what, "Use eigen, perturb, project or pva."
        )
        return Parts(*map(self.network.dense, self.patch_parts))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return LifeCycle(
            self.labels, self.parts({}), "none", self.initial, tuple(self.network_notes)
        )

    def transition(self, row: int, column: int) -> str:
        return self.mean_cycle.transition(row, column)
