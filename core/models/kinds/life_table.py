"""A life table: survivorship lx and fertility mx from age 0, under either census."""

from __future__ import annotations

from functools import cached_property
from typing import Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...formulas.scope import Scope
from ...matrix.age_table import AgeTable, earlier_share, lotka_rate, time_lived
from ...report.blocks import Table, View
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import brief
from ..life_cycle import Census
from ..parts import age_rows
from ..population import RateEntries
from .assembled import AssembledModel, AssembledNames


class LifeTableEntries(RateEntries):
    model: LifeTableModel

    @cached_property
    def ages(self) -> int:
        return len(self.model.row_ages)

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
    the last age is open: its survivors stay in it. Narrow classes that nest in the widest are
    joined.
    """

    kind = "life-table"
    fields = ("census", *age_rows.ROW_FIELDS, "cells", "variation", "uncertainty")
    numeric = {"lx": 1, "mx": 1, "initial": 1, "final_survival": 0}
    ranges = {"final_survival": (0, 1)}
    _entries, _names = LifeTableEntries, LifeTableNames

    def _validate(self) -> None:
        age_rows.check_rows(self)
        if self._is_flow and (self.census == "pre" or "final_survival" in self.spec):
            raise InputError(
                "with births all through each class, there is no census before breeding, and an "
                "open last age is given by its ax. Leave out the census and final_survival."
            )
        if (
            age_rows.even_rows(self.row_ages, self.entries.checked("mx") > 0, is_flow=self._is_flow)
            is None
        ):
            raise InputError(
                "the narrow classes of age were joined for the matrix, so they cannot have "
                "offspring. Change the file, and open it again."
            )
        super()._validate()

    @cached_property
    def row_ages(self) -> Array:
        return age_rows.row_ages(self.spec)

    @property
    def _is_flow(self) -> bool:
        return age_rows.is_flow(self.spec)

    @cached_property
    def _width(self) -> float:
        return float(f"{np.diff(self.row_ages).max():.12g}")

    @cached_property
    def _class_rows(self) -> Array:
        """The rows at which the classes of the matrix start."""
        places = self.row_ages / self._width
        return np.flatnonzero(np.isclose(places, np.rint(places), rtol=0, atol=1e-6))

    @cached_property
    def age_table(self) -> AgeTable | None:
        """Cells that were set directly leave the rows behind."""
        table = age_rows.age_table_of(
            self, ages=self.row_ages, step=self._width, has_fertility=True
        )
        return None if self.overruled else table

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        if "ages" not in self.spec or self._width == 1:
            return super().implied_step
        step = StepLength(self._width)
        text = f"The ages were read as years, so a step is {step}. If not, give --time-unit."
        return step, note("step-length", text)

    @property
    def stated_census(self) -> Census:
        return super().stated_census or "post"

    @property
    def census(self) -> Census:
        return self.stated_census

    @cached_property
    def age_labels(self) -> tuple[str, ...]:
        return age_rows.age_labels(self.row_ages, self.spec)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        classes = tuple(self.age_labels[row] for row in self._class_rows[self.census == "pre" :])
        limits.at_most(len(classes), limits.STAGES, "stages")
        return classes

    @property
    def notes(self) -> tuple[Note, ...]:
        notes = super().notes
        if len(self._class_rows) < len(self.row_ages):
            text = (
                f"For the matrix, the narrow classes of age were joined into classes that are "
                f"{brief(self._width)} wide. The life table keeps them apart."
            )
            notes += (note("joined-ages", text),)
        if self._is_flow or self.value("mx[1]") == 0:
            return notes
        text = (
            "mx at age 0 is not 0: those offspring are counted in their parents' own season. If "
            "the first row is a class that breeds at its end, move mx down one row."
        )
        return (*notes, warning("newborns-breed", text))

    def _further_rates(self) -> list[View]:
        if "final_survival" not in self.spec:
            return []
        column = {"value": [self.value("final_survival")]}
        table = Table.of("The open last age", ["final_survival"], column, edits=("{row}",))
        return [View("Last age", (table,))]

    def _steps_to_each_age(self) -> Array:
        steps = (self.row_ages / self._width).round(9)
        return steps if (steps % 1).any() else steps.astype(int)

    def with_census(self, census: str) -> Self:
        """The classes differ between the censuses, so what was set for single ones is dropped."""
        same = census == self.census
        return self if same else self.updated(census=census, initial=None, cells=None)

    def schedules(self, scope: Scope) -> tuple[Array, Array]:
        """lx and mx in every row."""
        return self.entries.evaluated("lx", scope), self.entries.evaluated("mx", scope)

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        lx, mx = self.schedules(scope)
        if self._is_flow:
            return self._flow_rates(lx / lx[..., :1], mx)
        lx, mx = lx[..., self._class_rows], mx[..., self._class_rows]
        final_survival = self.entries.evaluated("final_survival", scope)
        return pulse_rates(lx, mx, final_survival, self.census)

    def _flow_rates(self, lx: Array, fertility: Array) -> tuple[Array, Array, Array]:
        """Leslie's matrix for births all through the year, after Keyfitz: a class holds all of its
        ages, and survives as L(x+n)/Lx. Its births are shared between two steps so that λ is
        exactly Lotka's. A last class that lives longer than its width is open."""
        ax, widths = age_rows.own_ax(self.spec), np.pad(np.diff(self.row_ages), (0, 1), mode="edge")
        lived = time_lived(lx, _next(lx), widths, ax)
        births, lived = (
            np.add.reduceat(one, self._class_rows, axis=-1) for one in (lived * fertility, lived)
        )
        rate = lotka_rate(np.arange(lived.shape[-1]) + 0.5, births)
        early, is_reached = earlier_share(rate, 0.5)[..., None], np.real(lived) > 0
        survival = np.where(is_reached, _next(lived) / lived, 0)
        stay = np.zeros_like(survival)
        if ax is not None and ax[-1] > self._width:
            stay[..., -1] = survival[..., -2] = lived[..., -1] / lived[..., -2:].sum(axis=-1)
        counted = (early * _next(births) + (1 - early) * births) / (1 - early * births[..., :1])
        return stay, survival, np.where(is_reached, counted * lived[..., :1] / lived, 0)


def pulse_rates(
    lx: Array, mx: Array, final_survival: Array | float, census: Census
) -> tuple[Array, Array, Array]:
    """For each class: the chance to stay, the chance to move up, and the offspring."""
    survival = np.where(np.real(lx) > 0, _next(lx) / lx, 0)
    survival = np.where(np.real(_next(lx)) > np.real(lx), np.nan, survival)
    broods = mx / (1 - mx[..., :1])
    stay = np.zeros_like(survival)
    stay[..., -1] = final_survival
    if census == "post":
        return stay, survival, survival * _next(broods) + stay * broods
    return stay[..., 1:], survival[..., 1:], survival[..., :1] * broods[..., 1:]


def _next(values: Array) -> Array:
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)
