"""A model's matrices in the form that `screen` takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ..arrays import Array
from ..matrix.age_table import AgeTable
from ..matrix.rounding import SURVIVAL_SLACK, rounding_divisors
from ..report.durations import StepLength
from ..report.notes import Note
from .life_cycle import guess_reproduction

# The positions of some matrices of one size, then their A, U and F + C.
Stack = tuple[Array, Array, Array, Array]

if TYPE_CHECKING:
    from .model import Model


@dataclass(frozen=True, eq=False)
class Listing:
    """`details` are further columns, of which the `leading` ones are shown first. `order` is that
    of the rows until they are sorted, where it is not that of `names`. `age_tables` has the rows
    that are life tables, by position. One that gives no matrix is in no stack."""

    names: Sequence[Any]
    stacks: Iterable[Stack]
    problems: Sequence[str]
    steps: Sequence[StepLength]
    notes: Sequence[Note] = ()
    details: Mapping[str, Array] = field(default_factory=dict)
    leading: tuple[str, ...] = ()
    order: Sequence[int] = ()
    age_tables: Mapping[int, AgeTable] = field(default_factory=dict)


def guessed_parts(matrices: Array) -> tuple[Array, Array]:
    """U and F by the usual guess. U is NaN where the guess would put survival above 1."""
    mask = np.array([guess_reproduction(matrix) for matrix in np.nan_to_num(matrices)])
    survival = np.where(mask, 0, matrices)
    survival /= rounding_divisors(survival)
    survival[survival.sum(axis=1).max(axis=1) > 1 + SURVIVAL_SLACK] = np.nan
    return survival, np.where(mask, matrices, 0)


class Choice(Protocol):
    """Several matrices, of which one can be taken."""

    def listing(self) -> Listing: ...

    def member(self, name: str) -> "Model":
        """One member as a model of its own; `mean` is the mean of them all."""
        ...

    def as_matrices(self) -> "Model":
        """The model that an analysis of matrices works on."""
        ...
