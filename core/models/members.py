"""Models that hold several matrices: what they have in common."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Array
from ..errors import InputError, listed, located, unknown
from ..fields import text_list
from ..matrix.ltre import Template
from ..matrix.rounding import rounding_divisors
from ..report.durations import StepLength
from ..report.notes import Note, note, warning
from ..report.words import counted
from . import build_model
from .addresses import cell_mask, first_rate
from .age_labels import step_from_labels
from .base import Given, Model, check_range
from .life_cycle import LifeCycle, Parts, guess_reproduction
from .listing import Listing, guessed_parts

SET_TRAITS = frozenset({"matrix", "life", "stages", "set", "members"})
# What a member takes with it from its set.
_HANDED_DOWN = (
    *("description", "source", "start", "time_unit", "step_doubt", "census", "initial"),
    *("reproduction", "parameters", "project", "transient", "life", "perturb", "pva"),
)


@dataclass(frozen=True, eq=False)
class Members:
    """A row of `rates` per member, from which `template` builds its matrix.

    `levels` holds each member's level of each factor, `replicates` the rows behind its means, and
    `problems` why a member has no usable matrix. With `repeated_units`, some replicates are
    successive censuses of one unit. `mismatch` says why the members cannot be taken together.
    """

    names: tuple[str, ...]
    rate_names: tuple[str, ...]
    rates: Array
    template: Template
    factors: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ()
    replicates: tuple[Array, ...] = ()
    problems: tuple[str, ...] = ()
    repeated_units: bool = False
    mismatch: str = ""

    def position(self, name: str) -> int:
        if name not in self.names:
            raise unknown("member", name, self.names)
        return self.names.index(name)

    def require_sound(self, chosen: Iterable[int] | None = None) -> None:
        if self.mismatch and chosen is None:
            raise InputError(self.mismatch)
        among = range(len(self.problems)) if chosen is None else chosen
        faults = [
            f"{self.names[k]} ({self.problems[k]})"
            for k in among
            if self.problems and self.problems[k]
        ]
        if faults:
            raise InputError(
                f"there is no matrix for {listed(faults, 3)}. Mend those rows, or leave them out "
                "with --where."
            )


class MemberedModel(Model):
    """An analysis of one matrix works on the mean of the members."""

    @cached_property
    def members(self) -> Members:
        raise NotImplementedError

    def member_parts(self, given: Given) -> Parts:
        """The members' matrices, along the axis before the last two."""
        raise NotImplementedError

    def member_fields(self, position: int | None) -> dict[str, Any]:
        """The fields that give a member's matrix, or the mean's, in a model of its own."""
        raise NotImplementedError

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

    def parts(self, given: Given) -> Parts:
        return Parts(*(part.mean(axis=-3) for part in self.member_parts(given)))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        self.members.require_sound()
        count, parts = len(self.members.names), self.parts({})
        check_range(parts.matrix, "the mean's a", self.labels)
        text = (
            f"This is the mean of {counted(count, 'matrix')}. For one, use --pick, or Enter in "
            "Screen."
        )
        remarks = (warning("mean-matrix", text),) if count > 1 else ()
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
    def varying_members(self) -> list[str]:
        """Those that have a [variation] of their own."""
        return []

    @property
    def by_parameter(self) -> Members | None:
        """The members with their parameters as rates, where they differ in nothing else."""
        return None

    @property
    def member_steps(self) -> list[StepLength]:
        return [self.step_length] * len(self.members.names)

    @cached_property
    def member_cycles(self) -> dict[str, LifeCycle]:
        split = "given" if self.split_given else "assumed"
        return {
            name: LifeCycle(self.labels, Parts(*parts), split, stated_census=self.stated_census)
            for name, *parts in zip(self.members.names, *self.member_parts({}), strict=True)
        }

    def member_notes(self) -> list[Note]:
        """What is wrong with single members, which their mean may hide."""
        cycles = self.member_cycles.items()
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
        return Listing(members.names, [stack], problems, self.member_steps, notes)

    def member(self, name: str) -> Model:
        """One member as a model of its own; `mean` is the mean of them all."""
        members = self.members
        position = None if name == "mean" and name not in members.names else members.position(name)
        members.require_sound(None if position is None else [position])
        fields = {key: self.spec[key] for key in _HANDED_DOWN if key in self.spec}
        if self.implied_step and "time_unit" not in fields:
            fields["time_unit"] = self.step_length.text
        notes = [one for one in self.notes if one != self.spec.get("step_doubt")]
        named = {"name": f"{self.name}: {name}", "stages": self.labels, "notes": notes or None}
        return build_model({**named, **fields, **self.member_fields(position)})

    def growth(self) -> float | None:
        try:
            return super().growth()
        except InputError:
            return None

    def first_number(self) -> str:
        if self.parameters or "matrix" not in self.traits:
            return super().first_number()
        matrices = self.members.template.matrices(self.members.rates[:1])
        return first_rate(matrices[0])

    def is_shared(self, name: str) -> bool:
        return name.startswith("a[") or (
            name in self.parameters and name not in self.parameter_entries
        )
