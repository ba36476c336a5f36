"""A field census: its rows, and the recipe that counts fates and offspring in them."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np

from ....arrays import Array
from ....errors import InputError, located
from ....fields import Fields, replaced, table_field, typed_entry
from ....formulas.parser import as_name
from ....matrix import tallies
from ....matrix.ltre import cell_template
from ....report.durations import StepLength
from ....report.notes import Note, note, warning
from ....report.report import Report
from ....report.words import brief
from ....tables import cleaning
from ....tables.census import wide
from ....tables.census.classes import Classes
from ....tables.census.events import UNBORN, Events, Faulty, Roles
from ....tables.census.states import census_times
from ....tables.conditions import find_level, name_list, recipe_texts
from ....tables.inspection import Finding, Profile, findings
from ...abilities import Given, HasChoice, HasListing, HasMatrix, HasStep, HasUncertainty
from ...addresses import Address, cell_name, cell_position, with_cell_set
from ...bases.rows import ROW_FIELDS, recipe_steps
from ...bases.sightings import SightingsModel
from ...editable import CanMarkReproduction, HasIndividuals, RecipeStep
from ...life_cycle import Parts
from ...members import Members
from ...model import Model
from ...uncertainty import Uncertainty
from ..matrix import MatrixModel
from .counting import Counted, counted_by_stage
from .description import describe_census
from .resampling import Resampling
from .roles import require_enough, roles_in

_ROLES = ("stage_column", "fate_column", "offspring_column", "count_column")
_SETTINGS = ("classes", "stages", "dead", "recruits", "parents")


class CensusModel(SightingsModel, HasIndividuals):
    """The steps run in this order: recode, rates, transitions, where, by. While the rows give no
    transitions, as with a tag used twice, they can only be shown.

    `[cells]` sets single cells of the mean matrix, and scales them in each member and each draw.
    """

    kind = "census"
    title = "Census"
    fields = (*ROW_FIELDS, *_ROLES, *_SETTINGS, "levels", "census", "cells")

    def validate(self) -> None:
        _ = self.factors, self.stated_census, self.roles
        if "sample_size" in self.spec:
            self.with_sample_size(None)
        if self.counted:
            _ = self.life_cycle
        else:
            cleaning.filtered(self.frame, recipe_texts(self.spec, "where"))

    def withheld(self) -> tuple[type[Model], ...]:
        if not self.counted:
            return HasMatrix, HasListing, HasStep, HasUncertainty, CanMarkReproduction
        return (CanMarkReproduction,) if self.factors else (CanMarkReproduction, HasChoice)

    def lacks(self, ability: type[Model], what: str) -> str:
        if isinstance(self._events, Faulty):
            return str(self._events)
        if issubclass(ability, HasChoice):
            return f"it needs {what}. For a matrix per year or site, give --by."
        return super().lacks(ability, what)

    def describe(self) -> Report:
        return describe_census(self, self.roles, self.counted, self if self.counted else None)

    def recipe(self) -> list[RecipeStep]:
        order = ("recode", "rates", "id", "time_column", *_ROLES, *_SETTINGS, "where", "by")
        return recipe_steps(self.spec, order)

    @cached_property
    def blocks(self) -> wide.Blocks | None:
        is_long = any(self.spec.get(k) in self.file_columns for k in ("fate_column", "time_column"))
        return None if is_long else wide.column_blocks(self.file_columns)

    @cached_property
    def roles(self) -> Roles:
        return roles_in(self.spec, self.frame, self.blocks.time if self.blocks else "")

    @property
    def settings(self) -> dict[str, str]:
        roles = self.roles
        columns = ("" if roles.classes else roles.stage, roles.fate, roles.offspring, roles.count)
        own = {key: ",".join(name_list(self.spec, key)) for key in (*_SETTINGS, "by")}
        own["stages"] = ",".join(self.labels)
        found = {"id": ",".join(roles.ids), "time_column": roles.time}
        return dict(zip(_ROLES, columns, strict=True)) | found | own

    @property
    def classes(self) -> Classes | None:
        return self.roles.classes

    def with_classes(self, classes: Classes) -> Self:
        """What was said of stages that are gone goes with them."""
        same = self.classes and self.classes.names == classes.names
        stale = () if same else ("stages", "stage_column")
        named = {key: set(name_list(self.spec, key)) for key in ("recruits", "parents")}
        stale += tuple(key for key, names in named.items() if not same and names - {*classes.names})
        by_stage = {key: self.spec[key] for key in ("initial", "cells") if key in self.spec}
        model = self.updated(classes=classes.checked().text, **dict.fromkeys((*stale, *by_stage)))
        return model.updated(**by_stage) if by_stage and model.labels == self.labels else model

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

    @property
    def _sound(self) -> Counted:
        if self.counted is None:
            raise InputError(self.lacks(HasMatrix, ""))
        return self.counted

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
    def notes(self) -> tuple[Note, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        found = [one.note(self.frame) for one in self.suspects()]
        counting = self.counted.notes if self.counted else ()
        reading = () if isinstance(self._events, Faulty) else self._events.notes
        if self._overruled:
            text = f"Set directly, whatever the counts say: {', '.join(self.spec['cells'])}."
            found.append(warning("overruled-cell", f"{text} An empty entry frees a cell."))
        return (*found, *counting, *reading, *self.row_notes, *super().notes)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        step = None if isinstance(self._events, Faulty) else self._events.step
        if step is None or step == StepLength():
            return None
        text = f"A step is {step.span(1)}, going by {self.roles.time}. If not, give --time-unit."
        return step, note("step-length", text)

    @cached_property
    def labels(self) -> tuple[str, ...]:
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
            find_level(name, self.labels): count
            for name, count in zip(events.names, seen.tolist(), strict=True)
        }
        numbers = ",".join(brief(counts.get(stage, 0)) for stage in self.labels)
        text = (
            f"Each stage starts with 10, by default. For the last census, give --initial {numbers}."
        )
        return (warning("default-start", text),)

    @property
    def split_given(self) -> bool:
        return True

    @cached_property
    def _overruled(self) -> dict[tuple[int, int], Any]:
        with located("[cells]"):
            cells = table_field(self.spec, "cells") if self.counted else {}
            return {cell_position(name, self.labels): entry for name, entry in cells.items()}

    def parts_from(self, counts: Array) -> Parts:
        """The members' matrices from their tallies, or from a stack of such."""
        survival, fertility = tallies.estimates(counts)
        for (i, j), entry in self._overruled.items():
            usual = np.add(*tallies.estimates(self._sound.contributions.tallies))[:, i, j].mean()
            value = self.number(entry, cell_name(i, j))
            if usual > 0:
                survival[..., i, j] *= value / usual
                fertility[..., i, j] *= value / usual
            else:
                (fertility if i == 0 < j else survival)[..., i, j] = value
        return Parts(survival, fertility, 0 * fertility)

    @cached_property
    def _parts(self) -> Parts:
        return self.parts_from(self._sound.contributions.tallies)

    def varies_at_once(self, names: Iterable[str]) -> bool:
        """Each value of a parameter needs the rows counted anew."""
        return False

    def member_parts(self, given: Given) -> Parts:
        """Parameters act through the rows, so the complex step is a difference here."""
        parts = np.array(self._parts)
        for name, value in given.items():
            step = 1e-6 * (abs(self.parameters[name]) or 1)
            moved = np.array(self.with_parameter(name, self.parameters[name] + step)._parts)
            parts = parts + 1j * np.imag(value) * (moved - np.array(self._parts)) / step
        return Parts(*parts)

    @cached_property
    def members(self) -> Members:
        groups, stack = self._sound.groups, self._parts.matrix
        rows, columns, template = cell_template(stack)
        names = tuple(map(cell_name, rows.tolist(), columns.tolist()))
        levels = groups.levels if self.factors else ()
        return Members(groups.names, names, stack[:, rows, columns], template, self.factors, levels)

    def member(self, name: str) -> Model:
        """One year or site stays a census, and so keeps its uncertainty."""
        members = self.members
        if name not in members.names or self._overruled:
            return super().member(name)
        levels = zip(self.factors, members.levels[members.position(name)], strict=True)
        own = self.with_steps("where", (f"{as_name(factor)}={level}" for factor, level in levels))
        return own.updated(by=None, stages=self.labels, name=f"{self.name}: {name}")

    def member_model(self, fields: Fields) -> Model:
        return MatrixModel(fields)

    def member_fields(self, position: int | None) -> dict[str, Any]:
        parts = self.life_cycle.parts if position is None else (p[position] for p in self._parts)
        return dict(zip(("survival", "fertility"), parts, strict=False))

    @property
    def is_uncertain(self) -> bool:
        return True

    def uncertainty(self) -> Uncertainty:
        return Resampling(self, self._sound.contributions, self.parts_from)

    def with_sample_size(self, sizes: Any) -> Self:
        raise InputError("a census has its own sample sizes, and --draws resamples it.")

    def _bound(self, name: str) -> int | None:
        """Which class a name such as `bound[2]` or `bound[large]` means."""
        address = Address.parse(name)
        if address.field != "bound" or not self.classes or name in self.parameter_entries:
            return None
        return address.positions(self.classes.names, 1)[0]

    def has(self, name: str) -> bool:
        return self._bound(name) is not None or super().has(name)

    def is_shared(self, name: str) -> bool:
        return False

    def single_numbers(self) -> dict[str, str]:
        names = self.classes.names if self.classes else ()
        bounds = {f"bound[{k}]": f"the least size of {name}" for k, name in enumerate(names, 1)}
        return (super().single_numbers() if self.counted else {}) | bounds

    def value(self, name: str) -> float:
        if (k := self._bound(name)) is not None and self.classes:
            return float(self.classes.bounds[k])
        return super().value(name)

    def entry(self, name: str) -> Any:
        return self.value(name) if self._bound(name) is not None else super().entry(name)

    def belongs_to_the_baseline(self, name: str) -> bool:
        return self._bound(name) is not None or super().belongs_to_the_baseline(name)

    def _with_value(self, name: str, value: Any) -> Self:
        if (k := self._bound(name)) is not None and self.classes:
            bounds = replaced(self.classes.bounds, [k], self.number(typed_entry(value), name))
            return self.with_classes(self.classes._replace(bounds=bounds))
        return super()._with_value(name, value)

    def cell_entry(self, row: int, column: int) -> Any:
        return self._overruled.get((row, column), super().cell_entry(row, column))

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        return self.updated(cells=with_cell_set(self._overruled, (row, column), entry))
