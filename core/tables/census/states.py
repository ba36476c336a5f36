"""The columns of a census as stages, deaths, counts and individuals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import located, quoted
from ..cleaning import level_numbers, levels_of, numbers, rows_named
from ..conditions import MISSING, find_level, plain
from ..headers import NO_COLUMN
from ..inspection import Finding
from ..times import as_times
from .events import DEAD, LOST, UNSEEN, Faulty, Roles

_DEATH = (
    "dead died death deceased d killed muerto muerta morto morta mort morte tot gestorben dood "
    "död død"
)
DEATH_WORDS = frozenset(_DEATH.split())
LOST_WORDS = frozenset(("lost", "unknown", "censored"))
_THREE_WEEKS = 21 / 365
YES: frozenset[str] = frozenset(("1", "yes", "y", "true", "t"))
NO: frozenset[str] = frozenset(("0", "no", "n", "false", "f"))


def states(
    frame: pd.DataFrame, columns: Sequence[str], roles: Roles, dead: Sequence[str]
) -> tuple[list[Array], list[str]]:
    """Each row's stage in each of the columns, or DEAD, LOST or UNSEEN; and the stages' names, in
    the order of the classes or as they first appear."""
    names = list(roles.classes.names) if roles.classes else []
    found = []
    for column in columns:
        codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
        deaths = {find_level(word, levels) or word for word in dead}
        losses = words_for_loss(levels, roles)
        no_stages, own = deaths | losses, np.full(len(levels) + 1, UNSEEN)
        if roles.classes:
            own[:-1] = roles.classes.of(sizes := level_numbers(levels))
            words = (levels[k] for k in np.flatnonzero(np.isnan(sizes)))
            _require_sizes(frame, column, [w for w in words if w not in no_stages and plain(w)])
        else:
            for code in pd.unique(codes[codes >= 0]).tolist():
                if levels[code] not in no_stages:
                    known = find_level(levels[code], names)
                    names += [] if known else [levels[code]]
                    own[code] = names.index(known or levels[code])
        own[[k for k, level in enumerate(levels) if level in losses]] = LOST
        own[[k for k, level in enumerate(levels) if level in deaths]] = DEAD
        own[-1] = meaning_of_a_blank(roles)
        found.append(own[codes])
    return found, names


def meaning_of_a_blank(roles: Roles) -> int:
    for words, state in ((roles.dead, DEAD), (roles.lost, LOST)):
        if any(word.casefold() in MISSING for word in words):
            return state
    return UNSEEN


def words_for_loss(levels: Sequence[str], roles: Roles) -> set[str]:
    """The levels that mean an unknown fate. A usual word is a stage where the user lists it as
    one."""
    if roles.lost == (NO_COLUMN,):
        return set()
    usual = (one for one in levels if one.casefold() in LOST_WORDS)
    own = {find_level(word, levels) or word for word in roles.lost}
    return own | {one for one in usual if not find_level(one, roles.stages)}


def is_blank(frame: pd.DataFrame, column: str) -> Array:
    return frame[column].isna().to_numpy()  # pyright: ignore[reportAttributeAccessIssue]


def sizes_in(frame: pd.DataFrame, column: str) -> Array:
    """One longer than the frame, so that the position -1 has no size."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    return np.append(np.append(level_numbers(levels), np.nan)[codes], np.nan)


def broods(frame: pd.DataFrame, roles: Roles) -> tuple[Array, Array]:
    """Each row's offspring, and whether it bred; NaN for a blank. Both are one longer than the
    frame, so that the position -1 has neither."""
    offspring, breeding = np.full((2, len(frame) + 1), np.nan)
    if roles.offspring:
        offspring[:-1] = amounts(frame, roles.offspring)
    if roles.breeding:
        meanings: dict[str, float] = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
        breeding[:-1] = translated(frame, roles.breeding, meanings, np.nan)
    return offspring, breeding


