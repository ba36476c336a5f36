"""Models that hold several matrices: what they have in common."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import Fields, text_list
from ...matrix.rounding import rounding_divisors
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import counted
from ..abilities import Given, HasMatrix, HasMembers
from ..addresses import cell_mask, first_rate
from ..editable import CanMarkReproduction
from ..life_cycle import LifeCycle, Parts, guess_reproduction
from ..listing import Listing, guessed_parts
from ..model import Model
from ..pooled import pooled_by_name
from ..settings import LISTS
from .age_labels import step_from_labels
from .life_cycles import LifeCycleModel
from .numbers import check_range

if TYPE_CHECKING:
    from ...simulation.viability.variation import Variation
    from ...simulation.viability.years import Years
    from ..stepping import Conditions, Stepping

# What a member takes with it from its set.
_HANDED_DOWN = (
    *("description", "source", "start", "time_unit", "step_doubt", "census", "initial"),
    *(
        "reproduction",
        "sample_size",
        *LISTS,
        "parameters",
        "project",
        "transient",
        "life",
        "perturb",
        "pva",
    ),
)


class MemberedModel(LifeCycleModel, HasMembers, CanMarkReproduction):
    """An analysis of one matrix works on the mean of the members."""

    @abstractmethod
    def member_parts(self, given: Given) -> Parts:
        """The members' matrices, along the axis before the last two."""

    @abstractmethod
    def member_fields(self, position: int | None) -> dict[str, Any]:
        """The fields that give a member's matrix, or the mean's, in a model of its own."""

    @property
    def split_given(self) -> bool:
        return "reproduction" in self.spec

    def reproduction_of(self, matrix: Array) -> Array:
        if "reproduction" not in self.spec:
            return guess_reproduction(matrix)
        with located("reproduction"):
            return cell_mask(text_list(self.spec, "reproduction"), self.labels)

    def with_reproduction(self, patterns: Iterable[str]) -> Self:
        return self.updated(reproduction=tuple(patterns))

    def pooled_among(self, names: Sequence[str]) -> tuple[str, ...]:
        """Those that the field `pooled` lists, or else whose names say so; unless all are."""
        stated = "pooled" in self.spec
        marked = set(text_list(self.spec, "pooled") if stated else pooled_by_name(names))
        pooled = tuple(name for name in names if name in marked)
        return pooled if len(pooled) < len(names) else ()

    def each_parts(self, given: Given) -> Parts:
        return self.member_parts(given)

    def parts(self, given: Given) -> Parts:
        single = self.members.single
        return Parts(*(part[..., single, :, :].mean(axis=-3) for part in self.member_parts(given)))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        self.members.require_sound()
        count, parts = len(self.members.single), self.parts({})
        check_range(parts.matrix, "the mean's a", self.labels)
        names = listed(self.members.without_pooled().names, 4)
        text = f"This is the mean of {counted(count, 'matrix')}: {names}. For one, use --pick."
        averaged = [warning("mean-matrix", text)] if count > 1 else []
        remarks = (*averaged, *self.members.pooled_notes())
        split = "given" if self.split_given else "assumed"
        return LifeCycle(
            self.labels, parts, split, self.initial, remarks, self.stated_census, self.start_remarks
        )

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        return ()

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        members = self.members
        return step_from_labels(self.labels, members.template.matrices(members.rates[0]))

    @property
    def member_steps(self) -> list[StepLength]:
        return [self.step_length] * len(self.members.names)

    @cached_property
    def life_cycles(self) -> dict[str, LifeCycle]:  # pyright: ignore[reportIncompatibleMethodOverride]
        split = "given" if self.split_given else "assumed"
        return {
            name: LifeCycle(self.labels, Parts(*parts), split, stated_census=self.stated_census)
            for name, *parts in zip(self.members.names, *self.member_parts({}), strict=True)
        }

    def member_notes(self) -> list[Note]:
        cycles = self.life_cycles.items()
        return [
            one.after(f"In {name}: ") for name, cycle in cycles for one in cycle.excess_notes()
        ][:3]

    def listing(self) -> Listing:
        members = self.members
        matrices, notes = members.template.matrices(members.rates), []
        if self.split_given:
            parts = self.member_parts({})
            survival = parts.survival / rounding_divisors(parts.survival)
            reproduction = parts.fertility + parts.clonal
        else:
            survival, reproduction = guessed_parts(matrices)
            text = "Assumed: row 1 is reproduction (change with --fertility)."
            notes.append(note("assumed-split", text))
        stack = (np.arange(len(matrices)), matrices, survival, reproduction)
        problems = members.problems or [""] * len(matrices)
        return Listing(
            members.names, [stack], problems, self.member_steps, notes, order=members.level_order
        )

    def member(self, name: str) -> Model:
        members = self.members
        position = None if name == "mean" and name not in members.names else members.position(name)
        members.require_sound(None if position is None else [position])
        fields = {key: self.spec[key] for key in _HANDED_DOWN if key in self.spec}
        if self.implied_step and "time_unit" not in fields:
            fields["time_unit"] = self.step_length.text
        notes = [one for one in self.notes if one != self.spec.get("step_doubt")]
        named = {"name": f"{self.name}: {name}", "stages": self.labels, "notes": notes or None}
        return self.member_model({**named, **fields, **self.member_fields(position)})

    @abstractmethod
    def member_model(self, fields: Fields) -> Model: ...

    def years(self, weights: str | None, markov: str | None) -> tuple["Years", list[Note]]:
        from .years import years_of  # kept out of start-up

        return years_of(self.members, self.scope, weights, markov)

    def member_variations(self) -> dict[int, "Variation"]:
        return {}

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from .steps import stage_stepping

        if conditions.expected:
            return stage_stepping(self, {"": self.life_cycle}, {}, conditions)
        years, said = self.years(conditions.weights, conditions.markov)
        step = stage_stepping(self, self.life_cycles, self.member_variations(), conditions, years)
        return step._replace(notes=[*step.notes, *said])

    def growth(self) -> float | None:
        try:
            return super().growth()
        except InputError:
            return None

    def first_number(self) -> str:
        if self.parameters or HasMatrix in self.withheld():
            return super().first_number()
        matrices = self.members.template.matrices(self.members.rates[:1])
        return first_rate(matrices[0])

    def is_shared(self, name: str) -> bool:
        return name.startswith("a[") or (
            name in self.parameters and name not in self.parameter_entries
        )
