"""A census with a row per individual and census: successive sightings make the transitions."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ... import limits
from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, note, warning
from ...report.words import counted, percent
from ..cleaning import levels_of
from ..inspection import Finding
from ..times import are_dates, gap_length
from . import life, plots
from . import states as columns
from .events import (
    DEAD,
    DORMANT,
    LOST,
    UNBORN,
    UNMEASURED,
    UNSEEN,
    Account,
    Events,
    Faulty,
    Roles,
    is_alive,
)
from .visits import visits_of

# An interval this much longer or shorter than most is not one step.
_UNEVEN = 1.4
# Alive and unseen, until the stage `dormant` has its position.
_RESTING = -9
# Gaps in this share of the censuses between sightings, and at least so many, suggest animals.
_MANY_GAPS, _SOME_GAPS = 0.2, 10


def from_histories(frame: pd.DataFrame, roles: Roles, used: Sequence[str]) -> Events:
    """One who first appears after the first census is a newcomer. A gap between sightings is the
    stage `dormant`, and after its last sighting an individual is dead. `used` names the columns
    that events are filtered or grouped by."""
    plots.require_plots(frame, roles.plot)
    individual = _individuals(frame, roles)
    census, times, texts = _censuses(frame, roles.time, individual)
    if len(twice := columns.repeated(individual, census)):
        raise columns.tag_used_twice(frame, roles, census, twice)
    shape = individual.max() + 1, len(times)
    limits.at_most(shape[0] * shape[1], limits.TABLE_CELLS, "individuals times censuses")
    row = np.full(shape, -1)
    row[individual, census] = np.arange(len(frame))
    labels = [
        str(frame[roles.time].iloc[int(at)]) for at in np.unique(census, return_index=True)[1]
    ]
    state, names = _states(frame, roles, row, individual, census)
    unknown = np.zeros(shape, dtype=bool)
    if roles.life:
        signs = np.append(life.signs_of_life(frame, roles), UNSEEN)[row]
        state, unknown = life.in_histories(roles, signs, state)
    visited, plot_notes = visits_of(frame, roles, row, state, labels)
    offspring, breeding = (own[row] for own in columns.broods(frame, roles))
    stage = _between_sightings(state, unknown)
    stage[(stage == _RESTING) & ((offspring > 0) | (breeding > 0))] = UNMEASURED
    stage[(stage == _RESTING) & ~visited] = UNSEEN
    if (dormant := stage == _RESTING).any():
        names += [DORMANT] * (DORMANT not in map(str.casefold, names))
        stage[dormant] = [name.casefold() for name in names].index(DORMANT)
        offspring[dormant] = breeding[dormant] = 0
    gaps = np.diff(times)
    usual = float(np.sort(gaps)[(len(gaps) - 1) // 2])
    regular = (gaps <= _UNEVEN * usual) & (gaps >= usual / _UNEVEN)
    alive, is_followed = is_alive(stage), np.pad(visited[:, 1:], ((0, 0), (0, 1)))
    begins = alive[:, :-1] | ((stage[:, :-1] == UNBORN) & alive[:, 1:])
    who, when = np.nonzero(begins & regular & (visited & is_followed)[:, :-1])
    accounts = np.where(is_followed, Account.UNUSABLE, Account.LAST)
    risen = (state >= 0) & np.logical_or.accumulate(state == DEAD, axis=1)
    remark = (
        "an individual is seen after its death, so it is treated as dormant in between. Check its "
        "tag"
    )
    return Events(
        names=tuple(names),
        individual=who,
        stage=stage[who, when],
        fate=np.where(unknown[who, when], UNSEEN, stage[who, when + 1]),
        offspring=offspring[who, when],
        breeding=breeding[who, when],
        weight=np.ones(len(who)),
        interval=when,
        group=np.zeros(len(who), dtype=int),
        starts=_starts(frame, row, (who, when), roles, used),
        rows=np.column_stack([row[who, when], row[who, when + 1]]),
        accounts=np.where(alive, accounts, Account.ABSENT)[individual, census],
        findings=(Finding(roles.stage, row[risen], remark),) if risen.any() else (),
        notes=(
            *_on_gaps(labels, regular),
            *_on_absences(frame, row, state, dormant, np.where(visited, stage, UNSEEN)),
            *_on_missed_animals(alive, dormant, roles),
            *plot_notes,
        ),
        step=gap_length(usual, roles.time, texts),
    )


def _between_sightings(state: Array, unknown: Array) -> Array:
    """Each individual's state at every census: UNBORN before it is first met, _RESTING in a gap,
    and DEAD for good. A gap beside a loss is part of that loss, since nobody knows what happened in
    it."""
    state = state.copy()
    state[:, 1:][unknown[:, :-1] & (state[:, 1:] == UNSEEN)] = LOST
    alive = is_alive(state)
    before, after = _nearest_record(state), _nearest_record(state[:, ::-1])[:, ::-1]
    is_seen_later = np.logical_or.accumulate(alive[:, ::-1], axis=1)[:, ::-1]
    return np.select(
        [
            alive,
            ~np.logical_or.accumulate(alive | (state == LOST), axis=1),
            before == LOST,
            is_seen_later,
            (after == LOST) & (before != DEAD),
        ],
        [state, UNBORN, LOST, _RESTING, LOST],
        DEAD,
    )


def _nearest_record(state: Array) -> Array:
    """At each census, the latest state up to then that is not UNSEEN."""
    places = np.where(state != UNSEEN, np.arange(state.shape[1]), 0)
    return np.take_along_axis(state, np.maximum.accumulate(places, axis=1), axis=1)


def _individuals(frame: pd.DataFrame, roles: Roles) -> Array:
    """Without tags, as in a wide table, each line of the file is one individual."""
    if not roles.ids:
        return pd.factorize(frame.index)[0]
    individual = columns.grouped(frame, roles.tags)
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
    """Each row's census, the time of each, and the texts of the times."""
    times, texts = columns.census_times(frame, column)
    census, moments = columns.gathered(times, individual, are_dates=are_dates(texts))
    if len(moments) < 2:
        raise Faulty(
            f"{column} holds only one census, and a transition needs two. Name another column with "
            "--time-column, or the fates with --column fate=NAME."
        )
    return census, moments, texts


