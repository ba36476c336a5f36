"""A life table: survivorship lx and fertility mx from age 0, under either census."""

from __future__ import annotations

from functools import cached_property
from typing import Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import required
from ...formulas.scope import Scope, names_in, needed_for
from ...report.blocks import Table, View
from ...report.notes import Note, warning
from ...report.words import brief
from ..life_cycle import Census
from ..population import RateEntries
from .assembled import AssembledModel, AssembledNames


class LifeTableEntries(RateEntries):
    model: LifeTableModel

    @cached_property
    def ages(self) -> int:
        return len(self.model.spec["lx"])

    def axis(self, field: str) -> tuple[str, ...]:
        return self.model.age_labels if field in ("lx", "mx") else self.model.labels


class LifeTableNames(AssembledNames):
    def first_number(self) -> str:
        """lx at birth is only the scale of the rest."""
        return next(
            iter(self.model.parameters),
            f"mx[{int((self.model.entries.checked('mx') > 0).argmax()) + 1}]",
        )


class LifeTableModel(AssembledModel):
    """With p(x) = l(x+1)/l(x), λ solves Σ λ⁻ˣ l(x) m(x) = 1 under either census.

    Counted just after breeding, the classes start at age 0 and have p(x) m(x+1) offspring.
    Counted just before, they start at age 1 and have l(1) m(x). Offspring of age 0 arrive in their
    parents' own season, which multiplies every brood by 1 / (1 - m(0)). With a `final_survival`,
    the last age is open: its survivors stay in it.
    """

    kind = "life-table"
    fields = ("census", "age_width", "cells", "variation", "uncertainty")
    numeric = {"lx": 1, "mx": 1, "initial": 1, "final_survival": 0}
    ranges = {"final_survival": (0, 1)}
    _entries, _names = LifeTableEntries, LifeTableNames

    def _validate(self) -> None:
        required(self.spec, "mx", "[0, 2, 3]")
        lx = required(self.spec, "lx", "[1, 0.8, 0.4]")
        if not isinstance(lx, tuple) or len(lx) < 2:
            raise InputError("'lx' must list at least ages 0 and 1, such as [1, 0.8, 0.4].")
        lx, mx = self.entries.checked("lx"), self.entries.checked("mx")
        if lx[0] == 0:
            raise InputError("lx at age 0 is 0. Start it at 1, or at the number born.")
        for age in np.flatnonzero(np.diff(lx) > 0) + 1:
            raise InputError(
                f"lx rises at {self.age_labels[age]}, from {brief(lx[age - 1])} to "
                f"{brief(lx[age])}. The number left alive can only fall."
            )
        if mx[0] >= 1:
            raise InputError(
                "mx at age 0 is 1 or more, so growth has no bound. Count ages from birth."
            )
        super()._validate()

    @property
    def stated_census(self) -> Census:
        return super().stated_census or "post"

    @property
    def census(self) -> Census:
        return self.stated_census

    @cached_property
    def age_labels(self) -> tuple[str, ...]:
        entry = self.spec.get("age_width", 1)
        own = Scope(needed_for(self.parameter_entries, names_in(entry)))  # n() needs these labels
        width = float(own.number(entry, "age_width"))
        if not 0 < width < np.inf:
            raise InputError("'age_width' is how far apart the ages are, and must be above 0.")
        *closed, last = (f"age {brief(age * width, 9)}" for age in range(len(self.spec["lx"])))
        return (*closed, f"{last}+" if "final_survival" in self.spec else last)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        classes = self.age_labels[self.census == "pre" :]
        limits.at_most(len(classes), limits.STAGES, "stages")
        return classes

    @property
    def notes(self) -> tuple[Note, ...]:
        if self.value("mx[1]") == 0:
            return super().notes
        text = (
            "mx at age 0 is not 0: those offspring are counted in their parents' own season. If "
            "the first row is a class that breeds at its end, move mx down one row."
        )
        return (*super().notes, warning("newborns-breed", text))

    def _further_rates(self) -> list[View]:
        if "final_survival" not in self.spec:
            return []
        column = {"value": [self.value("final_survival")]}
        table = Table.of("The open last age", ["final_survival"], column, edits=("{row}",))
        return [View("Last age", (table,))]

    def with_census(self, census: str) -> Self:
        """The classes differ between the censuses, so what was set for single ones is dropped."""
        same = census == self.census
        return self if same else self.updated(census=census, initial=None, cells=None)

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        lx, mx = self.entries.evaluated("lx", scope), self.entries.evaluated("mx", scope)
        survival = np.where(np.real(lx) > 0, _next(lx) / lx, 0)
        survival = np.where(np.real(_next(lx)) > np.real(lx), np.nan, survival)
        broods = mx / (1 - mx[..., :1])
        stay = np.zeros_like(survival)
        stay[..., -1] = self.entries.evaluated("final_survival", scope)
        if self.census == "post":
            return stay, survival, survival * _next(broods) + stay * broods
        return stay[..., 1:], survival[..., 1:], survival[..., :1] * broods[..., 1:]


def _next(values: Array) -> Array:
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)
