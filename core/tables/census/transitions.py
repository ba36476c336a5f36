"""A census with a row per transition, or per fate with its count."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import listed
from ...report.notes import Note, note, warning
from ..cleaning import levels_of
from ..inspection import Finding
from . import states as columns
from .events import DEAD, UNBORN, UNSEEN, Events, Roles


def from_transitions(frame: pd.DataFrame, roles: Roles, ids_given: bool) -> Events:
    """With classes, a row without a first size is a recruit, and one without a second has died."""
    starters = levels_of(frame[roles.stage])[1]  # pyright: ignore[reportArgumentType]
    also_starts = frame[roles.fate].isin(starters).to_numpy()
    dead = [*columns.words_for_death(frame, roles.fate, also_starts), *roles.dead]
    (stage, fate), names = columns.states(frame, (roles.stage, roles.fate), roles, dead)
    offspring = columns.amounts(frame, roles.offspring, 0)
    weight = columns.amounts(frame, roles.count, 1, whole=True)
    if roles.classes:
        fate = np.where((fate == UNSEEN) & (stage >= 0), DEAD, fate)
    is_recruit = (stage == UNSEEN) & (fate >= 0) & bool(roles.classes)
    lost = (stage >= 0) & (fate == UNSEEN)
    faults = {
        "no fate, so left out; if blank means death, give --dead NA": (roles.fate, lost),
        "no stage at the start, so left out": (
            roles.stage,
            (stage == UNSEEN) & (fate >= 0) & ~is_recruit,
        ),
        "alive after its death, so left out": (roles.stage, (stage == DEAD) & (fate >= 0)),
    }
    found = [Finding(name, np.flatnonzero(rows), text) for text, (name, rows) in faults.items()]
    individual, doubts, notes = _individuals(frame, roles, ids_given, stage, fate)
    if (offspring[weight > 1] > 0).any():
        text = (
            f"{roles.offspring} was taken as each individual's own. If it is the row's total, "
            f"divide it by {roles.count} with --rate."
        )
        notes.append(warning("offspring-each", text))
    events = Events(
        tuple(names),
        individual,
        np.where(is_recruit, UNBORN, stage),
        fate,
        offspring,
        weight,
        frame,
        np.arange(len(frame))[:, None].repeat(2, axis=1),
        tuple(one for one in (*found, *doubts) if len(one.positions)),
        tuple(notes),
    )
    return events.taking((is_recruit | ((stage >= 0) & ~lost)) & (weight > 0))


def _individuals(
    frame: pd.DataFrame, roles: Roles, ids_given: bool, stage: Array, fate: Array
) -> tuple[Array, list[Finding], list[Note]]:
    """Rows stand for individuals, unless their tags hold."""
    rows = np.arange(len(frame))
    if not roles.ids or roles.count:
        return rows, [], []
    tags = columns.grouped(frame, roles.ids)
    tagged = np.where(tags >= 0, tags, tags.max() + 1 + rows)
    if not roles.time:
        return tagged if ids_given else rows, [], []
    censuses = np.unique(columns.census_times(frame, roles.time)[0], return_inverse=True)[1]
    if not len(twice := columns.repeated(tags, censuses)):
        died = np.full(tagged.max() + 1, np.inf)
        np.minimum.at(died, tagged[fate == DEAD], censuses[fate == DEAD])
        risen = np.flatnonzero((censuses > died[tagged]) & (stage >= 0))
        return tagged, [Finding(roles.ids[-1], risen, "seen after its death; both rows count")], []
    if ids_given:
        raise columns.tag_used_twice(frame, roles, censuses, twice)
    if place := columns.place_that_parts(frame, roles, censuses):
        naming = listed([place, *roles.ids])
        text = f"Tags start again in each {place}, so {naming} name an individual."
        return columns.grouped(frame, [place, *roles.ids]).clip(min=0), [], [note("tags", text)]
    return (
        rows,
        [Finding(roles.ids[-1], twice, "a tag used twice in a census; both rows count")],
        [],
    )