def _states(
    frame: pd.DataFrame, roles: Roles, row: Array, individual: Array, census: Array
) -> tuple[Array, list[str]]:
    """Each individual's stage at each census, or DEAD, LOST or UNSEEN."""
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
    when, latest = events[1], _nearest_record(row)[events]
    taken = np.where(following[events] >= 0, following[events], latest)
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
        text = (
            "Some pairs of censuses are left out, because the time between them is not the usual "
            f"length: {listed(odd, 4)}."
        )
        yield warning("uneven-censuses", text)


def _on_absences(
    frame: pd.DataFrame, row: Array, state: Array, dormant: Array, stage: Array
) -> Iterator[Note]:
    last_seen = is_alive(stage[:, :-1]) & (stage[:, 1:] == DEAD)
    vanished = last_seen & ~(state == DEAD).any(axis=1)[:, None]
    if dormant.any():
        text = (
            f"{counted(int(dormant.any(axis=1).sum()), 'individual')} went unseen between two "
            "sightings, and are counted as dormant then. After its last sighting an individual is "
            "counted as dead, which overstates deaths late in the study, since some may still be "
            "dormant. If a tag was used again for another individual, λ is too high instead."
        )
        yield note("dormancy", text)
    if vanished.any() and (state == DEAD).any():
        text = (
            f"{counted(int(vanished.sum()), 'individual')} vanished with no record of death, and "
            "are counted as dead. They were last seen in "
            f"{columns.lines(frame, _nearest_record(row)[:, :-1][vanished])}."
        )
        yield warning("vanished", text)
    elif vanished.any() and not dormant.any():
        text = (
            "After its last sighting an individual is counted as dead. If some can be dormant or "
            "missed, that overstates deaths late in the study."
        )
        yield note("dormancy", text)


def _on_missed_animals(alive: Array, dormant: Array, roles: Roles) -> Iterator[Note]:
    between = int((alive[:, :-2] & alive[:, 1:-1] & alive[:, 2:]).sum())
    if dormant.sum() >= max(_MANY_GAPS * between, _SOME_GAPS):
        text = (
            f"Between two sightings, individuals were unseen at {percent(dormant.sum() / between)} "
            "of the censuses. If they are animals that were missed, a census puts their survival "
            "too low. Use --layout recapture, with a row per detection or a 0 or 1 per occasion."
        )
        are_plants = re.search("plant|tree|genet|ramet|rosette", " ".join(roles.ids), re.I)
        yield note("many-gaps", text, warn=not are_plants)
