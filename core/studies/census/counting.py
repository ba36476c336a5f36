"""The events of a census, counted by stage and group, with what is doubtful in the counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import limits
from ...arrays import Array, ratio
from ...errors import InputError, listed, located, quoted
from ...fields import Spec, position, text_field, text_list
from ...matrix import tallies
from ...matrix.tallies import Contributions
from ...models.parts.sampled import FEW
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import DORMANT, Events, Roles
from ...tables.census.states import DEATH_WORDS, lines
from ...tables.cleaning import level_numbers
from ...tables.conditions import find_level, name_list, recipe_texts
from ...tables.headers import columns_for
from ...tables.treatments import Treatments
from ..records import Records


@dataclass(frozen=True, eq=False, kw_only=True)
class Tallying:
    """How events are put in the cells of a tally. `places` has the stage of each of the events'
    names. `entry` is the stage that all offspring enter, if any, and `parents` those that alone
    breed. With `own_young`, no recruit could have been seen, so the offspring are themselves the
    recruits."""

    stages: tuple[str, ...]
    places: Array
    groups: int
    entry: int | None
    parents: list[int]
    counts_offspring: bool
    own_young: bool

    def stages_of(self, states: Array) -> Array:
        return self.places[states.clip(min=0)]

    def offspring(self, events: Events) -> Array:
        """Where a group has none counted in a stage, that stage has its mean over the other
        groups."""
        offspring, stage = self._of_parents(events), self.stages_of(events.stage)
        weight = events.weight * (events.stage >= 0) * ~np.isnan(offspring)
        size, cell = len(self.stages), events.group * len(self.stages) + stage
        means = ratio(
            np.bincount(stage, weight * np.nan_to_num(offspring), size),
            np.bincount(stage, weight, size),
        )
        is_lacking = (np.bincount(cell, weight)[cell] == 0) & (events.stage >= 0)
        return np.where(is_lacking, means[stage], offspring)

    def _of_parents(self, events: Events) -> Array:
        if not self.parents:
            return events.offspring
        is_parent = np.isin(self.stages_of(events.stage), self.parents) & (events.stage >= 0)
        return np.where(is_parent, events.offspring if self.counts_offspring else 1.0, 0)

    def contributions(self, events: Events) -> Contributions:
        size, has_stage = len(self.stages), events.stage >= 0
        shape = self.groups, size + tallies.EXTRA_ROWS, size
        stage, fate = self.stages_of(events.stage), self.stages_of(events.fate)
        is_counted = ~np.isnan(offspring := self.offspring(events))
        offspring = np.nan_to_num(offspring) * ~events.is_newcomer
        fate_rows = np.select(
            [events.fate >= 0, events.dies, events.survives],
            [fate, tallies.DEAD, tallies.UNMEASURED],
            tallies.LOST,
        )
        entries = (
            (fate_rows, stage, has_stage),
            (tallies.COUNTED, stage, has_stage & is_counted),
            (np.where(has_stage, tallies.OFFSPRING, tallies.STRAY), stage, offspring),
            (
                tallies.RECRUITS,
                self._entered(events),
                offspring if self.own_young else events.is_newcomer,
            ),
        )
        cells = [(events.group * shape[1] + row % shape[1]) * size + at for row, at, _ in entries]
        amounts = np.concatenate([amount for *_, amount in entries]).astype(float)
        individual, kept = pd.factorize(events.individual)[0], amounts > 0
        copies = np.zeros(individual.max() + 1)
        copies[individual] = events.weight
        owners = np.tile(individual, len(entries))
        return Contributions(
            shape, owners[kept], np.concatenate(cells)[kept], amounts[kept], copies
        )

    def _entered(self, events: Events) -> Array | int:
        """A recruit that was not measured enters where most others do."""
        is_measured = events.is_newcomer & (events.fate >= 0)
        if self.entry is not None or not is_measured.any():
            return self.entry or 0
        stages = self.stages_of(events.fate)
        return np.where(is_measured, stages, np.bincount(stages[is_measured]).argmax())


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
            "parents: these rows show no recruits to share. Give --column offspring=NAME."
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
        *_on_starters(events, tallying, groups, counts),
        *_on_uncounted_groups(events, groups, own_young),
        *_on_offspring(roles, columns, groups, counts, own_young),
    ]
    fates = np.stack([events.group, events.stage, events.fate])
    is_short = 2 < len(events.stage) <= cells
    if roles.fate and not roles.count and is_short and np.unique(fates, axis=1).size == fates.size:
        text = "No fate occurs twice. If a column holds how many had it, give --column count=NAME."
        notes.insert(0, warning("uncounted", text))
    has_young = own_young and counts[:, tallies.OFFSPRING].any()
    if has_young and not (entry or order_is_known or len(stages) == 1):
        text = (
            f"Offspring enter {stages[0]}, which merely comes first in the file. If that is wrong, "
            "give --recruits, or the order with --stages."
        )
        notes.insert(0, warning("recruits", text))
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
            raise InputError("stages: a name stands twice. Give each once.")
        for name in (name for name in used if not find_level(name, stated) and name != DORMANT):
            code = events.names.index(name)
            rows = np.flatnonzero((events.stage == code) | (events.fate == code))
            raise InputError(
                f"{quoted(name)}, in {lines(events.starts, rows)}, is not among the stages. Add "
                "it to --stages, --recode it, or give --dead if it means death, or --lost if an "
                "unknown fate."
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
    events: Events, tallying: Tallying, groups: Treatments, counts: Array
) -> Iterator[Note]:
    stages, starters, several = tallying.stages, tallies.fated(counts), len(groups.names) > 1

    is_known = events.survives | events.dies | events.is_newcomer

    def named(group: int, stage: int) -> str:
        return stages[stage] + (f" in {groups.names[group]}" if several else "")

    def rows(codes: Array, group: int, stage: int) -> str:
        is_there = (codes >= 0) & (tallying.stages_of(codes) == stage)
        own = np.flatnonzero(is_there & (events.group == group) & is_known)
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
    is_unplaced = (counts[:, tallies.UNMEASURED] > 0) & ~counts[:, : tallies.DEAD].any(axis=1)
    if unplaced := np.argwhere(is_unplaced).tolist():
        cases = listed((named(*case) for case in unplaced), 4)
        text = (
            f"No survivor of {cases} was measured again, so they are taken to stay in their stage."
        )
        yield warning("unmeasured", text)


def _on_uncounted_groups(events: Events, groups: Treatments, own_young: bool) -> Iterator[Note]:
    """Where recruits were seen, a group's own recruits still decide its fertility."""
    cells = events.group * len(events.names) + events.stage
    has_stage = events.stage >= 0
    lacking = np.setdiff1d(cells[has_stage], cells[has_stage & ~np.isnan(events.offspring)])
    if names := [groups.names[k] for k in np.unique(lacking // len(events.names))]:
        text = (
            f"In {listed(names, 4)}, the offspring of some stages were never counted. They are "
            "taken to be as in the other groups."
        )
        yield note("uncounted-group", text, warn=own_young)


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
    crops = [columns[j] for j in columns_for("crop", columns)]
    if own_young and roles.offspring in crops:
        by_tags = " If new tags are the recruits, give --column fate=none."
        text = (
            f"The rows show no recruits, so each of the {roles.offspring} counts as one. If only "
            "some establish, λ is far too high: turn them into recruits with --rate."
        ) + by_tags * bool(roles.fate and roles.ids and roles.time)
        yield warning("crop-as-recruits", text)
    if (barren := (offspring > 0) & (recruits == 0)).any():
        text = (
            f"There are offspring but no recruits{where(barren)}, so fertility is 0 there. Were "
            "new individuals looked for? If the offspring are the young themselves, give "
            "--recruits."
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
