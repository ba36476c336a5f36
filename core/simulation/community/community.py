"""A community as plain arrays, with an item for each stage of each species in a row."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, read_only

RATES = ("death", "growth", "reproduction")
BOUNDARIES = ("reflect", "absorb", "wrap")


class Species(NamedTuple):
    """`groups` are the positions of its stages among those of all species."""

    name: str
    stages: tuple[str, ...]
    groups: range
    kernel: str


@dataclass(frozen=True, eq=False)
class Community:
    """`per_stage` holds the RATES, `initial`, `dispersal`, `radius` and `stress`. `effects` is
    [on, by, rate]: what one neighbour adds to that rate."""

    labels: tuple[str, ...]
    species: tuple[Species, ...]
    per_stage: Mapping[str, Array]
    effects: Array
    arena: tuple[float, float]
    boundary: str

    @cached_property
    def generator(self) -> Array:
        """Q in dn/dt = Qn: the mean without interactions, stress or losses over the edge."""
        death, growth, reproduction = (self.per_stage[key] for key in RATES)
        matrix = np.diag(-death - growth) + np.diag(growth[:-1], -1)
        for one in self.species:
            matrix[one.groups[0], one.groups] += reproduction[one.groups]
        return read_only(matrix)
