"""The matrices that a template makes of the mean rates of a table's treatments."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...errors import listed
from ...fields import Fields, Spec, replaced
from ...formulas.scope import NUMBERS, Scope, drivers_in, names_in
from ...matrix import chain_rule
from ...matrix.ltre import Template
from ...matrix.stacks import is_usable
from ...models.addresses import first_rate
from ...models.kinds.matrix import MatrixModel
from ...models.life_cycle import Parts
from ...models.life_cycle_model import LifeCycleModel
from ...models.members import Members
from ...models.model import Model
from ...models.parts.age_labels import step_from_labels
from ...models.parts.cell_names import StageNames
from ...models.parts.ensemble import Ensemble
from ...models.parts.entries import Given
from ...report.durations import StepLength
from ...report.notes import Note
from ...report.words import brief
from ...tables import cleaning, treatments
from ...tables.conditions import recipe_texts
from ..rows import RowEntries

if TYPE_CHECKING:
    from .study import RateTable


class TreatmentMatrices(Ensemble):
    model: TableEstimate

    def _matrices(self, columns: Given, constants: Given) -> Array:
        model = self.model
        scope = Scope(
            {**model.parameter_entries, **dict.fromkeys(columns, 0)},
            {**constants, **columns},
            None,
            model.entries.at_the_start() if model.drivers else None,
        )
        return scope.matrix(model.study.template, len(model.labels), "matrix")

    @cached_property
    def members(self) -> Members:
        study = self.model.study
        names, groups = study.rate_names, study.treatments

        def columns(values: Array) -> dict[str, Array]:
            return {name: values[..., k] for k, name in enumerate(names)}

        def matrices(values: Array) -> Array:
            stack = self._matrices(columns(values), {})
            return np.broadcast_to(stack, (*values.shape[:-1], *stack.shape[-2:]))

        def slopes(values: Array, sensitivities: Array) -> Array:
            result, known = np.empty(values.shape), columns(values)
            for k, name in enumerate(names):
                result[..., k] = self._slope(name, known, sensitivities)
            return result

        means = treatments.means(study.rate_values, groups)
        usable, informative = (
            is_usable(matrices(means)),
            np.isfinite(study.rate_values).sum(axis=1) > 0,
        )
        replicates = (study.rate_values[rows[informative[rows]]] for rows in groups.rows)
        return Members(
            groups.names,
            names,
            means,
            Template(matrices, slopes),
            study.factors,
            groups.levels,
            tuple(replicates) if study.factors else (),
            tuple(
                "" if ok else self._problem(means[k], groups.rows[k]) for k, ok in enumerate(usable)
            ),
            repeated_units=study.censuses.repeats_units,
            pooled=self.pooled_among(groups.names),
        )

    def _slope(self, name: str, known: Given, sensitivities: Array) -> Array:
        cells = [
            (i, j, entry)
            for i, row in enumerate(self.model.study.template)
            for j, entry in enumerate(row)
        ]
        using = [(i, j, entry) for i, j, entry in cells if name in names_in(entry)]
        if all(entry.strip("` ") == name for _, _, entry in using):
            return np.sum([sensitivities[..., i, j] for i, j, _ in using], axis=0)
        move = chain_rule.directions(
            lambda given: self._matrices({**known, **given}, {}), name, known[name]
        )
        return chain_rule.through(sensitivities, move)

    def _problem(self, means: Array, rows: Array) -> str:
        where = cleaning.rows_named(self.model.study.frame.index[rows].tolist())
        pairs = list(zip(self.model.study.rate_names, means.tolist(), strict=True))
        if lacking := [name for name, mean in pairs if np.isnan(mean)]:
            return f"no usable value of {listed(lacking, 3)} in {where}"
        negative = [f"{name} = {brief(mean)}" for name, mean in pairs if mean < 0]
        return f"negative or undefined cell from {listed(negative, 3) or 'its rates'} in {where}"

    @property
    def mean_rates(self) -> Array:
        return self.members.rates[self.members.single].mean(axis=0)

    def _member_rates(self, given: Given) -> Array:
        """For a parameter that acts through the rows, the complex step is a difference."""
        model = self.model
        rates = usual = self.members.rates
        for name in given.keys() & model.entries.shaping_parameters.keys():
            step = 1e-7 * (abs(model.parameters[name]) or 1)
            moved = model.with_value(name, model.parameters[name] + step).ensemble.members.rates
            rates = rates + 1j * np.imag(given[name])[..., None, None] * (moved - usual) / step
        return rates

    def parts(self, given: Given) -> Parts:
        """A given rate shifts every member alike, so that their mean takes the given value."""
        members = self.members
        by_rate = np.moveaxis(self._member_rates(given), -1, 0)
        columns = dict(zip(self.model.study.rate_names, by_rate, strict=True))
        others = {
            name: np.expand_dims(value, -2 if name == NUMBERS else -1)
            for name, value in given.items()
            if name not in columns
        }
        for name in columns.keys() & given.keys():
            columns[name] = (
                columns[name]
                - members.rates[members.single, self.model.study.rate_names.index(name)].mean()
                + np.asarray(given[name])[..., None]
            )
        stack = self._matrices(columns, others)
        mask = self.reproduction_of(
            np.nan_to_num(members.template.matrices(members.rates)).mean(axis=0)
        )
        each = np.broadcast_shapes(stack.shape, (len(members.names), 1, 1))
        return Parts.split(np.broadcast_to(stack, each), mask)

    def member_model(self, fields: Fields) -> Model:
        return MatrixModel(fields)

    def member_fields(self, position: int | None) -> dict[str, Any]:
        model = self.model
        members = self.members
        values = self.mean_rates if position is None else members.rates[position]
        matrix = members.template.matrices(values)
        nonlinear = position is None and not np.allclose(
            matrix, model.life_cycle.matrix, rtol=1e-12
        )
        if nonlinear or "matrix" not in model.spec:
            return {"matrix": model.life_cycle.matrix if nonlinear else matrix}
        own = dict(zip(model.study.rate_names, values.tolist(), strict=True))
        return {"matrix": model.study.template, "parameters": {**model.parameter_entries, **own}}


class TableEntries(RowEntries):
    model: TableEstimate

    @property
    def shaping_parameters(self) -> Spec:
        """Where the rows' own rates use a parameter, each new value needs them worked out anew."""
        steps = " ".join(recipe_texts(self.model.spec, "rates"))
        is_used = any(name in steps for name in self.model.parameter_entries)
        return self.model.parameter_entries if is_used else {}


