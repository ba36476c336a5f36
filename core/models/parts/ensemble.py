"""Several matrices over the same stages: sites, treatments or years."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...errors import listed, located
from ...fields import Fields, text_list
from ...matrix.rounding import rounding_divisors
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import counted
from ..addresses import cell_mask
from ..life_cycle import LifeCycle, Parts, guess_reproduction
from ..listing import Listing, guessed_parts
from ..members import Members
from ..model import Model
from ..pooled import pooled_by_name
from ..settings import LISTS
from .entries import Given, check_range

if TYPE_CHECKING:
    from ...simulation.viability.variation import Variation
    from ...simulation.viability.years import Years
    from ..life_cycle_model import LifeCycleModel
    from ..stepping import Conditions, Stepping

# What a member takes with it from its set.
_HANDED_DOWN = (
    *("description", "source", "start", "time_unit", "step_doubt", "census", "initial"),
    *("reproduction", "sample_size", *LISTS, "parameters", "about"),
    *("project", "transient", "life", "perturb", "pva"),
)


@dataclass(frozen=True, eq=False)
class Ensemble(ABC):
    """The members of a model, whose own matrix is their mean. A kind says what they are."""

    model: LifeCycleModel

    @cached_property
    @abstractmethod
    def members(self) -> Members: ...

    @abstractmethod
    def parts(self, given: Given) -> Parts:
        """The members' matrices, along the axis before the last two."""

    @abstractmethod
    def member_fields(self, position: int | None) -> dict[str, Any]:
        """The fields that give a member's matrix, or the mean's, in a model of its own."""

    @abstractmethod
    def member_model(self, fields: Fields) -> Model: ...

    @cached_property
    def own_models(self) -> Mapping[str, LifeCycleModel]:
        """The members that are written as models, and so may have spreads of their own."""
        return {}

    @property
    def is_uncertain(self) -> bool:
        return any("uncertainty" in one.spec for one in self.own_models.values())

    @property
    def varying_members(self) -> list[str]:
        """Those that have a [variation] of their own."""
        return [name for name, one in self.own_models.items() if "variation" in one.spec]

    @property
    def first_matrix(self) -> Array:
        return self.members.template.matrices(self.members.rates[0])

    def by_parameter(self) -> Members | None:
        """The members with their parameters as rates, where they differ in nothing else."""
        return None

    def as_matrices(self) -> Model:
        return self.model

    @property
    def split_given(self) -> bool:
        return "reproduction" in self.model.spec

    def reproduction_of(self, matrix: Array) -> Array:
        if "reproduction" not in self.model.spec:
            return guess_reproduction(matrix)
        with located("reproduction"):
            return cell_mask(text_list(self.model.spec, "reproduction"), self.model.labels)

    def pooled_among(self, names: Sequence[str]) -> tuple[str, ...]:
        """Those that the field `pooled` lists, or else whose names say so; unless all are."""
        stated = "pooled" in self.model.spec
        marked = set(text_list(self.model.spec, "pooled") if stated else pooled_by_name(names))
        pooled = tuple(name for name in names if name in marked)
        return pooled if len(pooled) < len(names) else ()

    def mean_parts(self, given: Given) -> Parts:
        single = self.members.single
        return Parts(*(part[..., single, :, :].mean(axis=-3) for part in self.parts(given)))

    def mean_cycle(self) -> LifeCycle:
        model = self.model
        self.members.require_sound()
        count, parts = len(self.members.single), self.mean_parts({})
        check_range(parts.matrix, "the mean's a", model.labels)
        names = listed(self.members.without_pooled().names, 4)
        text = (
            f"This is the mean of {counted(count, 'matrix')}: {names}. Use --pick to analyse one "
            "of them."
        )
        averaged = [warning("mean-matrix", text)] if count > 1 else []
        remarks = (*averaged, *self.members.pooled_notes())
        split = "given" if self.split_given else "assumed"
        return LifeCycle(
            model.labels,
            parts,
            split,
            model.initial,
            remarks,
            model.stated_census,
            self.start_remarks,
        )

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        return ()

    @property
    def member_steps(self) -> list[StepLength]:
        return [self.model.step_length] * len(self.members.names)

    @cached_property
    def life_cycles(self) -> dict[str, LifeCycle]:
        split = "given" if self.split_given else "assumed"
        return {
            name: LifeCycle(
                self.model.labels, Parts(*parts), split, stated_census=self.model.stated_census
            )
            for name, *parts in zip(self.members.names, *self.parts({}), strict=True)
        }

    def member_notes(self) -> list[Note]:
        """What is wrong with single members, which their mean may hide."""
        cycles = self.life_cycles.items()
        return [
            one.after(f"In {name}: ") for name, cycle in cycles for one in cycle.excess_notes()
        ][:3]

    def listing(self) -> Listing:
        members = self.members
        matrices, notes = members.template.matrices(members.rates), []
        if self.split_given:
            parts = self.parts({})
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
        model = self.model
        members = self.members
        position = None if name == "mean" and name not in members.names else members.position(name)
        members.require_sound(None if position is None else [position])
        fields = {key: model.spec[key] for key in _HANDED_DOWN if key in model.spec}
        if model.implied_step and "time_unit" not in fields:
            fields["time_unit"] = model.step_length.text
        notes = [one for one in model.notes if one != model.spec.get("step_doubt")]
        notes = [one for one in notes if one.kind != "unrecorded-life"]  # a cohort says that itself
        named = {"name": f"{model.name}: {name}", "stages": model.labels, "notes": notes or None}
        return self.member_model({**named, **fields, **self.member_fields(position)})

    def years(self, weights: str | None, markov: str | None) -> tuple[Years, list[Note]]:
        """How the members follow one another, as the options of those names say."""
        from .years import years_of  # kept out of start-up

        return years_of(self.members, self.model.scope, weights, markov)

    def member_variations(self) -> dict[int, Variation]:
        return {}

    def stepping(self, conditions: Conditions) -> Stepping:
        from .steps import stage_stepping

        if conditions.expected:
            return stage_stepping(self.model, {"": self.model.life_cycle}, {}, conditions)
        years, said = self.years(conditions.weights, conditions.markov)
        step = stage_stepping(
            self.model, self.life_cycles, self.member_variations(), conditions, years
        )
        return step._replace(notes=[*step.notes, *said])
