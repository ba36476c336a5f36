"""A row per stage, with its survival, duration and fertility."""

from ...core.errors import InputError, located
from ...core.fields import Fields
from ...core.report.durations import unit_in
from ...core.report.notes import note
from .block import Block
from .layout import Clue, Found, Layout
from .preparing import prepared, title_of
from .records import Records
from .words import is_start

_ROLES = ("survival", "duration", "fertility")


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if "duration" in records.chosen:
        return [Clue(24, "its columns were named")]
    if None in map(records.role, (*_ROLES[:2], _offspring_role(records))):
        is_named = {"stage", "survival", "fertility"} & set(records.chosen)
        # Without ages, that is the likelier of the two tables which have those roles.
        weight = 0 if records.role("age") is None else -4
        return [Clue(weight, "a column was named")] if is_named else []
    plain = sum(map(records.is_plain, _ROLES)) + 2 * records.is_plain("duration")
    return [Clue(4 + 2 * plain, "its headers name a survival, a duration and a fertility")]


def _offspring_role(records: Records) -> str:
    return "mx" if "mx" in records.chosen else "fertility"


def read(block: Block) -> list[Found]:
    if not block.records:
        raise InputError("a stage table needs a row for each stage.")
    records = prepared(block)
    stages = records.role("stage")
    naming, groups = ([], {"": records}) if stages is None else records.groups(stages)
    found = []
    for name, rows in groups.items():
        with located(name):
            found.append(Found(name or title_of(block), _fields(rows, naming)))
    return found


def _fields(records: Records, naming: list[int]) -> Fields:
    survival = records.needed("survival", "the yearly survival")
    duration = records.needed("duration", "the duration of each stage")
    fertility = records.needed(_offspring_role(records), "the fertility")
    names = records.role("stage")
    if names is None and 0 not in (survival, duration, fertility):
        names = 0
    start = next((j for j, name in enumerate(records.header) if is_start(name)), None)
    durations = [
        "inf"
        if cell.lower() in ("inf", "∞")
        else records.grid.number(cell, records.place(row, duration))
        for row, cell in zip(records.rows, records.cells(duration), strict=True)
    ]
    notes = [
        *records.notes,
        *records.unused((survival, duration, fertility, names, start, *naming)),
    ]
    if not any(records.cells(fertility)):
        raise InputError(f"column {records.header[fertility]} is empty. Fill in the fertility.")
    if not all(records.cells(fertility)):
        notes.append(note("blank", "Blank fertility was read as zero."))
    return {
        **_stage_step(records.header[duration], records.header[survival]),
        "kind": "stages",
        "stages": None if names is None else records.cells(names),
        "survival": records.numbers(survival),
        "duration": durations,
        "fertility": records.numbers(fertility, blank=0),
        "initial": None if start is None else records.numbers(start, blank=0),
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


LAYOUT = Layout("stage-table", weigh, read, (*_ROLES, "stage", "mx"))
