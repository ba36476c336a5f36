"""A census with a row per transition, or per fate with its count."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listed
from ...report.notes import Note, note, warning
from ...report.words import counted
from ..cleaning import levels_of
from ..inspection import Finding
from ..times import are_dates
from ..treatments import ordered_levels
from . import life, plots
from . import states as columns
from .events import DEAD, LOST, UNBORN, UNMEASURED, UNSEEN, Account, Events, Faulty, Roles, is_alive


class _Followed(NamedTuple):
    """Each row's individual and census, with the censuses' names. `is_tagged` says that an
    individual's rows are known to follow on from one another."""

    individual: Array
    census: Array
    labels: list[str]
    is_tagged: bool = False
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()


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
    followed = _followed(frame, roles, ids_given, stage, written)
    signs = life.signs_of_life(frame, roles) if roles.life else np.full(len(frame), UNSEEN)
    decided = life.in_transitions(roles, signs, stage, written) if roles.life else None
    fate = _by_sizes_alone(roles, stage, written, followed) if decided is None else decided
    _require_agreement(frame, roles, signs, stage, written)
    has_bred = (offspring > 0) | (breeding > 0)
    stage = _without_a_stage(roles, stage, fate, signs, has_bred, followed)
    is_starter, is_newcomer = is_alive(stage) & (weight > 0), (stage == UNBORN) & (weight > 0)
    has_fate = ~columns.is_blank(frame, roles.fate) | ((signs != UNSEEN) & (decided is not None))
    censuses = _Censuses.of(frame, roles, followed, weight * is_starter, has_fate)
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


def _by_sizes_alone(roles: Roles, stage: Array, fate: Array, followed: _Followed) -> Array:
    if not roles.classes:
        return fate
    is_met_again = followed.census < _latest(followed, stage >= 0)
    return np.where((fate == UNSEEN) & (stage >= 0), np.where(is_met_again, UNMEASURED, DEAD), fate)


def _latest(followed: _Followed, among: Array, sign: int = 1) -> Array:
    """For each row, the latest census at which its individual is `among` these rows; with the sign
    -1, the earliest. Without tags that hold, it is the row's own."""
    if not followed.is_tagged:
        return followed.census
    latest = np.full(followed.individual.max() + 1, -np.inf)
    np.maximum.at(latest, followed.individual[among], sign * followed.census[among])
    return sign * latest[followed.individual]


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
    roles: Roles, stage: Array, fate: Array, signs: Array, has_bred: Array, followed: _Followed
) -> Array:
    """Which rows with no first stage are newcomers, and which were there but were not measured."""
    is_blank, is_there = stage == UNSEEN, has_bred | (fate == UNMEASURED)
    arrives = is_blank & (fate >= 0)
    if not roles.classes:
        return np.where(arrives | ((stage == LOST) & (fate >= 0)), UNMEASURED, stage)
    # Where newcomers have a blank for survival, one with a 1 was there before.
    if arrives.any() and (signs[arrives] != life.ALIVE).mean() >= 0.5:
        is_there |= signs == life.ALIVE
    was_met = followed.census > _latest(followed, (stage >= 0) | (fate >= 0), -1)
    has_died = followed.census > _latest(followed, (fate == DEAD) & (stage >= 0), -1)
    is_there |= (was_met & ~has_died) | (arrives & was_met)
    return np.select([is_blank & is_there, arrives], [UNMEASURED, UNBORN], stage)


def _faults(roles: Roles, stage: Array, fate: Array, followed: _Followed) -> Iterator[Finding]:
    unknown = (stage >= 0) & (fate == UNSEEN)
    if not roles.life:
        text = "no fate, so left out; if blank means death, give --dead NA"
        yield Finding(roles.fate, np.flatnonzero(unknown), text)
    if not roles.classes:
        text = "no stage at the start, so left out"
        yield Finding(roles.stage, np.flatnonzero(stage == UNMEASURED), text)
    text = "alive after its death, so left out"
    yield Finding(roles.stage, np.flatnonzero((stage == DEAD) & (fate >= 0)), text)
    if roles.ids:
        risen = (followed.census > _latest(followed, (fate == DEAD) & (stage >= 0), -1)) & (
            stage >= 0
        )
        yield Finding(roles.ids[-1], np.flatnonzero(risen), "seen after its death; both rows count")


