"""The sizes, fates and offspring of individuals, from the rows of a census."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import located, quoted
from ...fields import Spec, text_field
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import DEAD, UNBORN, Events, Faulty
from ...tables.census.states import amounts, lines
from ...tables.cleaning import level_numbers, levels_of, numbers
from ...tables.conditions import column_named
from ...tables.headers import KERNEL_ROLES, columns_for
from ...tables.inspection import Finding

_NO_COLUMN = "none"
_YES, _NO = ("1", "yes", "y", "true", "t", "alive"), ("0", "no", "n", "false", "f", "dead")
_HEADERS = {
    "size": "size logsize z z0 size0 sizet height diameter dbh mass weight length area volume",
    "survival": "survival surv survived alive",
    "breeding": "breeding repro repr reproduction reproductive flowering flowered flower fec0 bred",
    "offspring": "flowern nflowers fec fec1 nseeds seedn fruitn nfruits",
}


class Individuals(NamedTuple):
    """An item for each transition and each recruit; NaN where it is not known."""

    size: Array
    size_next: Array
    survival: Array
    breeding: Array
    offspring: Array
    is_recruit: Array

    def taking(self, kept: Array) -> "Individuals":
        return Individuals(*(column[kept] for column in self))


def columns_in(spec: Spec, headers: Sequence[str]) -> dict[str, str]:
    """The column of each role, as the fields say or else by its header; empty for none."""
    found = {}
    for role in KERNEL_ROLES:
        if (name := text_field(spec, f"{role}_column")) and (name != _NO_COLUMN or name in headers):
            with located(f"{role}_column"):
                found[role] = column_named(name, list(headers))
        elif name:
            found[role] = ""
    for role in (role for role in KERNEL_ROLES if role not in found):
        free = {_bare(name): name for name in reversed(headers) if name not in found.values()}
        words, size = _HEADERS.get(role, "").split(), _bare(found.get("size", ""))
        if role == "size_next" and size:
            stem = size.removesuffix("0").removesuffix("t")
            words = [f"{size}next", f"next{size}", f"{stem}t1", f"{stem}1"]
        elif role == "offspring":
            words += [
                _bare(headers[j])
                for own in ("offspring", "crop")
                for j in columns_for(own, headers)
            ]
        found[role] = next((free[word] for word in words if word in free), "")
    return {role: found[role] for role in KERNEL_ROLES}


def _bare(header: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", header).casefold()


def individuals_of(
    frame: pd.DataFrame, events: Events, columns: Mapping[str, str], dead: Sequence[str]
) -> tuple[Individuals, list[Note]]:
    """Without a column of survival, one with no next size has died."""
    (first, second), is_recruit, notes = events.rows.T, events.stage == UNBORN, []
    size = np.where(events.stage == 0, _sizes(frame, columns["size"])[first], np.nan)
    later = _sizes(frame, columns["size_next"] or columns["size"])[second]
    size_next, survival = np.where(events.fate == 0, later, np.nan), 1.0 * (events.fate != DEAD)
    if columns["survival"] and columns["size_next"]:
        survival = _flags(frame, columns["survival"])[first]
        if (risen := (survival == 0) & ~np.isnan(size_next) & ~is_recruit).any():
            raise Faulty(
                f"{columns['survival']} says dead, but there is a next size, in "
                f"{lines(frame, first[risen])}. Correct one of them.",
                Finding(columns["survival"], first[risen], "dead, but with a next size"),
            )
    counts = (
        np.append(numbers(frame, columns["offspring"]), np.nan)[first]
        if columns["offspring"]
        else None
    )
    if columns["offspring"]:
        amounts(frame, columns["offspring"], 0)
    if columns["breeding"]:
        breeding = _flags(frame, columns["breeding"])[first]
    elif counts is not None:
        unknown = (
            np.isnan(counts)
            & (survival == 0)
            & np.isnan(counts[(survival == 0) & ~is_recruit]).all()
        )
        breeding = np.where(unknown, np.nan, counts > 0)
        text = (
            f"Breeders are those with {columns['offspring']} above 0, and a blank counts as none."
        )
        notes.append(note("breeders", text))
    else:
        breeding = np.ones(len(size))
        text = (
            "No column tells who bred, so all sizes share the recruits alike. Name one with "
            "--column breeding=NAME, or offspring=NAME."
        )
        notes.append(warning("breeders", text))
    if counts is not None and (stray := (breeding == 0) & (counts > 0)).any():
        text = f"Offspring of those that did not breed are left out: {lines(frame, first[stray])}."
        notes.append(warning("breeders", text))
    if (size_next == 0).any() and not (size <= 0).any() and "0" not in dead:
        notes.append(
            warning(
                "zero-size",
                "Some next sizes are 0, and count as alive. If they died, give --dead 0.",
            )
        )
    notes += _on_wild_sizes(frame, np.append(size, size_next), np.append(first, second))
    offspring = np.ones(len(size)) if counts is None else counts
    return Individuals(size, size_next, survival, breeding, offspring, is_recruit), notes


def _on_wild_sizes(frame: pd.DataFrame, sizes: Array, rows: Array) -> list[Note]:
    """A slip or a code such as -999 lies further from all the rest than those span."""
    known = np.flatnonzero(~np.isnan(sizes))
    order = known[np.argsort(sizes[known])]
    values, places = np.unique(sizes[order], return_inverse=True)
    if len(values) < 20:
        return []
    few, gaps = 1 + len(values) // 100, np.diff(values)
    span = values[-few - 1] - values[few]
    low, high = (
        np.flatnonzero(side[:few] > 2 * span).max(initial=-1) for side in (gaps, gaps[::-1])
    )
    if not len(wild := order[(places <= low) | (places >= len(values) - 1 - high)]):
        return []
    text = (
        f"A size of {brief(sizes.item(wild[0]))} lies far from all others, in "
        f"{lines(frame, rows[wild])}, and sways the fit. If it is a slip or a code, --recode it."
    )
    return [warning("wild-size", text)]


def _sizes(frame: pd.DataFrame, column: str) -> Array:
    """One longer than the frame, so that the position -1 has no size."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    sizes = np.append(np.append(level_numbers(levels), np.nan)[codes], np.nan)
    if len(endless := np.flatnonzero(np.abs(sizes) > 1e50)):
        raise Faulty(
            f"{column} is not a finite size in {lines(frame, endless)}. Blank it, or correct it."
        )
    return sizes


def _flags(frame: pd.DataFrame, column: str) -> Array:
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    meanings = dict.fromkeys(_YES, 1.0) | dict.fromkeys(_NO, 0.0)
    values = np.array([meanings.get(level.casefold(), -1.0) for level in levels] + [np.nan])[codes]
    if len(strange := np.flatnonzero(values < 0)):
        raise Faulty(
            f"{column} must be 1 or 0, or yes or no, but is {quoted(levels[codes[strange[0]]])} in "
            f"{lines(frame, strange)}. Name another column with --column, or --recode it.",
            Finding(column, strange, "this must be 1 or 0"),
        )
    return np.append(values, np.nan)
