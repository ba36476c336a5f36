"""What a demographer's life table has beside lx: time lived, a death rate, and births as a rate."""

import re
import shlex
from dataclasses import replace
from itertools import accumulate
from operator import mul

import numpy as np

from ...core.arrays import Array, ratio
from ...core.matrix.age_table import time_lived
from ...core.report.notes import Note, note, warning
from ...core.tables.conditions import plain
from ...core.tables.headers import columns_for, spellings
from ..formats.grid import NUMBER
from ..formats.numerals import is_number
from .records import Records

_ALIKE = 0.1
# Printed tables are rounded, so Lx may miss its bounds by this share.
_ROUNDING = 0.02
# Columns that a table works out from lx, and that could not be fertility.
_WORKED_OUT = ("tx", "ex", "e", "kx", "k", "lx", "loglx", "lnlx", "log10lx", "lognx", "logax", "n")


def widths_of(ages: list[float]) -> Array:
    return np.pad(np.diff(ages), (0, 1), mode="edge") if len(ages) > 1 else np.ones(1)


def numbers_in(records: Records, column: int | None) -> Array | None:
    """The column, with NaN for a last cell that is no number. None unless all the others are."""
    cells = [] if column is None else records.cells(column)
    if column is None or not all(map(is_number, cells[:-1])):
        return None
    head = replace(records, rows=records.rows[:-1]).numbers(column)
    last = records.rate(records.rows[-1], column) if is_number(cells[-1]) else np.nan
    return np.array([*head, last], dtype=float)


def with_role(records: Records, role: str, column: int | None) -> Records:
    """No other role can then take that column."""
    return records if column is None else replace(records, chosen={**records.chosen, role: column})


def with_ax_settled(records: Records, ages: list[float]) -> Records:
    """Ecology texts use ax for the number alive. It is time lived only where another column gives
    survival, and it lies within the width of each closed class without falling from 1."""
    column = records.role("ax")
    if column is None or "ax" in records.chosen:
        return records
    settled, ax = with_role(records, "ax", column), numbers_in(records, column)
    has_other = any(settled.role(r) is not None for r in ("lx", "alive", "mortality", "death_rate"))
    if ax is None or not has_other or ((ax < 0) | (ax > widths_of(ages)))[:-1].any():
        return records
    return records if ax[0] == 1 and (np.diff(ax) <= 0).all() and ax[-1] < 1 else settled


def lx_from_death_rates(records: Records, column: int, ages: list[float]) -> list[float]:
    """qx = n·m / (1 + (n - ax)·m), and at most 1."""
    rates, widths = (
        np.array(replace(records, rows=records.rows[:-1]).numbers(column)),
        np.diff(ages),
    )
    ax = numbers_in(records, records.chosen.get("ax"))
    dying = widths * rates / (1 + (widths / 2 if ax is None else widths - ax[:-1]) * rates)
    return [1, *accumulate((1 - dying.clip(0, 1)).tolist(), mul)]


def lived_column(records: Records) -> int | None:
    """Lx is time lived only beside another column that gives lx."""
    others = [j for j in columns_for("lx", records.header) if j != records.role("lx")]
    capital = next((j for j in others if "L" in records.header[j]), None)
    return records.role("lived") if records.role("lived") is not None else capital


def own_ax(records: Records, ages: list[float], lx: Array, notes: list[Note]) -> Array | None:
    """The time lived in each class by those who die in it, from the file's ax or else its Lx. None
    where the file has neither, or they only repeat the rule that deaths fall in the middle."""
    widths, later = widths_of(ages), np.append(lx[1:], 0)
    if (ax := numbers_in(records, records.chosen.get("ax"))) is not None:
        is_wide = widths[:-1] > 2
        are_shares = is_wide.sum() > 2 and (ax[:-1][is_wide] <= 1).all()
        text = "The time lived in each class comes from the file's ax"
        notes.append(
            note("time-lived", text + (", as a share of its width." if are_shares else "."))
        )
        ax = ax * widths if are_shares else ax
        return np.where(np.isnan(ax), widths / 2, ax)
    column = lived_column(records)
    if column is None or (given := numbers_in(records, column)) is None:
        return None
    radix = (numbers_in(records, records.role(role)) for role in ("lx", "alive"))
    for scale in (1, *(one[0] for one in radix if one is not None and one[0])):
        for lived in (given / scale, given / scale * widths):
            slack = _ROUNDING * widths * lx + 1e-3 * widths
            if ((lived < widths * later - slack) | (lived > widths * lx + slack))[:-1].any():
                continue
            usual = time_lived(lx, later, widths, None)
            if not (np.abs(lived - usual) > 0.0051 * widths * np.maximum(lx, 0.1)).any():
                return None
            text = f"The time lived in each class comes from the file's {records.header[column]}."
            notes.append(note("time-lived", text))
            ax = ratio(lived - widths * later, lx - later)
            return np.where(np.isnan(ax), widths / 2, ax)
    text = (
        f"{records.header[column]} was not used, because it is not the time lived in each class: "
        "that lies between the survivors at its start and at its end. Lx was worked out from lx."
    )
    notes.append(warning("time-lived", text))
    return None


def death_rate_column(
    records: Records, ages: list[float], lx: Array, ax: Array | None, notes: list[Note]
) -> int | None:
    """A demographer's mx is told from an ecologist's by being within a tenth of dx/Lx at most
    ages."""
    if (column := records.role("death_rate")) is not None:
        notes.append(note("death-rate", f"{records.header[column]} is the death rate."))
        return column
    later = np.append(lx[1:], 0)
    expected = ratio(lx - later, time_lived(lx, later, widths_of(ages), ax))
    for column in columns_for("mx", records.header):
        rates = numbers_in(records, column)
        is_symbol = "mx" in spellings(records.header[column])
        if rates is None or not is_symbol or column in records.chosen.values():
            continue
        if ((rates == 0) & (expected > 0.01)).any():  # Where some die, no death rate is 0.
            continue
        is_telling = (rates > 0) | (expected > 0)
        if 2 * (np.abs(rates - expected) <= _ALIKE * expected)[is_telling].sum() > is_telling.sum():
            name = records.header[column]
            text = (
                f"{name} was read as the death rate, since it equals dx/Lx. If it is fertility, "
                f"give --column {shlex.quote(f'mx={name}')}."
            )
            notes.append(note("death-rate", text))
            return column
    return None


def unexplained_columns(records: Records, used: set[int | None]) -> list[str]:
    """The columns of numbers that are no part of a life table without fertility."""
    roles = (
        *("lx", "alive", "survival", "mortality", "deaths"),
        "ax",
        "lived",
        "death_rate",
        "count",
    )
    known = {j for role in roles for j in columns_for(role, records.header)} | used
    return [
        name
        for j, name in enumerate(records.header)
        if j not in known
        and records.share(j, NUMBER) > 0.5
        and not any(word in _WORKED_OUT for word in spellings(name))
        and not re.search(r"qx$|mortality|dying|deaths", name, re.I)
        and len(set(records.cells(j))) > 1
        and plain(name) != "column1"
    ]
