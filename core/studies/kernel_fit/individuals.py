"""The sizes, fates and offspring of individuals, from the rows of a census."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import Events, Faulty, Roles
from ...tables.census.states import lines, sizes_in

_MANY_GAPS = 0.05


class Individuals(NamedTuple):
    """An item for each starter and each recruit; NaN where it is not known."""

    size: Array
    size_next: Array
    survival: Array
    breeding: Array
    offspring: Array
    is_recruit: Array
    group: Array

    def taking(self, kept: Array) -> "Individuals":
        return Individuals(*(column[kept] for column in self))


class Sizes(NamedTuple):
    """Each row's size, and the one that ends an event there, on the scale of the kernel. Both are
    one longer than the rows, so that the position -1 has none."""

    first: Array
    later: Array

    @classmethod
    def of(cls, frame: pd.DataFrame, roles: Roles) -> "Sizes":
        sizes = {name: sizes_in(frame, name) for name in (roles.stage, roles.fate) if name}
        for name, own in sizes.items():
            if len(endless := np.flatnonzero(np.abs(own) > 1e50)):
                place = lines(frame, endless)
                raise Faulty(f"{name} is not a finite size in {place}. Blank it, or correct it.")
        return cls(sizes[roles.stage], sizes[roles.fate or roles.stage])


def individuals_of(events: Events, sizes: Sizes, roles: Roles) -> Individuals:
    """Without a column of breeding, those with offspring bred. Without one of offspring, each
    breeder has one."""
    breeding = events.breeding
    if not roles.breeding:
        told = np.where(np.isnan(events.offspring), np.nan, events.offspring > 0)
        breeding = told if roles.offspring else np.ones(len(told))
    return Individuals(
        size=np.where(events.stage == 0, sizes.first[events.rows[:, 0]], np.nan),
        size_next=np.where(events.fate == 0, sizes.later[events.rows[:, 1]], np.nan),
        survival=np.select([events.survives, events.dies], [1.0, 0.0], np.nan),
        breeding=np.where(events.is_newcomer, 0, breeding),
        offspring=events.offspring if roles.offspring else breeding,
        is_recruit=events.is_newcomer,
        group=events.group,
    )


def in_logs(rows: Individuals) -> Individuals:
    if (least := np.nanmin(np.append(rows.size, rows.size_next))) <= 0:
        raise Faulty(
            f"a size of {brief(least)} has no logarithm. If sizes are logarithms already, give "
            "--set log_size=no; if 0 means dead, --dead 0."
        )
    return rows._replace(size=np.log(rows.size), size_next=np.log(rows.size_next))


def individual_notes(
    frame: pd.DataFrame, events: Events, rows: Individuals, roles: Roles
) -> list[Note]:
    notes = []
    if roles.offspring and not roles.breeding:
        notes.append(note("breeders", f"Breeders are those with {roles.offspring} above 0."))
    elif not roles.breeding:
        text = (
            "No column says which individuals bred, so all sizes are assumed to produce recruits "
            "equally. Name such a column with --column breeding=NAME, or offspring=NAME."
        )
        notes.append(warning("breeders", text))
    if (stray := (rows.breeding == 0) & (rows.offspring > 0) & ~rows.is_recruit).any():
        place = lines(frame, events.rows[stray, 0])
        notes.append(
            warning(
                "breeders",
                f"Offspring recorded for individuals that did not breed are left out: {place}.",
            )
        )
    if (rows.size_next == 0).any() and not (rows.size <= 0).any() and "0" not in roles.dead:
        text = (
            "Some individuals have a next size of 0, and are counted as alive. If they died, give "
            "--dead 0."
        )
        notes.append(warning("zero-size", text))
    if (gaps := int((events.stage > 0).sum())) > _MANY_GAPS * (events.stage >= 0).sum():
        text = (
            f"In {gaps:,} cases an individual was not seen between two sightings, and is counted "
            "as a survivor. A kernel has no dormant stage, so λ is too high if they were dormant, "
            "and far too high if tags were used again after a death."
        )
        notes.append(warning("gaps", text))
    sizes = np.append(rows.size, rows.size_next)
    return [*notes, *_on_wild_sizes(frame, sizes, events.rows.T.ravel())]


def _on_wild_sizes(frame: pd.DataFrame, sizes: Array, rows: Array) -> list[Note]:
    """A slip or a code such as -999 lies further from all the rest than those span."""
    known = np.flatnonzero(~np.isnan(sizes))
    order = known[np.argsort(sizes[known])]
    values, places = np.unique(sizes[order], return_inverse=True)
    if len(values) < 20:
        return []
    few, gaps = 1 + len(values) // 100, np.diff(values)
    span = values[-few - 1] - values[few]
    low, high = (
        np.flatnonzero(side[:few] > 2 * span).max(initial=-1) for side in (gaps, gaps[::-1])
    )
    if not len(wild := order[(places <= low) | (places >= len(values) - 1 - high)]):
        return []
    text = (
        f"A size of {brief(sizes.item(wild[0]))} lies far from all others, in "
        f"{lines(frame, rows[wild])}, and distorts the fit. If it is a typing error or a code, "
        "change it with --recode."
    )
    return [warning("wild-size", text)]
