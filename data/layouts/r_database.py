"""COMPADRE and COMADRE, in either of their layouts."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.models.kinds.database.model import Records
from ..formats import r_values as r
from ..formats.r_serial import LIST, S4, RObject


def database_in(value: Any) -> Records | None:
    """The list layout has `metadata`, `matrixClass` and `mat` side by side. The S4 layout has one
    data frame, whose column `mat` holds each matrix with its stages."""
    if not isinstance(value, RObject):
        return None
    slots = r.members(value)
    frame = slots.get("metadata") or (slots.get("data") if value.type == S4 else value)
    matrices = slots.get("mat") or r.members(frame).get("mat")
    if not matrices or matrices.type != LIST or "data.frame" not in r.classes(frame):
        return None
    entries = [r.members(entry) for entry in matrices.data]
    stage_tables = (
        slots["matrixClass"].data
        if "matrixClass" in slots
        else [e.get("matrixClass") for e in entries]
    )
    metadata = r.data_frame(frame)
    if any(len(column) != len(entries) for column in (*metadata.values(), stage_tables)):
        raise InputError("the database is damaged: its matrices and its metadata differ in number.")

    def parts(entry: dict[str, Any]) -> Array:
        """A, U, F and C; NaN for one that is absent or has another size."""
        arrays = [r.numbers(entry.get(name)) for name in ("matA", "matU", "matF", "matC")]
        size = len(arrays[0]) if arrays[0] is not None and arrays[0].ndim == 2 else 0
        shape = (max(size, 1),) * 2
        return np.array(
            [a if a is not None and a.shape == shape else np.full(shape, np.nan) for a in arrays],
            dtype=float,
        )

    def stages(position: int) -> list[str]:
        try:
            return r.stage_names(stage_tables[position])
        except (ValueError, TypeError, IndexError, AttributeError):
            return []

    return Records(tuple(map(parts, entries)), metadata, stages)
