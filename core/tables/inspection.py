"""What looks wrong in a table, and which of its columns are factors."""

import re
from collections.abc import Collection, Iterator
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..levels import level_ranks
from ..report.notes import Note, note
from ..report.words import brief
from .cleaning import level_numbers, rows_named
from .treatments import ordered_levels

_MOST_LEVELS = 30
_SURVIVAL = re.compile(r"[psg][ja0-9]?|.*surv.*", re.I)


class Finding(NamedTuple):
    """`positions` are those of the rows concerned. `likely` is the level probably meant. A gap
    misleads nobody, since whatever would use it counts it apart and says so."""

    column: str
    positions: Array
    remark: str
    level: str = ""
    likely: str = ""
    is_gap: bool = False

    def note(self, frame: pd.DataFrame) -> Note:
        rows = rows_named(frame.index[self.positions].tolist())
        return note("suspect-cell", f"{self.column}: {self.remark} ({rows}).", warn=not self.is_gap)


class Profile(NamedTuple):
    codes: Array
    levels: list[str]
    counts: Array
    values: Array

    @classmethod
    def of(cls, column: object) -> "Profile":
        codes, levels = ordered_levels(column)
        if len(levels) <= _MOST_LEVELS:
            ranks = level_ranks(levels)
            codes, levels = np.array([*map(ranks.get, levels), -1])[codes], list(ranks)
        return cls(
            codes,
            levels,
            np.bincount(codes[codes >= 0], minlength=len(levels)),
            level_numbers(levels),
        )

    @property
    def is_numeric(self) -> bool:
        return self.counts[~np.isnan(self.values)].sum() > 0.8 * self.counts.sum()

    @property
    def is_factor(self) -> bool:
        """Text, or a few numbers that share the rows about evenly, as a design's levels do."""
        if not 0 < len(self.levels) <= _MOST_LEVELS * (1 if self.is_numeric else 10):
            return False
        common = self.counts[self.counts >= 0.6 * self.counts.max()]
        even = common.sum() >= 0.9 * self.counts.sum() and common.min() > 1
        return not self.is_numeric or (even and (len(common) > 1 or len(self.levels) == 1))


def findings(
    name: str, profile: Profile, expected_gaps: Array, survival: Collection[str] | None
) -> Iterator[Finding]:
    """`survival` names the columns that are chances, where a template has told."""
    codes, levels, counts, values = profile
    if profile.is_factor and len(levels) <= _MOST_LEVELS:
        for k, level in enumerate(levels):
            common = [
                other for other, count in zip(levels, counts, strict=True) if count > 4 * counts[k]
            ]
            if likely := next((other for other in common if _alike(level, other)), None):
                yield Finding(
                    name,
                    np.flatnonzero(codes == k),
                    f"a rare '{level}' among '{likely}'",
                    level,
                    likely,
                )
    if profile.is_numeric:
        for k in np.flatnonzero(np.isnan(values))[:5].tolist():
            yield Finding(
                name, np.flatnonzero(codes == k), f"'{levels[k]}' is not a number", levels[k]
            )
        numbers = np.append(values, np.nan)[codes]
        mostly_fractions = (numbers <= 1).sum() > 0.7 * counts.sum()
        guessed = survival is None and _SURVIVAL.fullmatch(name) and mostly_fractions
        if (guessed or name in (survival or ())) and len(
            over := np.flatnonzero(numbers > 1 + 1e-9)
        ):
            yield Finding(
                name, over, f"survival outside its range, up to {brief(numbers[over].max())}"
            )
        if 0 < len(under := np.flatnonzero(numbers < -1e-9)) < 0.3 * counts.sum():
            yield Finding(name, under, f"negative, down to {brief(numbers[under].min())}")
    if len(missing := np.flatnonzero((codes < 0) & ~expected_gaps)):
        yield Finding(name, missing, f"{len(missing)} missing", is_gap=True)


def _alike(rare: str, common: str) -> bool:
    """A slipped decimal place or a doubled digit in a number; a near spelling in a word."""
    numbers = level_numbers([rare, common])
    if np.isnan(numbers).any():
        return SequenceMatcher(None, rare.casefold(), common.casefold()).ratio() >= 0.74
    short, long = sorted((rare, common), key=len)
    slipped = numbers.all() and np.isclose(abs(np.log10(abs(numbers[0] / numbers[1]))), 1)
    return bool(slipped) or (
        len(short) > 1 and short in (long[:k] + long[k + 1 :] for k in range(len(long)))
    )


def unit_columns(frame: pd.DataFrame, time: str) -> tuple[str, ...]:
    """The fewest factors, up to three, that leave one row for each time; none if there are none."""
    factors = [name for name in frame.columns if name != time and Profile.of(frame[name]).is_factor]
    choices = (names for size in (1, 2, 3) for names in combinations(factors[:8], size))
    return next((names for names in choices if not frame.duplicated([*names, time]).any()), ())
