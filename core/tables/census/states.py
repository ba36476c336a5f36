"""The columns of a census as stages, deaths, counts and individuals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import located, quoted
from ..cleaning import level_numbers, levels_of, numbers, rows_named
from ..conditions import MISSING, find_level, plain
from ..headers import columns_for
from ..inspection import Finding
from ..times import as_times
from .events import DEAD, UNSEEN, Faulty, Roles

_DEATH = (
    "dead died death deceased d killed muerto muerta morto morta mort morte tot gestorben dood "
    "död død"
)
DEATH_WORDS = frozenset(_DEATH.split())


def states(
    frame: pd.DataFrame, columns: Sequence[str], roles: Roles, dead: Sequence[str]
) -> tuple[list[Array], list[str]]:
    """Each row's stage in each of the columns, or DEAD or UNSEEN; and the stages' names, in the
    order of the classes or as they first appear."""
    names = list(roles.classes.names) if roles.classes else []
    found = []
    for column in columns:
        codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
        deaths = {find_level(word, levels) or word for word in dead}
        own = np.full(len(levels) + 1, UNSEEN)
        if roles.classes:
            own[:-1] = roles.classes.of(sizes := level_numbers(levels))
            words = (levels[k] for k in np.flatnonzero(np.isnan(sizes)))
            _require_sizes(frame, column, [w for w in words if w not in deaths and plain(w)])
        else:
            for code in pd.unique(codes[codes >= 0]).tolist():
                if levels[code] not in deaths:
                    known = find_level(levels[code], names)
                    names += [] if known else [levels[code]]
                    own[code] = names.index(known or levels[code])
        own[[k for k, level in enumerate(levels) if level in deaths]] = DEAD
        own[-1] = DEAD if any(word.casefold() in MISSING for word in dead) else UNSEEN
        found.append(own[codes])
    return found, names


def _require_sizes(frame: pd.DataFrame, column: str, words: list[str]) -> None:
    if words:
        rows = np.flatnonzero(frame[column].isin(words[:1]).to_numpy())
        raise Faulty(
            f"{column} has {quoted(words[0])}, which is no size, in {lines(frame, rows)}. If it "
            f"means death, give --dead {quoted(words[0])}; else --recode it.",
            Finding(column, rows, "this is no size", words[0]),
        )


def words_for_death(frame: pd.DataFrame, column: str, alive: Array) -> list[str]:
    """The usual words for death in a column. A lone d is a stage instead where most of its rows are
    among those known to be `alive`."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    words = [level for level in levels if plain(level) in DEATH_WORDS]
    return [w for w in words if len(w) > 1 or alive[codes == levels.index(w)].mean() < 0.5]


def lines(frame: pd.DataFrame, positions: Array) -> str:
    return rows_named(list(dict.fromkeys(frame.index[positions].tolist())))


def amounts(frame: pd.DataFrame, column: str, blank: float, *, whole: bool = False) -> Array:
    """A column of numbers that are 0 or more; `blank` for all where there is no such column."""
    if not column:
        return np.full(len(frame), float(blank))
    values = np.nan_to_num(numbers(frame, column), nan=0, posinf=-1)
    faulty = np.flatnonzero((values < 0) | (values > 1e15) | (whole & (values % 1 != 0)))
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


def repeated(individuals: Array, censuses: Array) -> Array:
    """The rows that share an individual and a census with another, those together that do."""
    keys = individuals * (censuses.max(initial=0) + 1) + censuses
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    twice = np.flatnonzero((counts[inverse] > 1) & (individuals >= 0))
    return twice[np.argsort(inverse[twice], kind="stable")]


def tag_used_twice(frame: pd.DataFrame, roles: Roles, censuses: Array, twice: Array) -> Faulty:
    first = frame.iloc[int(twice[0])]
    tag = ", ".join(f"{name} {first[name]}" for name in roles.ids)
    more = f" ({len(twice):,} rows are so)" if len(frame.index[twice].unique()) > 2 else ""
    mend = "Correct the tag, or name all the columns that tell individuals apart with --id."
    if place := place_that_parts(frame, roles, censuses):
        mend = f"If tags start again in each {place}, give --id {','.join([place, *roles.ids])}."
    return Faulty(
        f"{tag} is used twice in one census, in {lines(frame, twice[:2])}{more}. {mend}",
        Finding(roles.ids[-1], twice, "this tag is used twice in one census"),
    )


def place_that_parts(frame: pd.DataFrame, roles: Roles, censuses: Array) -> str:
    """A column of plots or sites within which no tag is used twice."""
    columns = list(frame.columns)
    places = (columns[j] for j in columns_for("place", columns) if columns[j] not in roles.ids)
    parting = (p for p in places if not len(repeated(grouped(frame, [p, *roles.ids]), censuses)))
    return next(parting, "")
