"""A field census: its rows, and the recipe that counts fates and offspring in them."""

from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import listed
from ...fields import replaced, text_field, typed_entry
from ...matrix import tallies
from ...matrix.spectrum import Spectrum
from ...models.addresses import Address
from ...models.model import Model
from ...models.needs import Need
from ...report.notes import Note, warning
from ...report.report import Report
from ...report.words import brief
from ...tables import cleaning
from ...tables.census import wide
from ...tables.census.breeders import with_blanks_by_stage
from ...tables.census.classes import Classes
from ...tables.census.dead_ends import dead_end_notes
from ...tables.census.events import Events, Faulty, Roles
from ...tables.conditions import find_level, made_columns, name_list, recipe_texts
from ...tables.inspection import Finding, Profile, findings
from ..roles import RECORD_FIELDS, census_roles, next_size_among, require_a_census
from ..rows import ROW_FIELDS, RowsOnly
from ..sightings import Doubtful, SightingStudy, yes_or_no
from .counting import Counted, counted_by_stage
from .description import describe_census
from .estimate import CensusEstimate

_OWN = (
    *("stage_column", "fate_column", "count_column", *RECORD_FIELDS),
    *("classes", "stages", "recruits", "parents"),
)


class CensusStudy(SightingStudy):
    """The steps run in this order: recode, rates, transitions, where, by. While the rows give no
    transitions, as with a tag used twice, they can only be shown."""

    kind = "census"
    title = "Census"
    fields = (*ROW_FIELDS, *_OWN, "levels", "census", "cells")
    steps = ("recode", "rates", "id", "time_column", *_OWN, "where", "by")

    @cached_property
    def model(self) -> Model:
        _ = self.factors, self.roles
        if self.counted:
            return CensusEstimate(self.spec, self)
        cleaning.filtered(self.frame, recipe_texts(self.spec, "where"))
        return RowsOnly(self.spec, self)

    def lacks(self, need: Need, what: str) -> str:
        if isinstance(self._reading, Faulty):
            return str(self._reading)
        is_for_several = need in ("choice", "members")
        return f"it needs {what}. For a matrix per year or site, give --by." * is_for_several

    def describe(self) -> Report:
        return describe_census(self)

    @cached_property
    def blocks(self) -> wide.Blocks | None:
        """A size beside its next is a row per transition."""
        is_long = any(self.spec.get(k) in self.file_columns for k in ("fate_column", "time_column"))
        size = text_field(self.spec, "classes").rpartition(":")[0]
        headers = (*self.file_columns, *made_columns(recipe_texts(self.spec, "rates")))
        is_long |= size in headers and bool(next_size_among(headers, size))
        return None if is_long else wide.column_blocks(self.file_columns)

    @cached_property
    def roles(self) -> Roles:
        return census_roles(self.spec, self.frame, self.blocks)

    def _require_roles(self) -> None:
        require_a_census(self.roles, self.blocks is not None)

    @property
    def reading_fields(self) -> dict[str, str]:
        roles = self.roles
        return super().reading_fields | {
            "stage_column": "" if roles.classes else roles.stage,
            "fate_column": roles.fate,
            "count_column": roles.count,
            "stages": ",".join(self.stages),
        }

    @property
    def classes(self) -> Classes | None:
        return self.roles.classes

    def with_classes(self, classes: Classes) -> Model:
        """What was said of stages that are gone goes with them."""
        same = self.classes and self.classes.names == classes.names
        stale = () if same else ("stages", "stage_column")
        named = {key: set(name_list(self.spec, key)) for key in ("recruits", "parents", "newborn")}
        named = {key: {n for n in names if ":" not in n} for key, names in named.items()}
        stale += tuple(key for key, names in named.items() if not same and names - {*classes.names})
        by_stage = {key: self.spec[key] for key in ("initial", "cells") if key in self.spec}
        model = self.model.updated(
            classes=classes.checked().text, **dict.fromkeys((*stale, *by_stage))
        )
        return model.updated(**by_stage) if by_stage and model.labels == self.stages else model

    def _with_blanks_read(self, events: Events) -> tuple[Events, Array]:
        events, is_assumed = with_blanks_by_stage(events)
        parents = name_list(self.spec, "parents")
        breeding = [k for k, name in enumerate(events.names) if find_level(name, parents)]
        breeds = (events.offspring > 0) | np.isin(events.stage, breeding)
        return events.noting(*dead_end_notes(events, self.roles, breeds)), is_assumed

    @cached_property
    def counted(self) -> Counted | None:
        return self.records and counted_by_stage(self.records, self.spec, self.roles, self.columns)

    @property
    def _estimate(self) -> CensusEstimate:
        assert isinstance(self.model, CensusEstimate)
        return self.model

    def _estimate_from(self, events: Events) -> Array:
        return self._estimate.counted.tallying.contributions(events).tallies

    def _growth_of(self, estimate: Array) -> float:
        """A group that has no starters left is no part of the mean."""
        matrices = self._estimate.parts_from(estimate).matrix
        return Spectrum(matrices[tallies.starters(estimate).any(axis=1)].mean(axis=0)).growth

    def _doubtful(self, events: Events) -> Doubtful:
        """Those in a stage that breeds, other than the least fertile that newcomers enter."""
        counted = self._estimate.counted
        counts = counted.contributions.tallies.sum(axis=0)
        brood = counts[tallies.OFFSPRING] / counts[tallies.COUNTED].clip(min=1)
        is_measured, stages = (
            events.is_newcomer & (events.fate >= 0),
            counted.tallying.stages_of(events.fate),
        )
        entered = np.unique(stages[is_measured]).tolist()
        first = min(entered, key=brood.item, default=0)
        older = [j for j in entered if brood[j] > 0 and j != first]
        newborn = ",".join(self.stages[j] for j in entered if j not in older)
        words = f"in a stage that breeds ({listed((self.stages[j] for j in older), 3)})"
        return Doubtful(is_measured & np.isin(stages, older), words, f"'{newborn}'")

    def _expected(self, events: Events) -> tuple[Array, Array]:
        parts, stages = (
            self._estimate.estimates,
            self._estimate.counted.tallying.stages_of(events.stage),
        )
        survival, births = (part.sum(axis=1)[events.group, stages] for part in parts[:2])
        return survival, births

    def _recruits(self, events: Events) -> float:
        """Where offspring are the young themselves, those that were not counted are as their
        stage's others."""
        counted = self._estimate.counted
        if not counted.tallying.own_young:
            return float(events.weight @ events.is_newcomer)
        counts = counted.contributions.tallies
        births = counted.estimates(counts)[1].sum(axis=1) * tallies.starters(counts)
        return float(births.sum() + counts[:, tallies.STRAY].sum())

    @property
    def is_set_by_hand(self) -> bool:
        return bool(self.spec.get("cells"))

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
        reading = self._reading
        return [*misspelt, *(reading if isinstance(reading, Faulty) else reading.events).findings]

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        found = [one.note(self.frame) for one in self.suspects()]
        if not (self.counted and self.records):
            return (*found, *self.row_notes)
        if self.is_set_by_hand:
            text = (
                "These cells were set directly, so they no longer follow the counts: "
                f"{', '.join(self.spec['cells'])}."
            )
            found.append(
                warning(
                    "overruled-cell",
                    f"{text} Give a cell an empty entry to make it follow them again.",
                )
            )
        reading = self.records.events.notes
        return (*found, *reading, *self.counted.notes, *self.estimate_notes(), *self.row_notes)

    @cached_property
    def stages(self) -> tuple[str, ...]:
        return self.counted.stages if self.counted else ()

    @property
    def last_numbers(self) -> str:
        """Only a census with recruits has them all."""
        if not (self.records and self.records.has_newcomers):
            return ""
        events = self.records.events
        last = (events.fate >= 0) & (events.interval == events.interval.max())
        seen = np.bincount(events.fate[last], events.weight[last], len(events.names))
        counts = {
            find_level(name, self.stages): count
            for name, count in zip(events.names, seen.tolist(), strict=True)
        }
        return ",".join(brief(counts.get(stage, 0)) for stage in self.stages)

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        if "initial" in self.spec or not self.last_numbers:
            return ()
        text = (
            "Each stage starts with 10, by default; to start from the last census, give "
            f"--initial {self.last_numbers}."
        )
        return (warning("default-start", text),)

    def _bound(self, name: str) -> int | None:
        """Which class a name such as `bound[2]` or `bound[large]` means."""
        address = Address.parse(name)
        if address.field != "bound" or not self.classes:
            return None
        return address.positions(self.classes.names, 1)[0]

    def setting(self, name: str) -> Any:
        if name == "fatal_breeding":
            return self.spec.get(name, "")
        position = self._bound(name)
        return None if position is None or not self.classes else self.classes.bounds[position]

    def with_setting(self, name: str, value: Any) -> Model:
        if name == "fatal_breeding":
            stated = None if value == "" else yes_or_no(name, value)
            return self.model.updated(fatal_breeding=stated)
        position, bound = self._bound(name), self.model.number(typed_entry(value), name)
        assert position is not None and self.classes
        bounds = replaced(self.classes.bounds, [position], bound)
        return self.with_classes(self.classes._replace(bounds=bounds))
