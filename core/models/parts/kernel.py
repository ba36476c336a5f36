"""A kernel, or several that differ in their parameters, on a mesh of sizes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, located, quoted
from ...fields import Spec, as_entry, choice_field, required, table_field, text_field
from ...formulas.scope import NUMBERS, Population, Scope, batch_of, names_in, needed_for
from ...matrix.chain_rule import TINY_STEP
from ...matrix.kernels import Discretised, Mesh, VitalRates
from ...matrix.spectrum import Spectrum
from ...report.printing import is_number
from ...report.words import brief
from ..life_cycle import Parts
from .entries import Given
from .kernel_formulas import evaluated_rates, written_rates

if TYPE_CHECKING:
    from ..life_cycle_model import LifeCycleModel

_FEWEST_CELLS = 5
_VITAL_RATES = {
    **dict.fromkeys(("growth_mean", "growth_sd"), "growth"),
    **dict.fromkeys(("offspring_mean", "offspring_sd"), "offspring_size"),
}
BANK_LABEL = "bank"


@dataclass(frozen=True, eq=False)
class Kernel:
    """`spec` has the fields that say what the kernel is, with any that were fitted. The model's
    stages are the mesh, and after them any seed bank."""

    model: LifeCycleModel
    spec: Spec

    @cached_property
    def groups(self) -> dict[str, dict[str, float]]:
        tables, groups = table_field(self.spec, "groups"), {}
        shared = table_field(self.spec, "parameters")
        for name in tables:
            with located(f"group {name}"):
                groups[name] = own = dict(table_field(tables, name))
                for key in {key for one in tables for key in table_field(tables, one)}:
                    if not is_number(own.setdefault(key, shared.get(key))):
                        raise InputError(
                            f"{key} differs between the groups, so needs a number here."
                        )
        return groups

    @cached_property
    def by_group(self) -> dict[str, Array]:
        rows = list(self.groups.values())
        return {name: np.array([row[name] for row in rows], float) for name in next(iter(rows), ())}

    @cached_property
    def parameter_entries(self) -> Spec:
        means = {name: float(values.mean()) for name, values in self.by_group.items()}
        return {**table_field(self.spec, "parameters"), **means}

    @property
    def size_name(self) -> str:
        return text_field(self.spec, "size_name", "size")

    @cached_property
    def _mesh_entries(self) -> tuple[Any, Any]:
        return required(self.spec, "limits", "[0, 10]"), self.spec.get("mesh", 100)

    @property
    def shaping_parameters(self) -> Spec:
        used = needed_for(self.parameter_entries, names_in(self._mesh_entries))
        return {**used, **dict.fromkeys(("mesh", "limits[1]", "limits[2]"), 0)}

    @cached_property
    def discretised(self) -> Discretised:
        (ends, count), scope = self._mesh_entries, Scope(self.shaping_parameters)
        lower, upper = scope.vector(ends, 2, "limits").tolist()
        if not -1e100 < lower < upper < 1e100 or upper - lower < 1e-9 * abs(upper):
            raise InputError("limits are the least size and then the greatest, such as [0, 10].")
        cells = float(scope.number(count, "mesh"))
        if not (cells.is_integer() and _FEWEST_CELLS <= cells <= limits.STAGES):
            raise InputError(
                f"mesh must be a whole number from {_FEWEST_CELLS} to {limits.STAGES:,}."
            )
        truncates = choice_field(self.spec, "eviction", ("truncate", "none")) == "truncate"
        return Discretised(Mesh(lower, upper, int(cells)), truncates, "bank" in self.spec)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        mesh = self.discretised.mesh
        decimals = max(0, 1 - math.floor(math.log10(mesh.width)))
        sizes = tuple(f"size {size:.{decimals}f}" for size in mesh.sizes.tolist())
        return (*sizes, BANK_LABEL) if self.discretised.has_bank else sizes

    def stage_rows(self, name: str) -> Array:
        """`bank`, or the sizes in a range such as `2:4` or `3:`."""
        mesh, ends = self.discretised.mesh, [as_entry(end) for end in name.split(":")]
        if name in self.labels:
            return np.array([self.labels.index(name)])
        if len(ends) != 2 or any(isinstance(end, str) and end for end in ends):
            raise InputError(
                f"{quoted(name)} is not a range of sizes. Write LOW:HIGH, or leave one end out, as "
                f"in {brief((mesh.lower + mesh.upper) / 2, 2)}:"
            )
        low, high = (-np.inf if ends[0] == "" else ends[0]), (np.inf if ends[1] == "" else ends[1])
        rows = np.flatnonzero((mesh.sizes >= low) & (mesh.sizes < high))
        if not len(rows):
            raise InputError(
                f"no size lies in {name}: they run from {brief(mesh.lower)} to {brief(mesh.upper)}."
            )
        return rows

    @cached_property
    def rates_written(self) -> dict[str, Any]:
        return written_rates(self.spec)

    def vital_rate_of(self, name: str) -> str:
        """The vital rate that a parameter is a coefficient of: by its name where that is one of a
        fit's, and else by the first formula that uses it."""
        own = name if name in self.parameter_entries else name.rpartition(".")[2]
        if fitted := re.fullmatch(r"(survival|growth|breeding|offspring)_\d|(establishment)", own):
            return fitted[1] or fitted[2]
        for key, entry in self.rates_written.items():
            if name == key or own in needed_for(self.parameter_entries, names_in(entry)):
                return _VITAL_RATES.get(key, key.partition(".")[0])
        return name

    def scope_among(
        self, population: Population | None, given: Given, mesh: Mesh | None = None
    ) -> Scope:
        sizes = (mesh or self.discretised.mesh).sizes
        with np.errstate(all="ignore"):
            return Scope(self.parameter_entries, given, None, population, sizes=sizes)

    def rates_on(self, mesh: Mesh, given: Given) -> VitalRates:
        """The axis before the last runs over the groups. A given mean shifts each group alike."""
        own = {
            name: np.expand_dims(value, -2 if name == NUMBERS else -1)
            for name, value in given.items()
        }
        for name, values in self.by_group.items():
            own[name] = values + (own[name] - values.mean() if name in own else 0)
        rates = evaluated_rates(
            self.rates_written, self.scope_among(self.model.entries.population, own, mesh)
        )
        survival = np.broadcast_to(rates.survival, (*(batch_of(own) or (1,)), mesh.cells))
        return rates._replace(survival=survival)

    def parts(self, given: Given) -> Parts:
        """Each group's matrix, or the only one, along the axis before the last two."""
        with np.errstate(all="ignore"):
            survival, fertility = self.discretised.parts(
                self.rates_on(self.discretised.mesh, given)
            )
        return Parts(survival, fertility, np.broadcast_to(0.0, survival.shape))

    def slopes(self, names: Iterable[str]) -> Array:
        """∂λ by each of these parameters. `dry.g0` is that group's part in the mean kernel's λ."""
        spectrum, count = self.model.life_cycle.spectrum, len(self.groups) or 1
        pairs = [
            name.rpartition(".")[::2] if name not in self.model.parameters else ("", name)
            for name in names
        ]
        found = self.slopes_at({}, spectrum, list(dict.fromkeys(name for _, name in pairs)))
        return np.array(
            [
                found[name][list(self.groups).index(group)] / count if group else found[name].mean()
                for group, name in pairs
            ]
        )

    def slopes_at(self, given: Given, spectrum: Spectrum, names: Sequence[str]) -> dict[str, Array]:
        """For each parameter and group, vᵀ(∂K/∂θ)w. The formulas take a complex step."""
        mesh, count = self.discretised.mesh, len(self.groups) or 1
        w, v = spectrum.stable, spectrum.log_left
        if w is None or v is None or not spectrum.simple:
            return dict.fromkeys(names, np.full(count, np.nan))
        v, usual = np.exp(v - v.max()), self.rates_on(mesh, given)
        each = (
            VitalRates(*(rate[k % len(rate)] if rate.ndim > 1 else rate for rate in usual))
            for k in range(count)
        )
        by_rate = [
            np.array(own)
            for own in zip(
                *(self.discretised.slopes(one, w, v / (v @ w)) for one in each), strict=True
            )
        ]
        found = {}
        for name in names:
            value = given.get(name, self.model.parameters[name]) + 1j * TINY_STEP
            moved = self.rates_on(mesh, {**given, name: np.asarray(value)})
            terms = (slope * np.imag(rate) for slope, rate in zip(by_rate, moved, strict=True))
            found[name] = np.sum([term.sum(axis=-1) for term in terms], axis=0) / TINY_STEP
        return found
