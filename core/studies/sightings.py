"""Studies of individuals that are followed from one census to the next, in any of the layouts."""

from abc import abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..options import Option
from ..report.durations import StepLength
from ..report.notes import Note, note, warning
from ..report.words import brief, counted
from ..tables import rates
from ..tables.census import wide
from ..tables.census.breeders import with_fatal_breeding
from ..tables.census.events import Events, Faulty, Roles
from ..tables.conditions import name_list, recipe_texts
from .accounting import Agreement, agreement_of
from .records import Records, events_in, records_of
from .rows import RowStudy

_FEWEST_INTERVALS = 3
_MANY_DOUBTFUL = 1 / 20


def yes_or_no(name: str, value: Any) -> bool:
    return Option("flag", False, "").read(name, value, lambda *_: 0)


class Doubtful(NamedTuple):
    """The newcomers that may not be newborn, what marks them, and the --newborn that leaves them
    out."""

    events: Array
    words: str
    newborn: str


class SightingStudy(RowStudy):
    """A subclass says how its roles are found and its blanks are read, and makes its estimate from
    events. It then gains the accounting, and λ under other readings of the same records."""

    interval_scope = "for the years observed"
    # Whether survival is a regression on size, which fatal breeding would bend.
    fits_survival: bool = False

    @cached_property
    @abstractmethod
    def blocks(self) -> wide.Blocks | None:
        """The columns of each census, in a wide table."""

    @cached_property
    @abstractmethod
    def roles(self) -> Roles: ...

    @abstractmethod
    def _require_roles(self) -> None: ...

    @abstractmethod
    def _with_blanks_read(self, events: Events) -> tuple[Events, Array]:
        """The events with NaN only for what is unknown, and the blanks that were assumed to be
        0."""

    @abstractmethod
    def _estimate_from(self, events: Events) -> Any:
        """What the study would estimate from other events, for `_growth_of`."""

    @abstractmethod
    def _growth_of(self, estimate: Any) -> float: ...

    @abstractmethod
    def _doubtful(self, events: Events) -> Doubtful: ...

    @abstractmethod
    def _expected(self, events: Events) -> tuple[Array, Array]:
        """For each event that starts in a stage: its chance of surviving, and its recruits, by the
        model."""

    @abstractmethod
    def _recruits(self, events: Events) -> float:
        """How many the rows show; NaN where they do not tell."""

    @property
    @abstractmethod
    def is_set_by_hand(self) -> bool: ...

    def raw_rows(self) -> pd.DataFrame:
        raw = super().raw_rows()
        return wide.as_long(raw, self.blocks) if self.blocks else raw

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.recoded[0].columns)

    @cached_property
    def _derived(self) -> tuple[pd.DataFrame, Array, list[Note]]:
        frame = self.recoded[0]
        time = self.blocks.time if self.blocks else self.spec.get("time_column")
        censuses = rates.Censuses(frame, name_list(self.spec, "id"), time)
        return rates.with_rates(frame, recipe_texts(self.spec, "rates"), censuses, self.constants)

    @property
    def frame(self) -> pd.DataFrame:
        """All the rows: a filter is on transitions, each of which may take two."""
        return self._derived[0]

    @property
    def row_notes(self) -> list[Note]:
        return [*self.recoded[1], *self._derived[2]]

    def says_yes(self, key: str) -> bool | None:
        """A field of yes or no; None where it is not given."""
        return yes_or_no(key, self.spec[key]) if key in self.spec else None

    @cached_property
    def _reading(self) -> Records | Faulty:
        frame, roles, stated = self.frame, self.roles, self.says_yes("fatal_breeding")
        try:
            self._require_roles()
            events = events_in(frame, roles, self.spec, self.factors)
            events, is_fatal = with_fatal_breeding(events, stated, self.fits_survival)
            events, is_assumed = self._with_blanks_read(events)
        except Faulty as fault:
            return fault
        return records_of(
            frame,
            roles,
            self.spec,
            self.factors,
            events=events,
            is_assumed=is_assumed,
            is_fatal=is_fatal,
        )

    @property
    def records(self) -> Records | None:
        return None if isinstance(self._reading, Faulty) else self._reading

    @property
    def reading_fields(self) -> dict[str, str]:
        """The fields that say how the rows are read, each as it was given or guessed."""
        roles, records = self.roles, self.records
        return {
            "offspring_column": roles.offspring,
            "breeding_column": roles.breeding,
            f"{roles.life_role or 'survival'}_column": roles.life,
            "id": ",".join(roles.ids),
            "time_column": roles.time,
            "fatal_breeding": "yes" if records and records.is_fatal else "no",
            "newborn": "all newcomers",
        }

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        step = self.records.events.step if self.records else None
        if step is None or step == StepLength():
            return None
        text = f"A step is {step.span(1)}, going by {self.roles.time}. If not, give --time-unit."
        return step, note("step-length", text)

    @cached_property
    def _other_estimates(self) -> dict[Hashable, Any]:
        return {}

    def _growth_from(self, key: Hashable, events: Callable[[], Events]) -> float:
        """λ from other events, which `key` names; NaN where those give no estimate."""
        try:
            if key not in self._other_estimates:
                self._other_estimates[key] = self._estimate_from(events())
            return self._growth_of(self._other_estimates[key])
        except (Faulty, InputError):
            return np.nan

    @cached_property
    def between_years(self) -> tuple[float, int] | None:
        """The jackknife's standard error of λ, √((k - 1)/k Σ(λᵢ - mean)²), where λᵢ leaves out one
        of k intervals; and k. It is NaN under three intervals, or where the rest give no
        estimate."""
        assert self.records
        events = self.records.events
        intervals = np.unique(
            events.interval[(events.interval >= 0) & (events.stage >= 0)]
        ).tolist()
        if len(intervals) < _FEWEST_INTERVALS:
            return np.nan, len(intervals)
        each = [
            self._growth_from(k, partial(events.taking, events.interval != k)) for k in intervals
        ]
        return float(np.sqrt((len(each) - 1) * np.var(each))), len(each)

    @cached_property
    def agreement(self) -> Agreement:
        assert self.records
        events = self.records.events
        return agreement_of(events, self._recruits(events), *self._expected(events))

    def estimate_notes(self) -> list[Note]:
        """What could make the estimate wrong, once there is one."""
        assert self.records
        events, notes = self.records.events, []
        notes += self._on_newborn() if "newborn" in self.spec else self._on_newcomers(events)
        if (is_assumed := self.records.is_assumed).any():
            unknown = np.where(is_assumed, np.nan, events.offspring)
            other = self._growth_from("blanks", partial(replace, events, offspring=unknown))
            growth = self.model.growth() or 0
            text = (
                f"{is_assumed.sum():,} blanks in {self.roles.offspring} are read as no offspring, "
                "because those individuals never have a 0 there. Read that way, λ is "
                f"{brief(growth)}. If the blanks mean that offspring were not counted, λ is "
                f"{brief(other)}. Write 0 where there were none, or give --recode "
                f"'{self.roles.offspring}:=0'."
            )
            notes.append(warning("blank-offspring", text))
        if not events.dies.any() and (~(events.survives | events.is_newcomer)).any():
            text = (
                "No death is recorded, but some fates are blank. If those individuals died, give "
                "--dead NA."
            )
            notes.append(warning("nobody-dies", text))
        return [*notes, *([] if self.is_set_by_hand else self.agreement.notes())]

    def _on_newborn(self) -> list[Note]:
        assert self.records
        if not self.records.has_newcomers:
            return [
                warning(
                    "no-effect", "--newborn does nothing, since the rows show no new individuals."
                )
            ]
        text = (
            f"{counted(round(self.records.late), 'new individual')} did not first appear as "
            "newborn, and so did not count as offspring. If they were born here and overlooked "
            "while young, λ is too low."
        )
        return [note("late-tags", text)] if self.records.late else []

    def _on_newcomers(self, events: Events) -> list[Note]:
        if not events.is_newcomer.any():
            return []
        doubtful = self._doubtful(events)
        count, newcomers = (
            events.weight[own].sum() for own in (doubtful.events, events.is_newcomer)
        )
        if count <= _MANY_DOUBTFUL * newcomers:
            return []
        other = self._growth_from("newborn", partial(events.taking, ~doubtful.events))
        text = (
            f"{count:,.0f} of {newcomers:,.0f} new individuals may not be recruits, because they "
            f"first appear {doubtful.words}. If they were born here and overlooked, λ is about "
            f"{brief(self.model.growth())}, as now. If they came from outside, as when a plot is "
            f"enlarged, it is {brief(other)}. In that case, say where true recruits are first "
            f"seen, as with --newborn {doubtful.newborn}."
        )
        return [warning("doubtful-newcomers", text)]
