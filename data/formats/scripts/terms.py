"""Numbers that remember which named numbers they were worked out from, and so become formulas."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from ....core.fields import int_if_whole
from ....core.formulas.parser import as_name

# Past these a formula is cut into parameters, which keeps it within the limits on formulas.
_MOST_OPERATIONS, _MOST_DEPTH = 60, 20

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
    "logistic": lambda x: 1 / (1 + math.exp(-x)),
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


@dataclass(eq=False)
class Parameter:
    """A named number, as one assignment left it. One that has served as a size or an index
    `is_fixed`: a formula could not show what another value of it would do."""

    name: str
    line: int
    definition: "Number"
    is_fixed: bool = False
    order: int = field(default_factory=count().__next__)


@dataclass(frozen=True, eq=False)
class Term:
    """The `value` of a parameter, or of an operation on `operands` that rest on parameters."""

    value: float
    source: Parameter | str
    operands: tuple["Number", ...] = ()
    size: int = 0
    depth: int = 0


Number = float | Term


def value_of(number: Number) -> float:
    return number.value if isinstance(number, Term) else number


def with_value(number: Number, value: float) -> Number:
    """The same number as another type, since NumPy tells whole numbers from floats."""
    return replace(number, value=value) if isinstance(number, Term) else value


def named(name: str, line: int, number: Number) -> Number:
    """The number as the parameter `name`."""
    source = number.source if isinstance(number, Term) else None
    is_that_already = isinstance(source, Parameter) and source.name == name
    if is_that_already or "`" in name or not math.isfinite(value_of(number)):
        return number
    return Term(value_of(number), Parameter(name, line, number))


def calculate(operation: str, *operands: Number) -> Number:
    """One operation. Adding 0 or multiplying by 1 leaves no trace, and a product with 0 is 0, so
    that the empty cells of a matrix stay empty. A fault of arithmetic is raised as Python's own."""
    values = [value_of(one) for one in operands]
    value = math.nan if any(map(math.isnan, values)) else _OPERATIONS[operation](*values)
    if operation == "^" and all(isinstance(one, int) for one in values):
        value = int(value) if value == int(value) else value
    if isinstance(value, int) and abs(value) > 2**53:
        raise OverflowError
    terms = [one for one in operands if isinstance(one, Term)]
    if not terms or not math.isfinite(value):
        return value
    if operation in _BINDING and len(terms) == 1:
        is_last = terms[0] is operands[0]
        plain = operands[is_last]
        if plain == 0 and (operation == "*" or (operation == "/" and not is_last)):
            return value
        if plain == (operation not in "+-") and (is_last or operation in "+*"):
            return with_value(terms[0], value)
    size, depth = 1 + sum(one.size for one in terms), 1 + max(one.depth for one in terms)
    if size > _MOST_OPERATIONS or depth > _MOST_DEPTH:
        operands = tuple(
            named("partial_result", 0, one) if isinstance(one, Term) and one.size else one
            for one in operands
        )
        size = depth = 1
    return Term(value, operation, operands, size, depth)


def fixed(number: Number) -> float:
    """The value of a size or an index. The parameters that it rests on are fixed from now on."""
    if isinstance(number, Term):
        for parameter in _parameters_under([number]):
            parameter.is_fixed = True
    return value_of(number)


def _parameters_under(numbers: Iterable[Number]) -> list[Parameter]:
    """Those that are not fixed, with the ones that they use, in the order of the script."""
    found: set[Parameter] = set()
    waiting = list(numbers)
    while waiting:
        term = waiting.pop()
        if not isinstance(term, Term):
            continue
        if not isinstance(term.source, Parameter):
            waiting += term.operands
        elif not term.source.is_fixed and term.source not in found:
            found.add(term.source)
            waiting.append(term.source.definition)
    return sorted(found, key=lambda parameter: parameter.order)


class Formulas:
    """Writes some numbers as a model's entries. Where they rest on several values of one name, the
    last keeps the name and the others add their line to it, as in `s_line3`."""

    def __init__(self, numbers: Iterable[Number]) -> None:
        used = _parameters_under(numbers)
        last = {parameter.name: parameter for parameter in used}
        self.names: dict[Parameter, str] = {}
        taken = set(last)
        for place, parameter in enumerate(used, 1):
            name = parameter.name
            if last[name] is not parameter:
                name += f"_line{parameter.line}" if parameter.line else ""
                while name in taken:
                    name += f"_{place}"
            self.names[parameter] = name
            taken.add(name)

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: self.entry(one.definition) for one, name in self.names.items()}

    def entry(self, number: Number) -> float | str:
        is_plain = not isinstance(number, Term) or not _rests_on(number, self.names)
        return int_if_whole(float(value_of(number))) if is_plain else self._text(number, 0)

    def _text(self, number: Number, outer_binding: int) -> str:
        if not isinstance(number, Term) or not _rests_on(number, self.names):
            value = int_if_whole(float(value_of(number)))
            return f"({value!r})" if value < 0 and outer_binding else repr(value)
        if isinstance(number.source, Parameter):
            return as_name(self.names[number.source])
        if number.source not in _BINDING:
            return f"{number.source}({', '.join(self._text(one, 0) for one in number.operands)})"
        binding, (left, right) = _BINDING[number.source], number.operands
        if number.source == "-" and left == 0:
            text = f"-{self._text(right, binding + 1)}"
        else:
            left_text = self._text(left, binding + (number.source == "^"))
            text = f"{left_text} {number.source} {self._text(right, binding + 1)}"
        return f"({text})" if binding < outer_binding else text


def _rests_on(term: Term, names: dict[Parameter, str]) -> bool:
    if isinstance(term.source, Parameter):
        return term.source in names
    return any(isinstance(one, Term) and _rests_on(one, names) for one in term.operands)
