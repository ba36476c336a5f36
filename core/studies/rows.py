"""Studies that keep the rows of a file, with a recipe. The rows are never altered."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import pandas as pd

from .. import limits
from ..arrays import Cells
from ..errors import InputError, located
from ..fields import Spec, choice_field, distinct_names, required, table_field
from ..formulas.scope import Scope
from ..models.life_cycle import CENSUSES
from ..models.model import Model
from ..models.parts.entries import Entries
from ..models.parts.names import Names
from ..models.settings import LISTS
from ..models.study import Study
from ..options import as_text
from ..report.notes import Note
from ..report.report import Report
from ..tables import cleaning
from ..tables.conditions import column_named, name_list, recipe_texts
from ..tables.inspection import Finding, Profile

ROW_FIELDS = (
    "columns",
    "rows",
    "row_numbers",
    "recode",
    "where",
    "rates",
    "id",
    "time_column",
    "by",
)
_REPEATED = ("recode", "where", "rates")


class RecipeStep(NamedTuple):
    """`position` is the step's place in its list, or None for a key that holds one value."""

    key: str
    position: int | None
    text: str


class RowStudy(Study):
    """`steps` lists the fields of the recipe, in the order in which they run."""

    steps: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def frame(self) -> pd.DataFrame:
        """The rows that are kept, with the derived columns."""

    @abstractmethod
    def suspects(self) -> list[Finding]:
        """What looks wrong, with the levels that could be recoded first."""

    @property
    def parameter_entries(self) -> Spec:
        """What the formulas of new columns can use. N and time can only be columns there."""
        return table_field(self.spec, "parameters")

    @cached_property
    def constants(self) -> dict[str, float]:
        return {name: float(one) for name, one in Scope(self.parameter_entries).scalars().items()}

    @cached_property
    def file_columns(self) -> tuple[str, ...]:
        required(
            self.spec, "columns", '["site", "S", "F"], and rows = [...]; or file = "rates.csv"'
        )
        return distinct_names(self.spec, "columns")

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """Those of the file, before any was derived."""
        return self.file_columns

    @property
    def size(self) -> int:
        return len(self.spec["rows"]) * len(self.file_columns) // 10

    def raw_rows(self) -> pd.DataFrame:
        width, rows = len(self.file_columns), required(self.spec, "rows", '[["dry", 0.5, 2]]')
        if not isinstance(rows, Cells):
            raise InputError("'rows' must be a list of rows, each a list of numbers and texts.")
        limits.at_most(len(rows), limits.ROWS, "rows")
        numbers = self.spec.get("row_numbers", 1)
        index = range(numbers, numbers + len(rows)) if isinstance(numbers, int) else numbers
        if not isinstance(index, range | tuple) or len(index) != len(rows):
            raise InputError("'row_numbers' must be the first row's number, or one for each row.")
        for number, row in zip(index, rows, strict=True):
            if len(row) != width:
                raise InputError(
                    f"row {number} has {len(row)} cells, but there are {width} columns."
                )
        return pd.DataFrame(
            rows.array, index=pd.Index(index), columns=pd.Index(self.file_columns), dtype=object
        )

    @cached_property
    def recoded(self) -> tuple[pd.DataFrame, list[Note]]:
        """All the rows, before any filter, and notes."""
        return cleaning.cleaned(self.raw_rows(), recipe_texts(self.spec, "recode"))

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        return {name: Profile.of(self.frame[name]) for name in self.frame.columns}

    @cached_property
    def factors(self) -> tuple[str, ...]:
        with located("by"):
            names = (column_named(n, list(self.frame.columns)) for n in name_list(self.spec, "by"))
            return tuple(dict.fromkeys(names))

    def with_steps(self, key: str, steps: Iterable[str]) -> Model:
        """The model with more steps at the end of `recode`, `where` or `rates`."""
        return self.model.updated(**{key: (*recipe_texts(self.spec, key), *steps)})

    def recipe(self) -> list[RecipeStep]:
        """The steps that are set, in their order."""
        spec, steps = self.spec, []
        for key in self.steps:
            if key in _REPEATED:
                steps += [
                    RecipeStep(key, k, text) for k, text in enumerate(recipe_texts(spec, key))
                ]
            elif (
                text := ",".join(name_list(spec, key))
                if key != "matrix"
                else as_text(spec.get(key))
            ):
                steps.append(RecipeStep(key, None, text))
        return steps


def rows_of(model: Model) -> RowStudy:
    assert isinstance(model.study, RowStudy)
    return model.study


class RowEntries(Entries):
    """Parameters act on the rows, so no rate of an estimate is written in N or time."""

    def rate_entries(self) -> tuple[Any, ...]:
        return ()


class RowsOnlyNames(Names):
    def value(self, name: str) -> float:
        self._require(name)
        return super().value(name)

    def changed(self, name: str, value: Any) -> Model:
        self._require(name)
        return super().changed(name, value)

    def _require(self, name: str) -> None:
        if not self.has(name):
            raise InputError(self.model.lacks("matrix", ""))


class RowsOnly(Model):
    """What a study gives while its rows give no estimate. It can be shown, and its recipe
    changed."""

    fields = (*LISTS, "sample_size", "variation")
    numeric = {"initial": 1}
    _names = RowsOnlyNames

    @property
    def kind(self) -> str:  # pyright: ignore[reportIncompatibleVariableOverride]
        return rows_of(self).kind

    @property
    def parameter_entries(self) -> Spec:
        return rows_of(self).parameter_entries

    def _validate(self) -> None:
        choice_field(self.spec, "census", CENSUSES)

    def describe(self) -> Report:
        return rows_of(self).describe()
