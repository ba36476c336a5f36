"""Members of a set that sum up the others, such as a row `pooled` among years."""

import re
from collections.abc import Sequence

_POOLED = {"mean", "pooled", "average", "averaged", "avg", "overall", "promedio", "moyenne"}
# Beside these, "average" is a kind of year.
_GRADES = {"good", "bad", "poor", "best", "worst", "wet", "dry", "high", "low", "mild", "harsh"}


def pooled_by_name(names: Sequence[str]) -> list[str]:
    """The names that say so in a word of their own: `pooled`, `ridge/mean`, `Mean matrix`."""
    words = [set(re.findall(r"[^\W\d_]+", _spaced(name).casefold())) for name in names]
    graded = any(own & _GRADES for own in words)
    telling = _POOLED - {"average", "avg", "moyenne"} if graded else _POOLED
    return [name for name, own in zip(names, words, strict=True) if own & telling]


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