def _followed(
    frame: pd.DataFrame, roles: Roles, ids_given: bool, stage: Array, fate: Array
) -> _Followed:
    """Rows stand for individuals, unless their tags hold."""
    rows = np.arange(len(frame))
    if not roles.ids or roles.count:
        return _Followed(rows, *_censuses(frame, roles.time, rows))
    tags, notes = columns.grouped(frame, roles.tags), ()
    census, labels = _censuses(frame, roles.time, np.where(tags >= 0, tags, len(rows) + rows))
    if not roles.time and not ids_given:
        return _Followed(rows, census, labels)
    # A newcomer's row may have the same time as its first row as a starter.
    starting = np.where((census < 0) | (stage == UNSEEN), -1, tags)
    if roles.time and len(twice := columns.repeated(starting, census)):
        if ids_given:
            raise columns.tag_used_twice(frame, roles, census, twice)
        if not (place := columns.place_that_parts(frame, roles, census)):
            text = "a tag used twice in a census; both rows count. If tags start again in each "
            doubt = Finding(roles.ids[-1], twice, f"{text}plot, give --column plot=NAME")
            return _Followed(rows, census, labels, findings=(doubt,))
        tags, naming = columns.grouped(frame, [place, *roles.tags]), listed([place, *roles.ids])
        notes = (
            note("tags", f"Tags start again in each {place}, so {naming} name an individual."),
        )
    individual = np.where(tags >= 0, tags, tags.max() + 1 + rows)
    if not roles.time or _follow_on(frame, roles, individual, census, stage, fate):
        return _Followed(individual, census, labels, bool(roles.time), notes=notes)
    text = (
        f"A row seldom starts where the last one of its {listed(roles.ids)} ended, so that does "
        "not follow individuals. Each row counts as one of its own."
    )
    return _Followed(rows, census, labels, notes=(note("tags", text),))


def _follow_on(
    frame: pd.DataFrame, roles: Roles, individual: Array, census: Array, stage: Array, fate: Array
) -> bool:
    """Whether most rows start as their individual's last one ended. Row numbers that start again
    each year look like tags, but do not."""
    order = np.lexsort((census, individual))
    order = order[(stage != UNSEEN)[order]]
    is_next = (np.diff(individual[order]) == 0) & (np.diff(census[order]) == 1)
    earlier, later = order[:-1][is_next], order[1:][is_next]
    is_known = (fate[earlier] >= 0) & (stage[later] >= 0)
    agrees = fate[earlier] == stage[later]
    if roles.classes:
        ends, starts = columns.sizes_in(frame, roles.fate), columns.sizes_in(frame, roles.stage)
        agrees = np.isclose(ends[earlier], starts[later], rtol=0.01)
    return is_known.sum() < plots.MANY or agrees[is_known].mean() > 0.9


def _censuses(frame: pd.DataFrame, column: str, individual: Array) -> tuple[Array, list[str]]:
    """Each row's census, or -1 for a blank, and their names. Times that are words go by the order
    in which they first appear."""
    if not column:
        return np.zeros(len(frame), dtype=int), [""]
    census, labels = ordered_levels(frame[column])
    known = census >= 0
    try:
        times, texts = columns.census_times(frame.iloc[np.flatnonzero(known)], column)
    except InputError:
        return census, labels
    census[known] = columns.gathered(times, individual[known], are_dates=are_dates(texts))[0]
    firsts = np.flatnonzero(known)[np.unique(census[known], return_index=True)[1]]
    return census, [str(frame[column].iloc[at]) for at in firsts.tolist()] or [""]


