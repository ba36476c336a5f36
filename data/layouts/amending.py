"""Changes to the fields that a source gives: further notes, and --transpose."""

from typing import Any

from ...core.errors import InputError
from ...core.fields import Fields
from ...core.formulas.typed_matrix import transposed
from ...core.report.notes import Note
from ..survey import Survey


def as_asked(fields: Fields, survey: Survey) -> Fields:
    """For a source that is no grid, and so has no cells to choose."""
    if survey.reading.range and "file" not in fields:
        raise InputError("--range needs a sheet or delimited text, and this is none. Leave it out.")
    return transposed_fields(fields) if survey.reading.transpose else fields


def with_notes(fields: Fields, notes: list[Note]) -> Fields:
    if not notes:
        return fields
    earlier = fields.get("notes") or []
    return fields | {"notes": [*([earlier] if isinstance(earlier, str) else earlier), *notes]}


def transposed_fields(fields: Fields) -> Fields:
    def is_matrix(value: Any) -> bool:
        return isinstance(value, list) and bool(value) and isinstance(value[0], list | tuple)

    keys = ("matrix", "survival", "fertility", "clonal")
    flipped: Fields = {key: transposed(fields[key]) for key in keys if is_matrix(fields.get(key))}
    if isinstance(members := fields.get("matrices"), dict):
        flipped["matrices"] = {
            name: transposed_fields(rows) if isinstance(rows, dict) else transposed(list(rows))
            for name, rows in members.items()
        }
    if not flipped:
        raise InputError("--transpose needs a matrix, and this holds none. Leave it out.")
    return fields | flipped
