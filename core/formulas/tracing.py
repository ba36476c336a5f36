"""Arithmetic recorded once, to be repeated many times without the arrays around it.

An array of Terms goes through the same code as an array of numbers. What comes out is a list of
single operations, with every constant worked out and every empty cell gone. Code that would branch
on a Term raises TypeError.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from ..arrays import Array
from .functions import FUNCTIONS, OPERATORS, ratio_of_individuals

_ON_ARRAYS: dict[str, Callable[..., Any]] = {
    **OPERATORS,
    **{name: function.apply for name, function in FUNCTIONS.items() if function.apply},
    "min": np.minimum,
    "max": np.maximum,
    "ratio": ratio_of_individuals,
    "pair": lambda yes, no: (yes, no),
    "choose": lambda test, pair: np.where(test != 0, *pair),
}
# Ten times quicker on one number. Where NumPy would give NaN or infinity, these raise.
_ON_FLOATS: dict[str, Callable[..., Any]] = {
    **_ON_ARRAYS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "^": math.pow,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "negate": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "logistic": lambda x: 1 / (1 + math.exp(-x)),
    "ratio": lambda top, bottom: top / bottom if top or bottom else 0.0,
    "choose": lambda test, pair: pair[0] if test else pair[1],
}


def _operator(name: str, *, reflected: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return _term(name, other, self) if reflected else _term(name, self, other)

    return method


class Term:
    """An operation on Terms and numbers; an input has none."""

    def __init__(self, operation: str = "", *arguments: Any) -> None:
        self.operation, self.arguments = operation, arguments

    __add__, __sub__, __mul__, __truediv__ = map(_operator, "+-*/")
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(partial(_operator, reflected=True), "+-*/")
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        raise TypeError("a Term has no value yet")

    def __bool__(self) -> bool:
        raise TypeError("a Term has no value yet")


def inputs(*shape: int) -> Array:
    return np.array([Term() for _ in range(math.prod(shape))], dtype=object).reshape(shape)


def _term(name: str, *arguments: Any) -> Any:
    known = [None if isinstance(one, Term) else one for one in arguments]
    if name != "pair" and all(one is not None for one in known):
        return float(_ON_ARRAYS[name](*map(np.float64, arguments)))
    if name == "*" and 0 in known:
        return 0.0
    neutral = {"+": 0, "-": 0, "*": 1, "/": 1, "ratio": 1}.get(name, np.nan)
    if known[-1] == neutral:
        return arguments[0]
    return arguments[1] if name in ("+", "*") and known[0] == neutral else Term(name, *arguments)


def _recorded(name: str, *values: Any) -> Any:
    if name == "ifelse":
        return _recorded("choose", values[0], _recorded("pair", *values[1:]))
    if name == "clip":
        return _recorded("min", _recorded("max", *values[:2]), values[2])
    if name in ("min", "max") and len(values) == 1:
        values = tuple(np.moveaxis(np.atleast_1d(values[0])[..., None], -2, 0))
    if name in ("min", "max", "total"):
        return reduce(np.frompyfunc(partial(_term, name.replace("total", "+")), 2, 1), values)
    return np.frompyfunc(partial(_term, name), len(values), 1)(*values)


# What a formula calls in place of each operator and function.
RECORDING = {name: partial(_recorded, name) for name in _ON_ARRAYS}


def applied(name: str, *values: Any) -> Any:
    """An operator or function of formulas, on numbers or on Terms."""
    is_traced = any(np.asarray(value).dtype == object for value in values)
    return (RECORDING if is_traced else _ON_ARRAYS)[name](*values)


class Program:
    """The operations that lead from the `state` and some `constants` to the next state."""

    def __init__(self, state: Sequence[Term], constants: Sequence[Term], results: Array) -> None:
        self._registers: list[Any] = [None] * (len(state) + len(constants))
        self._places = {id(term): k for k, term in enumerate((*state, *constants))}
        self._changing = set(range(len(state)))
        self._known: dict[tuple[Any, ...], int] = {}
        self._once: list[tuple[str, int, int, int]] = []
        self._each_step: list[tuple[str, int, int, int]] = []
        self._results = [self._place(term) for term in results]

    def __len__(self) -> int:
        return len(self._each_step)

    def _place(self, term: Any) -> int:
        """The register that holds a term. The same operation is done only once."""
        if not isinstance(term, Term):
            return self._register((float(term),), float(term))
        if id(term) not in self._places:
            first, second = (*map(self._place, term.arguments), -1)[:2]
            key = term.operation, first, second
            if key not in self._known:
                place = self._register(key, None)
                changes = not self._changing.isdisjoint(key[1:])
                (self._each_step if changes else self._once).append((*key, place))
                self._changing.update([place] if changes else [])
            self._places[id(term)] = self._known[key]
        return self._places[id(term)]

    def _register(self, key: tuple[Any, ...], value: Any) -> int:
        if key not in self._known:
            self._known[key] = len(self._registers)
            self._registers.append(value)
        return self._known[key]

    def iterate(self, state: Array, constants: Sequence[Array], steps: int) -> Array:
        """The states that follow, by step, row and variant. `state` has a column for each variant,
        and each of `constants` a value for each."""
        after = np.empty((steps, *state.shape), state.dtype)
        with np.errstate(all="ignore"):
            if state.shape[1] == 1 and state.dtype == float:
                try:
                    start = [*state[:, 0].tolist(), *(one.item() for one in constants)]
                    after[:, :, 0] = list(self._states(start, _ON_FLOATS, steps))
                    return after
                except (ArithmeticError, ValueError):
                    pass
            for step, rows in enumerate(self._states([*state, *constants], _ON_ARRAYS, steps)):
                for row, values in enumerate(rows):
                    after[step, row] = values
        return after

    def _states(self, start: list[Any], table: dict[str, Any], steps: int) -> Iterator[list[Any]]:
        registers, results = [*start, *self._registers[len(start) :]], self._results
        once, each_step = (
            [(table[name], *places) for name, *places in operations]
            for operations in (self._once, self._each_step)
        )
        for step in range(steps):
            for function, first, second, place in each_step if step else once + each_step:
                registers[place] = (
                    function(registers[first])
                    if second < 0
                    else function(registers[first], registers[second])
                )
            registers[: len(results)] = state = [registers[place] for place in results]
            yield state
