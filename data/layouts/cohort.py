"""Individuals that were followed for life: a row for each female and age, or for each death."""

import math
import shlex
import unicodedata
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.arrays import ratio
from ...core.errors import InputError, listed, located
from ...core.fields import Fields, as_entry, assignment, int_if_whole
from ...core.models.kinds.cohort import UNRECORDED
from ...core.report.durations import StepLength, unit_in, unit_named
from ...core.report.notes import Note, note, warning
from ...core.report.words import brief, counted
from ...core.tables.conditions import column_named, name_list, plain
from ..formats.grid import GAP, NUMBER, WORD, Row
from ..formats.numerals import is_missing
from ..source_options import Changes
from .block import Block
from .layout import Clue, Found, Layout
from .preparing import prepared
from .records import Records, counts_up
from .words import is_year

_MOST_CLASSES = 150
_OF_CENSORING = ("status", "censored", "censor", "event", "dead", "died", "fate", "alive")


def _first(records: Records, *roles: str) -> int | None:
    named = (role for role in roles if role in records.chosen)
    return next((j for j in map(records.role, (*named, *roles)) if j is not None), None)


def _named_or(records: Records, name: str | None, otherwise: int | None) -> int | None:
    return records.names.index(column_named(name, records.names)) if name else otherwise


def _columns(records: Records, changes: Changes) -> tuple[int | None, int | None, int | None]:
    """Those of the female, her age and her eggs. Years are dates, and not ages."""
    units = (j for j, name in enumerate(records.header) if unit_named(name) not in (None, "year"))
    age = records.role("age") if records.role("age") is not None else next(units, None)
    return (
        _named_or(
            records,
            changes.id if "," not in (changes.id or "") else None,
            _first(records, "female", "id"),
        ),
        _named_or(records, changes.time_column, age),
        _first(records, "offspring", "mx", "crop"),
    )


def weigh(block: Block) -> list[Clue]:
    records, changes = block.records, block.survey.changes
    if not records or any(records.role(role) is not None for role in ("lx", "size", "fate")):
        return []
    if changes.rate and not records.chosen:
        return []
    try:
        female, age, eggs = _columns(records, changes)
    except InputError:  # Those options are meant for another layout.
        return []
    if (
        female is not None
        and age is not None
        and eggs is not None
        and records.role("stage") is None
    ):
        repeats = 2 * len(set(records.cells(female))) <= len(records.rows)
        are_ages = records.share(age, NUMBER) > 0.9 and not all(map(is_year, records.cells(age)))
        if repeats and are_ages and records.share(eggs, NUMBER) > 0.5:
            return [Clue(16, "it has a row for each female and age, with her eggs")]
    lifespan = records.role("lifespan")
    if lifespan is None or records.share(lifespan, NUMBER) < 0.9:
        return []
    is_of_species = any(plain(name) in ("species", "taxon") for name in records.header)
    is_of_classes = _first(records, "mx", "survival", "duration", "deaths") is not None
    return [] if is_of_species or is_of_classes else [Clue(8, "it has each one's age at death")]


def read(block: Block) -> list[Found]:
    assert block.records
    records, changes, survey = prepared(block), block.survey.changes, block.survey
    survey.applied = replace(
        survey.applied, by=changes.by, id=changes.id, time_column=changes.time_column
    )
    factors = [
        records.names.index(column_named(n, records.names))
        for n in name_list({"by": changes.by or ""}, "by")
    ]
    female, age, eggs = _columns(records, changes)
    if (lifespan := records.role("lifespan")) is not None and None in (female, age, eggs):
        return _lifespans(records, lifespan, factors)
    if female is None or age is None or eggs is None:
        raise InputError(
            "a cohort needs a column for the female, one for her age and one for her eggs. Name "
            "them with --id NAME --column age=NAME --column offspring=NAME."
        )
    factors = factors or _telling_apart(records, female, age)
    lives = {}
    notes = [*records.notes, *records.unused((female, age, eggs, *factors))]
    for name, rows in _grouped(records, factors).items():
        with located(name):
            lives[name] = _eggs_by_age(rows, female, age, eggs, notes)
    ages = sorted({at for group in lives.values() for life in group for at in life})
    width = _common_gap(ages)
    given = dict(assignment(text, "sex_ratio=0.5") for text in changes.set)
    # The model cannot be built without a development time, if its ages start at 0.
    settings = {name: as_entry(given[name]) for name in ("development_time",) if name in given}
    survey.supplied |= settings.keys()
    shared = {
        "kind": "cohort",
        "first_age": int_if_whole(ages[0]),
        "last_age": int_if_whole(ages[-1]) if len(lives) > 1 else None,
        "parameters": UNRECORDED | settings,
        **_step(records.header[age], width, "day"),
    }
    found = []
    for name, group in lives.items():
        own = [*notes, *_on_the_lives(group)]
        lists = [_in_order(life, ages[0], width) for life in group]
        found.append(Found(name, {**shared, "eggs": lists, "notes": own}))
    return found


