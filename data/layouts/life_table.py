"""A life table: a row per age, with survivorship and fertility."""

import re
import shlex
from dataclasses import replace
from itertools import pairwise

from ...core.errors import InputError, located
from ...core.fields import Fields, int_if_whole
from ...core.formulas.parser import as_name
from ...core.models.parts.age_labels import age_bounds, class_width
from ...core.report.durations import StepLength, unit_in, unit_named
from ...core.report.notes import Note, note, warning
from ...core.report.words import brief
from ...core.tables.conditions import plain
from ..formats.grid import NUMBER, Row
from ..formats.numerals import is_number
from .block import Block
from .layout import Clue, Found, Layout
from .left_out import left_out, number_cells
from .preparing import prepared, title_of
from .records import Records, counts_up
from .survivorship import ALIVE_ROLES, survival_column, survivorship
from .words import is_start

# Textbooks use these for the offspring of all at an age, as well as for those of each.
_TOTALS = re.compile(
    r"(?-i:F_?\(?x\)?|B_?\(?x\)?)|births|offspring|eggs|crías|hijos|filhotes|descendants|naissances"
    r"|nachkommen|geburten|huevos|ovos|œufs|eier",
    re.I,
)
_OPEN_AGE = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|(?:and|or|&) (?:over|older|more))", re.I)


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if {"age", "lx", "mx", "mortality"} & set(records.chosen):
        return [Clue(20, "its columns were named")]
    age = _age_column(records)
    alive = [role for role in ALIVE_ROLES if records.role(role) is not None]
    offspring = _offspring_role(records)
    if age is None or not alive or records.role(offspring) is None:
        return (
            [Clue(-2, "a column was named")]
            if {"survival", "fertility"} & set(records.chosen)
            else []
        )
    plain = sum(map(records.is_plain, ("age", alive[0], offspring)))
    clues = [Clue(4 + 2 * plain, "its headers name an age, survivors and offspring")]
    ages = next(iter(records.groups(age)[1].values())).cells(age)
    if counts_up(ages):
        clues.append(Clue(2, "its ages count up"))
    elif 2 * len(set(ages)) <= len(ages) and not block.survey.changes.where:
        clues.append(Clue(-14, "its ages repeat"))
    elif not records.is_plain("age") and not any(re.match(r"[01]\b", cell) for cell in ages):
        clues.append(Clue(-8, "its ages do not start at birth"))
    return clues


def _offspring_role(records: Records) -> str:
    return "fertility" if "fertility" in records.chosen else "mx"


def _age_column(records: Records) -> int | None:
    """Beside lx, a header such as `Week` is the age too."""
    if records.role("age") is not None or records.role("lx") is None:
        return records.role("age")
    return next((j for j, name in enumerate(records.header) if unit_named(name)), None)


def read(block: Block) -> list[Found]:
    if not block.records:
        raise InputError("a life table needs a row for each age.")
    records = prepared(block)
    age = _age_column(records)
    age = records.needed("age", "the age") if age is None else age
    naming, groups = records.groups(age)
    found = []
    for name, rows in groups.items():
        with located(name):
            found.append(
                Found(
                    name or title_of(block), _fields(rows, age, naming, block.survey.changes.census)
                )
            )
    return found


def _fields(records: Records, age: int, naming: list[int], census: str | None) -> Fields:
    notes = list(records.notes)
    records, ages, open_age = _by_age(_without_results(records, age, notes), age)
    step = _age_step(records, age, ages)
    lx, counts, alive = survivorship(records, ages[0] == 0, notes)
    offspring = records.needed(_offspring_role(records), "the offspring per individual, mx")
    mx = _offspring(records, offspring, lx, notes)
    notes += _total_notes(records, offspring, alive, counts)
    last_survival = survival_column(records) if open_age else None
    starts = (
        j for j, name in enumerate(records.header) if is_start(name) and any(records.cells(j))
    )
    is_of_ages = any(plain(name) in ("end", "stop", "to") for name in records.header)
    start = next((j for j in starts if j not in (age, alive) and not is_of_ages), None)
    notes += records.unused((age, alive, offspring, last_survival, start, *naming))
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
    if start is not None:
        fields |= _start(records, start, census, ages[0] == 0, len(lx), notes)
    unit = unit_in(records.header[age])
    if (length := StepLength(float(f"{step:.9g}"), unit or "year")) != StepLength():
        fields["time_unit"] = length.text
    if step != 1:
        fields["age_width"] = int_if_whole(length.count)
    if step != 1 and not unit:
        fields["step_doubt"] = (
            f"The ages were taken to be years, so a step is {length}. Confirm or change it with "
            f"--time-unit '{length}' or '{brief(step)} days'."
        )
    return fields | {"notes": notes}


