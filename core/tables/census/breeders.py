"""What a blank says of offspring, and whether breeding is fatal."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...report.notes import note, warning
from ...report.words import percent
from .events import DEAD, LOST, UNMEASURED, UNSEEN, Events

_FEWEST_BREEDERS = 10
_SELDOM = 0.1


def is_breeder(events: Events) -> Array:
    has_bred = np.where(np.isnan(events.breeding), events.offspring > 0, events.breeding > 0)
    return has_bred & ~events.is_newcomer


def with_fatal_breeding(events: Events, stated: bool | None, fitted: bool) -> tuple[Events, bool]:
    """The events, in which a breeder's blank fate is death if breeding is fatal, and whether it is.
    Unless survival is `fitted` to sizes, only those blanks depend on it."""
    breeds = is_breeder(events) & (events.fate != LOST)
    others = ~is_breeder(events) & (events.survives | events.dies)
    count, living = (events.weight[own].sum() for own in (breeds, breeds & events.survives))
    usual = events.weight[others & events.survives].sum() / max(events.weight[others].sum(), 1)
    is_blank, is_doubtful = (
        breeds & (events.fate == UNSEEN),
        count >= _FEWEST_BREEDERS and usual > 0,
    )
    is_fatal = bool(is_doubtful and not living) if stated is None else stated
    if is_fatal:
        events = replace(events, fate=np.where(is_blank, DEAD, events.fate))
    if stated is not None or not (fitted or is_blank.any()):
        return events, is_fatal
    if is_fatal:
        text = (
            f"None of {count:,.0f} breeders was seen alive again, so breeding is taken to be "
            "fatal. If it is not, give --set fatal_breeding=no."
        )
        return events.noting(note("fatal-breeding", text)), True
    if is_doubtful and living < min(_SELDOM, usual / 3) * count:
        text = (
            f"Only {living:,.0f} of {count:,.0f} breeders survived, against {percent(usual)} of "
            "the others. If breeding kills, λ is wrong as it stands: give --set fatal_breeding=yes."
        )
        return events.noting(warning("fatal-breeding", text)), False
    return events, False


def with_blanks_by_stage(events: Events) -> tuple[Events, Array]:
    """For a census: the events with NaN only for offspring that are unknown, and the blanks that
    were taken as 0 for want of any sign, in a stage that has offspring."""
    offspring = np.where(events.breeding == 0, np.nan_to_num(events.offspring), events.offspring)
    assumed, has_stage = np.zeros(len(offspring), dtype=bool), events.stage >= 0
    is_skipped = _in_uncounted_intervals(events)
    for stage in np.unique(events.stage[has_stage]).tolist():
        own = events.stage == stage
        counted = own & (events.breeding == 1) & ~np.isnan(offspring)
        if counted.any():
            # A mean over all who are known would hold too many that did not breed.
            uncounted = own & (events.breeding == 1) & np.isnan(offspring)
            offspring[uncounted] = np.average(offspring[counted], weights=events.weight[counted])
        blank = own & np.isnan(offspring) & ~(is_skipped & (offspring[own] > 0).any())
        if events.dies[blank].all():
            offspring[blank] = 0
        elif not (offspring[own] == 0).any():
            assumed |= blank & (offspring[own] > 0).any()
            offspring[blank] = 0
    known = has_stage & ~np.isnan(offspring)
    has_zeros = (events.offspring[has_stage] == 0).any()
    typical = np.average(offspring[known], weights=events.weight[known]) if has_zeros else 0
    offspring[(events.stage == UNMEASURED) & np.isnan(offspring)] = typical
    return replace(events, offspring=offspring), assumed


def _in_uncounted_intervals(events: Events) -> Array:
    """The events of intervals in which nobody's offspring were written down, though in others they
    were, with zeros."""
    if not (events.offspring == 0).any():
        return np.zeros(len(events.stage), dtype=bool)
    counted = events.interval[(events.stage >= 0) & ~np.isnan(events.offspring)]
    return ~np.isin(events.interval, counted)


def with_blanks_by_size(events: Events, has_breeding: bool) -> tuple[Events, Array]:
    """For a kernel: the same, where the column that tells who bred has blanks and no zeros. If it
    is blank for all who died, only survivors were scored, and those blanks stay."""
    measured, told = events.stage == 0, events.breeding if has_breeding else events.offspring
    blank = np.isnan(told) & measured
    if (told[measured] == 0).any() or not (told[measured] > 0).any():
        return events, np.zeros(len(told), dtype=bool)
    assumed = (
        np.isnan(told) & ~events.is_newcomer & ~(events.dies & blank[measured & events.dies].all())
    )
    filled = {"breeding" if has_breeding else "offspring": np.where(assumed, 0, told)}
    return replace(events, **filled), assumed & (not has_breeding)
