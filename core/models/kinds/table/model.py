"""A table of rows, and the recipe that turns it into matrices. The rows are never altered."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ....arrays import Array
from ....errors import InputError, listed, located
from ....fields import Fields, Spec, distinct_names, freeze, replaced, text_field
from ....formulas.scope import NUMBERS, Scope, drivers_in, names_in
from ....formulas.typed_matrix import typed_matrix
from ....matrix import chain_rule
from ....matrix.ltre import Template
from ....matrix.stacks import is_usable
from ....report.durations import StepLength
from ....report.notes import Note, note, warning
from ....report.report import Report
from ....report.words import brief
from ....tables import cleaning, rates, series, times, treatments
from ....tables.conditions import (
    Condition,
    column_named,
    made_columns,
    matching,
    name_list,
    recipe_texts,
)
from ....tables.headers import cell_columns, naming_advice
from ....tables.inspection import Finding, Profile, findings
from ...abilities import Given, HasListing, HasMatrix, HasSeries, HasStep, HasUncertainty
from ...bases.rows import ROW_FIELDS, RowsModel, recipe_steps
from ...editable import CanMarkReproduction, HasTemplate, RecipeStep
from ...life_cycle import Parts
from ...members import Members
from ...model import Model
from ..matrix import MatrixModel
from .description import describe_table
from .named_rates import matrix_of_named_rates, names_rates


class TableModel(RowsModel, HasTemplate, HasSeries):
    """The steps run in this order: recode, where, rates, by, matrix. Until there is a template,
    only the rows can be shown."""

    kind = "table"
    title = "Table"
    fields = (*ROW_FIELDS, "count_column", "matrix", "stages", "reproduction", "census", "pooled")

    def validate(self) -> None:
        _ = self.treatments, self.withheld(), self.stated_census
        if self.template:
            _ = self.members, self.initial, self.reproduction_of(np.zeros((len(self.labels),) * 2))

    def withheld(self) -> tuple[type[Model], ...]:
        if self.template:
            return (HasSeries,)
        needing_a_template = HasMatrix, HasListing, HasStep, HasUncertainty, CanMarkReproduction
        return needing_a_template if self._series_columns else (*needing_a_template, HasSeries)

    def describe(self) -> Report:
        return describe_table(self, self.treatments, self.template, self if self.template else None)

    def recipe(self) -> list[RecipeStep]:
        return recipe_steps(
            self.spec, ("recode", "where", "id", "time_column", "rates", "by", "matrix")
        )

    def with_template(
        self, template: Any, reproduction: Sequence[str] = (), **fields: Any
    ) -> Model:
        rows = self.updated(**fields, matrix=None) if fields or self.template else self
        return matrix_of_named_rates(rows, template, reproduction) or rows.updated(matrix=template)

    @property
    def uncertainty_advice(self) -> str:
        return f"{super().uncertainty_advice} For replicates, an LTRE has --bootstrap."

    def suspects(self) -> list[Finding]:
        last, survival, columns = self.derived[1], None, self.profiles
        if self.template:
            alone = [entry for row in self.template[1:] for entry in row if isinstance(entry, str)]
            names = (names_in(entry) for entry in alone)
            survival = {matching(used[0], list(columns)) or "" for used in names if len(used) == 1}
            survival = None if "reproduction" in self.spec else survival
        found = [
            finding
            for name, profile in columns.items()
            for finding in findings(name, profile, last & (name not in self.columns), survival)
        ]
        return sorted(found, key=lambda finding: not finding.level)

    @cached_property
    def _series_columns(self) -> tuple[str, str] | None:
        named = [text_field(self.spec, key) for key in ("time_column", "count_column")]
        # Filtered to one population, a column of their numbers would pass for counts.
        unfiltered = self.frame if self.spec.get("rates") else self.recoded[0]
        found = series.series_columns(unfiltered, *named)
        guessed = found and not any(named) and len(self.frame.columns) > 2 and len(self.frame) > 1
        return None if found and guessed and self.frame[found[0]].nunique() == 1 else found  # pyright: ignore[reportGeneralTypeIssues]

    @property
    def series_in_words(self) -> str:
        return " by ".join(reversed(self._series_columns or ()))

    def counts(self, zeros: str | None) -> series.Counts:
        if not self._series_columns:
            raise InputError(self.lacks(HasSeries, ""))
        time, count = self._series_columns
        found = series.counts_of(self.frame, time, count, zeros)
        if "count_column" not in self.spec:
            found.notes.extend(series.choice_notes(self.frame, time, count))
        filters = (Condition.parse(text).column for text in recipe_texts(self.spec, "where"))
        if any(matching(name, self.columns) == count for name in filters):
            text = (
                f"The rows are filtered by {count}, which biases the trend and can hide an "
                "extinction. For counts of 0, use --zeros instead."
            )
            found.notes.append(warning("filtered-counts", text))
        return found

    def lacks(self, ability: type[Model], what: str) -> str:
        if ability is HasUncertainty and self._series_columns:
            return "a trend's intervals come from the counts themselves. Leave out --draws."
        if ability is HasSeries:
            return (
                f"it needs a column of times and one of counts, among {listed(self.columns)}. Name "
                "them with --column time=NAME --column count=NAME."
            )
        if self.template:
            return super().lacks(ability, what)
        if names := names_rates(self):
            return (
                f"'{self.name}' lists the rates {listed(names)}. Say where each goes, with a "
                "template of those names such as --matrix '[0 F; Sj Sa]'."
            )
        ages = naming_advice(self.columns, len(self.spec["rows"]))
        if self._series_columns:
            return (
                f"'{self.name}' is a series of counts, which holds no matrix. Try: popterm trend."
                + (f" {ages}" if len(self.columns) > 2 and ages else "")
            )
        return (
            f"'{self.name}' is a table of {len(self.spec['rows'])} rows, with the columns "
            f"{listed(self.columns)}. {ages}{' ' if ages else ''}If each row gives a matrix, say "
            "how, with a template of column names such as --matrix '[0 F; Pj Pa]', and group "
            "rows with --by."
        )

    @cached_property
    def censuses(self) -> rates.Censuses:
        frame = cleaning.filtered(self.recoded[0], recipe_texts(self.spec, "where"))
        unit, time = name_list(self.spec, "id"), text_field(self.spec, "time_column")
        made = made_columns(recipe_texts(self.spec, "rates"))
        time = "" if time not in self.columns and time in made else time  # a series' own times
        for name in (*unit, *filter(None, [time])):
            column_named(name, self.columns)
        return rates.Censuses(frame, unit, time)

    @cached_property
    def derived(self) -> tuple[pd.DataFrame, Array, list[Note]]:
        """The rows kept with their new columns, which have no next census, and notes."""
        steps, constants = recipe_texts(self.spec, "rates"), super().parameters
        return rates.with_rates(self.censuses.frame, steps, self.censuses, constants)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        """For rates, the gap between censuses. For a series, the unit of its times."""
        _ = self.derived
        step, column = self.censuses.usual_gap, text_field(self.spec, "time_column")
        if not self.template and self._series_columns:
            column = self._series_columns[0]
            unit = times.unit_of(column, cleaning.levels_of(self.frame[column])[1])  # pyright: ignore[reportArgumentType]
            step = StepLength(1, unit) if unit else None
        if step is None and self.template:
            return super().implied_step
        if step is None or step == StepLength():
            return None
        text = (
            f"A step is {step.span(1)}, going by {column or 'the times'}. If not, give --time-unit."
        )
        return step, note("step-length", text)

    @property
    def frame(self) -> pd.DataFrame:
        return self.derived[0]

    @cached_property
    def template(self) -> Any:
        """The rows of the matrix, each cell a number or a formula; None until there is one."""
        written = self.spec.get("matrix") or cell_columns(self.frame.columns)
        with located("matrix"):
            rows = freeze(typed_matrix(written) if isinstance(written, str) else written or ())
            if not isinstance(rows, tuple) or not all(isinstance(row, tuple) for row in rows):
                raise InputError('write it as rows, such as "[0 F; Pj Pa]".')
        return rows or None

    @cached_property
    def labels(self) -> tuple[str, ...]:
        numbered = (f"stage {k + 1}" for k in range(len(self.template or ())))
        return (self.template and distinct_names(self.spec, "stages")) or tuple(numbered)

    @cached_property
    def rate_names(self) -> tuple[str, ...]:
        """The template's names that are columns, down each column of the matrix in turn."""
        with located("matrix"):
            names = names_in(tuple(zip(*(self.template or ()), strict=False)))
        own = set(self.parameter_entries) - set(self.frame.columns)
        own |= {"N", "time"} - self._shadowing.keys()
        return tuple(name for name in dict.fromkeys(names) if name not in own)

    @cached_property
    def _shadowing(self) -> dict[str, int]:
        """A column named like N or time is that column."""
        columns = list(self.frame.columns)
        return {name: 0 for name in ("N", "time") if matching(name, columns)}

    @cached_property
    def drivers(self) -> frozenset[str]:
        return drivers_in(self.template, {**self.parameter_entries, **self._shadowing})

    @cached_property
    def rate_values(self) -> Array:
        with located("matrix"):
            columns = rates.column_values(self.frame, self.rate_names, {})
        return np.array(list(columns.values())).reshape(len(columns), len(self.frame)).T

    @cached_property
    def treatments(self) -> treatments.Treatments:
        if self.factors:
            return treatments.by_factors(self.frame, self.factors)
        used = {matching(name, list(self.frame.columns)) for name in self.rate_names}
        naming = [name for name in self.columns if name not in used][:4] if self.template else []
        return treatments.by_row(self.frame, naming)

    def _matrices(self, columns: Given, constants: Given) -> Array:
        scope = Scope(
            {**self.parameter_entries, **dict.fromkeys(columns, 0)},
            {**constants, **columns},
            None,
            self.at_the_start() if self.drivers else None,
        )
        return scope.matrix(self.template, len(self.labels), "matrix")

    @cached_property
    def members(self) -> Members:
        if not self.template:
            raise InputError(self.lacks(HasMatrix, ""))
        names, groups = self.rate_names, self.treatments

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

        means = treatments.means(self.rate_values, groups)
        usable, informative = (
            is_usable(matrices(means)),
            np.isfinite(self.rate_values).sum(axis=1) > 0,
        )
        replicates = (self.rate_values[rows[informative[rows]]] for rows in groups.rows)
        return Members(
            groups.names,
            names,
            means,
            Template(matrices, slopes),
            self.factors,
            groups.levels,
            tuple(replicates) if self.factors else (),
            tuple(
                "" if ok else self._problem(means[k], groups.rows[k]) for k, ok in enumerate(usable)
            ),
            repeated_units=self.censuses.repeats_units,
            pooled=self.pooled_among(groups.names),
        )

    def _slope(self, name: str, known: Given, sensitivities: Array) -> Array:
        cells = [
            (i, j, entry) for i, row in enumerate(self.template) for j, entry in enumerate(row)
        ]
        using = [(i, j, entry) for i, j, entry in cells if name in names_in(entry)]
        if all(entry.strip("` ") == name for _, _, entry in using):
            return np.sum([sensitivities[..., i, j] for i, j, _ in using], axis=0)
        move = chain_rule.directions(
            lambda given: self._matrices({**known, **given}, {}), name, known[name]
        )
        return chain_rule.through(sensitivities, move)

    def _problem(self, means: Array, rows: Array) -> str:
        where = cleaning.rows_named(self.frame.index[rows].tolist())
        pairs = list(zip(self.rate_names, means.tolist(), strict=True))
        if lacking := [name for name, mean in pairs if np.isnan(mean)]:
            return f"no usable value of {listed(lacking, 3)} in {where}"
        negative = [f"{name} = {brief(mean)}" for name, mean in pairs if mean < 0]
        return f"negative or undefined cell from {listed(negative, 3) or 'its rates'} in {where}"

    @cached_property
    def notes(self) -> tuple[Note, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        _, last, derived = self.derived
        notes = [*self.recoded[1], *derived, *self.treatments.notes]
        for name in self.factors:
            found = findings(name, Profile.of(self.frame[name]), last, ())
            notes += [finding.note(self.frame) for finding in found if finding.likely]
        skipped = (~np.isfinite(self.rate_values) & ~last[:, None]).sum(axis=0)
        counts = [f"{name} {n}" for name, n in zip(self.rate_names, skipped, strict=True) if n]
        if counts and self.factors:
            text = f"Missing or non-finite values were skipped: {listed(counts)}."
            notes.append(note("missing-values", text))
        return (*notes, *super().notes)

    @property
    def parameters(self) -> dict[str, float]:
        """The file's own, and the mean over the treatments of each rate in the template."""
        means = self._mean_rates.tolist() if self.template else []
        return {**dict(zip(self.rate_names, means, strict=True)), **super().parameters}

    @property
    def _mean_rates(self) -> Array:
        return self.members.rates[self.members.single].mean(axis=0)

    def names(self) -> list[str]:
        return [*self.rate_names, *super().names()]

    @cached_property
    def shaping_parameters(self) -> Spec:  # pyright: ignore[reportIncompatibleMethodOverride]
        """Where the rows' own rates use a parameter, each new value needs them worked out anew."""
        steps = " ".join(recipe_texts(self.spec, "rates"))
        is_used = any(name in steps for name in self.parameter_entries)
        return self.parameter_entries if is_used else {}

    def _member_rates(self, given: Given) -> Array:
        """For a parameter that acts through the rows, the complex step is a difference."""
        rates = usual = self.members.rates
        for name in given.keys() & self.shaping_parameters.keys():
            step = 1e-7 * (abs(self.parameters[name]) or 1)
            moved = self.with_parameter(name, self.parameters[name] + step).members.rates
            rates = rates + 1j * np.imag(given[name])[..., None, None] * (moved - usual) / step
        return rates

    def member_parts(self, given: Given) -> Parts:
        """A given rate shifts every member alike, so that their mean takes the given value."""
        members = self.members
        by_rate = np.moveaxis(self._member_rates(given), -1, 0)
        columns = dict(zip(self.rate_names, by_rate, strict=True))
        others = {
            name: np.expand_dims(value, -2 if name == NUMBERS else -1)
            for name, value in given.items()
            if name not in columns
        }
        for name in columns.keys() & given.keys():
            columns[name] = (
                columns[name]
                - members.rates[members.single, self.rate_names.index(name)].mean()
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

    def single_numbers(self) -> dict[str, str]:
        return super().single_numbers() if self.template else {}

    def member_fields(self, position: int | None) -> dict[str, Any]:
        members = self.members
        values = self._mean_rates if position is None else members.rates[position]
        matrix = members.template.matrices(values)
        nonlinear = position is None and not np.allclose(matrix, self.life_cycle.matrix, rtol=1e-12)
        if nonlinear or "matrix" not in self.spec:
            return {"matrix": self.life_cycle.matrix if nonlinear else matrix}
        own = dict(zip(self.rate_names, values.tolist(), strict=True))
        return {"matrix": self.template, "parameters": {**self.parameter_entries, **own}}

    def entry(self, name: str) -> Any:
        return self.parameters[name] if name in self.rate_names else super().entry(name)

    def value(self, name: str) -> float:
        if not self.template and name not in self.parameters:
            raise InputError(self.lacks(HasMatrix, ""))
        return super().value(name)

    def _with_value(self, name: str, value: Any) -> Self:
        """A rate is set in every row."""
        if name in self.rate_names:
            return self.with_steps("rates", [f"`{name}`={value}"])
        return super()._with_value(name, value)

    def cell_entry(self, row: int, column: int) -> Any:
        return self.template[row][column]

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        return self.updated(matrix=replaced(self.template, (row, column), entry))
