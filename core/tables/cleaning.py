"""Raw cells to columns of levels: trimmed, merged by case, recoded and filtered."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, listed, located, quoted, unknown
from ..fields import as_entry
from ..report.notes import Note, note, warning
from ..report.words import counted
from .conditions import MISSING, Condition, column_named, find_level, level_text


class Recode(NamedTuple):
    column: str
    old: str
    new: str

    @classmethod
    def parse(cls, text: str, columns: Sequence[str]) -> "Recode":
        name = next((c for c in columns if text.startswith(f"{c}:")), text.partition(":")[0])
        old, equals, new = text[len(name) + 1 :].rpartition("=")
        if not equals:
            raise InputError("write COLUMN:OLD=NEW, such as Copper:1000=100.")
        return cls(column_named(name, columns), level_text(old), level_text(new))


def rows_named(numbers: Sequence[Any] | Array) -> str:
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers, 6)}"


def cleaned(raw: pd.DataFrame, recodes: Sequence[str]) -> tuple[pd.DataFrame, list[Note]]:
    """Every column as categories of text, and notes on levels that differ only in case."""
    names = list(raw.columns)
    steps = []
    for text in recodes:
        with located(f"recode {text}"):
            steps.append(Recode.parse(text, names))
    notes: list[Note] = []
    columns = {
        name: _column(name, raw[name].to_numpy(), [s for s in steps if s.column == name], notes)
        for name in names
    }
    return pd.DataFrame(columns, index=raw.index), notes


def _column(name: str, cells: Array, recodes: list[Recode], notes: list[Note]) -> pd.Categorical:
    codes, values = pd.factorize(cells)
    written = [level_text(value) for value in values]
    counts: dict[str, int] = {}
    for text, count in zip(written, np.bincount(codes).tolist(), strict=True):
        counts[text] = counts.get(text, 0) + count
    merges = _case_merges(name, counts, {recode.old for recode in recodes}, notes)
    levels = [merges.get(text, text) for text in written]
    for recode in recodes:
        with located(f"recode {name}:{recode.old}={recode.new}"):
            old = find_level(recode.old, [*written, *levels])
            if old is None:
                raise unknown(f"level of {name}", recode.old, levels)
        new = next(
            (level for level in levels if as_entry(level) == as_entry(recode.new)), recode.new
        )
        levels = [new if old in pair else pair[1] for pair in zip(written, levels, strict=True)]
    kept = {level: None for level in levels if level.casefold() not in MISSING}
    place = {level: k for k, level in enumerate(kept)}
    remap = np.array([place.get(level, -1) for level in levels], dtype=int)
    return pd.Categorical.from_codes(remap[codes], pd.Index(list(kept), dtype=object))


def _case_merges(
    name: str, counts: dict[str, int], recoded: set[str], notes: list[Note]
) -> dict[str, str]:
    """A spelling with under a quarter of the rows of another is taken for a slip of it."""
    spellings: dict[str, list[str]] = {}
    for text in counts:
        if text.casefold() not in MISSING:
            spellings.setdefault(text.casefold(), []).append(text)
    merges, apart = {}, []
    for group in (group for group in spellings.values() if len(group) > 1):
        main = max(group, key=counts.__getitem__)
        for other in (text for text in group if text != main and text not in recoded):
            pair = f"{name}: '{other}' ({counts[other]} rows) and '{main}' ({counts[main]})"
            if 4 * counts[other] < counts[main]:
                merges[other] = main
                text = f"{pair} differ only in case, and were merged as '{main}'."
                notes.append(note("case", text))
            else:
                apart.append(pair)
    if apart:
        more = f" So were {counted(len(apart) - 1, 'more such pair')}." * (len(apart) > 1)
        text = (
            f"{apart[0]} differ only in case, but neither is a rare slip, so they were kept apart."
            f"{more} If they are the same, spell them alike."
        )
        notes.append(warning("case", text))
    return merges


def levels_of(column: pd.Series) -> tuple[Array, list[str]]:
    """Each row's code, -1 where it is missing, and the text of each code."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(), list(column.cat.categories)
    codes, values = pd.factorize(column.to_numpy())
    return codes, [level_text(float(value)) for value in values]


def level_numbers(levels: Sequence[str]) -> Array:
    """NaN for a level that is not a number."""
    return np.array([_number(level) for level in levels], dtype=float)


def _number(level: str) -> float:
    try:
        return (
            float(level.removesuffix("%")) / (100 if level.endswith("%") else 1)
            if "_" not in level
            else math.nan
        )
    except ValueError:
        return math.nan


def numbers(frame: pd.DataFrame, name: str) -> Array:
    """A column as numbers, NaN where it is missing or a dash. Other text is refused."""
    column: Any = frame[name]
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return column.to_numpy(dtype=float)
    codes, levels = levels_of(column)
    values = np.append(level_numbers(levels), np.nan)
    worded = [
        k for k in np.flatnonzero(np.isnan(values[:-1])) if not re.fullmatch("[-–—.]+", levels[k])
    ]
    faulty = np.flatnonzero(np.isin(codes, worded))
    if len(faulty):
        raise InputError(
            f"column {name} has {quoted(levels[codes[faulty[0]]])}, which is not a number, in "
            f"{rows_named(frame.index[faulty].tolist())}. Recode it, or leave those rows out."
        )
    return values[codes]


def filtered(frame: pd.DataFrame, filters: Sequence[str]) -> pd.DataFrame:
    keep = np.ones(len(frame), dtype=bool)
    for text in filters:
        with located(f"where {text}"):
            condition = Condition.parse(text)
            column: Any = frame[column_named(condition.column, list(frame.columns))]
            codes, levels = levels_of(column)
            accepted = condition.accepted(levels)
            keep &= np.array([*(level in accepted for level in levels), condition.sign == "!="])[
                codes
            ]
            if not keep.any():
                raise InputError("no row is left. Loosen a filter.")
    return frame.iloc[np.flatnonzero(keep)] if filters else frame
