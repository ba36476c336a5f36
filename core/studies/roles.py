"""Which column of some records plays which part: as their fields say, or else by its header."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import located
from ..fields import Spec, text_field
from ..tables.census import life
from ..tables.census.classes import Classes
from ..tables.census.events import Faulty, Roles
from ..tables.census.states import NO, YES
from ..tables.census.wide import Blocks
from ..tables.cleaning import levels_of
from ..tables.conditions import column_named, name_list
from ..tables.headers import NO_COLUMN, columns_for

# The fields that a census and a kernel's fit share, beside those of any rows.
RECORD_FIELDS = (
    *("offspring_column", "breeding_column", "survival_column", "alive_column", "plot_column"),
    *("dead", "lost", "newborn", "fatal_breeding"),
)
_SIZES = "size logsize z z0 size0 sizet height diameter dbh mass weight length area volume"
_BREEDING = "breeding repro repr reproduction reproductive flowering flowered flower fec0 bred"
_BROODS = ("flowern", "nflowers", "fec", "fec1", "nseeds", "seedn", "fruitn", "nfruits")


class _Columns:
    """Hands out columns, each for one part. Those that the fields name are kept for their part."""

    def __init__(self, spec: Spec, headers: Sequence[str]) -> None:
        self.headers = list(headers)
        keys = [key for key in spec if key.endswith("_column") or key == "id"]
        self.stated = {key: self._named(spec, key) for key in keys}
        self.taken = {name for names in self.stated.values() for name in names or ()}

    def _named(self, spec: Spec, key: str) -> list[str] | None:
        names = list(name_list(spec, key) if key == "id" else filter(None, [text_field(spec, key)]))
        if names == [NO_COLUMN] and NO_COLUMN not in self.headers:
            return []
        with located(key):
            return [column_named(name, self.headers) for name in names] or None

    def for_roles(self, *roles: str) -> list[str]:
        return [self.headers[j] for role in roles for j in columns_for(role, self.headers)]

    def called(self, words: Iterable[str]) -> list[str]:
        by_word = {_bare(name): name for name in reversed(self.headers)}
        return [by_word[word] for word in words if word in by_word]

    def take(self, key: str, guesses: Iterable[str] = ()) -> str:
        stated = self.stated.get(key)
        free = (name for name in guesses if name not in self.taken)
        name = next(free, "") if stated is None else "".join(stated[:1])
        self.taken.add(name)
        return name


def _bare(header: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", header).casefold()


def next_size_among(headers: Sequence[str], size: str) -> list[str]:
    """The columns that, by their names, hold `size` at the next census."""
    whole = _bare(size)
    stem = whole.removesuffix("0").removesuffix("t")
    words = [f"{whole}next", f"next{whole}", f"{stem}t1", f"{stem}1"] if size else []
    return _Columns({}, headers).called(words)


def size_columns(spec: Spec, headers: Sequence[str]) -> tuple[str, str]:
    """Those of a kernel's size and next size."""
    columns = _Columns(
        {key: spec[key] for key in spec if key in ("size_column", "size_next_column")}, headers
    )
    size = columns.take("size_column", columns.called(_SIZES.split()))
    return size, columns.take("size_next_column", next_size_among(headers, size))


def census_roles(spec: Spec, frame: pd.DataFrame, blocks: Blocks | None) -> Roles:
    columns, classes = _Columns(spec, list(frame.columns)), None
    if "classes" in spec:
        with located("classes"):
            classes = Classes.parse(text_field(spec, "classes"))
            classes = classes._replace(column=column_named(classes.column, columns.headers))
    later = next_size_among(columns.headers, classes.column) if classes and not blocks else []
    fate = columns.take("fate_column", [*later, *columns.for_roles("fate")])
    stage = (
        classes.column
        if classes
        else columns.take("stage_column", columns.for_roles("stage", "from"))
    )
    # A row's fruits are no offspring of its own, but can share out recruits that were seen.
    has_recruits = not fate or classes is not None
    offspring = columns.for_roles("offspring", *["crop"] * has_recruits)
    flags = (name for name in columns.called(_BREEDING.split()) if _is_yes_or_no(frame, name))
    return _roles(
        spec,
        frame,
        blocks,
        columns,
        stage=stage,
        fate=fate,
        offspring=columns.take("offspring_column", offspring),
        breeding=columns.take("breeding_column", flags),
        count=columns.take("count_column", columns.for_roles(*["frequency"] * bool(fate))),
        classes=classes,
    )


