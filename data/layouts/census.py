"""The rows of a field census: per transition, per fate, per individual and census, or wide."""

from ...core.errors import InputError
from ...core.tables.census.wide import column_blocks
from ...core.tables.headers import columns_for
from ..formats.grid import WORD
from .block import Block
from .layout import Clue, Found, Layout
from .records import Records, role_fields
from .table import table_fields, with_early_steps
from .transitions import filled_values, transition_columns

_ROLES = ("stage", "fate", "offspring", "count", "time", "survival", "alive", "breeding", "plot")
# With --classes, two columns of sizes are a row's stage and its fate.
_SIZES = {"size": "stage", "size_next": "fate"}


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    stage = records.role("stage") if records.role("stage") is not None else records.role("from")
    if stage is not None and records.role("fate") not in (None, stage):
        return [Clue(8, "its headers say stage and fate"), *_against_fates(records)]
    survey = block.survey
    is_tagged = survey.changes.id or records.role("id") not in (None, stage)
    is_timed = survey.changes.time_column or records.role("time") is not None
    # Beside an id, a column "name" is the individual's.
    if stage is not None and is_tagged and is_timed and records.names[stage].lower() != "name":
        return [Clue(8, "its headers say individual, time and stage")]
    stems = blocks.stems if (blocks := column_blocks(records.header)) else {}
    for j in columns_for("stage", list(stems))[:1]:
        first, *later = map(records.header.index, sorted(list(stems.values())[j].values()))
        is_worded = records.share(first, WORD) > 0.9 and any(records.share(k, WORD) for k in later)
        if is_worded or records.role("id") is not None:
            return [Clue(8, "it has a column of stages for each census")]
    return []


def _against_fates(records: Records) -> list[Clue]:
    """With a value for each pair of stages, the rows are a matrix's cells."""
    columns = transition_columns(records)
    if columns is None or columns[2] in (records.role("offspring"), records.role("frequency")):
        return []
    values = filled_values(records, columns[2])
    is_worded = records.share(columns[2], WORD) > 0.5
    are_rates = records.role("value") is not None or not all(map(str.isdecimal, values))
    is_listed = len(set(zip(*map(records.cells, columns[:2]), strict=True))) > len(records.rows) / 2
    has_value = records.role("value") is not None or is_listed
    return (
        [Clue(-10, "it has a rate for each")] if are_rates and has_value and not is_worded else []
    )


def read(block: Block) -> list[Found]:
    if not block.records:
        raise InputError("a census needs a header with rows beneath it.")
    records = block.records.sound()
    chosen = role_fields(records, block.survey.reading.column)
    roles = {_SIZES.get(role, role): name for role, name in chosen.items()}
    if strange := sorted(set(roles) - set(_ROLES)):
        raise InputError(f"a census has no role {strange[0]}. It has {', '.join(_ROLES)}.")
    stage = records.role("stage")
    levels = block.survey.levels.get(records.names[stage]) if stage is not None else None
    fields = {
        **table_fields(records, block.survey.reading),
        **{f"{role}_column": name for role, name in roles.items()},
        "kind": "census",
        "levels": levels or None,
    }
    return [Found("", with_early_steps(fields, records, block))]


LAYOUT = Layout("census", weigh, read, (*_ROLES, *_SIZES), keeps_rows=True)
