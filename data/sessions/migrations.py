"""The models of an earlier session format, brought up to the present one."""

import re
from typing import Any

from ...core.fields import Fields
from ...core.models.kinds.database.published import published_step


def model_from_format_1(fields: Fields) -> Fields:
    """Format 1 had no warnings, and took COMADRE's AnnualPeriodicity for years per step."""
    fields = dict(fields)
    periodicity = re.search(r"AnnualPeriodicity: ([^;]+)", str(fields.get("description")))
    if periodicity and fields.get("time_unit") == f"{periodicity[1]} years":
        step = published_step(periodicity[1], "")
        fields["step_doubt"] = f"The saved step of {fields['time_unit']} was misread. {step.doubt}"
        fields["time_unit"] = step.text
    notes = fields.get("notes")
    if isinstance(notes, list) and (
        closed := [text for text in notes if _closes_an_open_age(text)]
    ):
        fields["notes"] = [text for text in notes if text not in closed] or None
        fields["warnings"] = [
            f"{text} Open the life table's file again to correct that." for text in closed
        ]
    return fields


def _closes_an_open_age(text: Any) -> bool:
    return bool(
        re.fullmatch(r"Age .+\+ was taken as the last age: nobody lives past it\.", str(text))
    )
