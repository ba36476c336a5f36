"""MATLAB's .mat files, versions 4 to 7, as variables."""

import io
import struct
import warnings
import zlib
from typing import Any

import numpy as np

from ...core import limits
from ...core.errors import InputError
from .packing import require_unpackable
from .variables import Frame, Numeric, Unread, Variable

_COMPRESSED = 15


def is_mat_file(content: bytes, suffix: str) -> bool:
    """Version 4 has no signature, so its name must tell."""
    is_old = suffix == ".mat" and b"\0" in content[:4]
    return is_old or (content.startswith(b"MATLAB 5") and content[126:128] in (b"IM", b"MI"))


def mat_variables(content: bytes) -> dict[str, Variable]:
    from scipy.io import loadmat

    try:
        _require_within_limits(content)
        with warnings.catch_warnings(action="ignore"):
            loaded = loadmat(io.BytesIO(content))
        return {name: _variable(one, 0) for name, one in loaded.items() if name[:2] != "__"}
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - SciPy raises many kinds for a damaged file
        raise InputError(
            "it is cut off or damaged: this is not a whole MATLAB file. Save or copy it again."
        ) from None


def _require_within_limits(content: bytes) -> None:
    """Each variable is unpacked once in pieces, so that a refusal takes little memory."""
    order, at, size = "<" if content[126:128] == b"IM" else ">", 128, 0
    while content.startswith(b"MATLAB") and at + 8 <= len(content):
        kind, length = struct.unpack_from(f"{order}II", content, at)
        rest, stream = content[at + 8 : at + 8 + length], zlib.decompressobj()
        while kind == _COMPRESSED and (piece := stream.decompress(rest, 4_000_000)):
            size, rest = size + len(piece), stream.unconsumed_tail
            require_unpackable(size, len(content))
        at += 8 + length


def _variable(value: Any, depth: int) -> Variable:
    limits.at_most(depth, limits.NESTING, "levels of nesting")
    if hasattr(value, "toarray"):
        limits.at_most(max(value.shape), limits.STAGES, "stages")
        return Numeric(value.toarray().real.astype(float))
    if type(value).__name__ == "MatlabOpaque":
        return Unread(
            "MATLAB's tables and objects are not read. Save table2array() of it, or a CSV."
        )
    if not isinstance(value, np.ndarray) or not value.size:
        return None
    if value.dtype.names:
        structs = [_struct(item, depth) for item in value.ravel("F")]
        return structs[0] if len(structs) == 1 else {str(k): s for k, s in enumerate(structs, 1)}
    if value.dtype == object:
        return {str(k): _variable(item, depth + 1) for k, item in enumerate(value.ravel("F"), 1)}
    return Numeric(value.astype(float)) if value.dtype.kind in "fiub" else None


def _struct(item: Any, depth: int) -> Variable:
    """Fields that are all vectors of one length are the columns of a table."""
    fields = {name: _variable(item[name], depth + 1) for name in item.dtype.names}
    columns = {
        name: one.array.ravel().tolist()
        for name, one in fields.items()
        if isinstance(one, Numeric) and one.array.size == max(one.array.shape) > 1
    }
    is_table = len(columns) == len(fields) > 1 and len(set(map(len, columns.values()))) == 1
    return Frame(columns) if is_table else fields
