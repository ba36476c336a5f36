"""Models that hold several matrices: what they have in common."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Array
from ..errors import InputError, listed, located, unknown
from ..matrix.ltre import Template
from ..words import counted
from .addresses import cell_mask, first_rate
from .base import Given, Model, check_range
from .life_cycle import LifeCycle, Parts, guess_reproduction
from .listing import Listing, guessed_parts
from .matrix import MatrixModel
from .spec import text_list

SET_TRAITS = frozenset({"matrix", "life", "stages", "set", "members"})


@dataclass(frozen=True, eq=False)
class Members:
    """A row of `rates` per member, from which `template` builds its matrix.

    `levels` holds each member's level of each factor, `replicates` the rows behind its means, and
    `problems` why a member has no usable matrix.
    """

    names: tuple[str, ...]
    rate_names: tuple[str, ...]
    rates: Array
    template: Template
    factors: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ()
    replicates: tuple[Array, ...] = ()
    problems: tuple[str, ...] = ()

    def position(self, name: str) -> int:
        if name not in self.names:
            raise unknown("member", name, self.names)
        return self.names.index(name)

    def require_sound(self, chosen: Iterable[int] | None = None) -> None:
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
        note = (
            f"This is the mean of {counted(count, 'matrix')}. For one, use --pick, or Enter in "
            "Screen."
        )
        split = "given" if self.split_given else "assumed"
        return LifeCycle(self.labels, parts, split, self.initial, (note,) * (count > 1))

    def listing(self) -> Listing:
        members = self.members
        matrices, notes = members.template.matrices(members.rates), []
        if self.split_given:
            parts = self.member_parts({})
            survival, reproduction = parts.survival, parts.fertility + parts.clonal
        else:
            survival, reproduction = guessed_parts(matrices)
            notes.append("Assumed: row 1 is reproduction (change with --fertility).")
        stack = (np.arange(len(matrices)), matrices, survival, reproduction)
        return Listing(members.names, [stack], members.problems or [""] * len(matrices), notes)

    def member(self, name: str) -> MatrixModel:
        """One member as a model of its own; `mean` is the mean of them all."""
        members = self.members
        position = None if name == "mean" and name not in members.names else members.position(name)
        members.require_sound(None if position is None else [position])
        kept = (
            "description",
            "source",
            "start",
            "time_unit",
            "initial",
            "reproduction",
            "parameters",
            "project",
        )
        fields = {key: self.spec.get(key) for key in kept} | {"notes": self.notes or None}
        named = {"name": f"{self.name}: {name}", "stages": self.labels}
        return MatrixModel({**named, **fields, **self.member_fields(position)})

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
