"""A kernel, or several that differ in their parameters, as a life cycle on a mesh."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np

from .... import limits
from ....arrays import Array
from ....errors import InputError, listed, located, quoted
from ....fields import Spec, as_entry, choice_field, required, table_field, text_field, text_list
from ....formulas.scope import NUMBERS, Population, Scope, batch_of, names_in, needed_for
from ....matrix.kernels import Discretised, Mesh, VitalRates
from ....matrix.spectrum import Spectrum
from ....report.notes import warning
from ....report.printing import is_number
from ....report.words import brief, counted
from ...abilities import Given, HasChoice, HasKernel, HasStandIns
from ...bases.life_cycles import LifeCycleModel
from ...bases.matrices import MatrixFields
from ...bases.membered import MemberedModel
from ...editable import CanMarkReproduction
from ...life_cycle import LifeCycle, Parts
from ...members import Members
from ...model import Model
from .formulas import (
    FORMULAS,
    evaluated_rates,
    fault_in,
    possible,
    require_sizeless_bank,
    written_rates,
)
from .groups import KernelTemplate, of_group
from .start import USUAL_TOTAL, starting_sizes

if TYPE_CHECKING:
    from ....simulation.viability.variation import Variation
    from ...stepping import Conditions, Stepping

_FEWEST_CELLS = 5
_STEP = 1e-40
BANK_LABEL = "bank"


class KernelFields(MemberedModel, HasKernel):
    """`[groups.NAME]` holds the parameters of one year, site or treatment. The model's own are then
    their means, and its kernel is the mean of theirs."""

    kind = "ipm"
    fields: ClassVar[tuple[str, ...]] = (
        *FORMULAS, "limits", "eviction", "bank", "groups", "factors", "size_name", "census",
        "variation", "uncertainty",
    )  # fmt: skip
    numeric = {"mesh": 0, "initial": 0, "initial_mean": 0, "initial_sd": 0}
    ranges = {"initial_mean": (-np.inf, np.inf)}

    @cached_property
    def kernel_spec(self) -> Spec:
        """The fields that say what the kernel is."""
        return self.spec

    def validate(self) -> None:
        if "size" in self.parameter_entries:
            raise InputError("size is the kernel's own variable. Give the parameter another name.")
        if "sample_size" in self.spec:
            self.with_sample_size(None)
        if ("initial_mean" in self.spec) != ("initial_sd" in self.spec):
            raise InputError(
                "initial_mean and initial_sd give the starting sizes together. Give both."
            )
        _ = self.stated_census, [self.checked(key) for key in self.numeric if key in self.spec]
        if "initial_sd" in self.spec and not self.value("initial_sd") > 0:
            raise InputError("initial_sd must be above 0.")
        if fault := self.fault_at({}):
            raise InputError(fault)
        if self.discretised.has_bank:
            require_sizeless_bank(self.rates_on(self.discretised.mesh, {}))
        self.check_spreads()

    def withheld(self) -> tuple[type[Model], ...]:
        return HasStandIns, CanMarkReproduction, *(() if self.groups else (HasChoice,))

    def lacks(self, ability: type[Model], what: str) -> str:
        if not issubclass(ability, HasChoice):
            return super().lacks(ability, what)
        return "it needs several kernels. Open two model files together, or fit with --by."

    def with_sample_size(self, sizes: Any) -> Self:
        raise InputError("a kernel has no stages to sample. Give its parameters an se instead.")

    @property
    def uncertainty_advice(self) -> str:
        return f"Give standard errors, as with --set '{self.first_number()}.se=0.05'."

    def option_tables(self, analysis: str) -> dict[str, Spec]:
        """A run on a mesh is slow, so there are fewer of them."""
        own = super().option_tables(analysis)
        return {"": {"runs": 1000, **own.get("", {})}} if analysis == "pva" else own

    @cached_property
    def groups(self) -> dict[str, dict[str, float]]:
        tables, groups = table_field(self.kernel_spec, "groups"), {}
        shared = table_field(self.kernel_spec, "parameters")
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
    def _by_group(self) -> dict[str, Array]:
        rows = list(self.groups.values())
        return {name: np.array([row[name] for row in rows], float) for name in next(iter(rows), ())}

    @property
    def parameter_entries(self) -> Spec:
        return self._parameter_entries

    @cached_property
    def _parameter_entries(self) -> Spec:
        means = {name: float(values.mean()) for name, values in self._by_group.items()}
        return {**table_field(self.kernel_spec, "parameters"), **means}

    @property
    def size_name(self) -> str:
        return text_field(self.kernel_spec, "size_name", "size")

    @cached_property
    def _mesh_entries(self) -> tuple[Any, Any]:
        return required(self.kernel_spec, "limits", "[0, 10]"), self.kernel_spec.get("mesh", 100)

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
        truncates = choice_field(self.kernel_spec, "eviction", ("truncate", "none")) == "truncate"
        return Discretised(Mesh(lower, upper, int(cells)), truncates, "bank" in self.kernel_spec)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        mesh = self.discretised.mesh
        decimals = max(0, 1 - math.floor(math.log10(mesh.width)))
        sizes = tuple(f"size {size:.{decimals}f}" for size in mesh.sizes.tolist())
        return (*sizes, BANK_LABEL) if self.discretised.has_bank else sizes

    @cached_property
    def implied_step(self) -> None:
        return None

    def stage_rows(self, name: str) -> Array:
        """`bank`, or the sizes in a range such as `2:4` or `3:`."""
        mesh, ends = self.discretised.mesh, [as_entry(end) for end in name.split(":")]
        if name in self.labels:
            return np.array([self.labels.index(name)])
        if len(ends) != 2 or any(isinstance(end, str) and end for end in ends):
            raise InputError(
                f"{quoted(name)} is no range of sizes. Write LOW:HIGH, or leave one out, as in "
                f"{brief((mesh.lower + mesh.upper) / 2, 2)}:"
            )
        low, high = (-np.inf if ends[0] == "" else ends[0]), (np.inf if ends[1] == "" else ends[1])
        rows = np.flatnonzero((mesh.sizes >= low) & (mesh.sizes < high))
        if not len(rows):
            raise InputError(
                f"no size lies in {name}: they run from {brief(mesh.lower)} to {brief(mesh.upper)}."
            )
        return rows

    def stages_named_in(self, tables: Any) -> tuple[str, ...]:
        """Any range of sizes may be named."""
        written = tables if isinstance(tables, tuple) else ()
        texts = (
            text for one in written if isinstance(one, Mapping) for text in text_list(one, "stages")
        )
        return (*(part.strip() for text in texts for part in text.split(",")), *self.labels)

    @cached_property
    def rates_written(self) -> dict[str, Any]:
        return written_rates(self.kernel_spec)

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(self.rates_written.values())

    def written(self, field: str) -> Any:
        return self.kernel_spec.get(field, {"mesh": 100, "initial": USUAL_TOTAL}.get(field, 0))

    def at_the_start(self) -> Population:
        """Formulas need only the total."""
        total, count = self.written("initial"), len(self.labels)
        each = total / count if is_number(total) else f"({total}) / {count}"
        return Population(self.labels, each, self.spec.get("start", 0))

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
        for name, values in self._by_group.items():
            own[name] = values + (own[name] - values.mean() if name in own else 0)
        rates = evaluated_rates(self.rates_written, self.scope_among(self.population, own, mesh))
        survival = np.broadcast_to(rates.survival, (*(batch_of(own) or (1,)), mesh.cells))
        return rates._replace(survival=survival)

    def fault_at(self, given: Given) -> str:
        mesh = self.discretised.mesh
        return fault_in(self.rates_on(mesh, given), self.rates_written, mesh.sizes)

    def usable(self, given: Given) -> Array:
        return np.asarray(possible(self.rates_on(self.discretised.mesh, given)).all(axis=(-2, -1)))

    def member_parts(self, given: Given) -> Parts:
        with np.errstate(all="ignore"):
            survival, fertility = self.discretised.parts(
                self.rates_on(self.discretised.mesh, given)
            )
        return Parts(survival, fertility, np.broadcast_to(0.0, survival.shape))

    def parts(self, given: Given) -> Parts:
        each = self.member_parts(given)
        return Parts(*(part.mean(axis=-3) if self.groups else part[..., 0, :, :] for part in each))

    @property
    def split_given(self) -> bool:
        return True

    @cached_property
    def life_cycle(self) -> LifeCycle:
        kernels = f"{counted(len(self.groups), 'kernel')}: {listed(self.groups, 4)}"
        text = f"This is the mean of {kernels}. For one, use --pick."
        remarks = (warning("mean-matrix", text),) if len(self.groups) > 1 else ()
        cycle = LifeCycle(
            self.labels, self.parts({}), "given", None, remarks, self.stated_census, is_smooth=True
        )
        initial, notes = starting_sizes(self, cycle)
        whole = replace(cycle, initial=initial, start_remarks=notes)
        if "spectrum" in vars(cycle):  # found for the start, and too slow to find twice
            object.__setattr__(whole, "spectrum", cycle.spectrum)
        return whole

    @cached_property
    def life_cycles(self) -> dict[str, LifeCycle]:  # pyright: ignore[reportIncompatibleMethodOverride]
        if not self.groups:
            return {"": self.life_cycle}
        return {name: replace(one, is_smooth=True) for name, one in super().life_cycles.items()}

    def stepping(self, conditions: "Conditions") -> "Stepping":
        step = (MemberedModel if self.groups else LifeCycleModel).stepping(self, conditions)
        return step._replace(start_is_default="initial" not in self.spec)

    def member_variations(self) -> dict[int, "Variation"]:
        from ...bases.steps import stage_variations  # kept out of start-up

        if "variation" not in self.spec:
            return {}
        each = {name: self.member(name) for name in self.groups}
        return stage_variations(cast(dict[str, MatrixFields], each), self.life_cycles)

    def slopes(self, names: Iterable[str]) -> Array:
        """`dry.g0` is that group's part in the mean kernel's λ."""
        spectrum, count = self.life_cycle.spectrum, len(self.groups) or 1
        pairs = [
            name.rpartition(".")[::2] if name not in self.parameters else ("", name)
            for name in names
        ]
        by_group = self.slopes_at({}, spectrum, list(dict.fromkeys(name for _, name in pairs)))
        return np.array(
            [
                by_group[name][list(self.groups).index(group)] / count
                if group
                else by_group[name].mean()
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
            value = given.get(name, self.parameters[name]) + 1j * _STEP
            moved = self.rates_on(mesh, {**given, name: np.asarray(value)})
            terms = (slope * np.imag(rate) for slope, rate in zip(by_rate, moved, strict=True))
            found[name] = np.sum([term.sum(axis=-1) for term in terms], axis=0) / _STEP
        return found

    @cached_property
    def members(self) -> Members:
        names, factors = tuple(self._by_group), table_field(self.kernel_spec, "factors")
        if not self.groups:
            return Members(("",), (), np.empty((1, 0)), KernelTemplate.of(self, ()))
        levels = [text_list(factors, factor) for factor in factors]
        if any(len(one) != len(self.groups) for one in levels):
            raise InputError(
                f"each factor needs a level for each of the {len(self.groups)} groups."
            )
        first = cast(HasKernel, self.member_model(self.member_fields(0)))
        rates = np.array(list(self._by_group.values())).T.reshape(len(self.groups), len(names))
        template = KernelTemplate.of(first, names)
        return Members(
            tuple(self.groups),
            names,
            rates,
            template,
            tuple(factors),
            tuple(zip(*levels, strict=True)),
        )

    def member_fields(self, position: int | None) -> dict[str, Any]:
        """A group takes its own standard errors with it. The mean is that of the parameters."""
        name = "" if position is None else list(self.groups)[position]
        kept = (*KernelFields.fields, *self.numeric, "kind", "start")
        fields = {key: self.kernel_spec.get(key) for key in kept}
        parameters = {**self.parameter_entries, **self.groups.get(name, {})}
        uncertainty = of_group(table_field(self.kernel_spec, "uncertainty"), name, self.groups)
        gone = dict.fromkeys(("groups", "factors", "stages"))
        return {**fields, **gone, "parameters": parameters or None, "uncertainty": uncertainty}