class _Censuses(NamedTuple):
    """By plot and census: how many `starters` there are, and whether that census `ends` a run of
    them, so that nobody in it has a fate yet."""

    plot: Array
    census: Array
    plots: list[str]
    labels: list[str]
    starters: Array
    ends: Array

    @classmethod
    def of(
        cls, frame: pd.DataFrame, roles: Roles, followed: _Followed, starts: Array, has_fate: Array
    ) -> "_Censuses":
        (plot, names), census = plots.plots_of(frame, roles.plot), followed.census
        shape, starts = (len(names), len(followed.labels)), starts * (census >= 0)
        starters, fated = (
            plots.counts_by(plot, census.clip(min=0), shape, own)
            for own in (starts, starts * has_fate)
        )
        is_trailing = ~np.logical_or.accumulate(fated[:, ::-1] > 0, axis=1)[:, ::-1]
        is_skipped = np.pad(starters[:, 1:], ((0, 0), (0, 1))) == 0
        is_silent = (starters > 0) & (fated == 0) & fated.any()
        ends = is_silent & (is_trailing | is_skipped | (starters >= plots.MANY))
        return cls(plot, census, names, followed.labels, starters, ends)

    @property
    def is_last(self) -> Array:
        return self.ends[self.plot, self.census] & (self.census >= 0)

    def of_newcomers(self, is_newcomer: Array) -> tuple[Array, Array]:
        """Each row's interval, and whether that had no starters in its plot. Newcomers may be dated
        by the census that found them: then none is in the first interval, and some are after the
        last."""
        is_open = (self.starters > 0) & ~self.ends
        opened = np.flatnonzero(is_open.any(axis=0))
        dates = self.census[is_newcomer & (self.census >= 0)]
        is_late = (
            len(dates) and len(opened) and dates.min() > opened[0] and dates.max() > opened[-1]
        )
        interval = self.census - (is_newcomer & (self.census >= 0) & bool(is_late))
        return interval, ~is_open[self.plot, interval] & (interval >= 0)

    def dated(self, frame: pd.DataFrame, column: str, interval: Array) -> pd.DataFrame:
        """The rows, each with the time at which its interval starts."""
        if (interval == self.census).all():
            return frame
        numbers, firsts = np.unique(self.census, return_index=True)
        donors = firsts[np.searchsorted(numbers, interval)]
        own = np.where(interval == self.census, np.arange(len(frame)), donors)
        return frame.assign(**{column: frame[column].array[own]})

    def notes(self, plot_column: str) -> Iterator[Note]:
        if not self.ends.any():
            return
        last = np.flatnonzero(self.starters.any(axis=0))[-1]
        is_early = self.ends & (np.arange(len(self.labels)) < last)
        is_small = self.starters < plots.MANY
        yield from plots.small_stops(plot_column, is_early & is_small, self.plots, self.labels)
        when = listed((self.labels[k] for k in np.flatnonzero(self.ends.any(axis=0))), 4)
        waiting = counted(round(self.starters[self.ends].sum()), "individual")
        text = (
            f"Nobody has a fate {'in some plots ' * bool(plot_column)}after "
            f"{when or 'the start'}, so no census is taken to follow, and {waiting} there enter "
            "no fit. If they all died, write that in their rows."
        )
        yield note("last-census", text, warn=bool(is_early.any()) and not plot_column)


def _on_counts(roles: Roles, offspring: Array, weight: Array) -> Iterator[Note]:
    if (offspring[weight > 1] > 0).any():
        text = (
            f"{roles.offspring} was taken as each individual's own. If it is the row's total, "
            f"divide it by {roles.count} with --rate."
        )
        yield warning("offspring-each", text)


def _on_places(
    frame: pd.DataFrame,
    roles: Roles,
    followed: _Followed,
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
