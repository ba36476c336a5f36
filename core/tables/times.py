"""Census times as numbers."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ..arrays import Array
from ..errors import InputError, quoted
from ..fields import as_entry
from ..report.durations import DAYS_IN_A_YEAR, StepLength, unit_in


def as_times(texts: Sequence[str]) -> Array:
    """Numbers as they are, ISO dates and YYYYMM as decimal years, `day 3` or `T3` as 3, and a
    winter such as `2003-04` as its first year."""
    if all(map(_is_season, texts)):
        texts = [text[:4] for text in texts]
    elif _are_months(texts):
        texts = [f"{text[:4]}-{text[4:]}" for text in texts]
    prefixes = {re.sub(r"[0-9]+$", "", text) for text in texts}
    if len(prefixes) == 1 and re.fullmatch(r"[^\W\d]+[ _]?", prefix := prefixes.pop()):
        texts = [text.removeprefix(prefix) for text in texts]
    return np.array([_time(text) for text in texts], dtype=float)


def _is_season(text: str) -> bool:
    match = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", text)
    return bool(match) and str(int(match[1]) + 1).endswith(match[2])


def _are_months(texts: Sequence[str]) -> bool:
    return bool(texts) and all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", text) for text in texts)


def are_dates(texts: Sequence[str]) -> bool:
    return _are_months(texts) or any(
        re.match(r"\d{4}-\d\d", text) or _is_season(text) for text in texts[:20]
    )


def unit_of(header: str, texts: Sequence[str]) -> str | None:
    """The unit that `as_times` gives these times in, where they or their header tell."""
    if are_dates(texts):
        return "year"
    return unit_in(header) or next(filter(None, map(unit_in, texts[:1])), None)


def gap_length(gap: float, header: str, texts: Sequence[str]) -> StepLength | None:
    """A gap between two of these times as a step."""
    if are_dates(texts):
        return gap_between_dates(gap)
    unit = unit_of(header, texts)
    return StepLength(float(f"{gap:.9g}"), unit) if unit else None


def gap_between_dates(gap: float) -> StepLength:
    """Field dates drift, so a gap in years that is near to whole years or months is that."""
    for unit, count in (("year", gap), ("month", 12 * gap)):
        if round(count) and abs(count - round(count)) < (0.1 if unit == "year" else 0.06):
            return StepLength(round(count), unit)
    days = gap * DAYS_IN_A_YEAR
    return StepLength(round(days) if days > 0.99 else float(f"{days:.2g}"), "day")


def _time(text: str) -> float:
    number = as_entry(text)
    if not isinstance(number, str):
        return number
    try:
        is_month = re.fullmatch(r"\d{4}-\d\d", text)
        moment = datetime.fromisoformat(f"{text}-01" if is_month else text)
    except ValueError:
        if re.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}", text):
            raise InputError(
                f"the date {quoted(text)} could have the day or the month first. Say which with "
                "--date-order dmy or mdy."
            ) from None
        raise InputError(
            f"{quoted(text)} is not a time. Use a number, or a date as 2024-05-31."
        ) from None
    start, end = datetime(moment.year, 1, 1), datetime(moment.year, 12, 31)
    days = (moment.replace(tzinfo=None) - start).total_seconds() / 86400
    return moment.year + days / ((end - start).days + 1)
