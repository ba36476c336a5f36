"""The share alive at each age of a life table, from lx, counts, survival or mortality."""

import shlex
from dataclasses import replace
from itertools import accumulate, pairwise
from operator import mul

from ...core.errors import InputError
from ...core.formulas.parser import as_name
from ...core.report.notes import Note, note, warning
from ...core.report.words import brief
from ...core.tables.conditions import plain
from ...core.tables.headers import columns_for
from ..formats.numerals import is_number
from .demographic import lx_from_death_rates, numbers_in
from .records import Records

ALIVE_ROLES = ("lx", "alive", "survival", "mortality", "deaths", "death_rate")


def survivorship(
    records: Records, ages: list[float], notes: list[Note]
) -> tuple[list[float], bool, int]:
    """lx or counts alive, whether they are counts, and their column. Survival from one age to the
    next is multiplied up."""
    named = ("lx", "count", "survival", "mortality", "deaths", "death_rate")
    by_choice = [role for role in named if role in records.chosen]
    by_header = [role for role in ALIVE_ROLES if records.role(role) is not None]
    by_header.sort(
        key=lambda r: (r in ALIVE_ROLES[4:], r == "mortality" or not records.is_plain(r))
    )
    role = (by_choice or by_header or ["lx"])[0]
    column = records.needed(role, "the survivorship, lx")
    name = records.header[column]
    if role == "death_rate":
        return lx_from_death_rates(records, column, ages), False, column
    if role == "deaths":
        return _from_deaths(records, column, notes), True, column
    if role == "mortality" or (role != "lx" and column == survival_column(records)):
        head = replace(records, rows=records.rows[:-1]).numbers(column)
        for row, value in zip(records.rows, head, strict=False):
            if not 0 <= value <= 1:
                raise InputError(
                    f"{records.place(row, column)}: a chance lies from 0 to 1, but this is "
                    f"{brief(value)}. Correct it, or write a percentage with its sign."
                )
        surviving = [1 - value for value in head] if role == "mortality" else head
        return [1, *accumulate(surviving, mul)], False, column
    values = records.numbers(column)
    other = "mortality" if columns_for("mortality", [name]) else "survival"
    flag = f"--column {shlex.quote(f'{other}={name}')}"
    mend = f"If it is {other} from each age to the next, use {flag}." if max(values) <= 1 else ""
    for row, (before, value) in zip(records.rows[1:], pairwise(values), strict=True):
        if value > before:
            raise InputError(
                f"{records.place(row, column)}: the number alive rises, from {brief(before)} to "
                f"{brief(value)}. {mend or 'Correct it: a life table follows one cohort.'}"
            )
    notes += _on_losses(records, column, values)
    if role == "survival" or (values[0] < 1 and ages[0] == 0):
        text = f"{name} starts at {brief(values[0])} and falls, and was read as lx. {mend}"
        notes.append(warning("survivorship", text.strip()))
    return values, values[0] > 1, column


def _on_losses(records: Records, column: int, alive: list[float]) -> list[Note]:
    """Numbers that fall by more than the deaths have lost individuals in some other way."""
    deaths = numbers_in(records, other := records.role("deaths"))
    if other is None or deaths is None or not 1 < deaths[:-1].sum() < 0.95 * (alive[0] - alive[-1]):
        return []
    names = records.header[column], records.header[other]
    rate = shlex.quote(f"mortality={as_name(names[1])}/{as_name(names[0])}")
    text = (
        f"Life expectancy may be too low, because {names[0]} falls by more than {names[1]}, and "
        "all who went were taken for dead. If some were only lost, add --layout life-table "
        f"--rate {rate}."
    )
    return [warning("losses", text)]


def _from_deaths(records: Records, column: int, notes: list[Note]) -> list[float]:
    deaths = records.numbers(column, blank=0)
    if min(deaths) < 0 or not sum(deaths):
        raise InputError(f"{records.header[column]} must hold numbers of deaths, 0 or more.")
    text = (
        f"The number alive at each age is the sum of {records.header[column]} from there on. That "
        "holds for one whole cohort, or for a population that neither grows nor shrinks."
    )
    at_risk = next((j for j in columns_for("count", records.header) if j != column), None)
    if at_risk is not None:
        rate = f"death_rate={as_name(records.header[column])}/{as_name(records.header[at_risk])}"
        text += (
            f" If they are the deaths among {records.header[at_risk]}, add --layout life-table "
            f"--rate {shlex.quote(rate)}."
        )
    notes.append(note("survivorship", text, warn=at_risk is not None))
    return list(accumulate(reversed(deaths)))[::-1]


def survival_column(records: Records) -> int | None:
    """The column of survival from one age to the next, which may stand under a header of counts."""
    column = records.role("survival")
    if column is not None:
        return None if _is_cumulative(records, column) else column
    if "lx" in records.chosen or records.role("lx") is not None:
        return None
    column = records.role("alive")
    head = [] if column is None else replace(records, rows=records.rows[:-1]).numbers(column)
    return column if head and head[0] < 1 and max(head) <= 1 else None


def _is_cumulative(records: Records, column: int) -> bool:
    """Whether a column that is just called survival starts at 1 or more and falls, as lx does."""
    cells = records.cells(column)
    if "survival" in records.chosen or len(plain(records.header[column])) < 4:
        return False
    if len(cells) < 2 or not all(map(is_number, cells)):
        return False
    values = records.numbers(column)
    return values[0] >= 1 and values == sorted(values, reverse=True) and values[-1] < values[0]
