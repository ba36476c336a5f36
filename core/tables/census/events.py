"""What happened to the individuals of a census, however its rows were laid out."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np
import pandas as pd

from ...arrays import Array
from ...report.durations import StepLength
from ...report.notes import Note
from ..inspection import Finding
from .classes import Classes

# In place of a stage's position. As a fate, UNSEEN is a blank and LOST a word: both are unknown.
UNSEEN, DEAD, UNBORN, LOST, UNMEASURED = -1, -2, -3, -4, -5
DORMANT = "dormant"


class Account(IntEnum):
    """The class that a record is put in, by the fate that follows it."""

    SURVIVED = 0
    DIED = 1
    LOST = 2
    LAST = 3
    RECRUIT = 4
    ABSENT = 5
    FILTERED = 6
    UNUSABLE = 7


def is_alive(states: Array) -> Array:
    return (states >= 0) | (states == UNMEASURED)


@dataclass(frozen=True, kw_only=True)
class Roles:
    """The columns that play each part, and the user's words; empty where there is none.

    `life` tells life from death, and `life_role` is `survival` or `alive` where the user said
    which. `places` are columns that look like plots, and `plot` is the one that was named as such.
    `stages` are those that the user listed.
    """

    stage: str
    fate: str
    offspring: str
    breeding: str
    life: str
    life_role: str
    count: str
    time: str
    plot: str
    ids: tuple[str, ...]
    places: tuple[str, ...]
    classes: Classes | None
    stages: tuple[str, ...]
    dead: tuple[str, ...]
    lost: tuple[str, ...]

    @property
    def tags(self) -> tuple[str, ...]:
        """The columns that name an individual. Tags count within plots."""
        return tuple(dict.fromkeys((self.plot, *self.ids))) if self.plot and self.ids else self.ids


@dataclass(frozen=True, eq=False, kw_only=True)
class Events:
    """One item in each array for every starter in an interval, and for every newcomer, whose
    `stage` is UNBORN and whose `fate` is where it was first seen.

    `stage` and `fate` are positions in `names`, or one of the codes above. `offspring` and
    `breeding` are NaN where they are not known. `weight` is how many individuals an event stands
    for. `interval` counts the intervals between censuses, and is -1 where the rows do not tell.
    `group` is a position among the groups of --by. `starts` has a row for each event, with the
    file's columns as they stood when it began. `rows` has the positions of its rows at the start
    and at the end, or -1 for none. `accounts` has an item for each row of the file instead: its
    class, unless an event starts there.
    """

    names: tuple[str, ...]
    individual: Array
    stage: Array
    fate: Array
    offspring: Array
    breeding: Array
    weight: Array
    interval: Array
    group: Array
    starts: pd.DataFrame
    rows: Array
    accounts: Array
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()
    step: StepLength | None = None

    @property
    def is_newcomer(self) -> Array:
        return self.stage == UNBORN

    @property
    def survives(self) -> Array:
        return ~self.is_newcomer & is_alive(self.fate)

    @property
    def dies(self) -> Array:
        return self.fate == DEAD

    def taking(self, kept: Array) -> Self:
        own = {name: getattr(self, name)[kept] for name in _OF_EACH_EVENT}
        return replace(self, **own, starts=self.starts.iloc[np.flatnonzero(kept)])

    def noting(self, *notes: Note) -> Self:
        return replace(self, notes=(*self.notes, *notes))


_OF_EACH_EVENT = (
    *("individual", "stage", "fate", "offspring", "breeding"),
    *("weight", "interval", "group", "rows"),
)


class Faulty(ValueError):
    """The rows give no transitions as they stand. They can still be looked at, and recoded."""

    def __init__(self, message: str, *findings: Finding) -> None:
        super().__init__(message)
        self.findings = findings
