"""Which columns hold the encounters, going by their headers and their cells."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ...fields import as_entry
from ..conditions import MISSING, plain
from ..headers import ROLES, columns_for
from .occasions import FEWEST_OCCASIONS, occasion_headers
from .symbols import look_like_histories

# The cells of a column by its name, as text. A sample of them is enough.
CellsOf = Callable[[str], Sequence[str]]

SAMPLE = 2000
SEEN, UNSEEN, BLANK = 1, 0, -1
_STATES = {
    **dict.fromkeys((1, "true", "yes", "y", "x"), SEEN),
    **dict.fromkeys((0, "false", "no", "n"), UNSEEN),
    **dict.fromkeys((*MISSING, "-", "."), BLANK),
}
# A few slips do not make a table of 0 and 1 something else.
_MOST_SLIPS = 0.02
_MARKS = (*ROLES["id"], "pit", "pit_tag", "bird_id", "bird", "ring_no", "ring_number", "band_no")
_MARKS += ("band_number", "tag_no", "tag_number", "ind_id", "mark_id", "microchip", "ear_tag")
_SESSIONS = ("occasion", "occ", "session", "survey", "season", "period", "visit", "trip")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d|\d{4}-\d\d$")
_YEARS = ("year", "yr", "jahr", "año", "année")
_DETECTED = ("seen", "detected", "detection", "observed", "captured", "caught", "resighted", "y")
_DETECTED += ("present", "capture", "encounter", "encountered", "obs", "sighted")


def _headed(names: Sequence[str], words: Sequence[str]) -> list[str]:
    return [name for word in words for name in names if plain(name) == plain(word)]


def history_column(names: Sequence[str], cells_of: CellsOf) -> str:
    named = [names[j] for j in columns_for("history", names)]
    others = (name for name in names[:50] if not columns_for("id", [name]))
    likely = (
        name
        for name in (*named, *others)
        if look_like_histories(cells_of(name), is_named=name in named)
    )
    return next(likely, "")


def state_of(cell: str) -> int | None:
    """SEEN, UNSEEN or BLANK; None for any other symbol."""
    return _STATES.get(as_entry(cell.casefold()))


def is_binary(cells: Sequence[str]) -> bool:
    return None not in map(state_of, set(cells))


def occasion_columns(names: Sequence[str], cells_of: CellsOf) -> list[str]:
    """Those whose headers are a series of occasions, and whose cells say seen or not."""
    for own in occasion_headers(names):
        cells = Counter(cell for name in own for cell in cells_of(name))
        slips = sum(count for cell, count in cells.items() if state_of(cell) is None)
        if slips <= _MOST_SLIPS * cells.total():
            return own
    return []


def any_occasion_columns(names: Sequence[str], cells_of: CellsOf) -> list[str]:
    """For rows that are known to be histories: a series of headers, whatever their cells hold, or
    else all the columns of 0 and 1."""
    binary = [name for name in names if is_binary(cells_of(name))]
    numbered = occasion_columns(names, cells_of) or next(iter(occasion_headers(names)), [])
    return numbered or (binary if len(binary) >= FEWEST_OCCASIONS else [])


def id_column(names: Sequence[str]) -> str:
    return next(iter(_headed(names, _MARKS)), "")


def date_column(names: Sequence[str], cells_of: CellsOf) -> str:
    timed = (names[j] for j in columns_for("time", names))
    return next((name for name in timed if any(map(_DATE.match, cells_of(name)[:20]))), "")


def month_column(names: Sequence[str]) -> str:
    return next(iter(_headed(names, ("month", "mes", "mês", "mois", "monat"))), "")


def is_session_column(name: str) -> bool:
    return bool(_headed([name], _SESSIONS))


def is_year_column(name: str) -> bool:
    return bool(_headed([name], _YEARS))


def time_columns(names: Sequence[str], cells_of: CellsOf) -> list[str]:
    """Those that could be the occasions, the likeliest first: sessions, dates, years, others."""
    timed = [names[j] for j in columns_for("time", names)]
    dates = filter(None, [date_column(names, cells_of)])
    likely = dict.fromkeys((*_headed(names, _SESSIONS), *dates, *_headed(names, _YEARS), *timed))
    return sorted(likely, key=lambda name: len(set(cells_of(name))) < 2)


def detected_column(names: Sequence[str], cells_of: CellsOf) -> str:
    """In rows by animal and occasion: the column that says whether it was seen then."""
    return next((name for name in _headed(names, _DETECTED) if is_binary(cells_of(name))), "")
