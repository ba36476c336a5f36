"""`[variation]`: parameters that are drawn anew each step."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, located, unknown
from ..words import brief
from .spec import check_keys, choice_field, required, table_field

if TYPE_CHECKING:
    from .base import Model

DISTRIBUTIONS = ("normal", "lognormal", "beta")
_CORRELATION_KEYS = ("correlation", "correlations")


@dataclass(frozen=True)
class Varied:
    name: str
    distribution: str
    mean: float
    sd: float

    def require_possible(self) -> None:
        widest = np.sqrt(self.mean * (1 - self.mean)) if 0 <= self.mean <= 1 else np.nan
        with located(f"[variation] {self.name}"):
            if not (0 <= self.sd < np.inf and np.isfinite(self.mean)):
                raise InputError(
                    f"sd is {brief(self.sd)}, but must be 0 or more, around a finite mean."
                )
            if self.distribution == "beta" and np.isnan(widest):
                raise InputError(
                    f"a beta distribution lies between 0 and 1, but the mean is {brief(self.mean)}."
                )
            if self.distribution == "beta" and self.sd > 0 and self.sd >= widest:
                raise InputError(
                    f"no beta distribution has mean {brief(self.mean)} and sd {brief(self.sd)}. "
                    f"The sd must be below {brief(widest)}."
                )
            if self.distribution == "lognormal" and self.sd > 0 and self.mean <= 0:
                raise InputError(
                    f"a lognormal distribution needs a mean above 0, not {brief(self.mean)}."
                )


def read_variation(model: "Model") -> tuple[tuple[Varied, ...], Array]:
    """What varies, and the correlations in that order. Whether they are possible is not checked."""
    table, varied = table_field(model.spec, "variation"), []
    correlation: Any = ()
    for name, entry in table.items():
        with located(f"[variation] {name}"):
            if name in _CORRELATION_KEYS and isinstance(entry, tuple):
                correlation = entry
                continue
            if not isinstance(entry, Mapping):
                raise InputError('write it as { distribution = "beta", sd = 0.1 }.')
            if not model.has(name):
                raise unknown("parameter", name, model.names())
            check_keys(entry, ("distribution", "sd"))
            sd = model.number(required(entry, "sd", "0.1"), "sd")
            varied.append(
                Varied(
                    name, choice_field(entry, "distribution", DISTRIBUTIONS), model.value(name), sd
                )
            )
    with located("[variation] correlation"):
        return tuple(varied), _correlations(model, correlation, [one.name for one in varied])


def _correlations(model: "Model", rows: Any, names: list[str]) -> Array:
    """A whole matrix, or rows of two names and their correlation."""
    pairs = all(
        isinstance(row, tuple)
        and len(row) == 3
        and isinstance(row[1], str)
        and isinstance(row[0], str)
        for row in rows
    )
    if not pairs:
        if len(rows) != len(names):
            raise InputError(
                f"it needs {len(names)} rows: one for each varied parameter, in their order."
            )
        return model.scope.matrix(rows, len(names), "it")
    matrix = np.eye(len(names))
    for *pair, value in rows:
        for name in pair:
            if name not in names:
                raise unknown("varied parameter", name, names)
        i, j = map(names.index, pair)
        matrix[i, j] = matrix[j, i] = model.number(value, " with ".join(pair))
    return matrix


def require_correlations(matrix: Array, names: list[str]) -> None:
    with located("[variation] correlation"):
        faulty = (
            ~(np.abs(matrix) <= 1)
            | (matrix != matrix.T)
            | (np.eye(len(matrix), dtype=bool) & (matrix != 1))
        )
        for i, j in np.argwhere(faulty).tolist():
            raise InputError(
                f"{names[i]} with {names[j]} is {brief(matrix[i, j])}. A correlation matrix is "
                "symmetric, with 1 on its diagonal and the rest from -1 to 1."
            )
        if len(matrix) and np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise InputError(
                f"the correlations of {', '.join(names)} cannot all hold at once (the matrix is "
                "not positive semi-definite). Weaken one."
            )
