"""The operators and functions of formulas, on arrays whose last axis runs over ages.

Each also accepts a complex number whose tiny imaginary part carries a derivative (the
complex-step method), which is how a parameter's sensitivity passes through any formula.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array


def power(base: Any, exponent: Any) -> Array:
    """base ** exponent. The derivative is written out, to hold at zero and negative bases."""
    x, y = np.real(base), np.real(exponent)
    value = np.power(x, y)
    if not (np.iscomplexobj(base) or np.iscomplexobj(exponent)):
        return value
    dx, dy = np.imag(base), np.imag(exponent)
    by_base = np.where((dx != 0) & (y != 0), y * np.power(x, y - 1) * dx, 0)
    by_exponent = np.where((dy != 0) & (value != 0), value * np.log(x) * dy, 0)
    result = np.array(value, dtype=complex)
    result.imag = by_base + by_exponent
    return result


def ratio_of_individuals(top: Any, bottom: Any) -> Array:
    """top / bottom, but 0 where both are: with no males and no females, nobody mates."""
    return np.true_divide(top, np.where((top == 0) & (bottom == 0), 1, bottom))


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Array]:
    def compare(left: Any, right: Any) -> Array:
        missing = np.isnan(left) | np.isnan(right)
        return np.where(missing, np.nan, test(np.real(left), np.real(right)))

    return compare


def _extreme(pair: Callable[[Any, Any], Any], along: Callable[..., Any]) -> Callable[..., Array]:
    def extreme(*values: Any) -> Array:
        if len(values) == 1:
            return along(np.atleast_1d(values[0]), axis=-1, keepdims=True)
        return reduce(pair, values)

    return extreme


def _round(value: Any, digits: Any = 0.0) -> Array:
    scale = 10.0 ** np.real(digits)
    return np.round(np.real(value) * scale) / scale


def _ifelse(test: Any, yes: Any, no: Any) -> Array:
    return np.where(np.isnan(test), np.nan, np.where(np.real(test) != 0, yes, no))


def _total(*values: Any) -> Array:
    """The sum of those that are not missing; missing where all are."""
    stacked = np.array(np.broadcast_arrays(*values))
    return np.where(np.isnan(stacked).all(axis=0), np.nan, np.nansum(stacked, axis=0))


def _logistic(x: Any) -> Array:
    """1 / (1 + exp(-x)), written so that neither tail overflows."""
    falling = np.exp(-x * np.where(np.real(x) < 0, -1, 1))
    return np.where(np.real(x) < 0, falling, 1) / (1 + falling)


def over_ages(ages: int) -> dict[str, Callable[..., Array]]:
    """`sum` and `survivorship` for a model with this many ages."""

    def spread(value: Any) -> Array:
        return value * np.ones(ages)

    def survivorship(survival: Any) -> Array:
        yearly = spread(survival)
        first = np.ones_like(yearly[..., :1])
        return np.concatenate([first, np.cumprod(yearly[..., :-1], axis=-1)], axis=-1)

    return {"sum": lambda x: spread(x).sum(axis=-1, keepdims=True), "survivorship": survivorship}


class Function(NamedTuple):
    """`apply` is None where only some kinds of model supply the function, as `where` says."""

    fewest: int
    most: int
    apply: Callable[..., Any] | None
    where: str = ""


OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.true_divide,
    "^": power,
    "negate": np.negative,
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}

FUNCTIONS = {
    "exp": Function(1, 1, np.exp),
    "log": Function(1, 1, np.log),
    "log10": Function(1, 1, np.log10),
    "sqrt": Function(1, 1, lambda x: power(x, 0.5)),
    "abs": Function(1, 1, lambda x: x * np.sign(np.real(x))),
    "min": Function(1, 100, _extreme(np.minimum, np.min)),
    "max": Function(1, 100, _extreme(np.maximum, np.max)),
    "round": Function(1, 2, _round),
    "clip": Function(3, 3, lambda x, low, high: np.minimum(np.maximum(x, low), high)),
    "ifelse": Function(3, 3, _ifelse),
    "logistic": Function(1, 1, _logistic),
    "total": Function(1, 100, _total),
    "sum": Function(1, 1, None, "in a model over ages"),
    "survivorship": Function(1, 1, None, "in a model over ages"),
    "n": Function(1, limits.STAGES, None, "in the rates of a model with stages"),
    "next": Function(1, 1, None, "in a table's rates"),
}
