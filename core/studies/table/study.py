"""A table of rows, and the recipe that turns it into matrices. The rows are never altered."""

import shlex
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import Spec, choice_field, distinct_names, freeze, table_field, text_field
from ...formulas.scope import names_in
from ...formulas.typed_matrix import typed_matrix
from ...models.model import Model
from ...models.needs import Need
from ...models.series_fits import ZEROS
from ...models.settings import LISTS
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...tables import cleaning, rates, times, treatments
from ...tables.conditions import (
    Condition,
    column_named,
    made_columns,
    matching,
    name_list,
    recipe_texts,
)
from ...tables.headers import cell_columns, naming_advice
from ...tables.inspection import Finding, Profile, findings
from ...tables.series import Counts, choice_notes, counts_of, series_columns, time_notes
from ..rows import ROW_FIELDS, RowsOnly, RowStudy
from ..series.estimate import SERIES_FIELDS, SeriesEstimate
from ..series.fitted import CountSeries
from .description import describe_table
from .estimate import TableEstimate
from .named_rates import matrix_of_named_rates, names_rates

_OF_THE_COUNTS = (*ROW_FIELDS, "count_column", "matrix", "zeros", "trend", "time_unit")


class RateTable(RowStudy):
    """The steps run in this order: recode, where, rates, by, matrix. Without a template, a
    table gives a model only if it is a series of counts."""

    kind = "table"
    title = "Table"
    fields = (*ROW_FIELDS, "count_column", "matrix", "stages", "reproduction", "census", "pooled")
    fields += SERIES_FIELDS
    steps = ("recode", "where", "id", "time_column", "rates", "by", "matrix")

    @cached_property
    def model(self) -> Model:
        _ = self.treatments
        if self.template:
            return TableEstimate(self.spec, self)
        is_a_series = self._series_columns and not self.series_fault
        return (SeriesEstimate if is_a_series else RowsOnly)(self.spec, self)

    def again(self, spec: Spec) -> Self:
        """A sweep changes one number at a time, and need not fit the series anew for each."""
        study = super().again(spec)
        keys = (*_OF_THE_COUNTS, *(["parameters"] if "rates" in self.spec else []))
        if "series" in vars(self) and all(study.spec.get(k) == self.spec.get(k) for k in keys):
            vars(study)["series"] = self.series
        return study

    def describe(self) -> Report:
        return describe_table(self)

    def with_template(
        self, template: Any, reproduction: Sequence[str] = (), **fields: Any
    ) -> Model:
        """The model with this matrix of names. Names of columns give a matrix per treatment. Names
        of rows, in a table of rates, give one matrix, whose cells of `reproduction` may be known.
        `fields` are changed along with it."""
        rows = (
            self.again({**self.spec, **fields, "matrix": None}) if fields or self.template else self
        )
        return matrix_of_named_rates(rows, template, reproduction) or rows.model.updated(
            matrix=template
        )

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
        found = series_columns(unfiltered, *named)
        guessed = found and not any(named) and len(self.frame.columns) > 2 and len(self.frame) > 1
        return None if found and guessed and self.frame[found[0]].nunique() == 1 else found  # pyright: ignore[reportGeneralTypeIssues]

    @property
    def series_in_words(self) -> str:
        return " by ".join(reversed(() if self.template else self._series_columns or ()))

    @cached_property
    def series(self) -> CountSeries:  # pyright: ignore[reportIncompatibleMethodOverride]
        if not self._series_columns:
            raise InputError(self.lacks("series", ""))
        stated = text_field(self.spec, "time_unit")
        implied = self.implied_step[0] if self.implied_step else StepLength()
        step = StepLength.parse(stated) if stated else implied
        return CountSeries(self._counts(*self._series_columns), step, is_step_stated=bool(stated))

    @cached_property
    def series_fault(self) -> str:
        """Why the series gives no count model; else nothing."""
        name, _ = self.series_model, self._zeros
        try:
            fault = self.series.fault(name)
        except InputError as error:
            return str(error)
        if not fault and _has_stages(self.spec):
            return (
                "its starting numbers, a sample size, an action or a catastrophe refer to stages, "
                "which it does not have. Start from one number, and name no stages."
            )
        return fault

    @property
    def _zeros(self) -> str | None:
        holder = self.spec if "zeros" in self.spec else table_field(self.spec, "trend")
        return choice_field(holder, "zeros", ZEROS) if "zeros" in holder else None

    def _counts(self, time: str, count: str) -> Counts:
        found = counts_of(self.frame, time, count, self._zeros)
        if "time_column" not in self.spec:
            found.notes.extend(time_notes(found))
        if "count_column" not in self.spec:
            found.notes.extend(choice_notes(self.frame, time, count))
        filters = (Condition.parse(text).column for text in recipe_texts(self.spec, "where"))
        if any(matching(name, self.columns) == count for name in filters):
            text = (
                f"The rows are filtered by {count}, which biases the trend and can hide an "
                "extinction. For counts of 0, use --zeros instead."
            )
            found.notes.append(warning("filtered-counts", text))
        return found

    def lacks(self, need: Need, what: str) -> str:
        if need == "series":
            return (
                f"it needs a column of times and one of counts, among {listed(self.columns)}. Name "
                "them with --column time=NAME --column count=NAME."
            )
        if need == "histories":
            return f"it needs {what}. If these rows are such, give --layout recapture."
        if self.template:
            return ""
        if names := names_rates(self):
            return (
                f"'{self.model.name}' lists the rates {listed(names)}. Say where each goes, with a "
                "template of those names such as --matrix '[0 F; Sj Sa]'."
            )
        ages = naming_advice(self.columns, len(self.spec["rows"]))
        if self._series_columns:
            advice = f" {ages}" if len(self.columns) > 2 and ages else ""
            if need == "life cycle" and not advice:
                time, count = (shlex.quote(name) for name in self._series_columns)
                advice = (
                    f" If it follows one cohort, add --column age={time}, with --column lx={count} "
                    f"for those alive or --column deaths={count} for those who died."
                )
            if need in ("matrix", "uncertainty") and self.series_fault:
                return f"'{self.model.name}' is a series of counts, but {self.series_fault}{advice}"
            return (
                f"'{self.model.name}' is a series of counts, which holds no matrix. Try: popterm "
                f"trend. It can also be used in project, pva and sweep.{advice}"
            )
        return (
            f"'{self.model.name}' is a table of {len(self.spec['rows'])} rows, with the columns "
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
        steps, constants = recipe_texts(self.spec, "rates"), self.constants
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
    def stages(self) -> tuple[str, ...]:
        numbered = (f"stage {k + 1}" for k in range(len(self.template or ())))
        return (self.template and distinct_names(self.spec, "stages")) or tuple(numbered)

    @cached_property
    def rate_names(self) -> tuple[str, ...]:
        """The template's names that are columns, down each column of the matrix in turn."""
        with located("matrix"):
            names = names_in(tuple(zip(*(self.template or ()), strict=False)))
        own = set(self.parameter_entries) - set(self.frame.columns)
        own |= {"N", "time"} - self.shadowing.keys()
        return tuple(name for name in dict.fromkeys(names) if name not in own)

    @cached_property
    def shadowing(self) -> dict[str, int]:
        """A column named like N or time is that column."""
        columns = list(self.frame.columns)
        return {name: 0 for name in ("N", "time") if matching(name, columns)}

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

    @cached_property
    def notes(self) -> tuple[Note, ...]:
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
        return (*notes,)


def _has_stages(spec: Spec) -> bool:
    """Whether fields are left from a matrix, or were meant for one."""
    entries = (one for key in LISTS for one in spec.get(key, ()) if isinstance(one, Mapping))
    by_stage = isinstance(spec.get("initial"), tuple) or "sample_size" in spec
    return by_stage or any("stages" in one for one in entries)