class TableNames(StageNames):
    """Each rate of the template is named too, and stands for its mean."""

    model: TableEstimate

    def listed(self) -> list[str]:
        return [*self.model.study.rate_names, *super().listed()]

    def entry(self, name: str) -> Any:
        return (
            self.model.parameters[name]
            if name in self.model.study.rate_names
            else super().entry(name)
        )

    def changed(self, name: str, value: Any) -> Model:
        """A rate is set in every row."""
        if name in self.model.study.rate_names:
            return self.model.study.with_steps("rates", [f"`{name}`={value}"])
        return super().changed(name, value)

    def cell_entry(self, row: int, column: int) -> Any:
        return self.model.study.template[row][column]

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        return self.model.updated(matrix=replaced(self.model.study.template, (row, column), entry))

    def is_shared(self, name: str) -> bool:
        return name.startswith("a[") or (
            name in self.model.parameters and name not in self.model.parameter_entries
        )

    def first_number(self) -> str:
        return next(iter(self.model.parameters), first_rate(self.model.ensemble.first_matrix))


class TableEstimate(LifeCycleModel):
    study: RateTable  # pyright: ignore[reportGeneralTypeIssues, reportIncompatibleVariableOverride]

    kind = "table"
    numeric = {"initial": 1}
    _entries, _names = TableEntries, TableNames

    def _validate(self) -> None:
        """A treatment without a usable matrix is refused only where it is needed."""
        _ = self.stated_census, self.ensemble.members, self.initial
        self.ensemble.reproduction_of(np.zeros((len(self.labels),) * 2))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.study.stages

    @cached_property
    def ensemble(self) -> TreatmentMatrices:
        return TreatmentMatrices(self)

    def parts(self, given: Given) -> Parts:
        return self.ensemble.mean_parts(given)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        """The gap between the censuses of the rows; without one, the names of the stages."""
        if self.study.censuses.usual_gap is None:
            return step_from_labels(self.labels, self.ensemble.first_matrix)
        return self.study.implied_step

    @cached_property
    def drivers(self) -> frozenset[str]:
        return drivers_in(self.study.template, {**self.parameter_entries, **self.study.shadowing})

    @property
    def parameters(self) -> dict[str, float]:
        """The file's own, and the mean over the treatments of each rate in the template."""
        means = self.ensemble.mean_rates.tolist()
        return {**dict(zip(self.study.rate_names, means, strict=True)), **super().parameters}
