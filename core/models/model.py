"""What every kind of model has: its fields, its parameters, its time, and its parts."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar, cast

from ..arrays import Array
from ..catalogue import ANALYSES
from ..errors import InputError, located
from ..fields import (
    Fields,
    Spec,
    check_keys,
    freeze,
    int_if_whole,
    table_field,
    text_field,
    text_list,
    thaw,
)
from ..formulas.scope import Scope
from ..keyword_errors import with_keywords
from ..keywords import in_order, plain, settings_as_text
from ..report.durations import StepLength, Timeline
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import with_article
from .actions import typed_action
from .catastrophes import typed_catastrophe
from .parts.entries import Entries
from .parts.names import Names

if TYPE_CHECKING:  # most of these bring in pandas or a simulator, which start-up does without
    from ..matrix.age_table import AgeTable
    from ..simulation.community.community import Community
    from .listing import Choice, Listing
    from .needs import Need
    from .parts.ensemble import Ensemble
    from .parts.kernel import Kernel
    from .parts.patch_cycles import PatchCycles
    from .parts.reshaping import Reshaper, Reshaping
    from .study import Study
    from .uncertainty import Uncertainty

_COMMON = (
    *("kind", "name", "description", "source", "start", "time_unit", "step_doubt"),
    *("notes", "warnings", "parameters", "about"),
)
Changed = TypeVar("Changed", bound="Model")
Shared = TypeVar("Shared")


class Lineage(NamedTuple):
    """The models that one was made from. They are no part of its fields, nor of its equality.

    `stand_in` is the model before a sweep changed it, for a density that the baseline cannot give.
    `estimate` is the model that a draw of uncertain rates was drawn around.
    """

    baseline: Model | None = None
    stand_in: Model | None = None
    estimate: Model | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Model(ABC):
    """An immutable, validated model. `spec` holds its fields as a model file gives them, and
    `study` is the one that estimated it from rows, if any did.

    A kind lists its keys in `fields`, and those that hold numbers in `numeric`, with their rank: 0
    for one number, 1 for one per label, 2 for a matrix. They must be 0 or more, unless `ranges`
    says otherwise. A part that only some kinds have is None in the others.
    """

    spec: Spec
    study: Study | None = None

    kind: ClassVar[str]
    fields: ClassVar[tuple[str, ...]] = ()
    numeric: ClassVar[Mapping[str, int]] = {}
    ranges: ClassVar[Mapping[str, tuple[float, float]]] = {}
    lineage = Lineage()
    _entries: ClassVar[Callable[[Any], Entries]] = Entries
    _names: ClassVar[Callable[[Any], Names]] = Names

    def __post_init__(self) -> None:
        object.__setattr__(self, "spec", frozen_fields(self.spec))
        own = self._own_keys()
        check_keys(self.spec, (*own, *_COMMON, *ANALYSES))
        for key in ("name", "description", "source", "time_unit", "step_doubt"):
            text_field(self.spec, key)
        for key in ("parameters", *ANALYSES):
            if key not in own:
                table_field(self.spec, key)
        for name in table_field(self.spec, "about"):
            with located("[about]"):
                text_field(self.spec["about"], name)
        _written_notes(self.spec)
        self._validate()
        if not math.isfinite(self.start):
            raise InputError("'start' must be a number, such as 1986.")

    def _own_keys(self) -> tuple[str, ...]:
        return (*self.fields, *self.numeric, *(self.study.fields if self.study else ()))

    def takes(self, key: str) -> bool:
        """Whether this kind of model, or its study, has a field of that name."""
        return key in self._own_keys()

    @abstractmethod
    def _validate(self) -> None:
        """Evaluate all that can fail, so that a model that exists is a valid one."""

    @abstractmethod
    def describe(self) -> Report:
        """What `show` says of the model. Its tables carry the names under which they are edited."""

    def lacks(self, need: Need, what: str) -> str:
        """Why something that has this need, called `what`, does not apply."""
        if self.study and (reason := self.study.lacks(need, what)):
            return reason
        return f"it needs {what}, and '{self.name}' is {with_article(self.kind)} model."

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Model) and self.spec == other.spec)

    def __hash__(self) -> int:
        return hash((self.kind, self.name))

    def __repr__(self) -> str:
        return f"<{self.kind} model {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out all that can be worked out again."""
        kept = {one.name for one in dataclasses.fields(self)} | {"lineage"}
        state = {name: value for name, value in vars(self).items() if name in kept}
        return state | {"spec": thaw(self.spec)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, spec=freeze(state["spec"]))
        if self.study:
            vars(self.study)["model"] = self

    @cached_property
    def entries(self) -> Entries:
        return type(self)._entries(self)

    @property
    def names(self) -> Names:
        return type(self)._names(self)

    @cached_property
    def ensemble(self) -> Ensemble | None:
        return None

    @property
    def choice(self) -> Choice | None:
        return self.ensemble

    @cached_property
    def kernel(self) -> Kernel | None:
        return None

    @cached_property
    def patch_cycles(self) -> PatchCycles | None:
        return None

    @cached_property
    def community(self) -> Community | None:
        return None

    @cached_property
    def age_table(self) -> AgeTable | None:
        """The rows of a model that is a life table."""
        return None

    @property
    def members_by_name(self) -> Mapping[str, Model]:
        """The members that are written as models of their own."""
        return self.ensemble.own_models if self.ensemble else {}

    def listing(self) -> Listing:
        """The model's matrices or life tables, for `screen`."""
        raise InputError(self.lacks("matrix", "a matrix"))

    @property
    def reshaping(self) -> Reshaping | None:
        return None

    @property
    def reshapers(self) -> tuple[Reshaper, ...]:
        """One for each list of names that can be changed: the stages, the patches, or both."""
        return (self.reshaping,) if self.reshaping else ()

    def spreads(self, key: str) -> Spec:
        """`[variation]` or `[uncertainty]`, with any that a study has estimated."""
        return table_field(self.spec, key)

    @property
    def is_uncertain(self) -> bool:
        return "uncertainty" in self.spec

    def uncertainty(self) -> Uncertainty:
        """Refuses where there is none, and says how to give some."""
        from .parts.standard_errors import StandardErrors  # kept out of start-up

        if not self.is_uncertain:
            raise InputError(
                f"nothing says how well the rates are known. {self._uncertainty_advice()}"
            )
        return StandardErrors(self)

    def rivals(self) -> Iterator[tuple[str, str, Model]]:
        """Other fits that its records support as well. Each comes after the start of a sentence
        that says so, and the flag that selects it."""
        return iter(())

    def _uncertainty_advice(self) -> str:
        return f"Give standard errors, as with --set '{self.names.first_number()}.se=0.05'."

    @property
    def name(self) -> str:
        return text_field(self.spec, "name") or "Untitled"

    @property
    def title(self) -> str:
        """The name of the pane that shows it."""
        return self.study.title if self.study else "Model"

    @cached_property
    def step_length(self) -> StepLength:
        """As stated, else as the model's data tell, else a year."""
        if stated := text_field(self.spec, "time_unit"):
            return StepLength.parse(stated)
        return self.implied_step[0] if self.implied_step else StepLength()

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        """The step that the model's labels or times tell, and a note that says so."""
        return self.study.implied_step if self.study else None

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
        return (*(self.study.notes if self.study else ()), *notes)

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
        return len(self.labels) ** 2 + (self.study.size if self.study else 0)

    @property
    def parameter_entries(self) -> Spec:
        return table_field(self.spec, "parameters")

    def about(self, name: str) -> str:
        """What `[about]` says of a parameter, also of one patch's or one member's. Else empty."""
        about, base = table_field(self.spec, "about"), name.partition("[")[0]
        return about.get(name) or about.get(base) or about.get(base.rpartition(".")[2]) or ""

    def described(self, name: str) -> str:
        """A name with its meaning before it, such as "adult mortality (ma)", where it has one."""
        return f"{words} ({name})" if (words := self.about(name)) else name

    @cached_property
    def scope(self) -> Scope:
        return self.entries.scope_among(self.entries.population, {})

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter that is a single number."""
        return dict(self._scalars)

    @cached_property
    def _scalars(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.scope.scalars().items()}

    def number(self, entry: Any, place: str) -> float:
        return float(self.scope.number(entry, place))

    @property
    def matrix(self) -> Array:
        """The projection matrix, with a column for each stage that individuals come from."""
        reason = self.lacks("matrix", "a projection matrix")
        raise InputError(with_keywords(f"matrix: {reason}", {}, rest_belong_to="load()"))

    def growth(self) -> float | None:
        """λ; None where the model has no matrix, or it cannot be had."""
        return None

    def value(self, name: str) -> float:
        """The number that a parameter, field or cell stands at."""
        return self.names.value(name)

    def with_value(self, name: str, value: Any) -> Self:
        """The model with a parameter, a numeric field or a cell `a[row,column]` changed.

        It keeps this model's baseline. A value that says what the model is, and asks no question of
        it, changes the baseline too.
        """
        value = value if isinstance(value, tuple) else plain(value, by_label=True)
        if isinstance(value, dict) and self.numeric.get(name) == 1:
            with located(name):
                value = in_order(value, self.entries.axis(name), "stage", whole=name != "initial")
        changed = cast(Self, self.names.changed(name, value))
        if changed.labels != self.labels or self.names.belongs_to_the_baseline(name):
            return self._revised_to(changed, lambda one: one.names.changed(name, value))
        return changed.with_baseline(self.baseline, self.lineage.stand_in)

    def with_action(self, text: str | Mapping[str, Any]) -> Self:
        """The model with one more action, such as 'harvest share=0.3 stages=adult'."""
        return self._with_another("actions", typed_action, settings_as_text(text))

    def with_catastrophe(self, text: str | Mapping[str, Any]) -> Self:
        """The model with one more catastrophe, such as 'probability=0.1 survival=0.5'."""
        return self._with_another("catastrophes", typed_catastrophe, settings_as_text(text))

    def _with_another(self, key: str, typed: Callable[[str], Fields], text: str) -> Self:
        raise InputError(self.lacks("matrix", "a model that takes steps"))

    def updated(self, **fields: Any) -> Self:
        """The model with these fields replaced; None removes one. A study estimates it anew."""
        spec = {**self.spec, **fields}
        changed = self.study.again(spec).model if self.study else replace(self, spec=spec)
        vars(changed)["lineage"] = self.lineage
        return cast(Self, changed)

    @property
    def baseline(self) -> Model:
        """The model before any value was changed, from which yardsticks such as the strength of
        density are taken. A model that was never changed is its own."""
        return self.lineage.baseline or self

    def with_baseline(
        self, baseline: Model | None, stand_in: Model | None = None, estimate: Model | None = None
    ) -> Self:
        """The same model with another baseline; with None, it is its own. Its parts keep what they
        have worked out, but belong to the new model, so that they see its baseline."""
        if baseline is not None and baseline.lineage.baseline:
            baseline = baseline.with_baseline(None)
        twin = _sharing(self, lineage=Lineage(baseline, stand_in, estimate))
        for name, part in vars(self).items():
            if getattr(part, "__dict__", {}).get("model") is self:
                vars(twin)[name] = _sharing(part, model=twin)
        return twin

    def revised(self, change: Callable[[Model], Model]) -> Model:
        """The model after a change to how its source is understood, which its baseline shares."""
        return self._revised_to(change(self), change)

    def _revised_to(self, changed: Changed, change: Callable[[Model], Model]) -> Changed:
        """A change that does not fit the baseline, such as the spread of an action that it lacks,
        leaves it as it is."""
        baseline = changed if self.baseline == self else self.baseline
        if baseline is not changed:
            with suppress(InputError):
                baseline = change(baseline)
        fits = len(baseline.labels) == len(changed.labels)
        return changed.with_baseline(
            baseline if fits else changed, self.lineage.stand_in if fits else None
        )

    @cached_property
    def kept_figures(self) -> dict[object, Any]:
        """Figures that take long to find and rest on this model's fields alone, each under a key
        that says what it is. A sweep asks for those of one baseline at every value."""
        return {}


def _sharing(original: Shared, **changed: Any) -> Shared:
    """A copy that shares all that has been worked out, and is not validated again."""
    twin = object.__new__(type(original))
    vars(twin).update(vars(original), **changed)
    return twin


def _written_notes(spec: Spec) -> list[Note]:
    """What the model's own file says, or its reader did of how it was understood."""
    return [
        *(warning("source", text) for text in text_list(spec, "warnings")),
        *(note("source", text) for text in text_list(spec, "notes")),
    ]


def frozen_fields(spec: Spec) -> Spec:
    return freeze(_with_warnings_apart(spec))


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
