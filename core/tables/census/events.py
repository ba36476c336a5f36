"""What happened to the individuals of a census, however its rows were laid out."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ...arrays import Array
from ...report.durations import StepLength
from ...report.notes import Note
from ..inspection import Finding
from .classes import Classes

# In place of a stage's position.
UNSEEN, DEAD, UNBORN = -1, -2, -3
DORMANT = "dormant"


@dataclass(frozen=True)
class Roles:
    """The columns that play each part, and the user's words; empty where there is none."""

    stage: str
    fate: str
    offspring: str
    count: str
    time: str
    ids: tuple[str, ...]
    places: tuple[str, ...]
    classes: Classes | None
    dead: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Events:
    """One item in each array for every transition, and for every recruit, whose `stage` is UNBORN
    and whose `fate` is where it was first seen.

    `stage` and `fate` are positions in `names`. `weight` is how many individuals an event stands
    for, and `starts` has a row for each, with the file's columns as they stood when it began.
    `rows` has the positions of its rows at the start and at the end, or -1 for none.
    """

    names: tuple[str, ...]
    individual: Array
    stage: Array
    fate: Array
    offspring: Array
    weight: Array
    starts: pd.DataFrame
    rows: Array
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()
    step: StepLength | None = None

    def taking(self, kept: Array) -> Self:
        arrays = ("individual", "stage", "fate", "offspring", "weight", "rows")
        own = {name: getattr(self, name)[kept] for name in arrays}
        return replace(self, **own, starts=self.starts.iloc[np.flatnonzero(kept)])


class Faulty(ValueError):
    """The rows give no transitions as they stand. They can still be looked at, and recoded."""

    def __init__(self, message: str, *findings: Finding) -> None:
        super().__init__(message)
        self.findings = findings
