"""A life table that gives no matrix: it has no fertility, or its ages do not nest."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self, cast

import numpy as np

from ...fields import Spec, choice_field
from ...matrix.age_table import AgeTable
from ...report.blocks import Table, View
from ...report.report import Report
from ...report.words import counted
from ..life_cycle import CENSUSES
from ..listing import Listing
from ..model import Model, frozen_fields
from ..needs import Need
from ..parts import age_rows
from ..parts.entries import Entries
from ..parts.names import Names
from ..views import closing_views
from .life_table import LifeTableModel


def life_table(spec: Spec) -> LifeTableModel | ScheduleModel:
    """The model of a life table's fields, with a matrix where they give one."""
    spec = frozen_fields(spec)
    if "mx" not in spec:
        return ScheduleModel(spec)
    ages, mx = age_rows.row_ages(spec), spec["mx"]
    entries = mx if isinstance(mx, tuple) and len(mx) == len(ages) else [mx] * len(ages)
    breeds = np.array([entry != 0 for entry in entries])
    is_even = age_rows.even_rows(ages, breeds, is_flow=age_rows.is_flow(spec)) is not None
    return (LifeTableModel if is_even else ScheduleModel)(spec)


class ScheduleEntries(Entries):
    @cached_property
    def ages(self) -> int:
        return len(self.model.labels)


class ScheduleNames(Names):
    def first_number(self) -> str:
        """lx at birth is only the scale of the rest."""
        return next(iter(self.model.parameters), "lx[2]")


class ScheduleModel(Model):
    """A step is the width of a class where all are alike, and else one unit of age."""

    kind = "life-table"
    fields = ("census", *age_rows.ROW_FIELDS)
    numeric = {"lx": 1, "mx": 1, "final_survival": 0}
    ranges = LifeTableModel.ranges
    _entries, _names = ScheduleEntries, ScheduleNames

    def _validate(self) -> None:
        choice_field(self.spec, "census", CENSUSES)
        age_rows.check_rows(self)
        self.entries.checked("final_survival")

    def updated(self, **fields: Any) -> Self:
        """Given its fertility, it may have a matrix after all."""
        return cast(Self, life_table({**self.spec, **fields}))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        ages = age_rows.row_ages(self.spec)
        return age_rows.age_labels(ages, self.spec)

    @cached_property
    def age_table(self) -> AgeTable:
        ages = age_rows.row_ages(self.spec)
        step = ages.item(1) if np.allclose(np.diff(ages), ages[1]) else 1
        return age_rows.age_table_of(self, ages=ages, step=step, has_fertility="mx" in self.spec)

    def growth(self) -> float | None:
        growth = self.age_table.lifetime["lambda"]
        return None if np.isnan(growth) else growth

    def lacks(self, need: Need, what: str) -> str:
        if need == "uncertainty":
            return "a life table that gives no matrix has no intervals. Leave out --draws."
        if "mx" not in self.spec:
            return (
                f"'{self.name}' is a life table with no fertility, so it gives no matrix. Add a "
                "column mx, or name it with --column mx=NAME. Without it, use life or screen."
            )
        return (
            f"the ages of '{self.name}' are uneven, so it gives no matrix, and only life and "
            "screen can use it. For a matrix, give a row for every age."
        )

    def listing(self) -> Listing:
        return Listing([self.name], [], [""], [self.step_length], age_tables={0: self.age_table})

    def describe(self) -> Report:
        fields = [key for key in ("lx", "mx") if key in self.spec]
        rates = Table.of(
            "Vital rates",
            self.labels,
            {field: self.entries.checked(field) for field in fields},
            corner="class",
            edits=tuple(f"{field}[{{i}}]" for field in fields),
        )
        why = "uneven ages" if "mx" in self.spec else "no fertility"
        return Report(
            f"A life table of {counted(len(self.labels), 'age')}. It has {why}, so it gives no "
            "matrix. Life shows the whole table, with its curves.",
            self.parameters,
            {"rates": rates},
            (View("Rates", (rates,)), *closing_views(self)),
        )
