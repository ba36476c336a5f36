"""A census with a row per individual and census: successive sightings make the transitions."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ... import limits
from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, note, warning
from ...report.words import counted
from ..cleaning import levels_of
from ..inspection import Finding
from ..times import are_dates, gap_length
from . import states as columns
from .events import DEAD, DORMANT, UNBORN, UNSEEN, Events, Faulty, Roles

# An interval this much longer or shorter than most is not one step.
_UNEVEN = 1.4
_FEWEST_IN_A_PLACE = 5


def from_histories(frame: pd.DataFrame, roles: Roles, used: Sequence[str]) -> Events:
    """One who first appears after the first census is a recruit. A gap between sightings is the
    stage `dormant`, and after its last sighting an individual is dead. `used` names the columns
    that events are filtered or grouped by."""
    individual = _individuals(frame, roles)
    census, times, texts = _censuses(frame, roles.time, individual)
    if len(twice := columns.repeated(individual, census)):
        raise columns.tag_used_twice(frame, roles, census, twice)
    shape = individual.max() + 1, len(times)
    limits.at_most(shape[0] * shape[1], limits.TABLE_CELLS, "individuals times censuses")
    row = np.full(shape, -1)
    row[individual, census] = np.arange(len(frame))
    state, names = _states(frame, roles, row, individual, census)
    seen = state >= 0
    begun = np.logical_or.accumulate(seen, axis=1)
    alive = begun & np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    dormant = alive & ~seen
    if dormant.any() and DORMANT not in map(str.casefold, names):
        names.append(DORMANT)
    resting = [name.casefold() for name in (*names, DORMANT)].index(DORMANT)
    stage = np.where(seen, state, np.where(alive, resting, np.where(begun, DEAD, UNBORN)))
    gaps = np.diff(times)
    usual = float(np.sort(gaps)[(len(gaps) - 1) // 2])
    regular = (gaps <= _UNEVEN * usual) & (gaps >= usual / _UNEVEN)
    who, when = np.nonzero((alive[:, :-1] | alive[:, 1:]) & regular)
    offspring = columns.amounts(frame, roles.offspring, 0)
    starts = _starts(frame, row, (who, when), roles, used)
    labels = [
        str(frame[roles.time].iloc[int(at)]) for at in np.unique(census, return_index=True)[1]
    ]
    risen = seen & np.logical_or.accumulate(state == DEAD, axis=1)
    found = Finding(
        roles.stage,
        row[risen],
        "seen after its death, so taken as dormant meanwhile. Check its tag",
    )
    notes = (
        *_on_gaps(labels, regular),
        *_on_absences(frame, row, state, stage),
        *_on_places(frame, roles, state[individual, census] != UNSEEN, census, labels),
    )
    return Events(
        tuple(names),
        who,
        stage[who, when],
        stage[who, when + 1],
        np.where(seen[who, when], offspring[row[who, when]], 0),
        np.ones(len(who)),
        starts,
        np.column_stack([row[who, when], row[who, when + 1]]),
        (found,) if risen.any() else (),
        notes,
        gap_length(usual, roles.time, texts),
    )


def _individuals(frame: pd.DataFrame, roles: Roles) -> Array:
    """Without tags, as in a wide table, each line of the file is one individual."""
    if not roles.ids:
        return pd.factorize(frame.index)[0]
    individual = columns.grouped(frame, roles.ids)
    if len(blank := np.flatnonzero(individual < 0)):
        raise Faulty(
            f"{listed(roles.ids)} is missing in {columns.lines(frame, blank)}. Fill it in, or name "
            "other columns with --id.",
            Finding(roles.ids[-1], blank, "the tag is missing"),
        )
    return individual


def _censuses(
    frame: pd.DataFrame, column: str, individual: Array
) -> tuple[Array, Array, list[str]]:
    """Each row's census, the time of each, and the texts of the times. Field dates that lie close
    together, beside the time between two sightings, are one census."""
    times, texts = columns.census_times(frame, column)
    moments, census = np.unique(times, return_inverse=True)
    order = np.lexsort((times, individual))
    between = np.diff(times[order])[np.diff(individual[order]) == 0]
    if are_dates(texts) and (between > 0).any():
        apart = np.diff(moments) > np.median(between[between > 0]) / 4
        census = np.append(0, np.cumsum(apart))[census]
        moments = np.bincount(census, times) / np.bincount(census)
    if len(moments) < 2:
        raise Faulty(
            f"{column} tells of one census only, and a transition takes two. Name another column "
            "with --time-column, or the fates with --column fate=NAME."
        )
    return census, moments, texts


def _states(
    frame: pd.DataFrame, roles: Roles, row: Array, individual: Array, census: Array
) -> tuple[Array, list[str]]:
    """Each individual's stage at each census, or DEAD or UNSEEN."""
    codes = np.append(levels_of(frame[roles.stage])[0], -1)[row]  # pyright: ignore[reportArgumentType]
    last = np.where(codes >= 0, np.arange(row.shape[1]), -1).max(axis=1)
    changes_later = (census < last[individual]) & (
        codes[individual, last[individual]] != codes[individual, census]
    )
    dead = [*columns.words_for_death(frame, roles.stage, changes_later), *roles.dead]
    (own,), names = columns.states(frame, (roles.stage,), roles, dead)
    return np.append(own, UNSEEN)[row], names


