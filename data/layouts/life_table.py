"""A life table: a row per age, with survivorship and fertility."""

import re
import shlex
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.building import build_model
from ...core.errors import InputError, listed, located
from ...core.fields import Fields, int_if_whole
from ...core.formulas.parser import as_name
from ...core.models.parts.age_labels import age_bounds, class_width
from ...core.models.parts.age_rows import even_rows
from ...core.report.durations import StepLength, unit_in, unit_named
from ...core.report.notes import Note, note, warning
from ...core.report.words import brief, percent
from ...core.tables.conditions import plain
from ..formats.grid import NUMBER, Row
from ..formats.numerals import is_number, readings
from . import demographic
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
_OF_THE_ROWS = ("lx", "mx", "ax", "breeding", "ages", "age_width", "open_age")
_OPEN_AGE = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|(?:and|or|&) (?:over|older|more))", re.I)


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if {"age", "lx", "mx", "mortality", "deaths", "death_rate", "asfr"} & set(records.chosen):
        return [Clue(20, "its columns were named")]
    age = _age_column(records)
    alive = [role for role in ALIVE_ROLES if records.role(role) is not None]
    offspring = _offspring_role(records)
    if (
        age is not None
        and alive
        and records.role(offspring) is None
        and _is_a_cohort(records, age, alive[0])
    ):
        return [Clue(7, "its headers name an age and survivors")]
    if age is None or not alive or records.role(offspring) is None:
        return (
            [Clue(-2, "a column was named")]
            if {"survival", "fertility"} & set(records.chosen)
            else []
        )
    plain = sum(map(records.is_plain, ("age", alive[0], offspring)))
    clues = [Clue(4 + 2 * plain, "its headers name an age, survivors and offspring")]
    ages = next(iter(records.groups(age)[1].values())).cells(age)
    is_named = records.is_plain("age") or (alive[0] == "lx" and records.is_plain(offspring))
    if counts_up(ages):
        clues.append(Clue(2, "its ages count up"))
    elif 2 * len(set(ages)) <= len(ages) and not block.survey.changes.where:
        clues.append(Clue(-14, "its ages repeat"))
    elif not (is_named or any(re.match(r"[01]\b", cell) for cell in ages)):
        clues.append(Clue(-8, "its ages do not start at birth"))
    return clues


def _is_a_cohort(records: Records, age: int, alive: str) -> bool:
    """For a table with no fertility: whether each age comes once, and numbers alive only fall."""
    rows = next(iter(records.groups(age)[1].values()))
    ages, column = (
        [_bounds(cell)[:1] for cell in rows.cells(age) if _bounds(cell)],
        records.role(alive),
    )
    if column is None or len(set(ages)) < max(3, len(ages)) or rows.share(column, NUMBER) < 0.5:
        return False
    if alive != "alive":
        return records.is_plain("age") or records.is_plain(alive) or age == records.role("lifespan")
    cells = sorted(zip(map(_bounds, rows.cells(age)), rows.cells(column), strict=True))
    counts = [
        max(filter(None, readings(cell)), default=0) for at, cell in cells if at and is_number(cell)
    ]
    is_named = records.is_plain("age") or records.is_plain(alive)
    return is_named and (records.is_plain(alive) or counts == sorted(counts, reverse=True))


def _bounds(cell: str) -> tuple[float, ...]:
    return (0,) if cell.startswith("<") else age_bounds(cell)


def _offspring_role(records: Records) -> str:
    if "fertility" in records.chosen:
        return "fertility"
    return "asfr" if "mx" not in records.chosen and records.role("asfr") is not None else "mx"


