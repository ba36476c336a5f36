"""One reading of field records, for censuses and kernels: from rows to the events that are used."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, located
from ..fields import Spec
from ..options import as_text
from ..tables import cleaning
from ..tables.census import states
from ..tables.census.events import Account, Events, Faulty, Roles
from ..tables.census.histories import from_histories
from ..tables.census.newcomers import is_newborn
from ..tables.census.transitions import from_transitions
from ..tables.conditions import Condition, column_named, recipe_texts
from ..tables.treatments import Treatments, by_factors


@dataclass(frozen=True, eq=False, kw_only=True)
class Records:
    """`events` are those that enter the estimate; their newcomers are the recruits. `accounts` has
    the class of every row. `is_assumed` marks the events whose blank was taken for no offspring.
    `has_newcomers` is true of the whole file, and `late` counts those that are no recruits."""

    events: Events
    accounts: Array
    groups: Treatments
    is_assumed: Array
    is_fatal: bool
    has_newcomers: bool
    late: float


def events_in(frame: pd.DataFrame, roles: Roles, spec: Spec, factors: Sequence[str]) -> Events:
    """Those of all the rows, before any filter. Raises Faulty where the rows give none."""
    filtering = []
    for text in recipe_texts(spec, "where"):
        with located(f"where {text}"):
            filtering.append(column_named(Condition.parse(text).column, list(frame.columns)))
    if roles.fate:
        events = from_transitions(frame, roles, "id" in spec)
    else:
        events = from_histories(frame, roles, list(dict.fromkeys((*filtering, *factors))))
    if not ((events.stage >= 0) & (events.survives | events.dies)).any():
        raise Faulty("no individual has both a stage and a fate. Check --column and --classes.")
    return events


def sizes_at_the_end(frame: pd.DataFrame, roles: Roles, events: Events) -> Array:
    later = states.sizes_in(frame, roles.fate or roles.stage)[events.rows[:, 1]]
    return np.where(events.fate >= 0, later, np.nan)


def records_of(
    frame: pd.DataFrame,
    roles: Roles,
    spec: Spec,
    factors: Sequence[str],
    *,
    events: Events,
    is_assumed: Array,
    is_fatal: bool,
) -> Records:
    """The `events` that the filters keep, in their groups, without the newcomers that are not
    newborn."""
    filters, is_late = recipe_texts(spec, "where"), np.zeros(len(events.stage), dtype=bool)
    is_kept = _passes(events.starts, filters)
    if text := as_text(spec.get("newborn")):
        sizes = sizes_at_the_end(frame, roles, events) if roles.classes else None
        with located("newborn"):
            is_late = events.is_newcomer & ~is_newborn(events, text, sizes)
    used = events.taking(is_kept & ~is_late)
    everyone = Treatments(("all",), ((),), (np.arange(len(used.stage)),), ())
    groups = by_factors(used.starts, factors) if factors else everyone
    group = np.full(len(used.stage), -1)
    for k, rows in enumerate(groups.rows):
        group[rows] = k
    is_used = is_kept & ~is_late
    is_used[is_used] = group >= 0
    return Records(
        events=replace(used, group=group).taking(group >= 0).noting(*groups.notes),
        accounts=_accounts(frame, filters, events, is_kept, is_used),
        groups=groups,
        is_assumed=is_assumed[is_used],
        is_fatal=is_fatal,
        has_newcomers=bool(events.is_newcomer.any()),
        late=float(events.weight[is_kept & is_late].sum()),
    )


def _passes(rows: pd.DataFrame, filters: Sequence[str]) -> Array:
    numbered = rows.reset_index(drop=True)
    return numbered.index.isin(cleaning.filtered(numbered, filters).index)


def _accounts(
    frame: pd.DataFrame, filters: Sequence[str], events: Events, is_kept: Array, is_used: Array
) -> Array:
    """A row at which an event starts goes by that event, and any other by itself."""
    accounts = events.accounts.copy()
    with suppress(InputError):  # a filter may keep only events that have no row of their own
        accounts[~_passes(frame, filters)] = Account.FILTERED
    own = np.select(
        [~is_kept, ~is_used | (events.stage < 0), events.survives, events.dies],
        [Account.FILTERED, Account.UNUSABLE, Account.SURVIVED, Account.DIED],
        Account.LOST,
    )
    has_row = (events.rows[:, 0] >= 0) & ~events.is_newcomer
    accounts[events.rows[has_row, 0]] = own[has_row]
    is_recruit = events.is_newcomer & (events.rows[:, 0] == events.rows[:, 1])
    is_recruit &= events.rows[:, 0] >= 0
    accounts[events.rows[is_recruit, 0]] = np.where(is_kept, Account.RECRUIT, Account.FILTERED)[
        is_recruit
    ]
    return accounts
