"""Several named matrices over the same stages: sites, treatments or years."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

from ....arrays import Array
from ....errors import listed, unknown
from ....fields import Spec, table_field, text_list
from ....formulas.scope import Scope
from ....report.durations import StepLength
from ....report.notes import Note, note, warning
from ....report.report import Report
from ...addresses import Address, first_rate
from ...life_cycle import Census, Parts
from ...life_cycle_model import LifeCycleModel
from ...model import Model
from ...parts.cell_names import StageNames
from ...parts.entries import Given
from ...parts.reshaping import (
    Reshape,
    Reshaping,
    named_labels,
    reshaped_marks,
    reshaped_matrix,
    stage_label,
)
from ...parts.spreads import check_spreads
from ...population import RateEntries
from ...settings import LISTS
from ...uncertainty import Uncertainty
from ..cohort import UNRECORDED_LIFE, CohortModel
from ..life_table import LifeTableModel
from .description import describe_set
from .members import SetMembers
from .resampling import ResampledMembers


class SetEntries(RateEntries):
    model: SetModel

    def written(self, field: str) -> Any:
        own = self.model.ensemble.stating(field).values() if field == "initial" else ()
        return next(
            (tuple(model.entries.checked(field).tolist()) for model in own), super().written(field)
        )


class SetNames(StageNames):
    """`dry.a[2,1]` and `dry.clutch` are numbers of one member."""

    model: SetModel

    def listed(self) -> list[str]:
        return list(dict.fromkeys([*self.model.ensemble.own_parameters, *super().listed()]))

    def _member_number(self, name: str) -> tuple[str, str] | None:
        """`dry.a[2,1]` or `dry.clutch` as its member and its name there."""
        member, dot, cell = name.rpartition(".a[")
        if dot and member not in self.model.ensemble.all:
            raise unknown("member", member, self.model.ensemble.all)
        if dot:
            return member, f"a[{cell}"
        owned = (
            (owner, key)
            for key, owners in self.model.ensemble.own_parameters.items()
            for owner in owners
        )
        return next((pair for pair in owned if name == ".".join(pair)), None)

    def has(self, name: str) -> bool:
        if ".a[" in name:
            return name.rpartition(".a[")[0] in self.model.ensemble.all
        return super().has(name) or bool(self._member_number(name))

    def value(self, name: str) -> float:
        own = self._member_number(name)
        return self.model.ensemble.all[own[0]].value(own[1]) if own else super().value(name)

    def entry(self, name: str) -> Any:
        model = self.model
        if own := self._member_number(name):
            return model.ensemble.all[own[0]].names.entry(own[1])
        if name in model.ensemble.mean_parameters and name not in model.parameter_entries:
            return model.ensemble.mean_parameters[name]
        return super().entry(name)

    def changed(self, name: str, value: Any) -> Model:
        """`dry.a[2,1]` changes one member, and `a[2,1]` changes them all; parameters likewise."""
        model = self.model
        if own := self._member_number(name):
            members, name = [own[0]], own[1]
        elif name in model.ensemble.own_parameters and name not in model.parameter_entries:
            members = model.ensemble.own_parameters[name]
        elif Address.parse(name).field == "a" and name not in model.parameter_entries:
            members = list(model.ensemble.all)
        else:
            return super().changed(name, value)
        changed = {
            m: model.ensemble.entry_of(m, model.ensemble.all[m].with_value(name, value))
            for m in members
        }
        return model.updated(matrices={**model.spec["matrices"], **changed})

    def first_number(self) -> str:
        if self.model.parameters:
            return super().first_number()
        return first_rate(self.model.ensemble.first_matrix)

    def is_shared(self, name: str) -> bool:
        return name.startswith("a[") or (
            name in self.model.parameters and name not in self.model.parameter_entries
        )


class SetModel(LifeCycleModel):
    """A member is a matrix, or the fields of a model with one: its parts, and any parameters,
    variation and options of its own. `[factors]` gives each member's levels."""

    kind = "set"
    fields = (
        "stages",
        "matrices",
        "factors",
        "where",
        "reproduction",
        "census",
        "pooled",
        "uncertainty",
    )
    numeric = {"initial": 1}
    _entries, _names = SetEntries, SetNames

    def _validate(self) -> None:
        for name in text_list(self.spec, "pooled"):
            if name not in self.ensemble.all:
                raise unknown("pooled matrix", name, self.ensemble.all)
        _ = self.stated_census, self.initial if self.ensemble.members.mismatch else self.life_cycle
        check_spreads(self)

    @cached_property
    def ensemble(self) -> SetMembers:
        return SetMembers(self)

    def parts(self, given: Given) -> Parts:
        return self.ensemble.mean_parts(given)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        first = next(iter(self.ensemble.all.values()))
        if isinstance(first, LifeTableModel):
            return first.labels
        return named_labels(self.spec, "stages", lambda: len(first.labels), stage_label)

    @property
    def _has_cohorts(self) -> bool:
        members = self.ensemble.own_models.values()
        return (
            all(isinstance(one, CohortModel) for one in members) and "sample_size" not in self.spec
        )

    @property
    def is_uncertain(self) -> bool:
        return self._has_cohorts or super().is_uncertain

    def uncertainty(self) -> Uncertainty:
        return ResampledMembers(self) if self._has_cohorts else super().uncertainty()

    def describe(self) -> Report:
        return describe_set(
            self.ensemble,
            {name: model.parameters for name, model in self.ensemble.own_models.items()},
        )

    @cached_property
    def drivers(self) -> frozenset[str]:
        return frozenset().union(*(model.drivers for model in self.ensemble.own_models.values()))

    def fault_at(self, given: Given) -> str:
        faults = ((name, model.fault_at(given)) for name, model in self.ensemble.own_models.items())
        return next((f"in {name}, {fault}" for name, fault in faults if fault), "")

    @property
    def size(self) -> int:
        return super().size * len(self.ensemble.all) // 4

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        for name, model in self.ensemble.stating("time_unit").items():
            text = f"A step of {name} is {model.step_length.span(1)}."
            return model.step_length, note("step-length", text)
        return super().implied_step

    @property
    def stated_census(self) -> Census | None:
        stating = next(iter(self.ensemble.stating("census").values()), None)
        return stating.stated_census if stating else super().stated_census

    def with_census(self, census: str) -> Self:
        """A life table's classes follow from its census, so such members are built anew."""
        tables = {name: m for name, m in self.ensemble.all.items() if isinstance(m, LifeTableModel)}
        if all(table.census == census for table in tables.values()):
            return super().with_census(census)
        changed = {
            name: self.ensemble.entry_of(name, m.with_census(census)) for name, m in tables.items()
        }
        matrices = {**self.spec["matrices"], **changed}
        return self.updated(census=census, matrices=matrices, stages=None, initial=None)

    @cached_property
    def initial(self) -> Array | None:
        given = "initial" in self.spec or self.ensemble.stating("initial")
        return self.entries.checked("initial") if given else None

    @property
    def notes(self) -> tuple[Note, ...]:
        notes = list(super().notes)
        for model in self.ensemble.own_models.values():
            own = (one for one in model.notes if one.kind == UNRECORDED_LIFE)
            notes += [one for one in own if one not in notes]
        for key in LISTS:
            if owners := [
                name for name, model in self.ensemble.own_models.items() if model.spec.get(key)
            ]:
                text = (
                    f"The {key} of {listed(owners, 3)} are left out, unless that matrix is opened "
                    f"alone with --pick. To include them here, give the set its own {key}."
                )
                notes.append(warning("actions-left-out", text))
        return tuple(notes)

    def option_tables(self, analysis: str) -> dict[str, Spec]:
        own = {
            name: table_field(model.spec, analysis)
            for name, model in self.ensemble.own_models.items()
        }
        return (own if any(own.values()) else {}) | super().option_tables(analysis)

    @property
    def parameters(self) -> dict[str, float]:
        """The set's own, and the mean of each that its members have for themselves."""
        return {**self.ensemble.mean_parameters, **super().parameters}

    def number(self, entry: Any, place: str) -> float:
        return float(Scope(self.parameters).number(entry, place))

    @property
    def reshaping(self) -> Reshaping | None:
        can_all = all(one.reshaping for one in self.ensemble.all.values())
        return Reshaping(self, self._reshaped_fields) if can_all else None

    def _reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        def reshaped(name: str, entry: Any) -> Any:
            if not isinstance(entry, Mapping):
                return reshaped_matrix(entry, reshape)
            own = self.ensemble.all[name].reshaping
            assert own
            return {**entry, **own.reshaped_fields(reshape), "stages": None}

        mask = self.ensemble.reproduction_of(self.ensemble.stack[0])
        matrices = {name: reshaped(name, entry) for name, entry in self.spec["matrices"].items()}
        start = {} if "initial" in self.spec else {"initial": None}  # a member's is not the set's
        return {**start, **reshaped_marks(self.spec, mask, reshape), "matrices": matrices}
