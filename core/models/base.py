"""What every kind of model has: its fields, its parameters, and ways to change them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self, cast

import numpy as np

from ..arrays import Array, read_only
from ..catalogue import ANALYSES
from ..errors import InputError, quoted, unknown
from ..fields import (
    Spec,
    check_keys,
    choice_field,
    freeze,
    int_if_whole,
    replaced,
    table_field,
    text_field,
    text_list,
    typed_entry,
)
from ..formulas.scope import Scope
from ..report.durations import StepLength, Timeline
from ..report.notes import Note, note, warning
from ..report.words import brief
from .addresses import Address
from .life_cycle import CENSUSES, DEFAULT_INITIAL, Census, LifeCycle, Parts
from .listing import Listing

Given = Mapping[str, Array]

_COMMON = (
    *("kind", "name", "description", "source", "start", "time_unit", "step_doubt"),
    *("notes", "warnings", "parameters"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """An immutable, validated model. `spec` holds its fields as a model file gives them.

    A kind lists its other keys in `fields`, and in `numeric` those that hold numbers, with their
    rank: 0 for one number, 1 for one per stage, 2 for a matrix. They must be 0 or more, unless
    `ranges` says otherwise. `traits` tells the analyses whether they apply.
    """

    spec: Spec

    kind: ClassVar[str]
    fields: ClassVar[tuple[str, ...]] = ()
    numeric: ClassVar[Mapping[str, int]] = {}
    ranges: ClassVar[Mapping[str, tuple[float, float]]] = {}
    traits: ClassVar[frozenset[str]] = frozenset()

    def __post_init__(self) -> None:
        object.__setattr__(self, "spec", freeze(_with_warnings_apart(self.spec)))
        check_keys(self.spec, (*self.fields, *self.numeric, *_COMMON, *ANALYSES))
        for key in ("name", "description", "source", "time_unit", "step_doubt"):
            text_field(self.spec, key)
        for key in ("parameters", *ANALYSES):
            if key not in self.numeric:
                table_field(self.spec, key)
        _ = self.written_notes, self.stated_census
        self.validate()
        if "variation" in self.spec:
            from .variation import read_variation

            read_variation(self)
        if not np.isfinite(self.start):
            raise InputError("'start' must be a number, such as 1986.")

    def validate(self) -> None:
        """Evaluate all that can fail, so that a model that exists is a valid one."""
        _ = self.life_cycle

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Model) and self.spec == other.spec)

    def __hash__(self) -> int:
        return hash((self.kind, self.name))

    def __repr__(self) -> str:
        return f"<{self.kind} model {self.name!r}>"

    @property
    def name(self) -> str:
        return text_field(self.spec, "name") or "Untitled"

    @property
    def time_unit(self) -> str:
        return text_field(self.spec, "time_unit") or self.step_length.text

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
        if old.count > 1 and new.count == 1 and new.unit != old.unit and not new.matches(old):
            doubt = (
                f"The source gave a step of {old}, and now it is {new.span(1)}. If only the unit "
                f"was wrong, give '{new.span(old.count)}'."
            )
        return self.updated(time_unit=new.text, step_doubt=doubt)

    def option_tables(self, analysis: str) -> dict[str, Spec]:
        """The options that the model's file sets for an analysis, under "". A set adds those of
        each of its members, by name."""
        table = self.spec.get(analysis)
        return {"": table} if isinstance(table, Mapping) else {}

    @property
    def written_notes(self) -> tuple[Note, ...]:
        """What the model's own file says, or its reader did of how it was understood."""
        return (
            *(warning("source", text) for text in text_list(self.spec, "warnings")),
            *(note("source", text) for text in text_list(self.spec, "notes")),
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        """What every report on this model should say."""
        notes = list(self.written_notes)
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

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the stages, ages or patches."""
        return ()

    @property
    def ages(self) -> int | None:
        """How many ages formulas run over, in a kind that has them."""
        return None

    @property
    def size(self) -> int:
        """A rough count of the model's numbers, which tells how long an analysis will take."""
        return len(self.labels) ** 2

    @property
    def parameter_entries(self) -> Spec:
        return table_field(self.spec, "parameters")

    def scope_with(self, given: Given) -> Scope:
        return Scope(self.parameter_entries, given, self.ages) if given else self.scope

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.parameter_entries, ages=self.ages)

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter that is a single number."""
        return {name: float(value) for name, value in self.scope.scalars().items()}

    def number(self, entry: Any, place: str) -> float:
        return float(self.scope.number(entry, place))

    def parts(self, given: Given) -> Parts:
        """The projection matrix, for each variant of the parameters in `given`. Unchecked."""
        raise InputError(f"a {self.kind} model has no projection matrix.")

    @cached_property
    def life_cycle(self) -> LifeCycle:
        """The one matrix that `eigen` and its like work on."""
        return LifeCycle(self.labels, self.parts({}), "none", self.initial)

    def lacks(self, what: str) -> str:
        """Why an analysis that needs `what` does not apply."""
        return f"it needs {what}, and '{self.name}' is a {self.kind} model."

    def as_matrices(self) -> "Model":
        """The model that an analysis of matrices works on. Only a database differs from it."""
        return self

    @property
    def stated_census(self) -> Census | None:
        """Whether individuals are counted just before breeding or just after, if that is said."""
        return (
            cast(Census, choice_field(self.spec, "census", CENSUSES))
            if "census" in self.spec
            else None
        )

    def with_census(self, census: str) -> Self:
        if "census" not in self.fields:
            raise InputError(f"this needs stages, and '{self.name}' is a {self.kind} model.")
        return self.updated(census=census)

    def is_shared(self, name: str) -> bool:
        """Whether the name stands for a mean, so that setting it would level the members."""
        return False

    def listing(self) -> Listing:
        """The model's matrices, for `screen`."""
        cycle = self.life_cycle
        survival = cycle.capped.parts.survival * (1 if cycle.split_known else np.nan)
        stack = (np.array([0]), cycle.matrix[None], survival[None], cycle.reproduction[None])
        return Listing(
            [self.name], [stack], [""], [self.step_length], [*cycle.notes, *cycle.split_notes()]
        )

    def growth(self) -> float | None:
        """λ, where the model has one."""
        return self.life_cycle.spectrum.growth if "matrix" in self.traits else None

    @cached_property
    def initial(self) -> Array | None:
        return self.checked("initial") if "initial" in self.spec else None

    def axis(self, field: str) -> tuple[str, ...]:
        """The labels that a field's numbers run over."""
        return self.labels

    def written(self, field: str) -> Any:
        """A field's entry, in the full form that is evaluated."""
        return self.spec.get(field, DEFAULT_INITIAL if field == "initial" else 0)

    def evaluated(self, field: str, scope: Scope) -> Array:
        entry, rank, size = self.written(field), self.numeric[field], len(self.axis(field))
        if rank == 2 and field not in self.spec:
            return np.zeros((*scope.batch, size, size))
        if rank == 2:
            return scope.matrix(entry, size, field)
        return scope.vector(entry, size, field) if rank else scope.number(entry, field)

    def checked(self, field: str) -> Array:
        """A numeric field's values, refused by name where they are out of range."""
        values = np.array(self.evaluated(field, self.scope))
        name = "a" if field == "matrix" else field
        check_range(values, name, self.axis(field), *self.ranges.get(field, ()))
        return read_only(values)

    @property
    def shaping_parameters(self) -> Spec:
        """The parameters that decide the size of the matrix."""
        return {}

    def varies_at_once(self, names: Iterable[str]) -> bool:
        """Whether `parts` and `usable` can take arrays for these names."""
        fixed = {"ages", "start", *self.shaping_parameters}
        return "life" in self.traits and "set" not in self.traits and not fixed & set(names)

    def with_stand_ins(self, names: Iterable[str]) -> tuple[Self, list[str]]:
        """The model with a parameter for each named number, so that `given` can reach it."""
        model, stand_ins = self, []
        for name in names:
            stand_in = name if name in self.parameter_entries else f"varied {len(stand_ins)}"
            if stand_in != name:
                model = model.with_parameter(stand_in, self.value(name)).with_value(
                    name, f"`{stand_in}`"
                )
            stand_ins.append(stand_in)
        return model, stand_ins

    def usable(self, given: Given) -> Array:
        """Which variants of the parameters keep every number in its range."""
        scope = self.scope_with(given)
        checks = [
            (self.evaluated(f, scope), self.ranges.get(f, ()))
            for f in self.numeric
            if f in self.spec
        ]
        checks.append((self.parts(given).matrix, ()))
        inside = [in_range(v, *ends).reshape(*scope.batch, -1).all(axis=-1) for v, ends in checks]
        return np.logical_and.reduce(inside)

    def updated(self, **fields: Any) -> Self:
        """The model with these fields replaced; None removes one."""
        return type(self)({**self.spec, **fields})

    def names(self) -> list[str]:
        """The names that `with_value` takes, leaving out single cells."""
        return [
            *self.parameter_entries,
            *(key for key in self.numeric if key in self.spec),
            "start",
        ]

    def first_number(self) -> str:
        """The name of a number worth changing first."""
        for key, rank in self.numeric.items():
            if key in self.spec and not self.parameters:
                return key + ("", "[1]", "[1,1]")[rank]
        return next(iter(self.parameters), "a[1,1]")

    def has(self, name: str) -> bool:
        field = Address.parse(name).field
        return name in self.parameter_entries or field in (*self.names(), *self.numeric, "a")

    def value(self, name: str) -> float:
        """The number that a parameter, field or cell stands at."""
        if name in self.parameters:
            return self.parameters[name]
        address = Address.parse(name)
        if address.field == "a":
            return float(self.life_cycle.matrix[address.positions(self.labels, 2)])
        if address.field in self.numeric:
            positions = address.positions(self.axis(address.field), self.numeric[address.field])
            return float(self.evaluated(address.field, self.scope)[positions])
        return self.number(self.entry(name), name)

    def entry(self, name: str) -> Any:
        """A parameter, field or cell as it is written: a number, a formula or a list."""
        if name in self.parameter_entries:
            return self.parameter_entries[name]
        address = Address.parse(name)
        if address.field == "a":
            return self.cell_entry(*address.positions(self.labels, 2))
        if address.field not in (*self.numeric, "start"):
            raise unknown("name", name, self.names())
        entry = self.written(address.field)
        if address.indices:
            for index in address.positions(
                self.axis(address.field), self.numeric.get(address.field, 0)
            ):
                entry = entry[index] if isinstance(entry, tuple) else entry
        return entry

    def with_value(self, name: str, value: Any) -> Self:
        """The model with a parameter, a numeric field or a cell `a[row,column]` changed."""
        entry = typed_entry(value)
        address = Address.parse(name)
        if name in self.parameter_entries:
            return self.with_parameter(name, entry)
        if address.field == "a":
            row, column = address.positions(self.labels, 2)
            return self.with_cell(row, column, entry)
        if address.field not in (*self.numeric, "start"):
            raise unknown("parameter or field", name, self.names())
        if address.indices:
            rank, axis = self.numeric.get(address.field, 0), self.axis(address.field)
            whole = self.entry(address.field)
            for _ in range(0 if isinstance(whole, tuple) else rank):
                whole = (whole,) * len(axis)
            entry = replaced(whole, address.positions(axis, rank), entry)
        return self.updated(**{address.field: entry})

    def with_parameter(self, name: str, value: Any) -> Self:
        """The model with a parameter added or changed, or removed where `value` is None."""
        if not name.strip() or "`" in name:
            raise InputError(f"{quoted(name)} cannot be a parameter's name. Use a word.")
        entries = {**self.parameter_entries, name: typed_entry(value)}
        kept = {key: entry for key, entry in entries.items() if entry is not None}
        return self.updated(parameters=kept or None)

    def cell_entry(self, row: int, column: int) -> Any:
        return float(self.life_cycle.matrix[row, column])

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        raise InputError(
            f"the cells of a {self.kind} model follow from its other numbers. "
            f"Change one of those: {', '.join(self.names()[:8])}."
        )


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


def in_range(values: Array, low: float = 0, high: float = np.inf) -> Array:
    return np.isfinite(values) & (values >= low) & (values <= high)


def check_range(
    values: Array, field: str, labels: Sequence[str], low: float = 0, high: float = np.inf
) -> None:
    """Refuse the first value that is not a finite number from `low` to `high`."""
    faulty = ~in_range(values, low, high)
    if not faulty.any():
        return
    where = tuple(map(int, np.argwhere(faulty)[0])) if values.ndim else ()
    value = float(values[where])
    place = field
    if where:
        numbers = ",".join(str(index + 1) for index in where)
        place += f"[{numbers}] ({' to '.join(labels[index] for index in reversed(where))})"
    if not np.isfinite(value):
        raise InputError(f"{place} is not a finite number. Check it, or the formula behind it.")
    wanted = f"{brief(low)} or more" if high == np.inf else f"from {brief(low)} to {brief(high)}"
    fault = "negative" if value < 0 <= low else "out of range"
    raise InputError(f"{place} is {fault}: {brief(value, 6)}. It must be {wanted}.")