def _telling_apart(records: Records, female: int, age: int) -> list[int]:
    """Where groups share their females' numbers: the one column that tells the groups apart."""
    keys = list(zip(records.cells(female), records.cells(age), strict=True))
    if len(set(keys)) == len(keys):
        return []
    for j in (j for j in range(len(records.header)) if j not in (female, age)):
        levels = records.cells(j)
        is_label = records.share(j, WORD) > 0.9 or len(set(levels)) <= len(levels) / 20
        if is_label and len(set(zip(keys, levels, strict=True))) == len(keys):
            return [j]
    return []


def _grouped(records: Records, factors: list[int]) -> dict[str, Records]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in records.rows:
        rows["/".join(row.cell(j) or "NA" for j in factors)].append(row)
    return {name: replace(records, rows=tuple(own)) for name, own in rows.items()}


def _eggs_by_age(
    records: Records, female: int, age: int, eggs: int, notes: list[Note]
) -> list[dict[float, float]]:
    """For each female, the eggs at each age at which she was counted alive."""
    lives: dict[str, dict[float, float]] = defaultdict(dict)
    seen: dict[tuple[str, float], int] = {}
    alive = next((j for j, name in enumerate(records.header) if plain(name) == "alive"), None)
    for row in records.rows:
        name = unicodedata.normalize("NFKC", row.cell(female))
        at, cell = records.rate(row, age), row.cell(eggs)
        if not name or row.kinds[female] == GAP:
            raise InputError(f"{records.place(row, female)} is missing. Say which female it is.")
        if (name, at) in seen:
            raise InputError(
                f"lines {seen[name, at]} and {row.line} are both of female {name} at age "
                f"{brief(at)}. If they belong to different groups, name the column with --by."
            )
        seen[name, at] = row.line
        is_gone = not cell or is_missing(cell) or plain(cell) in ("dead", "died", "d", "x")
        count = 0 if is_gone else records.rate(row, eggs)
        if count < 0:
            raise InputError(f"{records.place(row, eggs)}: eggs cannot be negative. Correct it.")
        if alive is not None and row.cell(alive):
            is_gone = plain(row.cell(alive)) in ("0", "no", "n", "false", "dead") and not count
        if not is_gone:
            lives[name][at] = count
    if unseen := sorted({name for name, _ in seen} - lives.keys()):
        text = f"Females with no count at all were left out: {listed(unseen, 6)}."
        notes.append(warning("left-out", text))
    if not lives:
        raise InputError(f"column {records.header[eggs]} has no counts. Fill in the eggs.")
    return list(lives.values())


def _common_gap(ages: list[float]) -> float:
    """The longest step on which all the ages fall."""
    gaps = [round((later - earlier) * 1000) for earlier, later in pairwise(ages)]
    return (math.gcd(*gaps) or 1000) / 1000


def _in_order(life: dict[float, float], first: float, width: float) -> list[float]:
    eggs = [0.0] * (round((max(life) - first) / width) + 1)
    for age, count in life.items():
        eggs[round((age - first) / width)] = count
    return [int_if_whole(one) for one in eggs]


def _on_the_lives(lives: list[dict[float, float]]) -> list[Note]:
    notes, counted_ages = [], sorted({age for life in lives for age in life})
    gaps = sum(
        sum(min(life) < age < max(life) and age not in life for age in counted_ages)
        for life in lives
    )
    if gaps:
        text = (
            f"A female has no count at an age when she was alive, {counted(gaps, 'time')}. Each "
            "was taken as 0 eggs, so R0 may be too low. Fill them in, or write 0."
        )
        notes.append(warning("blank", text))
    if len(lives) > 2 and 2 * sum(max(life) == counted_ages[-1] for life in lives) > len(lives):
        text = (
            f"Most females have a count at the last age, {brief(counted_ages[-1])}, and were taken "
            "to die then. If the study ended first, R0 and life span are too low. If zeros stand "
            "for days after death, leave them blank."
        )
        notes.append(warning("last-age", text))
    return notes


