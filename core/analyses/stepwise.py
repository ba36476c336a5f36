"""The options that limit growth, which every analysis over time shares."""

import math
from collections.abc import Mapping
from typing import Any, Protocol

from ..errors import InputError
from ..options import RECALIBRATE, option

DENSITIES = ("ricker", "beverton-holt", "logistic")
# The kind of the note which says that the baseline is not the model in hand.
BASELINE_DIFFERS = "baseline"


def ceiling_option(group: str = "") -> Any:
    text = "a ceiling: the total of all stages, or of those in crowding, is cut back to this"
    return option("number", math.inf, text, low=0, infinite=True, needs="matrix", group=group)


def density_option(group: str = "") -> Any:
    text = "density dependence: reproduction falls toward the carrying capacity"
    return option("choice", None, text, choices=DENSITIES, needs="matrix", group=group)


def capacity_option(group: str = "") -> Any:
    text = "the carrying capacity: where the baseline settles under density dependence"
    return option("number", None, text, low=1e-9, needs="matrix", group=group)


def strength_option(group: str = "") -> Any:
    text = "the strength c of density dependence, given in place of a capacity"
    return option("number", None, text, low=0, needs="matrix", group=group)


def crowding_option(group: str = "") -> Any:
    text = "the stages that density, a ceiling and a patch's capacity count"
    return option(
        "text", None, text, otherwise="all", metavar="STAGES", needs="structure", group=group
    )


class Limits(Protocol):
    @property
    def density(self) -> str | None: ...
    @property
    def capacity(self) -> float | None: ...
    @property
    def density_strength(self) -> float | None: ...
    @property
    def ceiling(self) -> float: ...
    @property
    def crowding(self) -> str | None: ...
    @property
    def recalibrate(self) -> bool: ...


def is_limited(options: Limits) -> bool:
    of_density = options.density, options.capacity, options.density_strength, options.crowding
    return any(one is not None for one in of_density) or options.ceiling < math.inf


def with_one_strength(in_file: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A file's options under those that were given, left with a capacity or a strength but not
    both. A file may hold both: its strength then stands, unless something given asks for
    another."""
    if "capacity" in given and "density_strength" in given:
        raise InputError(
            "--density-strength and --capacity both set the strength of density. Keep one."
        )
    merged = {**in_file, **given}
    recalibrates = RECALIBRATE.read("recalibrate", given.get("recalibrate"), lambda *_: 0)
    has_another_form = in_file.get("density", merged.get("density")) != merged.get("density")
    if "density_strength" not in given and (
        "capacity" in given or recalibrates or has_another_form
    ):
        merged.pop("density_strength", None)
    if "density_strength" in merged:
        merged.pop("capacity", None)
    return merged


def require_whole_density(options: Limits) -> None:
    has_strength = options.capacity is not None or options.density_strength is not None
    if has_strength != bool(options.density):
        raise InputError(
            "density dependence needs both --density and --capacity, or --density-strength in "
            "place of the capacity. For a plain cap, use --ceiling."
        )
