"""The events of a census, counted by stage and group."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, located, quoted
from ...fields import Spec, position, text_field, text_list
from ...matrix import tallies
from ...matrix.tallies import Contributions
from ...report.notes import Note, note, warning
from ...tables.census.events import DORMANT, Events, Roles
from ...tables.census.states import DEATH_WORDS, lines
from ...tables.cleaning import level_numbers
from ...tables.conditions import find_level, name_list, recipe_texts
from ...tables.treatments import Treatments
from ..records import Records
from .doubts import on_offspring, on_starters, on_uncounted_groups
from .tallying import Tallying

_YOUNG = re.compile(r"^(seed|recruit|newborn|egg|calf|pup|cub|chick|fledg|hatch|young)", re.I)


@dataclass(frozen=True, eq=False)
class Counted:
    tallying: Tallying
    groups: Treatments
    contributions: Contributions
    notes: tuple[Note, ...]

    @property
    def stages(self) -> tuple[str, ...]:
        return self.tallying.stages

    def estimates(self, counts: Array) -> tuple[Array, Array]:
        return tallies.estimates(counts, self.tallying.own_young)


def counted_by_stage(records: Records, spec: Spec, roles: Roles, columns: Sequence[str]) -> Counted:
    events, groups = records.events, records.groups
    stages, order_is_known = _stages(events, spec, roles)
    limits.at_most(len(stages), 200, "stages", "For a size, give --classes.")
    cells = len(groups.names) * (len(stages) + tallies.EXTRA_ROWS) * len(stages)
    limits.at_most(cells, limits.TABLE_CELLS, "cells", "Take fewer factors in --by.")
    entry, parents = _positions(spec, "recruits", stages), _positions(spec, "parents", stages)
    if len(entry) > 1:
        raise InputError("recruits: name the one stage that offspring enter.")
    own_young = not records.has_newcomers and bool(roles.fate or (entry and roles.offspring))
    if own_young and parents and not roles.offspring:
        raise InputError(
            "parents: these rows show no recruits to share among the parents. Give --column "
            "offspring=NAME."
        )
    tallying = Tallying(
        stages=stages,
        places=np.array([stages.index(find_level(n, stages) or stages[0]) for n in events.names]),
        groups=len(groups.names),
        entry=entry[0] if entry else None,
        parents=parents,
        counts_offspring=bool(roles.offspring),
        own_young=own_young,
    )
    contributions = tallying.contributions(events)
    counts = contributions.tallies
    notes = [
        *on_starters(events, tallying, groups, counts),
        *on_uncounted_groups(events, groups, own_young),
        *on_offspring(roles, columns, groups, counts, own_young),
    ]
    fates = np.stack([events.group, events.stage, events.fate])
    is_short = 2 < len(events.stage) <= cells
    if roles.fate and not roles.count and is_short and np.unique(fates, axis=1).size == fates.size:
        text = (
            "Each row was counted as one individual, but no transition occurs in more than one "
            "row. If a column holds how many individuals made each transition, give --column "
            "count=NAME."
        )
        notes.insert(0, warning("uncounted", text))
    has_young = own_young and counts[:, tallies.OFFSPRING].any()
    if has_young and not (entry or order_is_known or len(stages) == 1):
        is_young = bool(_YOUNG.search(stages[0]))
        why = (
            "comes first in the file"
            if is_young
            else "was chosen only because it comes first in the file"
        )
        text = (
            f"Offspring enter the stage {stages[0]}, which {why}. If that is wrong, name their "
            "stage with --recruits, or give the order of the stages with --stages."
        )
        has_rival = any(map(_YOUNG.search, stages[1:]))
        notes.insert(0, note("recruits", text, warn=has_rival or not is_young))
    return Counted(tallying, groups, contributions, tuple(notes))


def _positions(spec: Spec, key: str, stages: Sequence[str]) -> list[int]:
    whole = text_field(spec, key) if not isinstance(spec.get(key), tuple) else ""
    names = [whole] if whole in stages else name_list(spec, key)
    with located(key):
        return [
            stages.index(found) if (found := find_level(name, stages)) else position(name, stages)
            for name in names
        ]


def _stages(events: Events, spec: Spec, roles: Roles) -> tuple[tuple[str, ...], bool]:
    """The stages in order, and whether anything but chance gave that order."""
    met = np.unique(np.append(events.stage, events.fate))
    used = [events.names[k] for k in met[met >= 0].tolist()]
    resting = [name for name in used if name == DORMANT]
    if stated := name_list(spec, "stages"):
        if len(set(stated)) < len(stated):
            raise InputError("stages: a name appears twice. Give each once.")
        for name in (name for name in used if not find_level(name, stated) and name != DORMANT):
            code = events.names.index(name)
            rows = np.flatnonzero((events.stage == code) | (events.fate == code))
            raise InputError(
                f"{quoted(name)}, in {lines(events.starts, rows)}, is not among the stages. Add it "
                "to --stages, or change it with --recode. If it means death, give --dead; if it "
                "means an unknown fate, give --lost."
            )
        return (*stated, *(name for name in resting if not find_level(name, stated))), True
    if roles.classes:
        return (*roles.classes.names, *(n for n in resting if n not in roles.classes.names)), True
    if levels := [
        name for name in text_list(spec, "levels") if name in used or _is_spare(name, spec, roles)
    ]:
        # R sorts a factor's levels by the alphabet, unless it is told their order.
        is_chosen = levels != sorted(levels, key=str.casefold)
        return tuple(dict.fromkeys((*levels, *used))), is_chosen
    values = level_numbers([name for name in used if name != DORMANT])
    if not np.isnan(values).any():
        return (*(used[k] for k in np.argsort(values, kind="stable")), *resting), True
    return tuple(used), False


def _is_spare(level: str, spec: Spec, roles: Roles) -> bool:
    """A factor's level that no row has is still a stage, unless it is death or was recoded."""
    is_death = level.casefold() in DEATH_WORDS or find_level(level, roles.dead)
    return not is_death and not any(f":{level}=" in text for text in recipe_texts(spec, "recode"))
