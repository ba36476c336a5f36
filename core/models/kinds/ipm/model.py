"""An integral projection model: a life cycle on a mesh of sizes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed
from ....fields import Spec, text_list
from ....formulas.scope import Population, Scope
from ....report.durations import StepLength
from ....report.notes import Note, warning
from ....report.printing import is_number
from ....report.report import Report
from ....report.words import counted
from ...life_cycle import Census, LifeCycle, Parts
from ...life_cycle_model import LifeCycleModel
from ...needs import Need
from ...parts.entries import Given
from ...parts.kernel import Kernel
from ...parts.kernel_formulas import FORMULAS, fault_in, possible, require_sizeless_bank
from ...parts.spreads import check_spreads
from ...population import RateEntries
from ...uncertainty import Uncertainty
from .adequacy import adequacy_notes
from .description import describe_kernel
from .groups import KernelGroups
from .names import KernelNames
from .start import USUAL_TOTAL, starting_sizes

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping


class KernelEntries(RateEntries):
    model: KernelModel

    @property
    def shaping_parameters(self) -> Spec:
        return self.model.kernel.shaping_parameters

    def scope_among(self, population: Population | None, given: Given) -> Scope:
        return self.model.kernel.scope_among(population, given)

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(self.model.kernel.rates_written.values())

    def written(self, field: str) -> Any:
        return self.model.kernel.spec.get(
            field, {"mesh": 100, "initial": USUAL_TOTAL}.get(field, 0)
        )

    def at_the_start(self) -> Population:
        """Formulas need only the total."""
        total, count = self.written("initial"), len(self.model.labels)
        each = total / count if is_number(total) else f"({total}) / {count}"
        return Population(self.model.labels, each, self.model.spec.get("start", 0))


class KernelModel(LifeCycleModel):
    """`[groups.NAME]` holds the parameters of one year, site or treatment. The model's own are then
    their means, and its kernel is the mean of theirs."""

    kind = "ipm"
    fields: ClassVar[tuple[str, ...]] = (
        *FORMULAS, "limits", "eviction", "bank", "groups", "factors", "size_name", "census",
        "variation", "uncertainty",
    )  # fmt: skip
    numeric = {"mesh": 0, "initial": 0, "initial_mean": 0, "initial_sd": 0}
    ranges = {"initial_mean": (-np.inf, np.inf)}
    takes_arrays = False
    no_sample_size = "a kernel has no stages to sample. Give its parameters an se instead."
    _entries, _names = KernelEntries, KernelNames

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self, self.study.estimated_fields if self.study else self.spec)

    @cached_property
    def ensemble(self) -> KernelGroups | None:
        return KernelGroups(self) if self.kernel.groups else None

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.kernel.labels

    @property
    def parameter_entries(self) -> Spec:
        return self.kernel.parameter_entries

    def _validate(self) -> None:
        if "size" in self.parameter_entries:
            raise InputError("size is the kernel's own variable. Give the parameter another name.")
        _ = self.sample_sizes
        if ("initial_mean" in self.spec) != ("initial_sd" in self.spec):
            raise InputError(
                "initial_mean and initial_sd give the starting sizes together. Give both."
            )
        _ = (
            self.stated_census,
            [self.entries.checked(key) for key in self.numeric if key in self.spec],
        )
        if "initial_sd" in self.spec and not self.value("initial_sd") > 0:
            raise InputError("initial_sd must be above 0.")
        if fault := self.fault_at({}):
            raise InputError(fault)
        if self.kernel.discretised.has_bank:
            require_sizeless_bank(self.kernel.rates_on(self.kernel.discretised.mesh, {}))
        check_spreads(self)

    def lacks(self, need: Need, what: str) -> str:
        if need not in ("choice", "members"):
            return super().lacks(need, what)
        return "it needs several kernels. Open two model files together, or fit with --by."

    def option_tables(self, analysis: str) -> dict[str, Spec]:
        """A run on a mesh is slow, so there are fewer of them."""
        own = super().option_tables(analysis)
        return {"": {"runs": 1000, **own.get("", {})}} if analysis == "pva" else own

    def _stages_named_in(self, tables: Any) -> tuple[str, ...]:
        """Any range of sizes may be named."""
        written = tables if isinstance(tables, tuple) else ()
        texts = (
            text for one in written if isinstance(one, Mapping) for text in text_list(one, "stages")
        )
        return (*(part.strip() for text in texts for part in text.split(",")), *self.labels)

    def fault_at(self, given: Given) -> str:
        mesh = self.kernel.discretised.mesh
        return fault_in(self.kernel.rates_on(mesh, given), self.kernel.rates_written, mesh.sizes)

    def usable(self, given: Given) -> Array:
        return np.asarray(
            possible(self.kernel.rates_on(self.kernel.discretised.mesh, given)).all(axis=(-2, -1))
        )

    def parts(self, given: Given) -> Parts:
        each = self.kernel.parts(given)
        return Parts(
            *(part.mean(axis=-3) if self.kernel.groups else part[..., 0, :, :] for part in each)
        )

    @cached_property
    def life_cycle(self) -> LifeCycle:
        kernels = f"{counted(len(self.kernel.groups), 'kernel')}: {listed(self.kernel.groups, 4)}"
        text = f"This is the mean of {kernels}. Use --pick to analyse one of them."
        remarks = (warning("mean-matrix", text),) if len(self.kernel.groups) > 1 else ()
        cycle = LifeCycle(
            self.labels, self.parts({}), "given", None, remarks, self.stated_census, is_kernel=True
        )
        initial, notes = starting_sizes(self.kernel, cycle)
        whole = replace(cycle, initial=initial, start_remarks=notes)
        if "spectrum" in vars(cycle):  # found for the start, and too slow to find twice
            object.__setattr__(whole, "spectrum", cycle.spectrum)
        return whole

    def stage_rows(self, name: str) -> Array:
        return self.kernel.stage_rows(name)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        return self.study.implied_step if self.study else None

    @property
    def stated_census(self) -> Census | None:
        return super().stated_census or self.kernel.spec.get("census")

    @property
    def is_uncertain(self) -> bool:
        return "uncertainty" in self.kernel.spec

    def uncertainty(self) -> Uncertainty:
        return KernelModel(self.kernel.spec).uncertainty() if self.study else super().uncertainty()

    def stepping(self, conditions: Conditions) -> Stepping:
        return super().stepping(conditions)._replace(start_is_default="initial" not in self.spec)

    def describe(self) -> Report:
        return self.study.describe() if self.study else describe_kernel(self)

    @cached_property
    def notes(self) -> tuple[Note, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        of_the_fit = self.study.notes if self.study else ()
        return (*of_the_fit, *adequacy_notes(self), *super().notes[len(of_the_fit) :])
