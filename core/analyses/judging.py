"""What risks are measured against, for the analyses that give one and for those that compare
them."""

import math
from collections.abc import Iterable

from ..errors import listed
from ..report.notes import Note, note, warning
from ..report.words import brief


def zero_threshold_notes(threshold: float, flag: str = "threshold") -> list[Note]:
    text = f"A {flag} of 0 means that none is left, so it is taken as falling below 1."
    return [] if threshold else [note("zero-threshold", text)]


def unlike_judging_notes(times: Iterable[object]) -> list[Note]:
    """`times` are the values `judged_from` of some results that are set side by side."""
    known = sorted({t for t in times if isinstance(t, int | float) and not math.isnan(t)})
    if len(known) < 2:
        return []
    text = (
        f"These risks are judged from different times ({listed((brief(t, 9) for t in known), 4)}), "
        f"which favours the later. For a fair comparison, give --judge-from {brief(known[-1], 9)}."
    )
    return [warning("judged-apart", text)]
