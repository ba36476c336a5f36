"""The options of an analysis of equilibrium."""

from dataclasses import dataclass

from ... import limits
from ...options import option, recalibrate_option
from ..stepwise import (
    capacity_option,
    ceiling_option,
    crowding_option,
    density_option,
    strength_option,
)


@dataclass(frozen=True)
class Options:
    steps: int = option(
        "integer",
        2000,
        "how many steps to follow, to see where it goes",
        low=200,
        high=limits.RANDOM_STEPS,
    )
    ceiling: float = ceiling_option()
    density: str | None = density_option()
    capacity: float | None = capacity_option()
    density_strength: float | None = strength_option()
    crowding: str | None = crowding_option()
    recalibrate: bool = recalibrate_option()