def _age_column(records: Records) -> int | None:
    """Beside lx, a header such as `Week` is the age too, and so is `age at death` beside deaths."""
    if records.role("age") is None and records.role("deaths") is not None:
        return records.role("lifespan")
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
    _require_ages(records, age, ages)
    records = demographic.with_ax_settled(records, ages)
    lx, counts, alive = survivorship(records, ages, notes)
    shares = np.array(lx) / (lx[0] or 1)
    ax = demographic.own_ax(records, ages, shares, notes)
    death_rate = demographic.death_rate_column(records, ages, shares, ax, notes)
    records = demographic.with_role(records, "death_rate", death_rate)
    offspring, mx = _fertility(records, lx, notes)
    is_flow = mx is not None and (death_rate is not None or _offspring_role(records) == "asfr")
    if offspring is not None and not is_flow:
        notes += _total_notes(records, offspring, alive, counts)
    rates = demographic.numbers_in(records, death_rate)
    halves = demographic.widths_of(ages) / 2
    if open_age and (ax is None or ax[-1] == halves[-1]) and rates is not None and rates[-1] > 0:
        ax = np.append((halves if ax is None else ax)[:-1], 1 / rates[-1])
    # Where the file says how long the last class lives, it needs no survival.
    is_told = is_flow or (mx is None and ax is not None)
    last_survival = survival_column(records) if open_age else None
    start = None if mx is None else _start_column(records, (age, alive))
    used = {age, alive, offspring, last_survival, start, *naming, *records.chosen.values()}
    notes += _unused(
        records, used | {demographic.lived_column(records)}, has_fertility=mx is not None
    )
    has_age_0, last = ages[0] == 0, brief(ages[-1])
    if not has_age_0:
        lx, mx = [lx[0] if counts else 1, *lx], mx and [0, *mx]
        ax, ages = None if ax is None else np.append(ages[0] / 2, ax), [0, *ages]
        notes.append(_on_the_first_age(ages[1], lx[1] / (lx[0] or 1), has_fertility=bool(mx)))
    last_age, width = {"open_age": open_age or None}, demographic.widths_of(ages)[-1]
    if open_age and not is_told and ax is not None and ax[-1] not in (0, width / 2):
        # At a constant death rate, this survival gives the life that the file says is left.
        staying = float(np.exp(-width / ax[-1]))
        last_age, ax[-1] = {"final_survival": staying}, ax[-1] - width * staying / (1 - staying)
    elif not is_told:
        last_age = _last_age(records, open_age, last, lx, notes)
    tells_deaths = any(records.role(role) is not None for role in ALIVE_ROLES[3:])
    if mx is None and not (open_age or tells_deaths) and ax is None:
        notes += _on_a_cut_off_table(lx, last)
    kept = max(2, sum(one > 0 for one in lx))
    fields = {
        "kind": "life-table",
        "lx": [value / lx[0] for value in lx[:kept]] if lx[0] > 1 else lx[:kept],
        "mx": mx and mx[:kept],
        "ax": None if ax is None else ax[:kept].tolist(),
        "breeding": "flow" if is_flow else None,
        **(last_age if kept >= len(lx) else {}),
    }
    if kept < len(ages) and not np.allclose(np.diff(ages[: kept + 1], 2), 0):
        # The age by which all are dead gives the last class its width.
        fields |= {key: [*one, 0] for key in ("lx", "mx", "ax") if (one := fields[key])}
    fields |= _timing(fields, ages[: len(fields["lx"])], unit_in(records.header[age]), notes)
    if is_flow:
        notes += _on_births_as_a_rate(records.header[offspring or 0], fields)
    elif mx and ax is not None and fields.get("age_width", 1) > 1:
        name = records.header[offspring or 0]
        text = (
            f"{name} was taken as all the offspring of a class. If it is a rate per unit of age, "
            f"give --column {shlex.quote(f'asfr={name}')}."
        )
        notes.append(warning("fertility-rate", text))
    if start is not None and "ages" not in fields:
        fields |= _start(records, start, census, has_age_0, len(fields["lx"]), notes)
    return {key: one for key, one in fields.items() if one is not None} | {"notes": notes}


def _fertility(
    records: Records, lx: list[float], notes: list[Note]
) -> tuple[int | None, list[float] | None]:
    """Its column and its numbers, if the table has any."""
    role = _offspring_role(records)
    if records.role(role) is None:
        return None, None
    column = records.needed(role, "the offspring per individual, mx")
    return column, _offspring(records, column, lx, notes)


def _start_column(records: Records, taken: tuple[int, ...]) -> int | None:
    if any(plain(name) in ("end", "stop", "to") for name in records.header):
        return None  # Then "start" is where a class of age starts.
    starts = (j for j, name in enumerate(records.header) if is_start(name) and j not in taken)
    return next((j for j in starts if any(records.cells(j))), None)


def _unused(records: Records, used: set[int | None], *, has_fertility: bool) -> list[Note]:
    names = [] if has_fertility else demographic.unexplained_columns(records, used)
    if not names:
        return records.unused(used)
    text = (
        f"The table was read without fertility, and {listed(names, 4)} was not used. If that is "
        f"the offspring per individual, give --column {shlex.quote(f'mx={names[0]}')}."
    )
    return [warning("no-fertility", text)]


def _on_the_first_age(age: float, reaching: float, *, has_fertility: bool) -> Note:
    text = f"The table starts at age {brief(age)}, with lx = {brief(reaching)} of those born."
    if reaching == 1 and has_fertility:
        text += " Unless mx counts the young who reach that age, add a row for age 0."
    elif reaching == 1:
        text += (
            f" So e₀ takes it that nobody dies before then. Go by ex at age {brief(age)}; or, if "
            "the first row is the first class of life, number the ages from 0."
        )
    return note("first-age", text, warn=reaching == 1)


def _on_a_cut_off_table(lx: list[float], last_age: str) -> list[Note]:
    text = (
        f"Life expectancy is too low if the study ended early: {percent(lx[-1] / (lx[0] or 1))} "
        f"are alive at the last age, {last_age}, and all were taken to die in that class. If they "
        f"live on, write that age as {last_age}+."
    )
    return [warning("last-age", text)] if 3 * lx[-1] > lx[0] else []


