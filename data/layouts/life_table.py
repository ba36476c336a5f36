"""A life table: a row per age, with survivorship and fertility."""

import re
from dataclasses import replace
from itertools import accumulate, pairwise
from operator import mul
from typing import Any

from ...core.errors import InputError
from ...core.fields import int_if_whole
from ...core.models.bases.age_labels import age_bounds, class_width
from ...core.report.durations import StepLength, unit_in, unit_named
from ...core.report.notes import Note, note, warning
from ...core.report.words import brief
from ..formats.grid import Row
from ..formats.numerals import is_number
from ..source_options import Reading
from .layout import Layout
from .records import Records

_OPEN_AGE = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|(?:and|or|&) (?:over|older|more))", re.I)


def is_life_table(records: Records) -> bool:
    alive = any(records.role(role) is not None for role in ("lx", "alive", "survival"))
    named = {"age", "lx", "mx"} & set(records.chosen)
    return bool(named) or (alive and None not in (_age_column(records), records.role("mx")))


def _age_column(records: Records) -> int | None:
    """Beside lx, a header such as `Week` is the age too."""
    if records.role("age") is not None or records.role("lx") is None:
        return records.role("age")
    return next((j for j, name in enumerate(records.header) if unit_named(name)), None)


def life_table_fields(records: Records, reading: Reading) -> dict[str, Any]:
    age = _age_column(records)
    age = records.needed("age", "the age") if age is None else age
    records, ages, open_age = _by_age(records, age)
    step = _age_step(records, age, ages)
    notes = list(records.notes)
    lx, counts = _survivorship(records)
    offspring = records.needed("mx", "the offspring per individual, mx")
    mx = records.numbers(offspring, blank=0)
    if not all(records.cells(offspring)):
        notes.append(note("blank", "Blank mx was read as zero."))
    if ages[0] == step:
        lx, mx = [lx[0] if counts else 1, *lx], [0, *mx]
        reaching = lx[1] / (lx[0] or 1)
        text = f"The table starts at age {brief(step)}, with lx = {brief(reaching)} of those born."
        if reaching == 1:
            text += " Unless mx counts the young who reach that age, add a row for age 0."
        notes.append(note("first-age", text, warn=reaching == 1))
    last_age = _last_age(records, open_age, brief(ages[-1]), lx, notes)
    while len(lx) > 2 and lx[-1] == 0:
        lx, mx, last_age = lx[:-1], mx[:-1], {}
    fields = {
        "kind": "life-table",
        "lx": [value / lx[0] for value in lx] if lx[0] > 1 else lx,
        "mx": mx,
        **last_age,
    }
    unit = unit_in(records.header[age])
    if (length := StepLength(float(f"{step:.9g}"), unit or "year")) != StepLength():
        fields["time_unit"] = length.text
    if step != 1:
        fields["age_width"] = int_if_whole(length.count)
    if step != 1 and not unit:
        fields["step_doubt"] = (
            f"The ages were taken to be years, so a step is {length}. Confirm or change it with "
            f"--time-unit '{length}' or '{brief(step)} days' (Y in the Model pane)."
        )
    return fields | {"notes": notes}


def _by_age(records: Records, column: int) -> tuple[Records, list[float], bool]:
    """The rows in order of age, their ages, and whether the last is open, as 3+ or >=3 is.

    A class written 5-9 has the age at which it starts.
    """
    cells = records.cells(column)
    ranged = all(len(age_bounds(cell)) == 2 and not is_number(cell) for cell in cells[:-1])
    if ranged and class_width(cells):
        ages = [age_bounds(cell)[0] for cell in cells]
        return records, ages, bool(_OPEN_AGE.fullmatch(cells[-1]))
    aged: list[tuple[float, Row]] = []
    opened: list[Row] = []
    for row, cell in zip(records.rows, cells, strict=True):
        match = _OPEN_AGE.fullmatch(cell)
        age = records.grid.number(
            match[1] or match[2] if match else cell, records.place(row, column)
        )
        aged.append((age, row))
        if match:
            opened.append(row)
    aged.sort()
    for row in opened:
        if row is not aged[-1][1]:
            raise InputError(f"{records.place(row, column)}: only the last age can be open.")
    ages = [age for age, _ in aged]
    if (
        opened
        and len(ages) > 2
        and ages[-1] == ages[-2]
        and re.match(r">[^=]", opened[0].cells[column])
    ):
        ages[-1] += ages[-2] - ages[-3]  # >2, after 2
    return replace(records, rows=tuple(row for _, row in aged)), ages, bool(opened)


def _last_age(
    records: Records, is_open: bool, age: str, lx: list[float], notes: list[Note]
) -> dict[str, float]:
    """The survival of an open last age, as a field. Adds notes on what was guessed or unused."""
    column, last = _survival_column(records), records.rows[-1]
    given = None
    if column is not None and is_number(last.cells[column]):
        given = records.grid.number(last.cells[column], records.place(last, column))
    if not is_open:
        if given and lx[-1]:
            text = (
                f"The survival of {brief(given)} at the last age, {age}, is not used: nobody lives "
                f"past it. If its survivors stay in that class, write the age as {age}+."
            )
            notes.append(warning("unused-survival", text))
        return {}
    if given is None:
        given = float(f"{lx[-1] / lx[-2]:.12g}") if len(lx) > 1 and lx[-2] else 0
        text = (
            f"The file gives no survival for the open age {age}+, so that of the age before, "
            f"{brief(given)}, was read in. --set final_survival=VALUE changes it."
        )
        notes.append(warning("guessed-survival", text))
    return {"final_survival": given}


def _survival_column(records: Records) -> int | None:
    """The column of survival from one age to the next, which may stand under a header of counts."""
    column = records.role("survival")
    if column is not None or "lx" in records.chosen or records.role("lx") is not None:
        return column
    column = records.role("alive")
    head = [] if column is None else replace(records, rows=records.rows[:-1]).numbers(column)
    return column if head and head[0] < 1 and max(head) <= 1 else None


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
    column = records.needed(role, "the survivorship, lx")
    head = replace(records, rows=records.rows[:-1]).numbers(column)
    if role == "survival" or (role == "alive" and column == _survival_column(records)):
        return [1, *accumulate(head, mul)], False
    values = records.numbers(column)
    for row, (before, value) in zip(records.rows[1:], pairwise(values), strict=True):
        if value > before:
            raise InputError(
                f"{records.place(row, column)}: the number alive rises, from {brief(before)} to "
                f"{brief(value)}. If this is yearly survival, use --column survival=NAME."
            )
    return values, values[0] > 1


LAYOUT = Layout("life-table", is_life_table, life_table_fields)
