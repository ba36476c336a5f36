"""A census with a row per transition, or per fate with its count."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...arrays import Array
from ...report.notes import Note, warning
from ..cleaning import levels_of
from ..inspection import Finding
from . import life, plots
from . import states as columns
from .events import DEAD, LOST, UNBORN, UNMEASURED, UNSEEN, Account, Events, Faulty, Roles, is_alive
from .last_census import PlotCensuses
from .tags import Followed, followed_in, latest_census


def from_transitions(frame: pd.DataFrame, roles: Roles, ids_given: bool) -> Events:
    """By size, a row without a first size is a newcomer, and one without a second has died, unless
    a column of survival or a later row says otherwise."""
    plots.require_plots(frame, roles.plot)
    starters = levels_of(frame[roles.stage])[1]  # pyright: ignore[reportArgumentType]
    also_starts = frame[roles.fate].isin(starters).to_numpy()
    dead = [*columns.words_for_death(frame, roles.fate, also_starts), *roles.dead]
    (stage, written), names = columns.states(frame, (roles.stage, roles.fate), roles, dead)
    stage[columns.is_blank(frame, roles.stage)] = UNSEEN
    offspring, breeding = (own[:-1] for own in columns.broods(frame, roles))
    weight = np.ones(len(frame))
    if roles.count:
        weight = np.nan_to_num(columns.amounts(frame, roles.count, whole=True))
    followed = followed_in(frame, roles, ids_given, stage, written)
    signs = life.signs_of_life(frame, roles) if roles.life else np.full(len(frame), UNSEEN)
    decided = life.in_transitions(roles, signs, stage, written) if roles.life else None
    fate = _by_sizes_alone(roles, stage, written, followed) if decided is None else decided
    _require_agreement(frame, roles, signs, stage, written)
    has_bred = (offspring > 0) | (breeding > 0)
    stage = _without_a_stage(roles, stage, fate, signs, has_bred, followed)
    is_starter, is_newcomer = is_alive(stage) & (weight > 0), (stage == UNBORN) & (weight > 0)
    has_fate = ~columns.is_blank(frame, roles.fate) | ((signs != UNSEEN) & (decided is not None))
    censuses = PlotCensuses.of(frame, roles, followed, weight * is_starter, has_fate)
    interval, is_first = censuses.of_newcomers(is_newcomer)
    is_last = is_starter & censuses.is_last
    faults = _faults(roles, np.where(is_last, UNSEEN, stage), fate, followed)
    events = Events(
        names=tuple(names),
        individual=followed.individual,
        stage=stage,
        fate=fate,
        offspring=offspring,
        breeding=breeding,
        weight=weight,
        interval=interval,
        group=np.zeros(len(frame), dtype=int),
        starts=censuses.dated(frame, roles.time, interval),
        rows=np.arange(len(frame))[:, None].repeat(2, axis=1),
        accounts=np.select(
            [is_last, is_newcomer, (stage == DEAD) & (fate >= 0)],
            [Account.LAST, Account.RECRUIT, Account.UNUSABLE],
            Account.ABSENT,
        ),
        findings=tuple(one for one in (*faults, *followed.findings) if len(one.positions)),
        notes=(
            *followed.notes,
            *censuses.notes(roles.plot),
            *_on_counts(roles, offspring, weight),
            *_on_places(frame, roles, followed, is_starter & ~is_last, is_newcomer, has_fate),
        ),
    )
    return events.taking((is_starter & ~is_last) | (is_newcomer & ~is_first))


def _by_sizes_alone(roles: Roles, stage: Array, fate: Array, followed: Followed) -> Array:
    if not roles.classes:
        return fate
    is_met_again = followed.census < latest_census(followed, stage >= 0)
    return np.where((fate == UNSEEN) & (stage >= 0), np.where(is_met_again, UNMEASURED, DEAD), fate)


def _require_agreement(
    frame: pd.DataFrame, roles: Roles, signs: Array, stage: Array, fate: Array
) -> None:
    if len(risen := np.flatnonzero((signs == DEAD) & (stage >= 0) & (fate >= 0))):
        raise Faulty(
            f"{roles.life} says dead, but there is a next {'size' if roles.classes else 'stage'}, "
            f"in {columns.lines(frame, risen)}. Correct one of them.",
            Finding(roles.life, risen, "dead, but alive at the next census"),
        )


def _without_a_stage(
    roles: Roles, stage: Array, fate: Array, signs: Array, has_bred: Array, followed: Followed
) -> Array:
    """Which rows with no first stage are newcomers, and which were there but were not measured."""
    is_blank, is_there = stage == UNSEEN, has_bred | (fate == UNMEASURED)
    arrives = is_blank & (fate >= 0)
    if not roles.classes:
        return np.where(arrives | ((stage == LOST) & (fate >= 0)), UNMEASURED, stage)
    # Where newcomers have a blank for survival, one with a 1 was there before.
    if arrives.any() and (signs[arrives] != life.ALIVE).mean() >= 0.5:
        is_there |= signs == life.ALIVE
    was_met = followed.census > latest_census(followed, (stage >= 0) | (fate >= 0), -1)
    has_died = followed.census > latest_census(followed, (fate == DEAD) & (stage >= 0), -1)
    is_there |= (was_met & ~has_died) | (arrives & was_met)
    return np.select([is_blank & is_there, arrives], [UNMEASURED, UNBORN], stage)


def _faults(roles: Roles, stage: Array, fate: Array, followed: Followed) -> Iterator[Finding]:
    unknown = (stage >= 0) & (fate == UNSEEN)
    if not roles.life:
        text = "rows with no fate are left out; if a blank means death, give --dead NA"
        yield Finding(roles.fate, np.flatnonzero(unknown), text)
    if not roles.classes:
        text = "rows with no stage at the start are left out"
        yield Finding(roles.stage, np.flatnonzero(stage == UNMEASURED), text)
    text = "rows that go from dead to alive are left out"
    yield Finding(roles.stage, np.flatnonzero((stage == DEAD) & (fate >= 0)), text)
    if roles.ids:
        risen = (followed.census > latest_census(followed, (fate == DEAD) & (stage >= 0), -1)) & (
            stage >= 0
        )
        yield Finding(
            roles.ids[-1],
            np.flatnonzero(risen),
            "an individual is seen after its death, and both rows are counted",
        )


def _on_counts(roles: Roles, offspring: Array, weight: Array) -> Iterator[Note]:
    if (offspring[weight > 1] > 0).any():
        text = (
            f"{roles.offspring} was read as the number for each individual. If it is the total for "
            f"the row, divide it by {roles.count} with --rate."
        )
        yield warning("offspring-each", text)


def _on_places(
    frame: pd.DataFrame,
    roles: Roles,
    followed: Followed,
    is_starter: Array,
    is_newcomer: Array,
    has_fate: Array,
) -> list[Note]:
    notes = []
    for column in plots.unnamed_places(roles) if roles.classes else ():
        plot, names = plots.plots_of(frame, column)
        starters, fated, newcomers = (
            plots.counts_by(
                plot, followed.census.clip(min=0), (len(names), len(followed.labels)), own
            )
            for own in (is_starter, is_starter & has_fate, is_newcomer)
        )
        vanish = (starters >= plots.MANY) & (fated == 0)
        appear = (newcomers >= plots.MANY) & (starters == 0) & starters.any(axis=0)
        notes += plots.unvisited(column, vanish | appear, names, followed.labels)
    return notes[:1]
