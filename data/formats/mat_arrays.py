"""The arrays in a MATLAB file, by the layout in MathWorks' manual "MAT-File Format".

SciPy reads these files too, but in compiled code that a damaged one can crash, and it takes the
memory for an array before its size can be checked. Here every length is checked first.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.arrays import Array
from .packing import require_unpackable
from .variables import Unread

_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_TYPES_OF_VERSION_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_CELL, _STRUCT, _OBJECT, _SPARSE, _OPAQUE = 1, 2, 3, 5, 17
_NUMERIC_CLASSES = range(6, 16)
_IS_LOGICAL, _IS_COMPLEX = 0x200, 0x800
_MOST_ARRAYS = 200_000
_OPAQUE_ADVICE = "MATLAB's tables and objects are not read. Save table2array() of it, or a CSV."
_CHUNK = 4_000_000


class Structs(NamedTuple):
    """An array of structs, each with its fields by name."""

    items: list[dict[str, "Stored"]]


# A list is a cell array. None is text, a function, or complex numbers.
Stored = Array | list["Stored"] | Structs | Unread | None
# What reading a damaged file raises.
DAMAGE = (ValueError, LookupError, StopIteration, OverflowError, struct.error, zlib.error)


def stored_arrays(content: bytes) -> dict[str, Stored]:
    if not content.startswith(b"MATLAB"):
        return dict(_Reader("", len(content)).of_version_4(content))
    reader = _Reader("<" if content[126:128] == b"IM" else ">", len(content))
    found = {}
    for kind, body in reader.elements(memoryview(content)[128:]):
        if kind == _COMPRESSED:
            kind, body = next(reader.elements(reader.unpacked(body)))
        _require(kind == _MATRIX)
        name, value = reader.array(body, 0)
        found |= {name: value} if name else {}  # MATLAB keeps its objects' data under no name.
    return found


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


class _Reader:
    """It counts what it has made, against the limits for the whole file."""

    def __init__(self, byte_order: str, file_size: int) -> None:
        self.byte_order, self.file_size = byte_order, file_size
        self.unpacked_size = self.cells = self.arrays = 0

    def unpacked(self, packed: memoryview) -> memoryview:
        """It is measured in pieces first, so that a refusal takes little memory."""
        rest, stream = packed, zlib.decompressobj()
        while piece := stream.decompress(rest, _CHUNK):
            self.unpacked_size, rest = self.unpacked_size + len(piece), stream.unconsumed_tail
            require_unpackable(self.unpacked_size, self.file_size)
        _require(stream.eof)
        return memoryview(zlib.decompress(packed))

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """Each has a type and a length. Up to four bytes can share eight with those two."""
        at = 0
        while at < len(data):
            kind, length = struct.unpack_from(f"{self.byte_order}II", data, at)
            if kind >> 16:
                _require(kind >> 16 <= 4)
                yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
                at += 8
            else:
                _require(at + 8 + length <= len(data))
                yield kind, data[at + 8 : at + 8 + length]
                at += 8 + length + (0 if kind == _COMPRESSED else -length % 8)

    def array(self, body: memoryview, depth: int) -> tuple[str, Stored]:
        limits.at_most(depth, limits.NESTING, "levels of nesting")
        self.arrays += 1
        limits.at_most(self.arrays, _MOST_ARRAYS, "arrays")
        if not body:
            return "", None
        parts = self.elements(body)
        flags = int(self._numbers(parts)[0])
        kind = flags & 0xFF
        if kind == _OPAQUE:
            return _text(next(parts)[1]), Unread(_OPAQUE_ADVICE)
        shape = tuple(map(int, self._numbers(parts)[:33]))
        _require(2 <= len(shape) <= 32 and min(shape) >= 0)
        name, count = _text(next(parts)[1]), math.prod(shape)
        if kind == _CELL:
            return name, [self._inner(parts, depth) for _ in range(count)]
        if kind in (_STRUCT, _OBJECT):
            return name, self._structs(parts, count, depth, is_object=kind == _OBJECT)
        if flags & _IS_COMPLEX or (kind != _SPARSE and kind not in _NUMERIC_CLASSES):
            _require(0 < kind < _OPAQUE)
            return name, None
        if kind == _SPARSE:
            rows, starts = self._numbers(parts), self._numbers(parts)
            values = np.ones(len(rows), bool) if flags & _IS_LOGICAL else self._numbers(parts)
            if max(shape) > limits.STAGES:
                return name, _too_large(shape)
            self._make_room(shape)
            counts = np.diff(starts.astype(int))
            _require(len(counts) == shape[1] and starts[0] == 0 and 0 <= starts[-1] <= len(rows))
            _require(counts.min(initial=0) >= 0)
            return name, _dense(shape, rows, np.repeat(np.arange(shape[1]), counts), values)
        values = self._numbers(parts)
        _require(len(values) == count)
        self._make_room(shape)
        return name, values.astype(float).reshape(shape, order="F")

    def _inner(self, parts: Iterator[tuple[int, memoryview]], depth: int) -> Stored:
        kind, body = next(parts)
        _require(kind == _MATRIX)
        return self.array(body, depth + 1)[1]

    def _structs(
        self, parts: Iterator[tuple[int, memoryview]], count: int, depth: int, *, is_object: bool
    ) -> Structs:
        if is_object:
            next(parts)  # the name of its class
        width, packed = int(self._numbers(parts)[0]), next(parts)[1]
        limits.at_most(len(packed) // max(width, 1), _MOST_ARRAYS, "fields")
        names = [_text(packed[at : at + width]) for at in range(0, len(packed), max(width, 1))]
        items = range(count if names else 0)
        return Structs([{name: self._inner(parts, depth) for name in names} for _ in items])

    def _numbers(self, parts: Iterator[tuple[int, memoryview]]) -> Array:
        kind, data = next(parts)
        return np.frombuffer(data, self.byte_order + _NUMBER_TYPES[kind])

    def _make_room(self, shape: tuple[int, ...]) -> None:
        self.cells += math.prod(shape)
        limits.at_most(self.cells, limits.TABLE_CELLS, "cells", "Save just the part that you need.")

    def of_version_4(self, content: bytes) -> Iterator[tuple[str, Stored]]:
        """Each array has five numbers before its name. The first says how it is stored."""
        at = 0
        while at < len(content):
            order = "<" if 0 <= int.from_bytes(content[at : at + 4], "little") < 1000 else ">"
            kind, rows, columns, is_complex, length = struct.unpack_from(f"{order}5I", content, at)
            _require(kind < 2000 and kind % 10 < 3 and is_complex < 2 and length)
            name, start = _text(content[at + 20 : at + 20 + length]), at + 20 + length
            self.arrays += 1
            limits.at_most(self.arrays, _MOST_ARRAYS, "arrays")
            dtype = order + _TYPES_OF_VERSION_4[kind // 10 % 10]
            values = np.frombuffer(content, dtype, rows * columns * (1 + is_complex), start)
            self._make_room((rows, columns))
            at = start + values.nbytes
            array = values[: rows * columns].astype(float).reshape((rows, columns), order="F")
            if (
                kind % 10 == 2 and columns == 3
            ):  # Rows of a row, a column and a value; then the shape.
                shape = int(array[-1, 0]), int(array[-1, 1])
                if max(shape) > limits.STAGES:
                    yield name, _too_large(shape)
                    continue
                self._make_room(shape)
                yield name, _dense(shape, array[:-1, 0] - 1, array[:-1, 1] - 1, array[:-1, 2])
            else:
                yield name, None if is_complex or kind % 10 else array


def _too_large(shape: tuple[int, ...]) -> Unread:
    return Unread(f"too many stages: {max(shape):,}, and the limit is {limits.STAGES:,}.")


def _dense(shape: tuple[int, ...], rows: Array, columns: Array, values: Array) -> Array:
    count, matrix = len(columns), np.zeros(shape)
    places = np.array([rows[:count], columns])
    _require(len(values) >= count and np.isfinite(places).all() and places.min(initial=0) >= 0)
    _require(places.max(initial=0) <= max(shape))
    matrix[tuple(places.astype(int))] = values[:count]
    return matrix


def _text(data: bytes | memoryview) -> str:
    return bytes(data[:4096]).partition(b"\0")[0].decode("utf-8", "replace")
