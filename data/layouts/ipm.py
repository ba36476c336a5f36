"""Rows of individuals with their sizes, to which a kernel is fitted."""

from ...core.errors import InputError
from ...core.tables.headers import KERNEL_ROLES
from .block import Block
from .layout import Found, Layout
from .records import role_fields
from .table import table_fields, with_early_steps

_ROLES = (*KERNEL_ROLES, "time")


def read(block: Block) -> list[Found]:
    if not block.records:
        raise InputError("a fit needs a header with rows beneath it.")
    records = block.records.sound()
    chosen = role_fields(records, block.survey.reading.column)
    if strange := sorted(set(chosen) - set(_ROLES)):
        raise InputError(f"a fit has no role {strange[0]}. It has {', '.join(_ROLES)}.")
    roles = {f"{role}_column": name for role, name in chosen.items()}
    fields = {**table_fields(records, block.survey.reading), **roles, "kind": "ipm"}
    return [Found("", with_early_steps(fields, records, block))]


# Sizes could as well be cut into stages, so this layout is taken only when asked for.
LAYOUT = Layout("ipm", lambda _: [], read, _ROLES, keeps_rows=True)
