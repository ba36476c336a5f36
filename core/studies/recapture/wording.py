"""Estimates and designs in words."""

import shlex
from collections.abc import Mapping

from ...report.durations import StepLength
from ...report.words import brief
from .design import SINCE_MARKING, TIME
from .fit import Estimate, Fit

WHY_UNDEFINED = {
    "confounded": "the histories tell only its product with another rate",
    "no data": "too few animals were there to tell",
    "not converged": "the fit did not converge",
}
_AGES = {"first": "in the first interval after marking", "later": "after the first interval"}


def levels_in_words(levels: Mapping[str, str], rate: str = "survival") -> str:
    """Such as 'of Male from 2013', with a space before it."""
    named = (
        level if level[:1].isalpha() and len(level) > 1 else f"{factor} {level}"
        for factor, level in levels.items()
        if factor not in (TIME, SINCE_MARKING)
    )
    words = [f"of {text}" for text in filter(None, [", ".join(named)])]
    words += [_AGES[levels[SINCE_MARKING]]] if SINCE_MARKING in levels else []
    if time := levels.get(TIME):
        when = f"occasion {time}" if time.isdecimal() and len(time) < 4 else time
        words.append(f"{'from' if rate == 'survival' else 'at'} {when}")
    return "".join(f" {word}" for word in words)


def rate_in_words(rate: str, levels: Mapping[str, str]) -> str:
    return rate + levels_in_words(levels, rate)


def chance(value: float) -> str:
    """With the digits that it takes to tell a rate from 0 and from 1."""
    return brief(value, 3) if value < 0.995 else f"{value:.6g}"[:7] if value < 1 else "1"


def with_interval(estimate: Estimate, per: StepLength | None = None) -> str:
    if not estimate.is_known:
        return "undefined"
    unit = f" {per.per}" if per else ""
    return f"{chance(estimate.value)}{unit} ({chance(estimate.low)} to {chance(estimate.high)})"


def design_flags(fit: Fit) -> str:
    survival, detection = (shlex.quote(one.text) for one in (fit.survival, fit.detection))
    return f"--survival-by {survival} --detection-by {detection}"
