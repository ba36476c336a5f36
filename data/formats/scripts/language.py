"""What following a script needs to know of its language."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .syntax import Call, Statement
from .values import Value, require


class Given(NamedTuple):
    """An argument with its value."""

    keyword: str
    value: Value


Builtin = Callable[[Sequence[Given]], Value]


class Reach(NamedTuple):
    """The variables that a call sets behind the script's back: any at all, if `names` is None."""

    names: tuple[str, ...] | None
    removes: bool = False


@dataclass(frozen=True)
class Language:
    """Each set of names holds functions, as the parser spells them.

    `functions` are followed. A function that `looks` prints or measures its argument, and so is no
    use of it. One that `copies` or `transposes` gives the same matrix. One that `analyses` takes
    its argument for a projection matrix. `inverts` gives a result, `multiplies` and `raises` are
    the matrix product and power, `builds` makes a matrix, `joins` makes one if it is given rows,
    and `gathers` puts things into a list.

    `takes_unknown` says whether a call can be followed though some arguments are not known. `items`
    gives what a loop takes in turn. `write` puts a value into part of another, in place, and
    returns the whole. Where names `share` their arrays, as in Python, `changed_by` gives the
    positions of the arguments that a call changes in place.
    """

    parse: Callable[[str], Iterable[Statement]]
    literal: Callable[[Any], Value]
    constants: Mapping[str, float | str]
    functions: Mapping[str, Builtin]
    read: Callable[[Value, str, Sequence[Given]], Value]
    write: Callable[[Value, str, Sequence[Given], Value], Value]
    items: Callable[[Value], list[Value]]
    reach: Callable[[Call], Reach | None]
    looks: frozenset[str]
    copies: frozenset[str]
    transposes: frozenset[str]
    analyses: frozenset[str]
    inverts: frozenset[str]
    multiplies: frozenset[str]
    raises: frozenset[str]
    builds: frozenset[str]
    joins: frozenset[str]
    gathers: frozenset[str]
    takes_unknown: Callable[[str, Sequence[Given]], bool] = field(default=lambda name, given: False)
    share: bool = False
    indexes_like_a_call: bool = False
    changed_by: Callable[[Call], Sequence[int]] = field(default=lambda call: ())


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def builtin(function: Callable[..., Value]) -> Builtin:
    """A function that takes its arguments as R does: by keyword or the start of one, and then in
    order. Valid calls in MATLAB and Python are matched the same way."""
    parameters = inspect.signature(function).parameters.values()
    names = [one.name for one in parameters if one.kind is not one.VAR_POSITIONAL]
    takes_any_number = len(names) < len(parameters)

    def matched(keyword: str) -> str:
        spelt = keyword.replace(".", "_")
        exact = [name for name in names if name.rstrip("_") == spelt]
        (name,) = exact or [name for name in names if name.startswith(spelt)]
        return name

    def call(arguments: Sequence[Given]) -> Value:
        by_keyword = {matched(keyword): value for keyword, value in arguments if keyword}
        in_order = [value for keyword, value in arguments if not keyword]
        require(len(by_keyword) + len(in_order) == len(arguments))
        if takes_any_number:
            return function(*in_order, **by_keyword)
        rest = [name for name in names if name not in by_keyword]
        require(len(in_order) <= len(rest))
        return function(**by_keyword, **dict(zip(rest, in_order, strict=False)))

    return call