def _timing(fields: Fields, ages: list[float], unit: str | None, notes: list[Note]) -> Fields:
    """The ages and the step. That is the width of a class, or one unit of age where the classes
    are uneven and cannot be joined."""
    widths, timing = demographic.widths_of(ages), {}
    step, mx = float(widths.max()), fields["mx"]
    if np.ptp(widths) > 1e-9:
        timing["ages"], is_flow = [int_if_whole(one) for one in ages], bool(fields["breeding"])
        if not mx or even_rows(np.array(ages), np.array(mx) > 0, is_flow=is_flow) is None:
            step = 1
            text = (
                "The ages are uneven, and each mx was counted once, at the age of its row. If a "
                "row is missing, add it. If mx is a rate per unit of age, give --column asfr=NAME."
            )
            is_doubted = mx and not is_flow and np.ptp(widths[1:]) > 1e-9
            notes += [warning("uneven-ages", text)] if is_doubted else []
    if (length := StepLength(float(f"{step:.9g}"), unit or "year")) != StepLength():
        timing["time_unit"] = length.text
    if step != 1:
        timing["age_width"] = int_if_whole(length.count)
    if step != 1 and not unit and not fields["breeding"]:
        timing["step_doubt"] = (
            f"The ages were taken to be years, so a step is {length}. Confirm or change it with "
            f"--time-unit '{length}' or '{brief(step)} days'."
        )
    return timing


def _on_births_as_a_rate(name: str, fields: Fields) -> list[Note]:
    """A warning where counting sons too would turn a decline into growth."""
    table = build_model({key: fields.get(key) for key in (*_OF_THE_ROWS, "kind")}).age_table
    r0 = table.lifetime["R0"] if table else 0
    text = (
        f"{name} was read as daughters per female and unit of age, so R0 = Σ Lx × {name}. If it "
        f"counts sons too, add --rate {shlex.quote(f'asfr={as_name(name)}/2')}."
    )
    if table and r0 > 100 and table.ages[-1] >= 45:
        text = (
            f"{name} was read as daughters per female and unit of age, which makes R0 "
            f"{brief(r0)}. If it is births of both sexes per 1,000, add --rate "
            f"{shlex.quote(f'asfr={as_name(name)}/2000')}."
        )
        return [warning("fertility-rate", text)]
    return [note("fertility-rate", text, warn=1 < r0 <= 2)]


def _start(
    records: Records, column: int, census: str | None, has_age_0: bool, ages: int, notes: list[Note]
) -> Fields:
    """The starting numbers. Without newborns among them, they were counted before breeding."""
    name, numbers = records.header[column], records.numbers(column, blank=0)
    numbers = numbers if has_age_0 else [0, *numbers]
    is_before = census == "pre" or (census is None and not has_age_0)
    text = f"'{name}' gave the starting numbers"
    if is_before and has_age_0:
        text += ", from the second age on, since a count before breeding has no newborns"
    elif not (has_age_0 or is_before):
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
    if (ranged and class_width(cells)) or _are_uneven_ranges(cells):
        ages = [_bounds(cell)[0] for cell in cells]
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


def _are_uneven_ranges(cells: list[str]) -> bool:
    """Such as 0, 1-4, 5-9 and 10+, where each class starts as the one before ends."""
    bounds = list(map(_bounds, cells))
    is_range = [bool(re.fullmatch(r"[\d.]+ ?(-|–|to) ?[\d.]+", cell)) for cell in cells]
    adjoin = all(a and b and 0 <= b[0] - a[-1] <= 1 for a, b in pairwise(bounds))
    return any(is_range) and adjoin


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
    if given == 0 and column is None:
        text = (
            f"Life expectancy may be too low, because a qx of 1 at the open age {age}+ does not "
            "say how long that class lives. All were taken to die within one more class. Add a "
            "column ax or nMx, or give --set final_survival=VALUE."
        )
        notes.append(warning("guessed-survival", text))
    if given is None:
        given = float(f"{lx[-1] / lx[-2]:.12g}") if len(lx) > 1 and lx[-2] else 0
        text = (
            f"The file gives no survival for the open age {age}+, so that of the age before, "
            f"{brief(given)}, was read in. --set final_survival=VALUE changes it."
        )
        notes.append(warning("guessed-survival", text))
    return {"final_survival": given}


def _require_ages(records: Records, column: int, ages: list[float]) -> None:
    """A late start needs an lx that says how many of those born get that far."""
    lx = demographic.numbers_in(records, records.role("lx"))
    has_losses_before = lx is not None and lx[0] < 1
    for row, (before, age) in zip(records.rows[1:], pairwise(ages), strict=True):
        if age <= before:
            raise InputError(
                f"{records.place(row, column)}: age {brief(age)} follows {brief(before)}. Give "
                "every age once."
            )
    if ages[0] < 0 or (ages[0] > demographic.widths_of(ages)[0] + 1e-9 and not has_losses_before):
        raise InputError(f"the ages start at {brief(ages[0])}. Add the rows from age 0 on.")


_ROLES = ("age", "lx", "mx", "survival", "mortality", "fertility", "count", "deaths")
LAYOUT = Layout("life-table", weigh, read, (*_ROLES, "ax", "lived", "death_rate", "asfr"))
