"""Which censuses were made, in each plot of a long or a wide table."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, warning
from ...report.words import counted
from . import plots
from . import states as columns
from .events import (
    UNSEEN,
    Roles,
    is_alive,
)

# A census is suspect where it has under one record for so many individuals.
_NEARLY_ALL = 20


def visits_of(
    frame: pd.DataFrame, roles: Roles, row: Array, state: Array, labels: list[str]
) -> tuple[Array, list[Note]]:
    """For each individual and census, whether that census was made in its plot."""
    own_rows = row.max(axis=1)

    def tallied(column: str) -> tuple[Array, list[str], Array, Array]:
        codes, names = plots.plots_of(frame, column)
        plot, (recorded, living) = codes[own_rows], np.zeros((2, len(names), len(labels)))
        np.add.at(recorded, plot, is_recorded)
        np.add.at(living, plot, is_alive(state))
        return plot, names, recorded > 0, living

    is_recorded = (state != UNSEEN) & (state != columns.meaning_of_a_blank(roles))
    is_empty, notes = _deserted(frame, row, is_recorded, is_alive(state), labels)
    for column in plots.unnamed_places(roles):
        _, names, is_made, living = tallied(column)
        padded = np.pad(living, ((0, 0), (1, 1)))
        is_sudden = ~is_made & (np.maximum(padded[:, :-2], padded[:, 2:]) >= plots.MANY)
        notes += plots.unvisited(column, is_sudden & ~is_empty, names, labels)
    if not roles.plot:
        return np.broadcast_to(~is_empty, state.shape), notes[:2]
    plot, names, is_made, living = tallied(roles.plot)
    stops = (living[:, :-1] > 0) & (living[:, :-1] < plots.MANY) & ~is_made[:, 1:]
    stops &= ~is_empty[1:]
    return is_made[plot], [*notes, *plots.small_stops(roles.plot, stops, names, labels)]


def _deserted(
    frame: pd.DataFrame, row: Array, is_recorded: Array, alive: Array, labels: list[str]
) -> tuple[Array, list[Note]]:
    """The censuses that have no record though many were alive, which were not made; and a warning
    of those, and of any with so few that a time may be mistyped."""
    recorded, living = is_recorded.sum(axis=0), alive.sum(axis=0)
    latest = np.maximum.accumulate(np.where(recorded > 0, np.arange(len(labels)), 0))
    before, after = np.append(0, living[latest][:-1]), np.append(living[1:], 0)
    has_begun, notes = np.logical_or.accumulate(recorded > 0), []
    is_empty = (recorded == 0) & ((before >= plots.MANY) | ~has_begun)
    if (is_empty & has_begun).any():
        when = listed((labels[k] for k in np.flatnonzero(is_empty & has_begun)), 4)
        text = (
            f"No individual is recorded in {when}, so it is assumed that no census was made then. "
            "If all had died, write that in their rows."
        )
        notes.append(warning("empty-census", text))
    beside = np.maximum(before, np.where(has_begun & (before == 0), after, 0))
    for k in np.flatnonzero((recorded > 0) & (_NEARLY_ALL * recorded < beside))[:1].tolist():
        own = row[is_recorded[:, k] & (row[:, k] >= 0), k]
        text = (
            f"The census {labels[k]} has only {counted(int(recorded[k]), 'record')} "
            f"({columns.lines(frame, own)}), though a neighbouring census has {beside[k]:,} "
            "individuals. All the others are counted as dead, dormant or newly recruited. If that "
            "time is mistyped, or that census is unfinished, correct or delete those rows."
        )
        notes.append(warning("thin-census", text))
    return is_empty, notes
