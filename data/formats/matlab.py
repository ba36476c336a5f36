"""MATLAB's .mat files, versions 4 to 7, as variables."""

from ...core.errors import InputError
from .mat_arrays import DAMAGE, Stored, Structs, stored_arrays
from .variables import Frame, Numeric, Unread, Variable


def is_mat_file(content: bytes, suffix: str) -> bool:
    """Version 4 has no signature, so its name must tell."""
    is_old = suffix == ".mat" and b"\0" in content[:4]
    return is_old or (content.startswith(b"MATLAB 5") and content[126:128] in (b"IM", b"MI"))


def mat_variables(content: bytes) -> dict[str, Variable]:
    try:
        arrays = stored_arrays(content)
    except InputError:
        raise
    except DAMAGE:
        raise InputError(
            "it is cut off or damaged: this is not a whole MATLAB file. Save or copy it again."
        ) from None
    return {name: _variable(one) for name, one in arrays.items()}


def _variable(value: Stored) -> Variable:
    if isinstance(value, Unread):
        return value
    if isinstance(value, Structs | list):
        items = list(
            map(_struct, value.items) if isinstance(value, Structs) else map(_variable, value)
        )
        if isinstance(value, Structs) and len(items) == 1:
            return items[0]
        return {str(k): item for k, item in enumerate(items, 1)} or None
    return Numeric(value) if value is not None and value.size else None


def _struct(stored: dict[str, Stored]) -> Variable:
    """Fields that are all vectors of one length are the columns of a table."""
    fields = {name: _variable(value) for name, value in stored.items()}
    columns = {
        name: one.array.ravel().tolist()
        for name, one in fields.items()
        if isinstance(one, Numeric) and one.array.size == max(one.array.shape) > 1
    }
    is_table = len(columns) == len(fields) > 1 and len(set(map(len, columns.values()))) == 1
    return Frame(columns) if is_table else fields
