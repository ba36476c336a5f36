"""A table with a block of columns per census, told by a suffix, as a row per census."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..conditions import plain
from ..headers import columns_for

if TYPE_CHECKING:  # a file's layout is weighed without pandas
    import pandas

_PATTERNS = (
    r"(?P<stem>.*?)[._ -]*\(?(?P<time>(?:19|20)\d\d)\)?",
    r"X?(?P<time>(?:19|20)\d\d)[._ -]+(?P<stem>.+)",
    r"(?P<stem>.*\D)[._ -]*(?<!\d)(?P<time>\d\d)",
    r"(?P<stem>.*?\D)(?:[._ -]+t?)?(?<!\d)(?P<time>\d{1,3})",
)


class Blocks(NamedTuple):
    """`stems` gives each name's column at each census. `time` names the column of censuses."""

    stems: dict[str, dict[int, str]]
    time: str

    @property
    def censuses(self) -> list[int]:
        return sorted({time for own in self.stems.values() for time in own})


def column_blocks(headers: Sequence[str]) -> Blocks | None:
    """None for a table with a column of fates, or with no name that recurs under two suffixes.

    `size` beside `size_next` counts as two censuses, 1 and 2.
    """
    years, prefixed, short, numbered = (_by_suffix(headers, pattern) for pattern in _PATTERNS)
    in_a_run = {name for own in numbered.values() if 2 in own for name in own.values()}
    if any(headers[j] not in in_a_run for j in columns_for("fate", headers)):
        return None
    # Beside size9, size10 is no year.
    is_counted = any(len(numbered.get(stem, ())) > len(own) for stem, own in short.items())
    short = {} if is_counted else _in_centuries(short)
    found = [_with_short_years(years, headers), prefixed, short, numbered, _by_next(headers)]
    # A name may end in a digit of its own, so years are believed before other numbers.
    stems = max(found, key=lambda one: (bool(one) and _has_years(one), _covered(one)))
    constant = [name for name in headers if not any(name in own.values() for own in stems.values())]
    if not stems or (
        columns_for("time", constant) and stems is not found[-1] and not _has_years(stems)
    ):
        return None
    taken = {plain(name) for name in (*constant, *stems)}
    names = ("year", "census", "occasion") if _has_years(stems) else ("census", "occasion")
    return Blocks(stems, next((name for name in names if name not in taken), "census number"))


def _covered(stems: dict[str, dict[int, str]]) -> int:
    return sum(map(len, stems.values()))


def _has_years(stems: dict[str, dict[int, str]]) -> bool:
    return all(time > 1000 for own in stems.values() for time in own)


def _by_suffix(headers: Sequence[str], pattern: str) -> dict[str, dict[int, str]]:
    stems: dict[str, dict[int, str]] = {}
    for match in filter(None, (re.fullmatch(pattern, name) for name in headers)):
        stem, time = match["stem"].strip("._ -"), int(match["time"])
        stem = stem if stem not in ("", "X") else "stage"
        alike = (one for one, own in stems.items() if plain(one) == plain(stem) and time not in own)
        stems.setdefault(stem if stem in stems else next(alike, stem), {})[time] = match[0]
    times = {time for own in stems.values() if len(own) > 1 for time in own}
    return {stem: own for stem, own in stems.items() if set(own) <= times}


def _in_centuries(stems: dict[str, dict[int, str]]) -> dict[str, dict[int, str]]:
    """Years of two digits begin after their widest gap, so that 98, 99, 00 run in that order."""
    times = sorted({time for own in stems.values() for time in own})
    gaps = [(time - times[k - 1]) % 100 for k, time in enumerate(times)]
    first = times[gaps.index(max(gaps))] if times else 0
    start = first + (1900 if first >= 50 else 2000)
    return {
        stem: {start + (time - first) % 100: name for time, name in own.items()}
        for stem, own in stems.items()
    }


def _with_short_years(
    stems: dict[str, dict[int, str]], headers: Sequence[str]
) -> dict[str, dict[int, str]]:
    """Beside size2000 and size2001, size99 is of 1999."""
    for match in filter(None, (re.fullmatch(_PATTERNS[2], name) for name in headers)):
        if own := stems.get(match["stem"].strip("._ -")):
            years = np.array([1900, 2000]) + int(match["time"])
            own.setdefault(years.item(np.abs(years - min(own)).argmin()), match[0])
    return stems


def _by_next(headers: Sequence[str]) -> dict[str, dict[int, str]]:
    later = (re.fullmatch(r"(.+?)[._ ]?next|next[._ ]?(.+)", name, re.I) for name in headers)
    pairs = ((match[1] or match[2], match[0]) for match in later if match)
    return {stem: {1: stem, 2: name} for stem, name in pairs if stem in headers}


def as_long(raw: "pandas.DataFrame", blocks: Blocks) -> "pandas.DataFrame":
    """Each row once for each census, still under its own number."""
    import pandas

    times, blank = blocks.censuses, np.full(len(raw), "", dtype=object)
    in_blocks = {name for own in blocks.stems.values() for name in own.values()}
    columns = {
        f"{name} (all)" if name in blocks.stems else name: raw[name].to_numpy().repeat(len(times))
        for name in raw.columns
        if name not in in_blocks
    }
    columns[blocks.time] = np.tile(np.array(times, dtype=object), len(raw))
    for stem, own in blocks.stems.items():
        each = [raw[own[time]].to_numpy() if time in own else blank for time in times]
        columns[stem] = np.column_stack(each).ravel()
    return pandas.DataFrame(columns, index=raw.index.repeat(len(times)), dtype=object)