def kernel_roles(spec: Spec, frame: pd.DataFrame, blocks: Blocks | None) -> Roles:
    """Every size is of the one class `alive`."""
    columns = _Columns(spec, list(frame.columns))
    size, size_next = size_columns(spec, columns.headers)
    if blocks and not size and "stage" in blocks.stems:
        size = "stage"  # what a wide table's bare years are called
    columns.taken |= {size, size_next}
    broods = [*columns.called(_BROODS), *columns.for_roles("offspring", "crop")]
    return _roles(
        spec,
        frame,
        blocks,
        columns,
        stage=size,
        fate=size_next,
        breeding=columns.take("breeding_column", columns.called(_BREEDING.split())),
        offspring=columns.take("offspring_column", broods),
        count="",
        classes=Classes(size, ("alive",), (-np.inf,)),
    )


def _is_yes_or_no(frame: pd.DataFrame, column: str) -> bool:
    return {*map(str.casefold, levels_of(frame[column])[1])} <= YES | NO  # pyright: ignore[reportArgumentType]


def _roles(
    spec: Spec, frame: pd.DataFrame, blocks: Blocks | None, columns: _Columns, **own: Any
) -> Roles:
    """The parts that all records have, with those of one kind of study."""
    dead, lost = name_list(spec, "dead"), name_list(spec, "lost")
    life_role = "alive" if columns.stated.get("alive_column") else "survival"
    # One column beside many censuses cannot speak of each.
    is_wide = blocks and len(blocks.censuses) > 2
    guesses = (
        name
        for name in columns.called(life.HEADERS)
        if (not (blocks and is_wide) or name in blocks.stems)
        and life.tells_life(frame, name, dead, lost)
    )
    return Roles(
        **own,
        life=columns.take(f"{life_role}_column", guesses),
        life_role=life_role * bool(columns.stated.get(f"{life_role}_column")),
        plot=columns.take("plot_column"),
        time=blocks.time if blocks else columns.take("time_column", columns.for_roles("time")),
        ids=tuple(
            columns.stated.get("id") or filter(None, [columns.take("id", columns.for_roles("id"))])
        ),
        places=tuple(columns.for_roles("place")),
        stages=name_list(spec, "stages"),
        dead=dead,
        lost=lost,
    )


def require_a_census(roles: Roles, is_wide: bool) -> None:
    if not roles.stage:
        raise Faulty(
            "it is not clear which column is the stage. Name it with --column stage=NAME, or make "
            "stages from a size with --classes."
        )
    if not (roles.fate or is_wide or (roles.ids and roles.time)):
        lacking = (
            "--time-column" if roles.ids else "--id" if roles.time else "--id and --time-column"
        )
        raise Faulty(
            f"no fates can be found. With a row per individual and census, give {lacking}. With a "
            "row per transition, give --column fate=NAME."
        )
    if roles.count and not roles.fate:
        raise Faulty(
            f"{roles.count} can be used as a count only where each row has a fate. Give --column "
            "fate=NAME too."
        )


def require_sizes(roles: Roles, is_wide: bool) -> None:
    if not roles.stage:
        raise Faulty("it is not clear which column is the size. Name it with --column size=NAME.")
    if not (roles.fate or is_wide or (roles.ids and roles.time)):
        raise Faulty(
            "no next size can be found. Name it with --column size_next=NAME; or, with a row "
            "per individual and census, give --id and --time-column."
        )
