"""R's vectors, factors, matrices and data frames as Python values."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.fields import int_if_whole
from .r_serial import INTEGER, LIST, LOGICAL, NA_INTEGER, REAL, STRINGS, RObject


def texts(value: Any) -> list[str | None]:
    return value.data if isinstance(value, RObject) and value.type == STRINGS else []


def classes(value: Any) -> list[str | None]:
    return texts(value.attributes.get("class")) if isinstance(value, RObject) else []


def members(value: Any) -> dict[str, Any]:
    """A list's items by name, or by number where they have none; an S4 object's slots."""
    if not isinstance(value, RObject):
        return {}
    if value.type != LIST:
        return value.attributes
    names = texts(value.attributes.get("names")) or [None] * len(value.data)
    found: dict[str, Any] = {}
    for number, (name, item) in enumerate(zip(names, value.data, strict=False), 1):
        found[name if name and name not in found else f"{name or ''} {number}".strip()] = item
    return found


def numbers(value: Any) -> Array | None:
    """A numeric vector or array in its own shape, with NaN for NA."""
    if not isinstance(value, RObject) or value.type not in (LOGICAL, INTEGER, REAL):
        return None
    data = (
        value.data if value.type == REAL else np.where(value.data == NA_INTEGER, np.nan, value.data)
    )
    shape = value.attributes.get("dim")
    return data.reshape(shape.data.tolist(), order="F") if shape else data


def dimnames(value: RObject, axis: int) -> list[str | None]:
    names = value.attributes.get("dimnames")
    return texts(names.data[axis]) if names else []


def column(value: Any) -> list[Any] | None:
    """Texts, numbers or ISO dates, with None for NA. None for what is not a plain vector."""
    if texts(value):
        return texts(value)
    data = numbers(value)
    if data is None or data.ndim != 1:
        return None
    cells = [None if number != number else number for number in data.tolist()]
    if levels := texts(value.attributes.get("levels")):
        return [None if code is None else levels[int(code) - 1] for code in cells]
    if per_day := {"Date": 1, "POSIXct": 86400}.get(next(iter(classes(value)), None) or ""):
        return [
            None if n is None else (date(1970, 1, 1) + timedelta(n // per_day)).isoformat()
            for n in cells
        ]
    if value.type == LOGICAL:
        return [None if n is None else str(bool(n)).upper() for n in cells]
    return [None if n is None else int_if_whole(n) for n in cells]


def data_frame(value: Any) -> dict[str, list[Any]]:
    """The plain columns of a data frame."""
    return {name: cells for name, item in members(value).items() if (cells := column(item))}
