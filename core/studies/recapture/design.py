"""What a rate depends on, such as `sex+time`, and the traits of the animals that it names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listed, quoted, unknown
from ...levels import level_ranks
from ...tables.cleaning import level_numbers, levels_of, rows_named
from ...tables.conditions import matching

TIME, SINCE_MARKING, CONSTANT = "time", "since_marking", "constant"
AGES = ("first", "later")
# A column of numbers with more distinct values than this is a covariate, and no factor.
_MOST_LEVELS = 10
_YOUNG = r"(young|juv|juvenile|chick|nestling|fledgling|pullus|pulli|pup|calf|cub|hatchling)s?|hy"


@dataclass(frozen=True)
class Design:
    """A sum of `terms`, in each of which some names interact. A name is TIME, SINCE_MARKING or a
    column of the file. `text` is how it is shown."""

    terms: tuple[tuple[str, ...], ...] = ()
    text: str = CONSTANT

    @classmethod
    def parse(cls, text: str, columns: Sequence[str]) -> "Design":
        bare = text.strip().removeprefix("~").strip()
        if bare.casefold() in (CONSTANT, "1", "."):
            return cls()
        if matching(bare, columns) == bare != TIME:
            return cls(((bare,),), bare)
        written = [[word.strip(" `") for word in term.split("*")] for term in bare.split("+")]
        if not all(all(term) for term in written):
            raise InputError(
                f"{quoted(text)} is not a design. Write constant, or names joined by + or *, such "
                "as sex+time."
            )
        terms = [tuple(dict.fromkeys(_name(word, columns) for word in term)) for term in written]
        spoken = {SINCE_MARKING: "age"} if _is_age(bare, columns) else {}
        shown = ("*".join(spoken.get(name, name) for name in term) for term in dict.fromkeys(terms))
        return cls(tuple(dict.fromkeys(terms)), "+".join(shown))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in self.terms for name in term))

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in (TIME, SINCE_MARKING))

    def effects(self, covariates: Sequence[str]) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
        """For each product of covariates, the empty one first: the sets of factors that its
        coefficient varies with. An interaction includes the effects of its parts."""
        found: dict[tuple[str, ...], list[tuple[str, ...]]] = {(): [()] * (not self.terms)}
        for term in self.terms:
            own = [name for name in self.names if name in term and name in covariates]
            factors = tuple(name for name in term if name not in covariates)
            for size in range(len(own) + 1):
                for product in combinations(own, size):
                    found.setdefault(product, []).append(factors)
        return found


def _is_age(text: str, columns: Sequence[str]) -> bool:
    return SINCE_MARKING not in text and not matching("age", columns)


def _name(word: str, columns: Sequence[str]) -> str:
    if word in (TIME, SINCE_MARKING):
        return word
    if column := matching(word, columns):
        return column
    if word == "age":
        return SINCE_MARKING
    if word in ("Time", "Age"):
        raise InputError(
            f"in RMark, {word} is a linear trend, which popterm does not fit. For separate rates, "
            f"write {word.lower()}."
        )
    raise unknown("name", word, [CONSTANT, TIME, "age", SINCE_MARKING, *columns])


def is_young(level: str) -> bool:
    return bool(re.fullmatch(_YOUNG, level, re.I))


class Factor(NamedTuple):
    """`codes` gives each history's place among the `levels`."""

    codes: Array
    levels: tuple[str, ...]


class Covariate(NamedTuple):
    """`scores` gives each history's distance from the `mean` of the animals, in units of `sd`."""

    scores: Array
    mean: float
    sd: float


def trait(traits: pd.DataFrame, name: str, animals: Array) -> Factor | Covariate:
    """Refuses one that some animal lacks, since models are compared on the same animals."""
    column: Any = traits[name]
    codes, levels = levels_of(column)
    used = np.unique(codes[codes >= 0]).tolist()
    values = level_numbers(levels)
    numeric = [k for k in used if np.isfinite(values[k])]
    is_covariate = len(numeric) > _MOST_LEVELS and 2 * len(numeric) > len(used)
    lacking = ~np.isin(codes, numeric) if is_covariate else codes < 0
    if lacking.any():
        known = listed((levels[k] for k in used), 6).replace(", ", ",")
        mend = (
            f"Fill in a value, or leave those animals out with --where "
            f"'{name}>={values[numeric].min():.12g}'."
            if is_covariate
            else f"Fill in a level, or leave those animals out with --where '{name}={known}'."
        )
        raise InputError(
            f"{name} is not known in {rows_named(traits.index[lacking].tolist())}. {mend} That "
            f"overstates survival if {name} was more often recorded for those that came back."
        )
    if is_covariate:
        mean = float(np.average(values[codes], weights=animals))
        sd = float(np.average((values[codes] - mean) ** 2, weights=animals)) ** 0.5
        return Covariate((values[codes] - mean) / sd, mean, sd)
    ranks = level_ranks([levels[k] for k in used])
    return Factor(np.array([ranks.get(level, 0) for level in levels])[codes], tuple(ranks))