def _start(
    records: Records, column: int, census: str | None, has_age_0: bool, ages: int, notes: list[Note]
) -> Fields:
    """The starting numbers. Without newborns among them, they were counted before breeding."""
    name, numbers = records.header[column], records.numbers(column, blank=0)
    numbers = numbers if has_age_0 else [0, *numbers]
    is_before = census == "pre" or (census is None and not has_age_0)
    text = f"'{name}' gave the starting numbers"
    if is_before:
        text += ", from the second age on, since a count before breeding has no newborns"
    elif not has_age_0:
        text += ", with no newborns"
    is_cut = any(numbers[ages:]) or (is_before and numbers[0] > 0)
    lost = " Those at an age that nobody reaches were left out." if any(numbers[ages:]) else ""
    notes.append(note("start", f"{text}.{lost}", warn=is_cut or not (is_before or has_age_0)))
    return {"initial": numbers[is_before:ages], "census": "pre" if is_before else None}


def _total_notes(records: Records, offspring: int, alive: int, counts: bool) -> list[Note]:
    """A warning where the offspring may be those of all at an age, with the mend if they are."""
    name = records.header[offspring]
    numbers = alive if counts else records.role("alive")
    is_symbol = len(name) < 5 and "x" in name and alive == records.role("lx")
    if not _TOTALS.fullmatch(name) or {"mx", "fertility"} & set(records.chosen):
        return []
    if numbers is None and not is_symbol:
        return []
    share = f"mx={as_name(name)}/{as_name(records.header[alive if numbers is None else numbers])}"
    text = (
        f"{name} was taken as offspring per individual. If it is the total of the age, add --rate "
        f"{shlex.quote(share)}."
    )
    return [warning("total-offspring", text)]


def _without_results(records: Records, age: int, notes: list[Note]) -> Records:
    """Drop last rows that have no age and no survivors, such as R0 under its column."""
    alive = [j for j in map(records.role, ALIVE_ROLES) if j is not None]
    rows = list(records.rows)
    while len(rows) > 2 and not any(rows[-1].kinds[j : j + 1] == NUMBER for j in (age, *alive)):
        if _OPEN_AGE.fullmatch(rows[-1].cell(age)):
            break
        rows.pop()
    notes += left_out(records.grid, number_cells(records.rows[len(rows) :]), "as results")
    return replace(records, rows=tuple(rows))


def _offspring(records: Records, column: int, lx: list[float], notes: list[Note]) -> list[float]:
    """mx, which does not matter at an age that nobody reaches."""
    reached = replace(records, rows=records.rows[: sum(alive > 0 for alive in lx)])
    cells = reached.cells(column)
    if not any(cells):
        raise InputError(
            f"column {records.header[column]} is empty. Fill in mx, the offspring per individual "
            "at each age."
        )
    if not all(cells):
        notes.append(note("blank", "Blank mx was read as zero."))
    return [*reached.numbers(column, blank=0), *[0] * (len(lx) - len(cells))]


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
        cell = "0" if re.fullmatch(r"< ?1", cell) else cell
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
        and re.match(r">[^=]", opened[0].cell(column))
    ):
        ages[-1] += ages[-2] - ages[-3]  # >2, after 2
    return replace(records, rows=tuple(row for _, row in aged)), ages, bool(opened)


def _last_age(
    records: Records, is_open: bool, age: str, lx: list[float], notes: list[Note]
) -> dict[str, float]:
    """The survival of an open last age, as a field. Adds notes on what was guessed or unused."""
    column, deaths, last = survival_column(records), records.role("mortality"), records.rows[-1]
    given = None
    if column is not None and is_number(last.cell(column)):
        given = records.rate(last, column)
    elif deaths is not None and is_number(last.cell(deaths)) and records.rate(last, deaths) <= 1:
        given = float(f"{1 - records.rate(last, deaths):.12g}")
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


LAYOUT = Layout(
    "life-table", weigh, read, ("age", "lx", "mx", "survival", "mortality", "fertility", "count")
)
