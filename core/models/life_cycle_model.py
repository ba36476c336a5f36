"""Ages or stages that individuals live through, counted before or after breeding."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self, cast

import numpy as np

from ..arrays import Array, ratio
from ..errors import InputError
from ..fields import choice_field
from ..report.durations import StepLength
from ..report.notes import Note
from ..report.report import Report
from .life_cycle import CENSUSES, Census, LifeCycle
from .listing import Listing
from .parts.age_labels import step_from_labels
from .parts.cell_names import StageNames
from .parts.entries import check_range, in_range
from .population import PopulationModel

if TYPE_CHECKING:
    from .stepping import Conditions, Stepping
    from .uncertainty import Uncertainty

GIVEN_BY_CELL = "a matrix that is given cell by cell"


class LifeCycleModel(PopulationModel):
    """A kind gives `labels` and `parts`, and has every analysis of one matrix. Where it has an
    `ensemble`, that matrix is the mean of the members.

    `no_sample_size` says why the kind takes no `sample_size`, if it takes none.
    """

    no_sample_size: ClassVar[str] = ""
    _names = StageNames

    def _own_keys(self) -> tuple[str, ...]:
        return (*super()._own_keys(), "sample_size")

    def _validate(self) -> None:
        _ = self.stated_census
        super()._validate()
        _ = self.sample_sizes

    @cached_property
    def sample_sizes(self) -> Array | None:
        if "sample_size" not in self.spec:
            return None
        if self.no_sample_size:
            raise InputError(self.no_sample_size)
        sizes = self.scope.vector(self.spec["sample_size"], len(self.labels), "sample_size")
        if not (in_range(sizes, 1, 1e12) & (sizes % 1 == 0)).all():
            raise InputError("sample_size must be whole numbers of individuals, 1 or more.")
        if "uncertainty" in self.spec or (self.ensemble and self.ensemble.is_uncertain):
            raise InputError(
                "sample_size and [uncertainty] would count the same uncertainty twice. Keep one."
            )
        if self.drivers:
            raise InputError(
                "a sample size cannot be used here: it draws the cells at random, so they would "
                "lose their dependence on numbers or time. Give parameters an se in [uncertainty] "
                "instead."
            )
        return sizes

    @property
    def is_uncertain(self) -> bool:
        of_members = bool(self.ensemble and self.ensemble.is_uncertain)
        return "sample_size" in self.spec or of_members or super().is_uncertain

    def uncertainty(self) -> Uncertainty:
        from .parts.sampled import SampleSize  # kept out of start-up

        sizes = self.sample_sizes
        return super().uncertainty() if sizes is None else SampleSize(self, sizes)

    def _uncertainty_advice(self) -> str:
        errors = super()._uncertainty_advice()
        if self.no_sample_size:
            return errors
        sizes = "the number of individuals behind each stage's rates with --sample-size."
        if self.study:
            return f"Give {sizes} For replicates, an LTRE has --bootstrap."
        return f"{errors} Or give {sizes}" if "variation" in self.fields else f"Give {sizes}"

    @cached_property
    def life_cycle(self) -> LifeCycle:
        if self.ensemble:
            return self.ensemble.mean_cycle()
        for field in self.numeric:
            if field in self.spec:
                self.entries.checked(field)
        parts = self.parts({})
        check_range(parts.matrix, "a", self.labels)
        return LifeCycle(self.labels, parts, "given", self.initial, (), self.stated_census)

    @property
    def life_cycles(self) -> dict[str, LifeCycle]:
        """Each member's by its name, or the only one under ""."""
        return self.ensemble.life_cycles if self.ensemble else {"": self.life_cycle}

    def growth(self) -> float | None:
        try:
            return super().growth()
        except InputError:  # some member has no matrix
            return None

    def describe(self) -> Report:
        from .parts.describing import describe_life_cycle  # kept out of start-up

        if self.study:
            return self.study.describe()
        return describe_life_cycle(self, by_age=bool(self.entries.ages))

    @property
    def stated_census(self) -> Census | None:
        if "census" not in self.spec:
            return None
        return cast(Census, choice_field(self.spec, "census", CENSUSES))

    def with_census(self, census: str) -> Self:
        return self.updated(census=census)

    def require_split(self) -> None:
        """Refuse where survival cannot be told from reproduction, and is not to be guessed."""

    def with_reproduction(self, patterns: Iterable[str]) -> Self:
        """The model with just these cells as reproduction, such as `1,3` or `*,6`."""
        if not self.takes("reproduction"):
            raise InputError(self.lacks("matrix", GIVEN_BY_CELL))
        return self.updated(reproduction=tuple(patterns))

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        if self.study:
            return self.study.implied_step
        matrix = self.ensemble.first_matrix if self.ensemble else self.life_cycle.matrix
        return step_from_labels(self.labels, matrix)

    def first_cohort(self, cycle: LifeCycle) -> Array:
        """How lives begin by default: in the first stage. But nobody need be born in the first cell
        of a mesh, or in the stage that a census happens to list first, so there as recruits."""
        if self.kernel:
            return ratio(cycle.births, cycle.births.sum())
        births = cycle.reproduction.sum(axis=1)
        first = int(births.argmax()) if self.kind == "census" and not births[0] else 0
        return 1.0 * (np.arange(len(births)) == first)

    def listing(self) -> Listing:
        """The model's matrices, for `screen`."""
        if self.ensemble:
            return self.ensemble.listing()
        cycle = self.life_cycle
        survival = cycle.capped.parts.survival * (1 if cycle.split_known else np.nan)
        stack = (np.array([0]), cycle.matrix[None], survival[None], cycle.reproduction[None])
        notes, tables = (
            [*cycle.notes, *cycle.split_notes()],
            {0: self.age_table} if self.age_table else {},
        )
        return Listing([self.name], [stack], [""], [self.step_length], notes, age_tables=tables)

    def stepping(self, conditions: Conditions) -> Stepping:
        from .parts.steps import stage_stepping, stage_variations  # kept out of start-up

        if self.ensemble:
            return self.ensemble.stepping(conditions)
        varied = stage_variations({"": self}, self.life_cycles)
        return stage_stepping(self, self.life_cycles, varied, conditions)
