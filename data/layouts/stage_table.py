"""A row per stage, with its survival, duration and fertility."""

from typing import Any

from ...core.errors import InputError
from ...core.report.durations import unit_in
from ...core.report.notes import note
from ..source_options import Reading
from .layout import Layout
from .records import Records


def is_stage_table(records: Records) -> bool:
    roles = (records.role(role) for role in ("survival", "duration", "fertility"))
    return "duration" in records.chosen or None not in roles


def stage_table_fields(records: Records, reading: Reading) -> dict[str, Any]:
    survival = records.needed("survival", "the yearly survival")
    duration = records.needed("duration", "the duration of each stage")
    fertility = records.needed("fertility", "the fertility")
    names = records.role("stage")
    if names is None and 0 not in (survival, duration, fertility):
        names = 0
    durations = [
        "inf"
        if cell.lower() in ("inf", "∞")
        else records.grid.number(cell, records.place(row, duration))
        for row, cell in zip(records.rows, records.cells(duration), strict=True)
    ]
    notes = list(records.notes)
    if not all(records.cells(fertility)):
        notes.append(note("blank", "Blank fertility was read as zero."))
    return {
        **_stage_step(records.header[duration], records.header[survival]),
        "kind": "stages",
        "stages": None if names is None else records.cells(names),
        "survival": records.numbers(survival),
        "duration": durations,
        "fertility": records.numbers(fertility, blank=0),
        "notes": notes,
    }


def _stage_step(duration: str, survival: str) -> dict[str, str]:
    """The fields for a step that the header of the durations, or else of the survival, tells."""
    lasting, surviving = unit_in(duration), unit_in(survival)
    if lasting and surviving and lasting != surviving:
        raise InputError(
            f"'{duration}' counts {lasting}s, but '{survival}' is per {surviving}. Give both in "
            "one unit."
        )
    unit = lasting or surviving
    if unit in (None, "year"):
        return {}
    if surviving:
        return {"time_unit": unit}
    doubt = f"Durations are in {unit}s, so survival and fertility were taken to be per {unit} too."
    return {"time_unit": unit, "step_doubt": doubt}


LAYOUT = Layout("stage-table", is_stage_table, stage_table_fields)
