"""Models that keep the rows of a file, with a recipe. The rows are never altered."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import pandas as pd

from ... import limits
from ...arrays import Cells
from ...errors import InputError, located
from ...fields import Spec, distinct_names, required
from ...formulas.scope import Population
from ...options import as_text
from ...report.notes import Note
from ...tables import cleaning
from ...tables.conditions import column_named, name_list, recipe_texts
from ...tables.inspection import Profile
from ..editable import HasRecipe, RecipeStep
from .membered import MemberedModel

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


class RowsModel(MemberedModel, HasRecipe):
    numeric = {"initial": 1}

    @cached_property
    def population(self) -> Population | None:
        """Parameters act on the rows, where N and time can only be columns."""
        return None

    def rate_entries(self) -> tuple[Any, ...]:
        return ()

    @cached_property
    def file_columns(self) -> tuple[str, ...]:
        required(
            self.spec, "columns", '["site", "S", "F"], and rows = [...]; or file = "rates.csv"'
        )
        return distinct_names(self.spec, "columns")

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return self.file_columns

    @property
    def size(self) -> int:
        return len(self.spec["rows"]) * len(self.file_columns) // 10 + len(self.labels) ** 2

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

    def with_steps(self, key: str, steps: Iterable[str]) -> Self:
        return self.updated(**{key: (*recipe_texts(self.spec, key), *steps)})


def recipe_steps(spec: Spec, keys: Iterable[str]) -> list[RecipeStep]:
    """The steps that are set, in the order of `keys`."""
    steps = []
    for key in keys:
        if key in _REPEATED:
            steps += [RecipeStep(key, k, text) for k, text in enumerate(recipe_texts(spec, key))]
        elif text := ",".join(name_list(spec, key)) if key != "matrix" else as_text(spec.get(key)):
            steps.append(RecipeStep(key, None, text))
    return steps
