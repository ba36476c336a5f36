"""The numbers of a metapopulation, evaluated."""

from typing import NamedTuple

from ....arrays import Array


class Patches(NamedTuple):
    """`dispersal[to, from]` is the share that leaves. `places` is None where none are given.
    `own` has each patch's capacity and local parameters."""

    names: tuple[str, ...]
    growth: Array
    dispersal: Array
    places: tuple[Array, Array] | None
    distances: Array
    correlations: Array
    own: dict[str, Array]
