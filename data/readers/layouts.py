"""Tell which layout a grid has, and turn it into the fields of a model."""

from typing import Any

from ...core.errors import InputError
from ..source_options import Reading
from .grid import Grid
from .matrices import find_matrices


def grid_fields(grid: Grid, reading: Reading) -> dict[str, Any]:
    found = find_matrices(grid)
    if not found:
        raise InputError("no matrix of numbers was found. Check --separator and --decimal.")
    matrix = found[0]
    return {"stages": matrix.labels or None, "matrix": matrix.rows, "notes": matrix.notes}
