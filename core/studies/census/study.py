"""A field census: its rows, and the recipe that counts fates and offspring in them."""

from functools import cached_property
from typing import Any

import numpy as np

from ...fields import replaced, typed_entry
from ...models.addresses import Address
from ...models.model import Model
from ...models.needs import Need
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief
from ...tables import cleaning
from ...tables.census import wide
from ...tables.census.classes import Classes
from ...tables.census.events import UNBORN, Events, Faulty, Roles
from ...tables.census.states import census_times
from ...tables.conditions import find_level, name_list, recipe_texts
from ...tables.inspection import Finding, Profile, findings
from ..rows import ROW_FIELDS, RowsOnly
from ..sightings import SightingStudy
from .counting import Counted, counted_by_stage
from .description import describe_census
from .estimate import CensusEstimate
from .roles import require_enough, roles_in

_ROLES = ("stage_column", "fate_column", "offspring_column", "count_column")
_SETTINGS = ("classes", "stages", "dead", "recruits", "parents")


class CensusStudy(SightingStudy):
    """The steps run in this order: recode, rates, transitions, where, by. While the rows give no
    transitions, as with a tag used twice, they can only be shown."""

    kind = "census"
    title = "Census"
    fields = (*ROW_FIELDS, *_ROLES, *_SETTINGS, "levels", "census", "cells")
    steps = ("recode", "rates", "id", "time_column", *_ROLES, *_SETTINGS, "where", "by")

    @cached_property
    def model(self) -> Model:
        _ = self.factors, self.roles
        if self.counted:
            return CensusEstimate(self.spec, self)
        cleaning.filtered(self.frame, recipe_texts(self.spec, "where"))
        return RowsOnly(self.spec, self)

    def lacks(self, need: Need, what: str) -> str:
        if isinstance(self._events, Faulty):
            return str(self._events)
        is_for_several = need in ("choice", "members")
        return f"it needs {what}. For a matrix per year or site, give --by." * is_for_several

    def describe(self) -> Report:
        return describe_census(self)

    @cached_property
    def blocks(self) -> wide.Blocks | None:
        is_long = any(self.spec.get(k) in self.file_columns for k in ("fate_column", "time_column"))
        return None if is_long else wide.column_blocks(self.file_columns)

    @cached_property
    def roles(self) -> Roles:
        return roles_in(self.spec, self.frame, self.blocks.time if self.blocks else "")

    @property
    def reading_fields(self) -> dict[str, str]:
        """The fields that say how it is read, each as given or guessed; empty where neither."""
        roles = self.roles
        columns = ("" if roles.classes else roles.stage, roles.fate, roles.offspring, roles.count)
        own = {key: ",".join(name_list(self.spec, key)) for key in (*_SETTINGS, "by")}
        own["stages"] = ",".join(self.stages)
        found = {"id": ",".join(roles.ids), "time_column": roles.time}
        return dict(zip(_ROLES, columns, strict=True)) | found | own

    @property
    def classes(self) -> Classes | None:
        return self.roles.classes

    def with_classes(self, classes: Classes) -> Model:
        """What was said of stages that are gone goes with them."""
        same = self.classes and self.classes.names == classes.names
        stale = () if same else ("stages", "stage_column")
        named = {key: set(name_list(self.spec, key)) for key in ("recruits", "parents")}
        stale += tuple(key for key, names in named.items() if not same and names - {*classes.names})
        by_stage = {key: self.spec[key] for key in ("initial", "cells") if key in self.spec}
        model = self.model.updated(
            classes=classes.checked().text, **dict.fromkeys((*stale, *by_stage))
        )
        return model.updated(**by_stage) if by_stage and model.labels == self.stages else model

    @cached_property
    def _events(self) -> Events | Faulty:
        try:
            require_enough(self.roles, self.blocks is not None)
            return self.events_by(self.roles)
        except Faulty as fault:
            return fault

    @cached_property
    def counted(self) -> Counted | None:
        if isinstance(self._events, Faulty):
            return None
        return counted_by_stage(self._events, self.spec, self.roles, self.factors, self.columns)

    def suspects(self) -> list[Finding]:
        """Misspelt levels first, since those can be recoded."""
        stages = () if self.classes else (self.roles.stage, self.roles.fate)
        worded = dict.fromkeys(filter(None, (*stages, *self.factors)))
        nowhere = np.zeros(len(self.frame), dtype=bool)
        misspelt = [
            one
            for name in worded
            for one in findings(name, Profile.of(self.frame[name]), nowhere, ())
            if one.likely
        ]
        return [*misspelt, *self._events.findings]

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        found = [one.note(self.frame) for one in self.suspects()]
        counting = self.counted.notes if self.counted else ()
        reading = () if isinstance(self._events, Faulty) else self._events.notes
        if self.counted and self.spec.get("cells"):
            text = f"Set directly, whatever the counts say: {', '.join(self.spec['cells'])}."
            found.append(warning("overruled-cell", f"{text} An empty entry frees a cell."))
        return (*found, *counting, *reading, *self.row_notes)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        step = None if isinstance(self._events, Faulty) else self._events.step
        if step is None or step == StepLength():
            return None
        text = f"A step is {step.span(1)}, going by {self.roles.time}. If not, give --time-unit."
        return step, note("step-length", text)

    @cached_property
    def stages(self) -> tuple[str, ...]:
        return self.counted.stages if self.counted else ()

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        """Without starting numbers, those of the last census are offered, where it has recruits."""
        events = self._events
        if (
            "initial" in self.spec
            or isinstance(events, Faulty)
            or not (events.stage == UNBORN).any()
        ):
            return ()
        last = events.fate >= 0
        if self.roles.time in events.starts:
            times = census_times(events.starts, self.roles.time)[0]
            last &= times == times.max()
        seen = np.bincount(events.fate[last], events.weight[last], len(events.names))
        counts = {
            find_level(name, self.stages): count
            for name, count in zip(events.names, seen.tolist(), strict=True)
        }
        numbers = ",".join(brief(counts.get(stage, 0)) for stage in self.stages)
        text = (
            f"Each stage starts with 10, by default. For the last census, give --initial {numbers}."
        )
        return (warning("default-start", text),)

    def _bound(self, name: str) -> int | None:
        """Which class a name such as `bound[2]` or `bound[large]` means."""
        address = Address.parse(name)
        if address.field != "bound" or not self.classes:
            return None
        return address.positions(self.classes.names, 1)[0]

    def setting(self, name: str) -> Any:
        position = self._bound(name)
        return None if position is None or not self.classes else self.classes.bounds[position]

    def with_setting(self, name: str, value: Any) -> Model:
        position, bound = self._bound(name), self.model.number(typed_entry(value), name)
        assert position is not None and self.classes
        bounds = replaced(self.classes.bounds, [position], bound)
        return self.with_classes(self.classes._replace(bounds=bounds))
