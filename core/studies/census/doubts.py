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
            "λ may be too low, because no individual in "
            f"{listed((named(*case) for case in empty), 4)} has a known fate at the next census. "
            "The matrix therefore has no survival there, and no reproduction unless offspring were "
            "counted."
        )
        mend = f" It appears as a fate in {reached}. If it means death, give --dead."
        is_final = reached and not starters.any(axis=0).all()
        yield warning("no-starters", text + (mend if is_final else ""))
    if few := np.argwhere((starters > 0) & (starters < FEW)).tolist():
        cases = [
            f"{named(*case)} ({brief(starters[*case])} in {rows(events.stage, *case)})"
            for case in few[:3]
        ]
        more = f" and {len(few) - 3} more" if len(few) > 3 else ""
        text = (
            f"Some rates are rough, because their stage has fewer than {FEW} individuals with a "
            f"known fate: {', '.join(cases)}{more}."
        )
        yield warning("few-starters", text)
    is_unplaced = (counts[:, tallies.UNMEASURED] > 0) & ~counts[:, : tallies.DEAD].any(axis=1)
    if unplaced := np.argwhere(is_unplaced).tolist():
        cases = listed((named(*case) for case in unplaced), 4)
        text = (
            f"No survivor of {cases} was measured again, so the survivors are assumed to stay in "
            "their stage."
        )
        yield warning("unmeasured", text)


def on_uncounted_groups(events: Events, groups: Treatments, own_young: bool) -> Iterator[Note]:
    """Where recruits were seen, a group's own recruits still decide its fertility."""
    cells = events.group * len(events.names) + events.stage
    has_stage = events.stage >= 0
    lacking = np.setdiff1d(cells[has_stage], cells[has_stage & ~np.isnan(events.offspring)])
    if names := [groups.names[k] for k in np.unique(lacking // len(events.names))]:
        text = (
            f"In {listed(names, 4)}, the offspring of some stages were never counted. Those stages "
            "are assumed to have as many per individual as in the other groups."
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
        advice = (
            f" To use {crop}, first turn it into a number of recruits with --rate." if crop else ""
        )
        text = (
            "No offspring are recorded, so λ reflects survival alone. Name their column with "
            f"--column offspring=NAME.{advice}"
        )
        yield warning("no-offspring", text)
    crops = [columns[j] for j in columns_for("crop", columns)]
    if own_young and roles.offspring in crops:
        by_tags = " If new tags are the recruits, give --column fate=none."
        text = (
            f"Each of the {roles.offspring} is counted as one recruit, because the rows show no "
            "recruits. If only some of them establish, λ is far too high. In that case, turn them "
            "into a number of recruits with --rate."
        ) + by_tags * bool(roles.fate and roles.ids and roles.time)
        yield warning("crop-as-recruits", text)
    if (barren := (offspring > 0) & (recruits == 0)).any():
        text = (
            f"There are offspring but no recruits{where(barren)}, so fertility is 0 there. Check "
            "that new individuals were looked for. If the offspring are themselves the recruits, "
            "name their stage with --recruits."
        )
        yield warning("no-recruits", text)
    if (orphaned := (offspring == 0) & (recruits > 0)).any():
        text = (
            f"{brief(recruits[orphaned].sum())} recruits{where(orphaned)} have no known parents "
            "and are left out, so λ is too low. Name the stages that breed with --parents, or give "
            "--column offspring=NAME."
        )
        yield warning("no-parents", text)
    if not own_young and (offspring * recruits).any():
        basis = f"their {roles.offspring}" if roles.offspring else "their numbers"
        text = (
            f"The {brief(recruits.sum())} recruits are shared among the parents' stages in "
            f"proportion to {basis} at the census before. Any that came from elsewhere, or had "
            "been missed earlier, make λ too high."
        )
        yield note("recruits", text)
