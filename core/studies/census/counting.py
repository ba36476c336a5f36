"""The events of a census, counted by stage and group, with what is doubtful in the counts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, located, quoted
from ...fields import Spec, position, text_field, text_list
from ...matrix import tallies
from ...matrix.tallies import Contributions
from ...models.parts.sampled import FEW
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import DEAD, DORMANT, UNBORN, Events, Roles
from ...tables.census.states import DEATH_WORDS, lines
from ...tables.cleaning import level_numbers
from ...tables.conditions import find_level, name_list, recipe_texts
from ...tables.headers import columns_for
from ...tables.treatments import Treatments, by_factors


@dataclass(frozen=True, eq=False)
class Counted:
    stages: tuple[str, ...]
    groups: Treatments
    contributions: Contributions
    notes: tuple[Note, ...]


def counted_by_stage(
    events: Events, spec: Spec, roles: Roles, factors: Sequence[str], columns: Sequence[str]
) -> Counted:
    stages, order_is_known = _stages(events, spec, roles)
    size = len(stages)
    limits.at_most(size, 200, "stages", "For a size, give --classes.")
    everyone = Treatments(("all",), ((),), (np.arange(len(events.stage)),), ())
    groups = by_factors(events.starts, factors) if factors else everyone
    shape = len(groups.names), size + 3, size
    limits.at_most(math.prod(shape), limits.TABLE_CELLS, "cells", "Take fewer factors in --by.")
    group = np.full(len(events.stage), -1)
    for k, rows in enumerate(groups.rows):
        group[rows] = k
    places = np.array([stages.index(find_level(n, stages) or stages[0]) for n in events.names])
    stage, fate = (places[codes.clip(min=0)] for codes in (events.stage, events.fate))
    is_recruit = events.stage == UNBORN
    entry = _positions(spec, "recruits", stages)
    if len(entry) > 1:
        raise InputError("recruits: name the one stage that offspring enter.")
    offspring = events.offspring
    if parents := _positions(spec, "parents", stages):
        offspring = np.isin(stage, parents) * (offspring if roles.offspring else 1.0)
    # Where no recruit could have been seen, the offspring are themselves the recruits.
    own_young = bool(roles.fate) and not is_recruit.any()
    if own_young and parents and not roles.offspring:
        raise InputError(
            "parents: these rows show no recruits to share. Give --column offspring=NAME."
        )
    entering = entry[0] if entry else np.where(is_recruit, fate, 0)
    ones = np.ones(len(stage))
    entries = (
        (np.where(events.fate == DEAD, size, fate), stage, ones * ~is_recruit),
        (size + 1, stage, offspring * ~is_recruit),
        (size + 2, entering, offspring if own_young else ones * is_recruit),
    )
    cells = np.concatenate([(group * shape[1] + row) * size + column for row, column, _ in entries])
    amounts = np.concatenate([amount * (group >= 0) for _, _, amount in entries])
    individual = pd.factorize(events.individual)[0]
    copies = np.zeros(individual.max() + 1)
    copies[individual[group >= 0]] = events.weight[group >= 0]
    kept = amounts > 0
    contributions = Contributions(
        shape, np.tile(individual, 3)[kept], cells[kept], amounts[kept], copies
    )
    notes = [
        *_on_starters(events, stages, places, groups, contributions.tallies),
        *_on_offspring(roles, columns, groups, contributions.tallies, own_young),
        *groups.notes,
    ]
    pairs = (group * size + stage) * (size + 1) + entries[0][0]
    if roles.fate and not roles.count and len(np.unique(pairs)) == len(pairs) > 2:
        text = "No fate occurs twice. If a column holds how many had it, give --column count=NAME."
        notes.insert(0, warning("uncounted", text))
    if own_young and offspring.any() and not (entry or order_is_known or size == 1):
        text = (
            f"Offspring enter {stages[0]}, which merely comes first in the file. If that is wrong, "
            "give --recruits, or the order with --stages."
        )
        notes.insert(0, warning("recruits", text))
    return Counted(stages, groups, contributions, tuple(notes))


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
            raise InputError("stages: a name stands twice. Give each once.")
        for name in (name for name in used if not find_level(name, stated) and name != DORMANT):
            code = events.names.index(name)
            rows = np.flatnonzero((events.stage == code) | (events.fate == code))
            raise InputError(
                f"{quoted(name)}, in {lines(events.starts, rows)}, is not among the stages. Add it "
                "to --stages, --recode it, or if it means death give --dead."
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


def _on_starters(
    events: Events, stages: Sequence[str], places: Array, groups: Treatments, counts: Array
) -> Iterator[Note]:
    starters, several = tallies.starters(counts), len(groups.names) > 1

    def named(group: int, stage: int) -> str:
        return stages[stage] + (f" in {groups.names[group]}" if several else "")

    def rows(codes: Array, group: int, stage: int) -> str:
        own = groups.rows[group]
        own = own[(codes[own] >= 0) & (places[codes[own].clip(min=0)] == stage)]
        return lines(events.starts, own) if len(own) else ""

    if empty := np.argwhere(starters == 0).tolist():
        reached = next(filter(None, (rows(events.fate, *case) for case in empty)), "")
        text = (
            f"No starters in {listed((named(*case) for case in empty), 4)}, so nobody survives or "
            "breeds there, and λ may be too low."
        )
        mend = f" It is a fate in {reached}: if it means death, give --dead."
        is_final = reached and not starters.any(axis=0).all()
        yield warning("no-starters", text + (mend if is_final else ""))
    if few := np.argwhere((starters > 0) & (starters < FEW)).tolist():
        cases = [
            f"{named(*case)} ({brief(starters[*case])}: {rows(events.stage, *case)})"
            for case in few[:3]
        ]
        more = f" and {len(few) - 3} more" if len(few) > 3 else ""
        text = f"Under {FEW} starters, so rough rates: {', '.join(cases)}{more}."
        yield warning("few-starters", text)


def _on_offspring(
    roles: Roles, columns: Sequence[str], groups: Treatments, counts: Array, own_young: bool
) -> Iterator[Note]:
    offspring, recruits = (
        counts[:, row].sum(axis=1) for row in (tallies.OFFSPRING, tallies.RECRUITS)
    )

    def where(cases: Array) -> str:
        names = [groups.names[k] for k in np.flatnonzero(cases)]
        return f" in {listed(names, 4)}" if len(groups.names) > 1 else ""

    if not offspring.any() and (own_young or not recruits.any()):
        crop = next((columns[j] for j in columns_for("crop", columns) if own_young), "")
        advice = f" {crop} would first need a --rate that turns it into recruits." if crop else ""
        text = (
            "No offspring are recorded, so λ is that of survival alone. Name their column with "
            f"--column offspring=NAME.{advice}"
        )
        yield warning("no-offspring", text)
    if (barren := (offspring > 0) & (recruits == 0)).any():
        text = (
            f"There are offspring but no recruits{where(barren)}, so fertility is 0 there. Were "
            "new individuals looked for?"
        )
        yield warning("no-recruits", text)
    if (orphaned := (offspring == 0) & (recruits > 0)).any():
        text = (
            f"{brief(recruits[orphaned].sum())} recruits{where(orphaned)} have no known parents "
            "and are left out, so λ is too low. Give --column offspring=NAME, or the stages that "
            "breed with --parents."
        )
        yield warning("no-parents", text)
    if not own_young and (offspring * recruits).any():
        basis = f"their {roles.offspring}" if roles.offspring else "their numbers"
        text = (
            f"The {brief(recruits.sum())} recruits are shared among the parents' stages by {basis} "
            "at the census before. Any that came from elsewhere, or had been missed, raise λ."
        )
        yield note("recruits", text)
