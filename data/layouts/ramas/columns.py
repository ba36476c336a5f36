"""The columns of a RAMAS file's populations."""

from collections.abc import Iterable

import numpy as np

from ....core.arrays import Array
from ....core.errors import InputError, quoted
from ....core.fields import as_entry
from ...formats.ramas import RamasFile


def column(file: RamasFile, name: str, otherwise: float | None = None) -> Array:
    """`otherwise` stands for a cell that is missing, or names a file of changes over time."""
    values = []
    for patch in file.patches:
        value = as_entry(patch.get(name, ""))
        if isinstance(value, str) and otherwise is None:
            raise InputError(
                f"population {patch['name']}: {name} is {quoted(value)}, but must be a number."
            )
        values.append(otherwise if isinstance(value, str) else value)
    return np.array(values, dtype=float)


def density_types(file: RamasFile) -> list[str]:
    is_own = file.header[33].lower() == "yes"
    return [(patch["density"] if is_own else file.header[34]).upper() for patch in file.patches]


def crowding(file: RamasFile) -> list[bool]:
    """Which stages count toward K, where the file selects any. Empty where it does not."""
    counted = [stage.crowds for stage in file.stages]
    return counted if file.header[32].lower() == "selectedstages" and any(counted) else []


def distinct(names: Iterable[str], noun: str) -> list[str]:
    found: list[str] = []
    for number, name in enumerate(names, 1):
        name = name or f"{noun} {number}"
        found.append(name if name not in found else f"{name} ({number})")
    return found