def _starts(
    frame: pd.DataFrame, row: Array, events: tuple[Array, Array], roles: Roles, used: Sequence[str]
) -> pd.DataFrame:
    """A row for each event. One with no row at its start, as a recruit, borrows its next row; and
    from its neighbours at the start, what changes with the census, such as the year or a fire."""
    individual, census = np.nonzero(row >= 0)
    individual, census = (own[np.argsort(row[row >= 0])] for own in (individual, census))
    following = row.copy()
    for k in range(row.shape[1] - 2, -1, -1):
        following[:, k] = np.where(row[:, k] >= 0, row[:, k], following[:, k + 1])
    taken, when = following[events], events[1]
    starts = frame[list(used)].iloc[taken].copy()
    each = {name: levels_of(frame[name])[0] for name in (*used, *roles.places)}  # pyright: ignore[reportArgumentType]
    lasting = [n for n, codes in each.items() if (codes == codes[following[individual, 0]]).all()]
    place = columns.grouped(frame, lasting) + 1 if lasting else np.zeros(len(frame), dtype=int)
    for name in set(used) - {*lasting, roles.time}:
        donors, lacking = taken, (row[events] < 0) | (each[name][taken] < 0)
        for groups in (np.zeros_like(place), place):
            first_key = groups * row.shape[1]
            found = _agreeing_row(each[name], first_key + census, first_key[taken] + when)
            donors = np.where(lacking & (found >= 0), found, donors)
        starts[name] = frame[name].array[donors]
    starts[roles.time] = frame[roles.time].array[np.unique(census, return_index=True)[1][when]]
    return starts


def _agreeing_row(codes: Array, keys: Array, wanted: Array) -> Array:
    """For each wanted key, a row that has it, if all such rows have one level; else -1."""
    known = np.flatnonzero(codes >= 0)
    rows = np.full(max(keys.max(), wanted.max(initial=0)) + 1, -1)
    rows[keys[known]] = known
    rows[keys[known][codes[known] != codes[rows[keys[known]]]]] = -1
    return rows[wanted]


def _on_gaps(labels: list[str], regular: Array) -> Iterator[Note]:
    if odd := [f"{labels[k]} to {labels[k + 1]}" for k in np.flatnonzero(~regular)]:
        text = f"Left out, as not of the usual length between censuses: {listed(odd, 4)}."
        yield warning("uneven-censuses", text)


def _on_absences(frame: pd.DataFrame, row: Array, state: Array, stage: Array) -> Iterator[Note]:
    dormant = (state < 0) & (stage >= 0)
    last_seen = (stage[:, :-1] >= 0) & (stage[:, 1:] == DEAD)
    vanished = last_seen & ~(state == DEAD).any(axis=1)[:, None]
    if dormant.any():
        text = (
            f"{counted(int(dormant.any(axis=1).sum()), 'individual')} went unseen between two "
            "sightings, and count as dormant then. After its last sighting an individual is dead, "
            "which overstates late deaths: some may be dormant still."
        )
        yield note("dormancy", text)
    if vanished.any() and (state == DEAD).any():
        text = (
            f"{counted(int(vanished.sum()), 'individual')} vanished with no record of death, and "
            f"count as dead: last seen in {columns.lines(frame, row[:, :-1][vanished])}."
        )
        yield warning("vanished", text)
    elif vanished.any() and not dormant.any():
        text = (
            "After its last sighting an individual is dead. If some can be dormant or missed, that "
            "overstates late deaths."
        )
        yield note("dormancy", text)


def _on_places(
    frame: pd.DataFrame, roles: Roles, recorded: Array, census: Array, labels: list[str]
) -> Iterator[Note]:
    """A plot that was not visited looks as if all had died, or as if all were born."""
    for name in roles.places:
        codes, levels = levels_of(frame[name])  # pyright: ignore[reportArgumentType]
        counts = np.zeros((len(levels) + 1, len(labels)), dtype=int)
        np.add.at(counts, (codes[recorded], census[recorded]), 1)
        padded = np.pad(counts[:-1], ((0, 0), (1, 1)))
        beside = np.maximum(padded[:, :-2], padded[:, 2:])
        empty = np.argwhere((counts[:-1] == 0) & (beside >= _FEWEST_IN_A_PLACE)).tolist()
        if empty:
            cases = listed((f"{levels[i]} in {labels[k]}" for i, k in empty), 3)
            text = (
                f"Nobody is recorded in {name} {cases}. If it was not visited, its individuals "
                "count wrongly as recruits, dormant or dead: leave those out with --where."
            )
            yield warning("unvisited", text)
