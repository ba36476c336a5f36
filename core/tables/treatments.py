"""Rows grouped into treatments, with the mean of each rate."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, ratio
from ..errors import InputError, listed
from ..report.notes import Note, warning
from .cleaning import level_numbers, levels_of, rows_named


class Treatments(NamedTuple):
    """`rows` holds the positions in the frame of each treatment's rows."""

    names: tuple[str, ...]
    levels: tuple[tuple[str, ...], ...]
    rows: tuple[Array, ...]
    notes: tuple[Note, ...]


def ordered_levels(column: Any) -> tuple[Array, list[str]]:
    """Codes and levels, in numeric order where all are numbers and else as they first appear."""
    codes, levels = levels_of(column)
    used = pd.unique(codes[codes >= 0])
    values = level_numbers([levels[code] for code in used])
    used = used if np.isnan(values).any() else used[np.argsort(values, kind="stable")]
    rank = np.full(len(levels) + 1, -1)
    rank[used] = np.arange(len(used))
    return rank[codes], [levels[code] for code in used]


def by_factors(frame: pd.DataFrame, factors: Sequence[str]) -> Treatments:
    coded = [ordered_levels(frame[factor]) for factor in factors]
    codes = pd.DataFrame({k: codes for k, (codes, _) in enumerate(coded)})
    groups: Any = codes.groupby(list(codes.columns)).indices
    keys = {tuple(np.atleast_1d(key).tolist()): rows for key, rows in groups.items()}
    kept = sorted(key for key in keys if min(key) >= 0)
    if not kept:
        raise InputError(f"no row has a value in every one of {listed(factors)}.")
    levels = tuple(tuple(coded[k][1][code] for k, code in enumerate(key)) for key in kept)
    blank = frame.index.to_numpy()[codes.to_numpy().min(axis=1) < 0].tolist()
    left_out = f"Rows with a missing value of {listed(factors)} are left out: {rows_named(blank)}."
    notes = [warning("left-out", left_out)] if blank else []
    return Treatments(
        tuple(map("/".join, levels)), levels, tuple(keys[key] for key in kept), tuple(notes)
    )


def by_row(frame: pd.DataFrame, naming: Sequence[str]) -> Treatments:
    """Each row on its own, named by the first of `naming` that tell the rows apart."""
    names = [f"row {number}" for number in frame.index]
    parts: list[list[str]] = []
    for column in naming:
        codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
        texts = [*levels, "NA"]
        parts.append([texts[code] for code in codes.tolist()])
        joined = list(map("/".join, zip(*parts, strict=True)))
        if len(set(joined)) == len(joined):
            names = joined
            break
    return Treatments(tuple(names), (), tuple(np.arange(len(frame))[:, None]), ())


def means(values: Array, treatments: Treatments) -> Array:
    """The mean of each column per treatment, skipping what is missing or not finite."""
    rows = values[np.concatenate(treatments.rows)]
    starts = np.cumsum([0, *map(len, treatments.rows[:-1])])
    known = np.isfinite(rows)
    return ratio(
        np.add.reduceat(np.where(known, rows, 0), starts),
        np.add.reduceat(known.astype(int), starts),
    )