def _step(header: str, width: float, usual_unit: str) -> Fields:
    unit = unit_in(header)
    length = StepLength(width, unit or usual_unit)
    doubt = (
        f"The ages were taken to be {usual_unit}s, so a step is {length.span(1)}. Confirm or "
        f"change it with --time-unit '{length.span(1)}'."
    )
    return {
        "time_unit": length.text,
        "age_width": None if width == 1 else int_if_whole(width),
        "step_doubt": None if unit else doubt,
    }


def _tally_column(records: Records, lifespan: int) -> int | None:
    """The column that says how many died at each age, where a row is not one individual."""
    tally, ages = records.role("frequency"), records.cells(lifespan)
    if tally is not None and not (tally < lifespan and counts_up(records.cells(tally))):
        return tally
    others = [j for j in range(len(records.header)) if j != lifespan and records.share(j, NUMBER)]
    if tally is None and others and counts_up(ages):
        flags = (f"age={records.header[lifespan]}", f"deaths={records.header[others[0]]}")
        raise InputError(
            "each age at death comes once, so a row seems to count many deaths. Name their "
            f"column, as with {' '.join(f'--column {shlex.quote(one)}' for one in flags)}."
        )
    return None


def _lifespans(records: Records, column: int, factors: list[int]) -> list[Found]:
    """A life table for each group. Whole ages are those at the last birthday; others are exact, and
    give the time lived in each class."""
    blank = {
        row.line for row in records.rows if not row.cell(column) or is_missing(row.cell(column))
    }
    known = replace(records, rows=tuple(row for row in records.rows if row.line not in blank))
    every = np.array(known.numbers(column), dtype=float)
    if not len(every) or every.min() < 0:
        raise InputError(f"{records.header[column]} must hold ages at death, 0 or more.")
    tally, tag = _tally_column(known, column), _first(records, "id", "female")
    notes = [*records.notes, *records.unused((column, *factors, tag, tally))]
    if blank:
        text = (
            f"Rows with no age at death were left out: {len(blank):,}. If those are still alive, "
            "life expectancy is too low."
        )
        notes.append(warning("left-out", text))
    for j, name in enumerate(records.header):
        if plain(name) in _OF_CENSORING and len(set(records.cells(j))) > 1:
            text = (
                f"Every row was taken for a death, whatever {name} says. Those that were lost or "
                "still alive make life expectancy too low, since popterm cannot allow for them."
            )
            notes.append(warning("censored", text))
        elif (
            j not in factors
            and records.share(j, WORD) > 0.9
            and 1 < len(set(records.cells(j))) <= min(8, len(every) / 3)
        ):
            text = f"All rows were pooled. For a table of each, give --by {shlex.quote(name)}."
            notes += [] if factors else [note("pooled", text)]
    widths = (step * 10**power for power in range(9) for step in (1, 2, 5))
    width = next((one for one in widths if every.max() / one < _MOST_CLASSES), 1e9)
    step = _step(records.header[column], width, "year")
    step["step_doubt"] = step["step_doubt"] if every.max() > _MOST_CLASSES else None
    found = []
    for name, rows in _grouped(known, factors).items():
        ages = np.array(rows.numbers(column), dtype=float) + 0.5 * (not (every % 1).any())
        classes = (ages // width).astype(int)
        each = np.ones(len(ages)) if tally is None else np.array(rows.numbers(tally, blank=0))
        if each.min() < 0 or not each.any():
            raise InputError(
                f"{records.header[tally or 0]} must hold numbers of deaths, 0 or more."
            )
        deaths = np.bincount(classes, each, minlength=2)
        lived = np.bincount(classes, each * (ages - classes * width), minlength=2)
        ax = np.where(deaths > 0, ratio(lived, deaths), width / 2)
        fields = {"kind": "life-table", "lx": (deaths[::-1].cumsum()[::-1] / each.sum()).tolist()}
        fields |= {} if np.allclose(ax, width / 2) else {"ax": ax.tolist()}
        found.append(Found(name, {**fields, **step, "notes": notes}))
    return found


LAYOUT = Layout("cohort", weigh, read, ("age", "id", "offspring", "mx", "lifespan"))
