"""How an expression that is not followed passes its reason on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from .history import Variable
from .values import NotFollowedError, Unknown, Value, storage_of

Result = TypeVar("Result")
# What NumPy and Python raise where the script would fail too, or does something rarer.
_MISFITS = (ArithmeticError, LookupError, TypeError, ValueError)
_MOST_NAMES = 40


class Read(NamedTuple):
    """A value, with the script's variables that it was taken from."""

    value: Value
    variables: tuple[Variable, ...] = ()


def attempt(line: int, what: str, work: Callable[[], Result]) -> Result | Unknown:
    """The result of following one operation, which `what` names."""
    try:
        return work()
    except NotFollowedError as fault:
        reason = str(fault)
    except _MISFITS:
        reason = ""
    return Unknown(line, reason or f"uses {what} in a way that is not followed")


def unknown_among(values: Iterable[Value]) -> Unknown | None:
    """The first that is unknown, with the names that any of them lacks. None if all are known."""
    values = list(values)
    unknowns = [value for value in values if isinstance(value, Unknown)]
    if not unknowns:
        return None
    names = list(dict.fromkeys(name for one in unknowns for name in one.names))[:_MOST_NAMES]
    hopeless = [one for one in unknowns if not one.names]
    return replace(
        (hopeless or unknowns)[0],
        names=() if hopeless else tuple(names),
        is_result=any(one.is_result for one in unknowns),
        holds=held_by(values),
    )


def held_by(values: Iterable[Value]) -> tuple[Value, ...]:
    """The lists and arrays that these values are, or may be."""
    parts = (one for v in values for one in (v.holds if isinstance(v, Unknown) else [v]))
    kept = (one for one in parts if isinstance(one, tuple) or storage_of(one) is not None)
    return tuple({id(one): one for one in kept}.values())


def any_of(reads: Sequence[Read], unknown: Unknown) -> Read:
    """An unknown value that may be any of these, or be made of them."""
    values = [read.value for read in reads]
    is_result = any(isinstance(value, Unknown) and value.is_result for value in values)
    return Read(replace(unknown, holds=held_by(values), is_result=is_result), variables_of(reads))


def variables_of(reads: Iterable[Read]) -> tuple[Variable, ...]:
    return tuple(dict.fromkeys(variable for read in reads for variable in read.variables))
