"""Census times as numbers."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ..arrays import Array
from ..errors import InputError, quoted
from ..models.spec import as_entry

TIME_HEADERS = ("year", "time", "date", "census", "day", "week", "month", "t", "yr", "jahr")


def as_times(texts: Sequence[str]) -> Array:
    """Numbers as they are, ISO dates as decimal years, and `day 3` or `T3` as 3."""
    prefixes = {re.sub(r"[0-9]+$", "", text) for text in texts}
    if len(prefixes) == 1 and re.fullmatch(r"[^\W\d]+[ _]?", prefix := prefixes.pop()):
        texts = [text.removeprefix(prefix) for text in texts]
    return np.array([_time(text) for text in texts], dtype=float)


def _time(text: str) -> float:
    number = as_entry(text)
    if not isinstance(number, str):
        return number
    try:
        moment = datetime.fromisoformat(text + "-01" * bool(re.fullmatch(r"\d{4}-\d\d", text)))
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
