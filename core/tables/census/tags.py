"""Who and when each row of a table of transitions is of."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listed
from ...report.notes import Note, note
from ..inspection import Finding
from ..times import are_dates
from ..treatments import ordered_levels
from . import plots
from . import states as columns
from .events import UNSEEN, Roles


class Followed(NamedTuple):
    """Each row's individual and census, with the censuses' names. `is_tagged` says that an
    individual's rows are known to follow on from one another."""

    individual: Array
    census: Array
    labels: list[str]
    is_tagged: bool = False
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()


def latest_census(followed: Followed, among: Array, sign: int = 1) -> Array:
    """For each row, the latest census at which its individual is `among` these rows; with the sign
    -1, the earliest. Without tags that hold, it is the row's own."""
    if not followed.is_tagged:
        return followed.census
    latest = np.full(followed.individual.max() + 1, -np.inf)
    np.maximum.at(latest, followed.individual[among], sign * followed.census[among])
    return sign * latest[followed.individual]


def followed_in(
    frame: pd.DataFrame, roles: Roles, ids_given: bool, stage: Array, fate: Array
) -> Followed:
    """Rows stand for individuals, unless their tags hold."""
    rows = np.arange(len(frame))
    if not roles.ids or roles.count:
        return Followed(rows, *_censuses(frame, roles.time, rows))
    tags, notes = columns.grouped(frame, roles.tags), ()
    census, labels = _censuses(frame, roles.time, np.where(tags >= 0, tags, len(rows) + rows))
    if not roles.time and not ids_given:
        return Followed(rows, census, labels)
    # A newcomer's row may have the same time as its first row as a starter.
    starting = np.where((census < 0) | (stage == UNSEEN), -1, tags)
    if roles.time and len(twice := columns.repeated(starting, census)):
        if ids_given:
            raise columns.tag_used_twice(frame, roles, census, twice)
        if not (place := columns.place_that_parts(frame, roles, census)):
            text = (
                "a tag is used twice in one census, and both rows are counted. If tags start again "
                "in each "
            )
            doubt = Finding(roles.ids[-1], twice, f"{text}plot, give --column plot=NAME")
            return Followed(rows, census, labels, findings=(doubt,))
        tags, naming = columns.grouped(frame, [place, *roles.tags]), listed([place, *roles.ids])
        notes = (
            note(
                "tags",
                f"Tags start again in each {place}, so {naming} together identify an individual.",
            ),
        )
    individual = np.where(tags >= 0, tags, tags.max() + 1 + rows)
    if not roles.time or _follow_on(frame, roles, individual, census, stage, fate):
        return Followed(individual, census, labels, bool(roles.time), notes=notes)
    text = (
        f"Each row is counted as a separate individual. {listed(roles.ids)} does not seem to "
        "identify individuals, because a row seldom starts where the previous row with the same "
        "value ended."
    )
    return Followed(rows, census, labels, notes=(note("tags", text),))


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
