"""Models from one source that do not share their stages. They are listed, and one is taken."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ...errors import InputError, listed, located, unknown
from ...fields import choice_field, table_field
from ...report.blocks import Table, View
from ...report.report import Report
from ..listing import Choice, Listing
from ..model import Model
from ..needs import Need
from .matrix_set.members import MEMBER_KINDS, Member
from .schedule import ScheduleModel, life_table

_KINDS = {**MEMBER_KINDS, "life-table": life_table}


class CollectionModel(Model):
    kind = "collection"
    fields = ("matrices",)

    def _validate(self) -> None:
        if not self.models:
            raise InputError("a collection needs [matrices], as a set does.")

    @cached_property
    def models(self) -> dict[str, Member | ScheduleModel]:
        models = {}
        for name, entry in table_field(self.spec, "matrices").items():
            fields = entry if isinstance(entry, Mapping) else {"matrix": entry}
            with located(f"matrix {name}"):
                kind = _KINDS[choice_field(fields, "kind", tuple(_KINDS))]
                models[name] = kind({**fields, "name": f"{self.name}: {name}"})
        return models

    @property
    def choice(self) -> Choice:
        return self

    @property
    def members_by_name(self) -> Mapping[str, Model]:
        return self.models

    def as_matrices(self) -> Model:
        return self

    def member(self, name: str) -> Model:
        if name == "mean" and name not in self.models:
            raise InputError("matrices with different stages cannot be averaged. Pick one of them.")
        if name not in self.models:
            raise unknown("member", name, self.models)
        return self.models[name]

    @property
    def _contents(self) -> str:
        are_tables = all(model.age_table for model in self.models.values())
        return (
            "life tables that share no matrix" if are_tables else "matrices with different stages"
        )

    def lacks(self, need: Need, what: str) -> str:
        return (
            f"'{self.name}' holds {self._contents}: {listed(self.models)}. Take one with --pick "
            "NAME; popterm screen compares them."
        )

    def listing(self) -> Listing:
        each = [model.listing() for model in self.models.values()]
        stacks = [(np.array([k]), *stack[1:]) for k, one in enumerate(each) for stack in one.stacks]
        tables = {k: one.age_tables[0] for k, one in enumerate(each) if one.age_tables}
        notes = [
            remark.after(f"{name}: ")
            for (name, model), one in zip(self.models.items(), each, strict=True)
            for remark in (*model.notes, *one.notes)
            if remark.is_warning
        ]
        steps = [one.steps[0] for one in each]
        return Listing(
            list(self.models), stacks, [""] * len(each), steps, notes[:12], age_tables=tables
        )

    def describe(self) -> Report:
        models = self.models.values()
        columns = {
            "stages": np.array([len(model.labels) for model in models]),
            "labels": np.array([listed(model.labels, 4) for model in models], dtype=object),
        }
        table = Table.of("Matrices", list(self.models), columns)
        return Report(
            f"There are {len(models):,} {self._contents}. Use Screen to compare them or to open "
            "one, and Life to draw them together.",
            tables={"members": table},
            views=(View("Members", (table,)),),
        )
