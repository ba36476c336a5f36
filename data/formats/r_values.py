"""R's vectors, factors, matrices and data frames as Python values."""

import math
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.fields import int_if_whole
from .r_objects import INTEGER, LIST, LOGICAL, NA_INTEGER, REAL, STRINGS, RObject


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


def shape_of(value: Any) -> list[int]:
    """That of a numeric vector or array, and else empty."""
    if not isinstance(value, RObject) or value.type not in (LOGICAL, INTEGER, REAL):
        return []
    shape = dim.data.tolist() if (dim := value.attributes.get("dim")) else [len(value.data)]
    if math.prod(shape) != len(value.data):
        raise ValueError("the dimensions do not fit the numbers")
    return shape


def as_numbers(value: RObject, data: Array) -> Array:
    """The data of this vector or of others like it, with NaN for NA."""
    if "class" in value.attributes and "integer64" in classes(value):
        whole = data.view(data.dtype.str.replace("f", "i"))  # kept in the bits of doubles
        return np.where(whole == -(2**63), np.nan, whole)
    return data if value.type == REAL else np.where(data == NA_INTEGER, np.nan, data)


def numbers(value: Any) -> Array | None:
    """A numeric vector or array in its own shape, with NaN for NA."""
    shape = shape_of(value)
    return as_numbers(value, value.data).reshape(shape, order="F") if shape else None


def dimnames(value: RObject, axis: int) -> list[str | None]:
    names = value.attributes.get("dimnames")
    return texts(names.data[axis]) if names else []


def column(value: Any) -> list[Any] | None:
    """Texts, numbers or ISO dates, with None for NA. None for what is not a plain vector."""
    if texts(value):
        return texts(value)
    if "POSIXlt" in classes(value):
        return _broken_down({name: numbers(part) for name, part in members(value).items()})
    data = numbers(value)
    if data is None or data.shape[1:] not in ((), (1,)):
        return None
    # A long column has few distinct values, so each is converted once.
    distinct, places = np.unique(data.ravel(), return_inverse=True)
    cells = _converted(
        value, [None if number != number else number for number in distinct.tolist()]
    )
    return np.array(cells, dtype=object)[places].tolist()


def _converted(value: RObject, cells: list[Any]) -> list[Any]:
    if levels := texts(value.attributes.get("levels")):
        return [None if code is None else levels[int(code) - 1] for code in cells]
    if "POSIXct" in classes(value):
        zone = _zone(texts(value.attributes.get("tzone")))
        return [None if n is None else _written(_moment(n).astimezone(zone)) for n in cells]
    if {"Date", "dates"} & set(classes(value)):
        return [None if n is None else _written(_moment(n * 86400)) for n in cells]
    if value.type == LOGICAL:
        return [None if n is None else str(bool(n)).upper() for n in cells]
    return [None if n is None else int_if_whole(n) for n in cells]


def _moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(seconds, 3))


def _written(moment: datetime) -> str:
    """As the clocks of its place showed it."""
    return moment.replace(tzinfo=None).isoformat().removesuffix("T00:00:00")


def _zone(names: list[str | None]) -> tzinfo:
    """A file that names no zone was saved in one that it does not tell, so its times are UTC."""
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(names[0]) if names and names[0] else UTC
    except (KeyError, ValueError, OSError):
        return UTC


def _broken_down(parts: dict[str, Any]) -> list[str | None]:
    fields = np.broadcast_arrays(*(parts[k] for k in ("year", "mon", "mday", "hour", "min", "sec")))
    moments: list[str | None] = []
    for year, month, day, hours, minutes, seconds in np.transpose(fields).tolist():
        if np.isnan(year + month + day):
            moments.append(None)
            continue
        first = datetime(1900 + int(year) + int(month) // 12, int(month) % 12 + 1, 1)
        clock = float(np.nan_to_num(3600 * hours + 60 * minutes + seconds))
        moments.append(_written(first + timedelta(day - 1, round(clock, 3))))
    return moments


def data_frame(value: Any) -> dict[str, list[Any]]:
    """The plain columns of a data frame."""
    return {name: cells for name, item in members(value).items() if (cells := column(item))}


def stage_names(stage_table: Any) -> list[str]:
    """The authors' names, numbered where they are missing or repeated."""
    names = [
        str(name or "").strip()
        for name in column(members(stage_table).get("MatrixClassAuthor")) or ()
    ]
    distinct = all(names) and len(set(names)) == len(names)
    return names if distinct else [f"{k} {name}".strip() for k, name in enumerate(names, 1)]
