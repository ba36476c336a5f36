"""Life tables and stage tables."""

from dataclasses import replace
from itertools import accumulate, pairwise
from operator import mul
from typing import Any

from ...core.errors import InputError
from ...core.words import brief
from .grid import Row
from .records import Records


def _needed(records: Records, role: str, what: str) -> int:
    column = records.role(role)
    if column is None:
        raise InputError(f"no column is plainly {what}. Name it with --column {role}=NAME.")
    return column


def is_life_table(records: Records) -> bool:
    alive = any(records.role(role) is not None for role in ("lx", "alive", "survival"))
    named = {"age", "lx", "mx"} & set(records.chosen)
    return bool(named) or (alive and None not in (records.role("age"), records.role("mx")))


def life_table_fields(records: Records) -> dict[str, Any]:
    age = _needed(records, "age", "the age")
    notes = list(records.notes)
    last = records.rows[-1]
    if last.cells[age].endswith("+"):
        cells = tuple(c.rstrip("+ ") if j == age else c for j, c in enumerate(last.cells))
        records = replace(records, rows=(*records.rows[:-1], Row(last.line, cells)))
        notes.append(f"Age {last.cells[age]} was taken as the last age: nobody lives past it.")
    order = sorted(zip(records.numbers(age), records.rows, strict=True))
    records = replace(records, rows=tuple(row for _, row in order))
    ages = [value for value, _ in order]
    step = _age_step(records, age, ages)
    lx, counts = _survivorship(records)
    mx = records.numbers(_needed(records, "mx", "the offspring per individual, mx"), blank=0)
    if any(not cell for cell in records.cells(_needed(records, "mx", ""))):
        notes.append("Blank mx was read as zero.")
    if ages[0] == step:
        lx, mx = [lx[0] if counts else 1, *lx], [0, *mx]
        notes.append(
            f"The table starts at age {brief(step)}, with lx = {brief(lx[1] / (lx[0] or 1))} of "
            "those born."
        )
    while len(lx) > 2 and lx[-1] == 0:
        lx, mx = lx[:-1], mx[:-1]
    fields = {
        "kind": "life-table",
        "lx": [value / lx[0] for value in lx] if lx[0] > 1 else lx,
        "mx": mx,
    }
    if step != 1:
        fields["time_unit"] = f"{brief(step)} years"
        notes.append(
            f"Ages are {brief(step)} apart, so λ is per {brief(step)} years and ages count steps."
        )
    return fields | {"notes": notes}


def _age_step(records: Records, column: int, ages: list[float]) -> float:
    step = ages[1] - ages[0] if len(ages) > 1 else 1
    for row, (before, age) in zip(records.rows[1:], pairwise(ages), strict=True):
        if step == 0 or abs(age - before - step) > 1e-9:
            raise InputError(
                f"{records.place(row, column)}: age {brief(age)} follows {brief(before)}. Give "
                "every age once, evenly spaced."
            )
    if ages[0] not in (0, step):
        raise InputError(f"the ages start at {brief(ages[0])}. Add the rows from age 0 on.")
    return step


def _survivorship(records: Records) -> tuple[list[float], bool]:
    """lx or counts alive, and whether they are counts. Yearly survival is multiplied up."""
    by_choice = [role for role in ("lx", "count", "survival") if role in records.chosen]
    by_header = [role for role in ("lx", "alive", "survival") if records.role(role) is not None]
    role = (by_choice or by_header or ["lx"])[0]
    column = _needed(records, role, "the survivorship, lx")
    head = replace(records, rows=records.rows[:-1]).numbers(column)
    if role == "survival" or (role == "alive" and head and head[0] < 1 and max(head) <= 1):
        return [1, *accumulate(head, mul)], False
    values = records.numbers(column)
    for row, (before, value) in zip(records.rows[1:], pairwise(values), strict=True):
        if value > before:
            raise InputError(
                f"{records.place(row, column)}: the number alive rises, from {brief(before)} to "
                f"{brief(value)}. If this is yearly survival, use --column survival=NAME."
            )
    return values, values[0] > 1


def is_stage_table(records: Records) -> bool:
    roles = (records.role(role) for role in ("survival", "duration", "fertility"))
    return "duration" in records.chosen or None not in roles


def stage_table_fields(records: Records) -> dict[str, Any]:
    survival = _needed(records, "survival", "the yearly survival")
    duration = _needed(records, "duration", "the duration of each stage")
    fertility = _needed(records, "fertility", "the fertility")
    names = records.role("stage")
    if names is None and 0 not in (survival, duration, fertility):
        names = 0
    durations = [
        "inf"
        if cell.lower() in ("inf", "∞")
        else records.grid.number(cell, records.place(row, duration))
        for row, cell in zip(records.rows, records.cells(duration), strict=True)
    ]
    blank = ["Blank fertility was read as zero."] * ("" in records.cells(fertility))
    return {
        "kind": "stages",
        "stages": None if names is None else records.cells(names),
        "survival": records.numbers(survival),
        "duration": durations,
        "fertility": records.numbers(fertility, blank=0),
        "notes": [*records.notes, *blank],
    }
