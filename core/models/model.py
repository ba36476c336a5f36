"""What every kind of model has: its fields, its parameters, its time and its description."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from ..catalogue import ANALYSES
from ..errors import InputError, quoted, unknown
from ..fields import (
    Spec,
    check_keys,
    freeze,
    int_if_whole,
    table_field,
    text_field,
    text_list,
    typed_entry,
)
from ..formulas.scope import Scope
from ..report.durations import StepLength, Timeline
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import with_article

_COMMON = (
    *("kind", "name", "description", "source", "start", "time_unit", "step_doubt"),
    *("notes", "warnings", "parameters"),
)


Changed = TypeVar("Changed", bound="Model")


class _Lineage(NamedTuple):
    """The models that one was made from. They are no part of its fields, nor of its equality."""

    baseline: "Model | None" = None
    stand_in: "Model | None" = None
    estimate: "Model | None" = None


@dataclass(frozen=True, eq=False, repr=False)
class Model(ABC):
    """An immutable, validated model. `spec` holds its fields as a model file gives them.

    A kind lists its own keys in `fields`, and takes on the abilities that it has as base classes.
    `title` names the pane that shows it.
    """

    spec: Spec

    kind: ClassVar[str]
    fields: ClassVar[tuple[str, ...]] = ()
    title: ClassVar[str] = "Model"
    _lineage = _Lineage()

    def __post_init__(self) -> None:
        object.__setattr__(self, "spec", freeze(_with_warnings_apart(self.spec)))
        own = self._own_keys()
        check_keys(self.spec, (*own, *_COMMON, *ANALYSES))
        for key in ("name", "description", "source", "time_unit", "step_doubt"):
            text_field(self.spec, key)
        for key in ("parameters", *ANALYSES):
            if key not in own:
                table_field(self.spec, key)
        _written_notes(self.spec)
        self.validate()
        if not math.isfinite(self.start):
            raise InputError("'start' must be a number, such as 1986.")

    def _own_keys(self) -> tuple[str, ...]:
        return self.fields

    @abstractmethod
    def validate(self) -> None:
        """Evaluate all that can fail, so that a model that exists is a valid one."""

    @abstractmethod
    def describe(self) -> Report:
        """What `show` says of the model. Its tables carry the names under which they are edited."""

    def withheld(self) -> tuple[type["Model"], ...]:
        """Abilities of the kind that this model lacks as it stands, with all that build on them."""
        return ()

    def lacks(self, ability: type["Model"], what: str) -> str:
        """Why something that needs this ability, called `what`, does not apply."""
        return f"it needs {what}, and '{self.name}' is {with_article(self.kind)} model."

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Model) and self.spec == other.spec)

    def __hash__(self) -> int:
        return hash((self.kind, self.name))

    def __repr__(self) -> str:
        return f"<{self.kind} model {self.name!r}>"

    @property
    def name(self) -> str:
        return text_field(self.spec, "name") or "Untitled"

    @cached_property
    def step_length(self) -> StepLength:
        """As stated, else as the model's data tell, else a year."""
        if stated := text_field(self.spec, "time_unit"):
            return StepLength.parse(stated)
        return self.implied_step[0] if self.implied_step else StepLength()

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        """The step that the model's labels or times tell, and a note that says so."""
        return None

    def with_step_length(self, text: str) -> Self:
        """What was said of the step that this replaces no longer holds, and goes."""
        old, new, doubt = self.step_length, StepLength.typed(text), None
        only_a_unit = not any(map(str.isdigit, text))
        if only_a_unit and old.count > 1 and not new.matches(old):
            doubt = (
                f"The source gave a step of {old}, and now it is {new.span(1)}. If you meant the "
                f"unit of its ages, give '{new.span(old.count)}'; else '{new.span(1)}' confirms it."
            )
        return self.updated(time_unit=new.text, step_doubt=doubt)

    def option_tables(self, analysis: str) -> dict[str, Spec]:
        """The options that the model's file sets for an analysis, under "". A set adds those of
        each of its members, by name."""
        table = self.spec.get(analysis)
        return {"": table} if isinstance(table, Mapping) else {}

    @property
    def notes(self) -> tuple[Note, ...]:
        """What every report on this model should say."""
        notes = _written_notes(self.spec)
        if doubt := text_field(self.spec, "step_doubt"):
            notes.insert(0, warning("step-length", doubt))
        if "time_unit" not in self.spec and self.implied_step:
            notes.append(self.implied_step[1])
        return tuple(notes)

    @cached_property
    def start(self) -> float:
        return int_if_whole(self.number(self.spec.get("start", 0), "start"))

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.start, self.step_length)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The names of the stages, ages or patches."""
        return ()

    @property
    def patch_names(self) -> tuple[str, ...]:
        """The labels run over the `stage_names` of each of these in turn, where there are any."""
        return ()

    @property
    def stage_names(self) -> tuple[str, ...]:
        return self.labels

    @property
    def size(self) -> int:
        """A rough count of the model's numbers, which tells how long an analysis will take."""
        return len(self.labels) ** 2

    @property
    def parameter_entries(self) -> Spec:
        return table_field(self.spec, "parameters")

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.parameter_entries)

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter that is a single number."""
        return dict(self._scalars)

    @cached_property
    def _scalars(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.scope.scalars().items()}

    def number(self, entry: Any, place: str) -> float:
        return float(self.scope.number(entry, place))

    def value(self, name: str) -> float:
        """The number that a parameter, field or cell stands at."""
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters)
        return self.parameters[name]

    def with_value(self, name: str, value: Any) -> Self:
        """The model with a parameter, a numeric field or a cell `a[row,column]` changed.

        It keeps this model's baseline. A value that says what the model is, and asks no question of
        it, changes the baseline too.
        """
        changed = self._with_value(name, value)
        if changed.labels != self.labels or self.belongs_to_the_baseline(name):
            return self._revised_to(changed, lambda one: one._with_value(name, value))
        return changed.with_baseline(self.baseline, self.stand_in)

    def belongs_to_the_baseline(self, name: str) -> bool:
        """Whether setting this name supplies a missing value, a spread or a way of fitting."""
        return name in self.parameters and not math.isfinite(self.parameters[name])

    def _with_value(self, name: str, value: Any) -> Self:
        if name not in self.parameter_entries:
            raise unknown("parameter", name, self.parameter_entries)
        return self.with_parameter(name, value)

    def with_parameter(self, name: str, value: Any) -> Self:
        """The model with a parameter added or changed, or removed where `value` is None."""
        if not name.strip() or "`" in name:
            raise InputError(f"{quoted(name)} cannot be a parameter's name. Use a word.")
        entries = {**self.parameter_entries, name: typed_entry(value)}
        kept = {key: entry for key, entry in entries.items() if entry is not None}
        return self.updated(parameters=kept or None)

    def updated(self, **fields: Any) -> Self:
        """The model with these fields replaced; None removes one."""
        changed = type(self)({**self.spec, **fields})
        vars(changed)["_lineage"] = self._lineage
        return changed

    @property
    def baseline(self) -> "Model":
        """The model before any value was changed, from which yardsticks such as the strength of
        density are taken. A model that was never changed is its own."""
        return self._lineage.baseline or self

    @property
    def stand_in(self) -> "Model | None":
        """The model before a sweep changed it, for a density that the baseline cannot give."""
        return self._lineage.stand_in

    @property
    def estimate(self) -> "Model | None":
        """For a draw of uncertain rates, the model that it was drawn around."""
        return self._lineage.estimate

    @property
    def remembers_a_baseline(self) -> bool:
        return self._lineage.baseline is not None

    def with_baseline(
        self,
        baseline: "Model | None",
        stand_in: "Model | None" = None,
        estimate: "Model | None" = None,
    ) -> Self:
        """The same model with another baseline; with None, it is its own."""
        if baseline is not None and baseline.remembers_a_baseline:
            baseline = baseline.with_baseline(None)
        twin = copy(self)
        vars(twin)["_lineage"] = _Lineage(baseline, stand_in, estimate)
        return twin

    def revised(self, change: Callable[["Model"], "Model"]) -> "Model":
        """The model after a change to how its source is understood, which its baseline shares."""
        return self._revised_to(change(self), change)

    def _revised_to(self, changed: Changed, change: Callable[["Model"], "Model"]) -> Changed:
        """A change that does not fit the baseline, such as the spread of an action that it lacks,
        leaves it as it is."""
        baseline = changed if self.baseline == self else self.baseline
        if baseline is not changed:
            with suppress(InputError):
                baseline = change(baseline)
        fits = len(baseline.labels) == len(changed.labels)
        return changed.with_baseline(baseline if fits else changed, self.stand_in if fits else None)

    @cached_property
    def kept_figures(self) -> dict[object, Any]:
        """Figures that take long to find and rest on this model's fields alone, each under a key
        that says what it is. A sweep asks for those of one baseline at every value."""
        return {}


def _written_notes(spec: Spec) -> list[Note]:
    """What the model's own file says, or its reader did of how it was understood."""
    return [
        *(warning("source", text) for text in text_list(spec, "warnings")),
        *(note("source", text) for text in text_list(spec, "notes")),
    ]


def _with_warnings_apart(spec: Spec) -> Spec:
    """A file holds plain text, so a reader's warnings keep their level under a key of their own."""
    notes = spec.get("notes")
    if not isinstance(notes, list | tuple):
        return spec
    warnings = [text for text in notes if isinstance(text, Note) and text.is_warning]
    if not warnings:
        return spec if notes else {**spec, "notes": None}
    earlier = text_list(freeze({"warnings": spec.get("warnings")}), "warnings")
    routine = [text for text in notes if text not in warnings]
    return {**spec, "notes": routine or None, "warnings": (*earlier, *warnings)}
