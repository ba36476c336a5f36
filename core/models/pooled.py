"""Members of a set that sum up the others, such as a row `pooled` among years."""

import re
from collections.abc import Sequence

from ..report.words import words_in

_POOLED = {"mean", "pooled", "average", "averaged", "avg", "overall", "promedio", "moyenne"}
# Beside these, "average" is a kind of year.
_GRADES = {"good", "bad", "poor", "best", "worst", "wet", "dry", "high", "low", "mild", "harsh"}
# These say so only as a whole name or level.
_ALL = re.compile(r"(^|/)(all( years| sites| plots)?|combined|gesamt|mittelwert|todos)(/|$)", re.I)


def pooled_by_name(names: Sequence[str]) -> list[str]:
    """The names that say so in a word of their own: `pooled`, `ridge/mean`, `Mean matrix`."""
    words = [{word.casefold() for word in words_in(name)} for name in names]
    graded = any(own & _GRADES for own in words)
    telling = _POOLED - {"average", "avg", "moyenne"} if graded else _POOLED
    pairs = zip(names, words, strict=True)
    is_dose = any("none" in own for own in words)
    return [name for name, own in pairs if own & telling or (_ALL.search(name) and not is_dose)]
