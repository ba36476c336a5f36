"""What is not known of a model's rates, and draws of what they could be."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..arrays import Array
from ..fields import Fields
from ..report.notes import Note
from .life_cycle import Parts


class Stack(NamedTuple):
    """The mean matrix and the starting numbers of some draws, along the first axis."""

    parts: Parts
    initial: Array


class ByVitalRate(NamedTuple):
    """`draws` has a column for each coefficient or cell, and `names` the vital rate that it is part
    of."""

    names: tuple[str, ...]
    draws: Array


@dataclass(frozen=True, eq=False)
class Sample:
    """`rates` has a row per draw, and a column for each of `names`, which `meanings` puts in words.

    `fields` gives one draw as a model's fields. `stack` gives many at once, where the model has a
    matrix.
    """

    names: tuple[str, ...]
    meanings: tuple[str, ...]
    rates: Array
    fields: Callable[[int], Fields]
    stack: Callable[[slice], Stack] | None
    by_vital_rate: ByVitalRate
    notes: tuple[Note, ...] = ()


class Uncertainty(ABC):
    @abstractmethod
    def sample(self, count: int, seed: int) -> Sample:
        """One seed gives like models like draws, so that plans can be compared draw by draw."""

    @abstractmethod
    def variance_of_growth(self, sensitivities: Array) -> float:
        """By the delta method, from the sensitivities of λ to the cells of the mean matrix."""
