"""One season, as it is written and as it is evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed, located
from ....fields import Spec, check_keys, distinct_names, replaced, required, text_field, text_list
from ....formulas.scope import Scope
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.words import brief, counted
from ...addresses import cell_mask, cell_name, cell_patterns, summed
from ...life_cycle import Parts
from ...parts.entries import in_range

PARTS = ("survival", "fertility", "clonal")


@dataclass(frozen=True, eq=False)
class Season:
    """Its columns are its own `stages`, and its rows the `targets`: those of the next season."""

    spec: Spec
    name: str
    stages: tuple[str, ...]
    targets: tuple[str, ...]

    def __post_init__(self) -> None:
        check_keys(self.spec, ("name", "stages", "matrix", "reproduction", *PARTS))
        if ("matrix" in self.spec) == any(key in self.spec for key in PARTS):
            raise InputError("give either 'matrix', or its parts 'survival' and 'fertility'.")
        if "reproduction" in self.spec and "matrix" not in self.spec:
            raise InputError("'reproduction' marks cells of 'matrix'. With 'fertility', drop it.")
        for key in self.keys:
            rows = self.spec[key]
            if isinstance(rows, tuple) and len(rows) != len(self.targets):
                raise InputError(
                    f"{key} has {counted(len(rows), 'row')}, but needs one for each stage of the "
                    f"next season: {listed(self.targets)}."
                )

    @property
    def keys(self) -> list[str]:
        return [key for key in ("matrix", *PARTS) if key in self.spec]

    @property
    def is_split(self) -> bool:
        return "matrix" not in self.spec or "reproduction" in self.spec

    @cached_property
    def marked(self) -> Array:
        """The cells of `matrix` that are reproduction."""
        with located("reproduction"):
            return cell_mask(text_list(self.spec, "reproduction"), self.targets, self.stages)

    def parts(self, scope: Scope) -> Parts:
        """Without a split, all counts as survival."""
        shape = len(self.targets), len(self.stages)
        with located(f"season {self.name}"):
            cells = {
                key: scope.matrix(self.spec[key], shape[0], key, shape[1]) for key in self.keys
            }
            if "matrix" in cells:
                return Parts.split(cells["matrix"], self.marked)
        return Parts(*(cells.get(key, np.zeros((*scope.batch, *shape))) for key in PARTS))

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.name}.{cell_name(row, column)}"

    def transition(self, row: int, column: int) -> str:
        return f"{self.stages[column]} to {self.targets[row]} in {self.name}"

    def holders(self, row: int, column: int) -> list[str]:
        """The fields that have something written in a cell."""
        return [key for key in self.keys if self.spec[key][row][column] != 0]

    def entry(self, row: int, column: int) -> Any:
        return summed([self.spec[key][row][column] for key in self.holders(row, column)])

    def fault_in(self, parts: Parts) -> str:
        """The first cell that is impossible, in words; else nothing."""
        sound = np.all([in_range(part) for part in parts], axis=0)
        for i, j in np.argwhere(~sound).tolist():
            entry = self.entry(i, j)
            formula = f" = {entry}" if isinstance(entry, str) else ""
            return (
                f"{self.cell_name(i, j)} ({self.transition(i, j)}){formula} is "
                f"{brief(parts.matrix[i, j], 6)}. It must be 0 or more."
            )
        return ""

    def excess_in(self, parts: Parts) -> str:
        sums = parts.survival.sum(axis=0)
        for j in np.flatnonzero((sums > 1 + SURVIVAL_SLACK) & self.is_split).tolist():
            return (
                f"The survival of {self.stages[j]} in {self.name} is {brief(sums[j], 6)}, above 1."
            )
        return ""

    def with_cell(self, row: int, column: int, entry: Any) -> Spec:
        """A cell of both survival and reproduction cannot be set as one."""
        holders = self.holders(row, column) or self.keys[:1]
        if len(holders) > 1:
            raise InputError(
                f"{self.cell_name(row, column)} is both {' and '.join(holders)}. Set one, as in "
                f"{self.name}.{holders[0]}[{row + 1},{column + 1}]."
            )
        return replaced(self.spec, (holders[0], row, column), entry)

    def with_cell_toggled(self, row: int, column: int) -> Spec:
        if "matrix" in self.spec:
            marked = self.marked.copy()
            marked[row, column] ^= True
            return {**self.spec, "reproduction": cell_patterns(marked)}
        empty = ((0,) * len(self.stages),) * len(self.targets)
        target = "fertility" if self.holders(row, column) == ["survival"] else "survival"
        return dict(self.spec) | {
            key: replaced(
                self.spec.get(key, empty),
                (row, column),
                self.entry(row, column) if key == target else 0,
            )
            for key in {*self.keys, target}
        }


def read_seasons(spec: Spec) -> tuple[Season, ...]:
    tables = required(spec, "seasons", '[{ name = "summer", matrix = [[1.5]] }]')
    if not (isinstance(tables, tuple) and tables and all(isinstance(t, Mapping) for t in tables)):
        raise InputError(
            "write each season as a line [[seasons]], then its name, stages and matrix."
        )
    names = [text_field(table, "name", f"season {k}") for k, table in enumerate(tables, 1)]
    distinct_names({"seasons": tuple(names)}, "seasons")
    stages = [_stages(table, spec, name) for table, name in zip(tables, names, strict=True)]
    seasons = []
    for k, (table, name) in enumerate(zip(tables, names, strict=True)):
        with located(f"season {name}"):
            seasons.append(Season(table, name, stages[k], stages[(k + 1) % len(stages)]))
    return tuple(seasons)


def _stages(table: Spec, model: Spec, name: str) -> tuple[str, ...]:
    """Its own, else the model's, else numbered."""
    with located(f"season {name}"):
        if named := distinct_names(table, "stages") or distinct_names(model, "stages"):
            return named
        rows = next((table[key] for key in ("matrix", *PARTS) if key in table), ())
        if not (isinstance(rows, tuple) and rows and isinstance(rows[0], tuple) and rows[0]):
            raise InputError("it has no matrix. Give one, such as matrix = [[0, 2], [0.25, 0.5]].")
        return tuple(f"stage {k + 1}" for k in range(len(rows[0])))
