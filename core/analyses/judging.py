"""What risks are measured against, for the analyses that give one and for those that compare
them."""

import math
from collections.abc import Iterable

from ..errors import listed
from ..report.durations import Timeline
from ..report.notes import Note, note, warning
from ..report.words import brief

# Two fits whose risks differ by more than this would lead to different decisions.
ANOTHER_STORY = 0.1


def zero_threshold_notes(threshold: float, flag: str = "threshold") -> list[Note]:
    text = f"A {flag} of 0 means that no individual is left, so it is treated as falling below 1."
    return [] if threshold else [note("zero-threshold", text)]


def _distinct(times: Iterable[object]) -> list[float]:
    return sorted({t for t in times if isinstance(t, int | float) and not math.isnan(t)})


def judged_period(timeline: Timeline, steps: int, times: Iterable[object]) -> str:
    """Such as 'within 50 years' or 'from 2035 to 2080', for results judged from these `times`."""
    firsts, (start, end) = _distinct(times), timeline.times(steps)[[0, -1]].tolist()
    unit, last = "" if timeline.start else f"{timeline.unit} ", brief(end, 9)
    if firsts in ([], [start]):
        return f"within {timeline.step.span(steps)}"
    if len(firsts) > 1:
        return f"from the start of judging to {unit}{last}"
    return f"at {unit}{last}" if firsts == [end] else f"from {unit}{brief(firsts[0], 9)} to {last}"


def unlike_judging_notes(times: Iterable[object]) -> list[Note]:
    """`times` are the values `judged_from` of some results that are set side by side."""
    known = _distinct(times)
    if len(known) < 2:
        return []
    text = (
        f"These risks are judged from different times ({listed((brief(t, 9) for t in known), 4)}), "
        "so those judged from later look safer. For a fair comparison, give --judge-from "
        f"{brief(known[-1], 9)}."
    )
    return [warning("judged-apart", text)]
