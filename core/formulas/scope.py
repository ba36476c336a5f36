"""The values of a model's parameters, and its fields evaluated among them."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ..arrays import Array, Numbers
from ..errors import InputError, located, quoted
from .functions import over_ages
from .parser import parse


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
    if isinstance(entry, str):
        return list(parse(entry).names)
    if isinstance(entry, tuple):
        return [name for item in entry for name in names_in(item)]
    return []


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
    result then has that many rows. Inside, the last axis runs over ages, or has length 1.
    """

    def __init__(
        self,
        parameters: Mapping[str, Any],
        given: Mapping[str, Array] | None = None,
        ages: int | None = None,
    ) -> None:
        given = given or {}
        self.batch = np.broadcast_shapes(*(np.shape(value) for value in given.values()))
        self.dtype = np.result_type(float, *given.values())
        self.ages = ages
        self.functions = over_ages(ages) if ages else {}
        self.values: dict[str, Any] = dict.fromkeys(parameters)
        if ages:
            self.values["age"] = np.arange(float(ages))
        for name in evaluation_order(parameters):
            entry = parameters[name]
            if name in given:
                self.values[name] = np.asarray(given[name])[..., None]
            elif ages and isinstance(entry, tuple):
                self.values[name] = self.vector(entry, ages, f"parameter {name}")
            else:
                self.values[name] = self._evaluate(entry, f"parameter {name}")

    def scalars(self) -> dict[str, Array]:
        """The parameters that have one value, not one per age."""
        vectors = {*self.schedules(), "age"} if self.ages else set()
        return {
            name: np.broadcast_to(np.atleast_1d(value)[..., 0], self.batch)
            for name, value in self.values.items()
            if name not in vectors
        }

    def schedules(self) -> dict[str, Array]:
        """The parameters that have a value per age."""
        return {
            name: value
            for name, value in self.values.items()
            if name != "age" and np.shape(value)[-1:] not in ((), (1,))
        }

    def number(self, entry: Any, place: str) -> Array:
        value = np.atleast_1d(self._evaluate(entry, place))
        if value.shape[-1] != 1:
            raise InputError(f"{place}: one number is needed, but this formula varies with age.")
        return np.broadcast_to(value[..., 0], self.batch)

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

    def matrix(self, rows: Any, size: int, place: str) -> Array:
        if not isinstance(rows, tuple) or not all(isinstance(row, tuple) for row in rows):
            raise InputError(f"{place} must be a list of rows, such as [[0, 2], [0.25, 0.5]].")
        if len(rows) != size:
            raise InputError(f"{place} has {len(rows)} rows, but there are {size} stages.")
        result = np.empty((*self.batch, size, size), self.dtype)
        label = "a" if place == "matrix" else place
        for i, row in enumerate(rows):
            if len(row) != size:
                raise InputError(
                    f"{place} is not square: it has {size} rows, but row {i + 1} has {len(row)} "
                    "values. Give each stage one row and one column."
                )
            if isinstance(row, Numbers):
                result[..., i, :] = row.array
                continue
            for j, entry in enumerate(row):
                result[..., i, j] = self.number(entry, f"{label}[{i + 1},{j + 1}]")
        return result

    def _evaluate(self, entry: Any, place: str) -> Any:
        if isinstance(entry, int | float) and not isinstance(entry, bool):
            return np.float64(entry)
        if not isinstance(entry, str):
            found = "a list" if isinstance(entry, tuple) else quoted(entry)
            raise InputError(f"{place} must be a number or a formula, not {found}.")
        with located(place):
            return parse(entry).evaluate(self.values, self.functions)
