"""Models of ages or stages: their census, their listing, and their step."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...fields import choice_field, typed_entry
from ...report.durations import StepLength
from ...report.notes import Note
from ...report.report import Report
from ..abilities import HasLifeCycle
from ..addresses import cell_name
from ..life_cycle import CENSUSES, Census, LifeCycle
from ..listing import Listing
from .age_labels import step_from_labels
from .matrices import MatrixFields
from .numbers import check_range, in_range

if TYPE_CHECKING:
    from ..stepping import Conditions, Stepping
    from ..uncertainty import Uncertainty

_MOST_CELLS = 400


class LifeCycleModel(MatrixFields, HasLifeCycle):
    """A kind gives `labels` and `parts`, and has every analysis of one matrix."""

    def _own_keys(self) -> tuple[str, ...]:
        return (*super()._own_keys(), "sample_size")

    def validate(self) -> None:
        _ = self.stated_census
        super().validate()
        _ = self.sample_sizes

    @cached_property
    def sample_sizes(self) -> Array | None:
        if "sample_size" not in self.spec:
            return None
        sizes = self.scope.vector(self.spec["sample_size"], len(self.labels), "sample_size")
        if not (in_range(sizes, 1, 1e12) & (sizes % 1 == 0)).all():
            raise InputError("sample_size must be whole numbers of individuals, 1 or more.")
        if super().is_uncertain:
            raise InputError("sample_size and [uncertainty] would count twice. Keep one.")
        if self.drivers:
            raise InputError(
                "a sample size gives draws of cells, which would lose their dependence on numbers "
                "or time. Give parameters an se in [uncertainty] instead."
            )
        return sizes

    def with_sample_size(self, sizes: Any) -> Self:
        model = self.updated(sample_size=typed_entry(sizes) or None)
        _ = model.sample_sizes
        return model

    @property
    def is_uncertain(self) -> bool:
        return "sample_size" in self.spec or super().is_uncertain

    def uncertainty(self) -> "Uncertainty":
        from .sampled import SampleSize  # kept out of start-up

        sizes = self.sample_sizes
        return super().uncertainty() if sizes is None else SampleSize(self, sizes)

    @property
    def uncertainty_advice(self) -> str:
        sizes = "the individuals behind each stage's rates with --sample-size."
        if "variation" not in self.fields:
            return f"Give {sizes}"
        return f"{super().uncertainty_advice} Or give {sizes}"

    @cached_property
    def life_cycle(self) -> LifeCycle:
        for field in self.numeric:
            if field in self.spec:
                self.checked(field)
        parts = self.parts({})
        check_range(parts.matrix, "a", self.labels)
        return LifeCycle(self.labels, parts, "given", self.initial, (), self.stated_census)

    def describe(self) -> Report:
        from .describing import describe_life_cycle  # kept out of start-up

        return describe_life_cycle(self, by_age=bool(self.ages))

    @property
    def stated_census(self) -> Census | None:
        if "census" not in self.spec:
            return None
        return cast(Census, choice_field(self.spec, "census", CENSUSES))

    def with_census(self, census: str) -> Self:
        return self.updated(census=census)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        return step_from_labels(self.labels, self.life_cycle.matrix)

    def single_numbers(self) -> dict[str, str]:
        cycle = self.life_cycle
        cells = np.argwhere(cycle.matrix)[:_MOST_CELLS].tolist()
        return super().single_numbers() | {
            cell_name(i, j): cycle.transition(i, j) for i, j in cells
        }

    def listing(self) -> Listing:
        cycle = self.life_cycle
        survival = cycle.capped.parts.survival * (1 if cycle.split_known else np.nan)
        stack = (np.array([0]), cycle.matrix[None], survival[None], cycle.reproduction[None])
        return Listing(
            [self.name], [stack], [""], [self.step_length], [*cycle.notes, *cycle.split_notes()]
        )

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from .steps import stage_stepping, stage_variations  # kept out of start-up

        varied = stage_variations({"": self}, self.life_cycles)
        return stage_stepping(self, self.life_cycles, varied, conditions)
