"""Text to a postfix program, which a small stack machine evaluates."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError, quoted, unknown
from ..fields import split_commas
from .functions import FUNCTIONS, OPERATORS

_WORD = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{_WORD})|`(?P<quoted>[^`]+)`|(?P<sign>\*\*|[<>=!]=|[-+*/^<>(),])|(?P<other>\S)"
)
_COMPARISON, _SIGN, _POWER = 1, 4, 5
_BINDING = {"+": 2, "-": 2, "*": 3, "/": 3, "^": _POWER} | dict.fromkeys(
    ("<", "<=", ">", ">=", "==", "!="), _COMPARISON
)
_TYPESET = str.maketrans("−×÷", "-*/")


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


class _Step(NamedTuple):
    kind: str
    what: Any
    arguments: int = 0


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[_Step, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The names that the formula uses, in order of appearance."""
        return tuple(dict.fromkeys(step.what for step in self.steps if step.kind == "name"))

    @cached_property
    def counts_stages(self) -> bool:
        """Whether it uses n()."""
        return any(step.kind == "stages" for step in self.steps)

    def evaluate(
        self, values: Mapping[str, Any], extra: Mapping[str, Callable[..., Any]] | None = None
    ) -> Any:
        """The formula's value; NaN or infinite where the arithmetic has no answer."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for kind, what, count in self.steps:
                if kind in ("number", "stages"):
                    stack.append(what)
                elif kind == "name":
                    if what not in values:
                        problem = unknown("name", what, values)
                        raise InputError(f"in the formula {quoted(self.text)}, {problem}")
                    stack.append(values[what])
                else:
                    apply = (extra or {}).get(what) or OPERATORS.get(what) or FUNCTIONS[what].apply
                    if apply is None:
                        where = FUNCTIONS[what].where
                        raise InputError(f"the formula's {what}() works only {where}.")
                    stack[-count:] = [apply(*stack[-count:])]
        return stack[0]


def as_name(name: str) -> str:
    """A name as a formula must spell it."""
    return name if re.fullmatch(_WORD, name) else f"`{name}`"


def renamed(text: str, names: Mapping[str, str]) -> str:
    """A formula with some of its names replaced."""

    def swap(match: re.Match[str]) -> str:
        name = match["name"] or match["quoted"]
        called = text[match.end() :].lstrip().startswith("(")
        return as_name(names[name]) if name in names and not called else match[0]

    return _TOKEN.sub(swap, text)


@lru_cache(maxsize=4096)
def parse(text: str) -> Formula:
    """Read a formula, or raise an InputError that points to the fault."""
    limits.at_most(
        len(text), limits.FORMULA_LENGTH, "characters in a formula", "Split it into parameters."
    )
    return _Parser(text).formula()


class _Parser:
    """Precedence climbing. `^` binds tighter than a sign, and groups to the right."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [
            _Token(kind, "^" if match[0] == "**" else match[kind], match.start())
            for match in _TOKEN.finditer(text.translate(_TYPESET))
            if (kind := match.lastgroup)
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.at = 0
        self.steps: list[_Step] = []

    def formula(self) -> Formula:
        self.expression(0, 0)
        token = self.tokens[self.at]
        if token.kind in ("name", "quoted", "number") or token.text == "(":
            raise self.fault(token, "an operator such as * is missing")
        if token.text == ",":
            raise self.fault(token, "a comma is out of place; write decimals with a point")
        if token.kind != "end":
            raise self.fault(token, f"{quoted(token.text)} does not belong")
        return Formula(self.text, tuple(self.steps))

    def fault(self, token: _Token, problem: str) -> InputError:
        before = self.text[max(0, token.position - 30) : token.position]
        after = self.text[token.position : token.position + 30]
        place = f"at character {token.position + 1} ({before}▸{after})"
        return InputError(
            f"the formula is faulty {place}: {problem.rstrip('.')}.".replace("?.", "?")
        )

    def take(self, sign: str) -> bool:
        found = self.tokens[self.at][:2] == ("sign", sign)
        self.at += found
        return found

    def close(self) -> None:
        if not self.take(")"):
            raise self.fault(self.tokens[self.at], "a closing bracket is missing")

    def expression(self, floor: int, depth: int) -> None:
        if depth > limits.FORMULA_DEPTH:
            problem = f"it is nested past the limit of {limits.FORMULA_DEPTH} levels"
            raise self.fault(self.tokens[self.at], problem)
        self.operand(depth)
        compared = False
        while (token := self.tokens[self.at]).kind == "sign" and _BINDING.get(
            token.text, 0
        ) > floor:
            binding = _BINDING[token.text]
            if binding == _COMPARISON and compared:
                raise self.fault(token, "write a chain of comparisons as (a < b) * (b < c)")
            compared = binding == _COMPARISON
            self.at += 1
            self.expression(_SIGN if binding == _POWER else binding, depth + 1)
            self.steps.append(_Step("call", token.text, 2))

    def operand(self, depth: int) -> None:
        token = self.tokens[self.at]
        if self.take("-") or self.take("+"):
            self.expression(_SIGN, depth + 1)
            if token.text == "-":
                self.steps.append(_Step("call", "negate", 1))
        elif self.take("("):
            self.expression(0, depth + 1)
            self.close()
        elif token.kind == "number":
            self.at += 1
            self.steps.append(_Step("number", np.float64(token.text)))
        elif token.kind in ("name", "quoted"):
            self.at += 1
            if token.kind == "name" and self.take("("):
                self.call(token, depth)
            else:
                self.steps.append(_Step("name", token.text))
        else:
            raise self.fault(token, "a number or a name is needed")

    def call(self, name: _Token, depth: int) -> None:
        if name.text not in FUNCTIONS:
            raise self.fault(name, str(unknown("function", name.text, FUNCTIONS)))
        if name.text == "n":
            self.stages()
            return
        count = 1
        self.expression(0, depth + 1)
        while self.take(","):
            self.expression(0, depth + 1)
            count += 1
        self.close()
        fewest, most = FUNCTIONS[name.text][:2]
        if not fewest <= count <= most:
            wanted = str(fewest) if fewest == most else f"{fewest} to {most}"
            raise self.fault(name, f"{name.text}() takes {wanted} arguments, not {count}")
        self.steps.append(_Step("call", name.text, count))

    def stages(self) -> None:
        """The arguments of n() are labels, which may hold spaces and signs: n(age 0, age 4+)."""
        first = self.tokens[self.at]
        while self.tokens[self.at].kind != "end" and self.tokens[self.at][:2] != ("sign", ")"):
            self.at += 1
        labels = _labels(self.text[first.position : self.tokens[self.at].position])
        self.close()
        if not all(labels):
            raise self.fault(
                first, "n() needs the name of a stage, as in n(adult). For the total, write N"
            )
        self.steps += [_Step("stages", labels), _Step("call", "n", 1)]


def _labels(text: str) -> tuple[str, ...]:
    return tuple(label.strip("`'\"") for label in split_commas(text))


def with_stage_renamed(text: str, old: str, new: str) -> str:
    """A formula whose n() knows a stage by its new name."""

    def swap(match: re.Match[str]) -> str:
        labels = _labels(match[1])
        spelt = (as_name(new if label == old else label) for label in labels)
        return f"n({', '.join(spelt)})" if old in labels else match[0]

    return re.sub(r"(?<![\w.`])n\s*\(((?:`[^`]*`|[^)])*)\)", swap, text)
