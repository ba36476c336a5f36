"""Which column of a census plays which part: as its fields say, or else by its header."""

import pandas as pd

from ...errors import located
from ...fields import Spec, text_field
from ...tables.census.classes import Classes
from ...tables.census.events import Faulty, Roles
from ...tables.conditions import column_named, name_list
from ...tables.headers import columns_for

# In place of a column's name, this stops one from being guessed.
NO_COLUMN = "none"


def roles_in(spec: Spec, frame: pd.DataFrame, wide_time: str) -> Roles:
    """`wide_time` is the column of censuses that a wide table was given."""
    columns, taken = list(frame.columns), []

    def named(key: str) -> list[str] | None:
        names = name_list(spec, key) if key == "id" else [text_field(spec, key)] * (key in spec)
        if list(names) == [NO_COLUMN] and NO_COLUMN not in columns:
            return []
        with located(key):
            return [column_named(name, columns) for name in names] or None

    def column(key: str, *roles: str) -> str:
        guesses = (columns[j] for role in roles for j in columns_for(role, columns))
        stated = given[key]
        own = [name for name in guesses if name not in taken] if stated is None else stated
        taken.extend(own[:1])
        return own[0] if own else ""

    keys = ("stage_column", "fate_column", "offspring_column", "count_column", "time_column", "id")
    given = {key: named(key) for key in keys}
    taken += [name for names in given.values() for name in names or ()]
    classes = None
    if "classes" in spec:
        with located("classes"):
            classes = Classes.parse(text_field(spec, "classes"))
            classes = classes._replace(column=column_named(classes.column, columns))
    fate = column("fate_column", "fate")
    stage = classes.column if classes else column("stage_column", "stage", "from")
    # A row's fruits are no offspring of its own, but can share out recruits that were seen.
    has_recruits = not fate or classes is not None
    return Roles(
        stage,
        fate,
        column("offspring_column", "offspring", *(["crop"] if has_recruits else [])),
        column("count_column", *(["frequency"] if fate else [])),
        wide_time or column("time_column", "time"),
        tuple(given["id"] or filter(None, [column("id", "id")])),
        tuple(columns[j] for j in columns_for("place", columns)),
        classes,
        name_list(spec, "dead"),
    )


def require_enough(roles: Roles, is_wide: bool) -> None:
    if not roles.stage:
        raise Faulty(
            "no column is plainly the stage. Name it with --column stage=NAME, or make stages "
            "from a size with --classes."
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
        raise Faulty(f"{roles.count} can count rows of fates only. Give --column fate=NAME too.")
