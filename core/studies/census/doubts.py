"""What is doubtful in the counts of a census."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Array
from ...errors import listed
from ...matrix import tallies
from ...models.parts.sampled import FEW
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import Events, Roles
from ...tables.census.states import lines
from ...tables.headers import columns_for
from ...tables.treatments import Treatments
from .tallying import Tallying


def on_starters(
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


def on_uncounted_groups(events: Events, groups: Treatments, own_young: bool) -> Iterator[Note]:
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


def on_offspring(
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
