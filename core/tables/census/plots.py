"""Plots that were begun late, skipped or given up. Their individuals were neither born nor died."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, warning
from ..cleaning import levels_of
from ..inspection import Finding
from .events import Faulty, Roles
from .states import lines

# So many are unlikely to die, or to be born, all at once.
MANY = 5


def plots_of(frame: pd.DataFrame, column: str) -> tuple[Array, list[str]]:
    """Each row's plot, and their names. Without a column, all rows are of one."""
    if not column:
        return np.zeros(len(frame), dtype=int), [""]
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    return np.where(codes < 0, len(levels), codes), [*levels, "NA"]


def require_plots(frame: pd.DataFrame, column: str) -> None:
    if column and len(blank := np.flatnonzero(frame[column].isna())):
        raise Faulty(
            f"{column} is missing in {lines(frame, blank)}. Fill it in, or delete the row.",
            Finding(column, blank, "the plot is missing"),
        )


def counts_by(plot: Array, census: Array, shape: tuple[int, int], weights: Array) -> Array:
    """The sum of the rows' weights, by plot and census."""
    return np.bincount(plot * shape[1] + census, weights, shape[0] * shape[1]).reshape(shape)


def _cases(cells: Array, plots: Sequence[str], censuses: Sequence[str]) -> str:
    found = np.argwhere(cells).tolist()
    return listed((plots[i] + f" in {censuses[k]}" * bool(censuses[k]) for i, k in found), 3)


def small_stops(
    column: str, stops: Array, plots: Sequence[str], censuses: Sequence[str]
) -> Iterator[Note]:
    if column and stops.any():
        text = (
            f"The records stop with fewer than {MANY} individuals in {column} "
            f"{_cases(stops, plots, censuses)}, which is assumed to be the last census there. If "
            "they all died instead, λ is too high: add rows that say so."
        )
        yield warning("plot-stops", text)


def unvisited(
    column: str, cells: Array, plots: Sequence[str], censuses: Sequence[str]
) -> Iterator[Note]:
    if cells.any():
        text = (
            f"All individuals appear or vanish at once in {column} "
            f"{_cases(cells, plots, censuses)}, and are counted as recruits, dormant or dead. If "
            f"no census was made there at that time, give --column plot={column}."
        )
        yield warning("unvisited", text)


def unnamed_places(roles: Roles) -> tuple[str, ...]:
    """The columns that might be plots, where none was named as such."""
    return () if roles.plot else tuple(dict.fromkeys((*roles.places, *roles.ids[:-1])))
