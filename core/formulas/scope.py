"""The values of a model's parameters, and its fields evaluated among them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Numbers
from ..errors import InputError, located, quoted
from ..fields import position
from .functions import over_ages, ratio_of_individuals
from .parser import parse

# In `given`, these stand for the population at some step. No parameter can have such a name. The
# numbers have one more axis than the other values, which runs over the stages.
NUMBERS = "`numbers`"
TIME = "`time`"


class Population(NamedTuple):
    """What N, n() and time mean, unless `given` says otherwise: the entries of the starting numbers
    and time. Among patches, the numbers run over the `labels` of each patch in turn, and each has
    its own N. Patches without stages have no labels."""

    labels: tuple[str, ...]
    initial: Any
    start: Any


def batch_of(given: Mapping[str, Array]) -> tuple[int, ...]:
    """The shape of the variants that `given` stands for."""
    shapes = (np.shape(value)[: -1 if name == NUMBERS else None] for name, value in given.items())
    return np.broadcast_shapes(*shapes)


def formulas_in(entry: Any) -> Iterator[str]:
    """Every text in an entry, a list or a table of them."""
    if isinstance(entry, str):
        yield entry
    elif isinstance(entry, tuple | Mapping) and not isinstance(entry, Numbers):
        for item in entry.values() if isinstance(entry, Mapping) else entry:
            yield from formulas_in(item)


def drivers_in(entry: Any, parameters: Mapping[str, Any]) -> frozenset[str]:
    """Which of NUMBERS and TIME an entry depends on, through any parameters. A parameter named N or
    time is just that. A faulty formula is left for its evaluation to report."""
    found, seen, waiting = set(), set(), list(formulas_in(entry))
    while waiting:
        with suppress(InputError):
            formula = parse(waiting.pop())
            found.update([NUMBERS] if formula.counts_stages else [])
            for name in set(formula.names) - seen:
                seen.add(name)
                if name in parameters:
                    waiting += formulas_in(parameters[name])
                elif name in ("N", "time"):
                    found.add(NUMBERS if name == "N" else TIME)
    return frozenset(found)


def evaluation_order(parameters: Mapping[str, Any]) -> list[str]:
    """Parameter names, each after those that it uses."""
    uses = {}
    for name, entry in parameters.items():
        with located(f"parameter {name}"):
            uses[name] = [used for used in names_in(entry) if used in parameters]
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        chain = " uses ".join(reversed(error.args[1][-12:]))
        raise InputError(f"the parameters are circular: {chain}. Give one a number.") from None


def names_in(entry: Any) -> list[str]:
    """Every name used by a formula, or by the formulas in a list."""
    return [name for text in formulas_in(entry) for name in parse(text).names]


def needed_for(parameters: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """The named parameters and all that they use."""
    needed: dict[str, Any] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name in parameters and name not in needed:
            needed[name] = parameters[name]
            waiting += names_in(parameters[name])
    return needed


class Scope:
    """Evaluates entries, each a number, a formula or a list of them.

    `given` replaces parameters by arrays, to evaluate many variants of a model at once. Every
    result then has that many rows. Inside, the last axis is over ages, patches or sizes, or of
    length 1.
    """

    def __init__(
        self,
        parameters: Mapping[str, Any],
        given: Mapping[str, Array] | None = None,
        ages: int | None = None,
        population: Population | None = None,
        patches: int = 0,
        sizes: Array | None = None,
    ) -> None:
        given = given or {}
        self.batch = batch_of(given)
        self.dtype = np.result_type(float, *given.values())
        self.ages, self.parameters, self.population = ages, parameters, population
        self.patches = patches
        self.functions = over_ages(ages) if ages else {}
        if self.dtype == object:
            from .tracing import RECORDING  # kept out of start-up

            self.functions |= RECORDING
        self.values: dict[str, Any] = dict.fromkeys(parameters)
        if ages:
            self.values["age"] = np.arange(float(ages))
        if sizes is not None:
            self.values["size"] = sizes
        self.axis = "age" if ages else "the patch" if sizes is None else "size"
        order = evaluation_order(parameters)
        driven = [name for name in order if population and drivers_in(parameters[name], parameters)]
        self._settle((name for name in order if name not in driven), given)
        if population:
            self._take_census(population, given)
            self._settle(driven, given)

    def _settle(self, names: Iterable[str], given: Mapping[str, Array]) -> None:
        for name in names:
            entry = self.parameters[name]
            if name in given:
                self.values[name] = np.asarray(given[name])[..., None]
            elif isinstance(entry, tuple) and (length := self.ages or self.patches):
                self.values[name] = self.vector(entry, length, f"parameter {name}")
            else:
                self.values[name] = self._evaluate(entry, f"parameter {name}")

    def _take_census(self, population: Population, given: Mapping[str, Array]) -> None:
        labels, initial, start = population
        if drivers_in((initial, start), self.parameters):
            raise InputError("initial and start cannot depend on N, n() or time. Give numbers.")
        shape = self.patches or 1, len(labels) or 1
        numbers = (
            given[NUMBERS]
            if NUMBERS in given
            else self.vector(initial, math.prod(shape), "initial")
        )
        numbers = numbers.reshape(*numbers.shape[:-1], *shape)
        time = given[TIME] if TIME in given else self.number(start, "start")

        def counted(stages: tuple[str, ...]) -> Array:
            return numbers[..., sorted({position(stage, labels) for stage in stages})].sum(axis=-1)

        self.values.setdefault("N", numbers.sum(axis=-1))
        self.values.setdefault("time", np.asarray(time)[..., None])
        if labels:
            self.functions["n"] = counted

    def scalars(self) -> dict[str, Array]:
        """The parameters that have one value, not one per age or patch."""
        vectors = self.schedules()
        return {
            name: np.broadcast_to(np.atleast_1d(self.values[name])[..., 0], self.batch)
            for name in self.parameters
            if name not in vectors
        }

    def schedules(self) -> dict[str, Array]:
        """The parameters that have a value per age or patch."""
        return {
            name: self.values[name]
            for name in self.parameters
            if np.shape(self.values[name])[-1:] not in ((), (1,))
        }

    def number(self, entry: Any, place: str) -> Array:
        value = np.atleast_1d(self._evaluate(entry, place))
        if value.shape[-1] != 1:
            raise InputError(
                f"{place}: one number is needed, but this formula varies with {self.axis}."
            )
        return np.broadcast_to(value[..., 0], self.batch)

    def along(self, entry: Any, place: str) -> Array:
        """A formula's values along the last axis, which has length 1 where they are the same."""
        return np.atleast_1d(self._evaluate(entry, place))

    def by_patch(self, entry: Any, place: str) -> Array:
        """A value for each patch along the last axis, or one where it is the same for all."""
        if isinstance(entry, tuple) and self.patches:
            return self.vector(entry, self.patches, place)
        return self.along(entry, place) if self.patches else self.number(entry, place)[..., None]

    def vector(self, entry: Any, length: int, place: str) -> Array:
        """A list of `length` entries, or one entry for all. Over ages, each sees its own age."""
        result = np.empty((*self.batch, length), self.dtype)
        if not isinstance(entry, tuple):
            result[...] = self._evaluate(entry, place)
            return result
        if len(entry) != length:
            raise InputError(f"{place} has {len(entry)} values, but {length} are needed.")
        for i, item in enumerate(entry):
            value = np.atleast_1d(self._evaluate(item, f"{place}[{i + 1}]"))
            result[..., i] = value[..., i if value.shape[-1] > 1 else 0]
        return result

    def matrix(self, rows: Any, size: int, place: str, columns: int | None = None) -> Array:
        """`size` rows, and as many columns unless those are given."""
        if not isinstance(rows, tuple) or not all(isinstance(row, tuple) for row in rows):
            raise InputError(f"{place} must be a list of rows, such as [[0, 2], [0.25, 0.5]].")
        if len(rows) != size:
            raise InputError(f"{place} has {len(rows)} rows, but there are {size} stages.")
        result = np.empty((*self.batch, size, columns or size), self.dtype)
        label = "a" if place == "matrix" else place
        for i, row in enumerate(rows):
            if columns and len(row) != columns:
                raise InputError(
                    f"row {i + 1} of {place} has {len(row)} values, but {columns} are needed."
                )
            if not columns and len(row) != size:
                raise InputError(
                    f"{place} is not square: it has {size} rows, but row {i + 1} has {len(row)} "
                    "values. Give each stage one row and one column."
                )
            if isinstance(row, Numbers):
                result[..., i, :] = row.array
                continue
            for j, entry in enumerate(row):
                result[..., i, j] = self._cell(entry, j, f"{label}[{i + 1},{j + 1}]")
        return result

    def _cell(self, entry: Any, column: int, place: str) -> Any:
        """Between patches, a cell sees the patch that it leads from."""
        if type(entry) in (int, float):
            return entry
        if self.patches:
            value = np.atleast_1d(self._evaluate(entry, place))
            return value[..., column if value.shape[-1] > 1 else 0]
        return self.number(entry, place)

    def _evaluate(self, entry: Any, place: str) -> Any:
        if isinstance(entry, int | float) and not isinstance(entry, bool):
            return np.float64(entry)
        if not isinstance(entry, str):
            found = "a list" if isinstance(entry, tuple) else quoted(entry)
            raise InputError(f"{place} must be a number or a formula, not {found}.")
        functions = self.functions
        if self.population and "/" in entry and NUMBERS in drivers_in(entry, self.parameters):
            functions = functions | {"/": functions.get("ratio", ratio_of_individuals)}
        with located(place):
            return parse(entry).evaluate(self.values, functions)
