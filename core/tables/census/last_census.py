"""The censuses of a table of transitions that no other follows, and the interval of each
newcomer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, note
from ...report.words import counted
from . import plots
from .events import Roles
from .tags import Followed


class PlotCensuses(NamedTuple):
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
        cls, frame: pd.DataFrame, roles: Roles, followed: Followed, starts: Array, has_fate: Array
    ) -> "PlotCensuses":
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
            f"No fate is recorded {'in some plots ' * bool(plot_column)}after "
            f"{when or 'the start'}, so that is assumed to be the last census. The estimates leave "
            f"out what then became of {waiting}. If they all died, write that in their rows."
        )
        yield note("last-census", text, warn=bool(is_early.any()) and not plot_column)
