"""Tell which layout a grid has, and turn it into the fields of a model."""

from typing import Any

from ...core.errors import InputError
from ..source_options import Reading
from .grid import Grid
from .life_tables import is_life_table, is_stage_table, life_table_fields, stage_table_fields
from .matrices import find_matrices
from .records import records_of


def grid_fields(grid: Grid, reading: Reading) -> dict[str, Any]:
    records = records_of(grid, reading.column)
    if records and records.rows:
        if is_stage_table(records):
            return stage_table_fields(records.sound())
        if is_life_table(records):
            return life_table_fields(records.sound())
    found = find_matrices(grid)
    if not found:
        raise InputError("no matrix of numbers was found. Check --separator and --decimal.")
    matrix = found[0]
    return {"stages": matrix.labels or None, "matrix": matrix.rows, "notes": matrix.notes}