def translated(
    frame: pd.DataFrame, column: str, meanings: Mapping[str, float], blank: float
) -> Array:
    """A column of yes and no, by the meaning of each word in lower case."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    own = [meanings.get(level.casefold(), blank if not plain(level) else None) for level in levels]
    if len(strange := np.flatnonzero(np.isin(codes, [k for k, m in enumerate(own) if m is None]))):
        raise Faulty(
            f"{column} must be 1 or 0, or yes or no, but is {quoted(levels[codes[strange[0]]])} "
            f"in {lines(frame, strange)}. If it means death or an unknown fate, give --dead or "
            "--lost. Otherwise change it with --recode, or name another column with --column.",
            Finding(column, strange, "this must be 1 or 0"),
        )
    return np.array([blank if one is None else one for one in (*own, blank)])[codes]


def _require_sizes(frame: pd.DataFrame, column: str, words: list[str]) -> None:
    if words:
        rows = np.flatnonzero(frame[column].isin(words[:1]).to_numpy())
        raise Faulty(
            f"{column} has {quoted(words[0])}, which is not a size, in {lines(frame, rows)}. If "
            f"it means death, give --dead {quoted(words[0])}. If it means an unknown fate, give "
            "--lost. Otherwise change it with --recode.",
            Finding(column, rows, "this is not a size", words[0]),
        )


def words_for_death(frame: pd.DataFrame, column: str, alive: Array) -> list[str]:
    """The usual words for death in a column. A lone d is a stage instead where most of its rows are
    among those known to be `alive`."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    words = [level for level in levels if plain(level) in DEATH_WORDS]
    return [w for w in words if len(w) > 1 or alive[codes == levels.index(w)].mean() < 0.5]


def lines(frame: pd.DataFrame, positions: Array) -> str:
    return rows_named(list(dict.fromkeys(frame.index[positions].tolist())))


def amounts(frame: pd.DataFrame, column: str, *, whole: bool = False) -> Array:
    """A column of numbers that are 0 or more, with NaN for a blank."""
    values = numbers(frame, column)
    known = np.nan_to_num(values, nan=0, posinf=-1)
    faulty = np.flatnonzero((known < 0) | (known > 1e15) | (whole & (known % 1 != 0)))
    if len(faulty):
        wanted = "a whole number of individuals" if whole else "0 or more"
        raise Faulty(
            f"{column} must be {wanted}, and is not in {lines(frame, faulty)}. Correct it, or "
            "name another column with --column.",
            Finding(column, faulty, f"this must be {wanted}"),
        )
    return values


def grouped(frame: pd.DataFrame, columns: Sequence[str]) -> Array:
    """A number for each combination of the columns' levels; -1 where one is missing."""
    groups: Any = frame.groupby(list(columns), observed=True, sort=False).ngroup()
    return groups.fillna(-1).to_numpy(dtype=int)


def census_times(frame: pd.DataFrame, column: str) -> tuple[Array, list[str]]:
    """Each row's time, and the texts that they were read from."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    if len(blank := np.flatnonzero(codes < 0)):
        raise Faulty(
            f"{column} is missing in {lines(frame, blank)}. Fill it in, or delete the row.",
            Finding(column, blank, "the census is missing"),
        )
    with located(f"column {column}"):
        return as_times(levels)[codes], levels


def gathered(times: Array, individual: Array, *, are_dates: bool) -> tuple[Array, Array]:
    """Each row's census, and the time of each. Field dates that lie close together, beside the time
    between two sightings, are one census. With nobody seen twice, so are those within three
    weeks."""
    moments, census = np.unique(times, return_inverse=True)
    if not are_dates:
        return census, moments
    order = np.lexsort((times, individual))
    between = np.diff(times[order])[np.diff(individual[order]) == 0]
    least = np.median(between[between > 0]) / 4 if (between > 0).any() else _THREE_WEEKS
    census = np.append(0, np.cumsum(np.diff(moments) > least))[census]
    return census, np.bincount(census, times) / np.bincount(census)


def repeated(individuals: Array, censuses: Array) -> Array:
    """The rows that share an individual and a census with another, those together that do."""
    keys = individuals * (censuses.max(initial=0) + 1) + censuses
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    twice = np.flatnonzero((counts[inverse] > 1) & (individuals >= 0))
    return twice[np.argsort(inverse[twice], kind="stable")]


def tag_used_twice(frame: pd.DataFrame, roles: Roles, censuses: Array, twice: Array) -> Faulty:
    first = frame.iloc[int(twice[0])]
    tag = ", ".join(f"{name} {first[name]}" for name in roles.tags)
    more = (
        f" ({len(twice):,} rows have a repeated tag)"
        if len(frame.index[twice].unique()) > 2
        else ""
    )
    mend = "Correct the tag, or name all the columns that tell individuals apart with --id."
    if place := place_that_parts(frame, roles, censuses):
        mend = f"If tags start again in each {place}, give --column plot={place}, or --id "
        mend += f"{','.join([place, *roles.ids])}."
    return Faulty(
        f"{tag} is used twice in one census, in {lines(frame, twice[:2])}{more}. {mend}",
        Finding(roles.ids[-1], twice, "this tag is used twice in one census"),
    )


def place_that_parts(frame: pd.DataFrame, roles: Roles, censuses: Array) -> str:
    """A column of plots or sites within which no tag is used twice."""
    places = (name for name in roles.places if name not in roles.tags)
    parting = (p for p in places if not len(repeated(grouped(frame, [p, *roles.tags]), censuses)))
    return next(parting, "")
