"""COMPADRE and COMADRE, in either of their layouts."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.models.kinds.database.model import Records
from ..formats import r_values as r
from ..formats.r_objects import LIST, S4, RObject, Run, runs_in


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
    runs = runs_in(matrices.data)
    slots_of_runs = [r.members(run.first) for run in runs]
    stage_tables = (
        slots["matrixClass"].data
        if "matrixClass" in slots
        else [
            own.get("matrixClass")
            for run, own in zip(runs, slots_of_runs, strict=True)
            for _ in range(run.length)
        ]
    )
    metadata, count = r.data_frame(frame), len(matrices.data)
    if any(len(column) != count for column in (*metadata.values(), stage_tables)):
        raise InputError("the database is damaged: its matrices and its metadata differ in number.")

    def stages(position: int) -> list[str]:
        try:
            return r.stage_names(stage_tables[position])
        except (ValueError, TypeError, IndexError, AttributeError):
            return []

    stacks = map(_parts, runs, slots_of_runs)
    return Records([one for stack in stacks for one in stack], metadata, stages)


def _parts(run: Run, slots: dict[str, Any]) -> Array:
    """A, U, F and C of each entry of a run; NaN for one that is absent or has another size."""
    parts = [slots.get(name) for name in ("matA", "matU", "matF", "matC")]
    shapes = [r.shape_of(part) for part in parts]
    size = max(shapes[0][0], 1) if len(shapes[0]) == 2 and len(set(shapes[0])) == 1 else 1
    stack = np.full((run.length, 4, size, size), np.nan)
    for j, part in enumerate(parts):
        if part and shapes[j] == [size, size]:
            stack[:, j] = r.as_numbers(part, run.rows_of(part)).reshape(-1, size, size).mT
    return stack
