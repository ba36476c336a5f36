"""The events of a census as the counts of a tally."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array, ratio
from ...matrix import tallies
from ...matrix.tallies import Contributions
from ...tables.census.events import Events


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
