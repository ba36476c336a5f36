"""R's serialisation, versions 2 and 3, as the manual "R Internals" describes it.

Vectors and their attributes are read. Code and environments are stepped over, never evaluated.
"""

import re
import struct
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...core import limits
from ...core.errors import InputError
from .r_objects import (
    ALTREP,
    BUILTIN,
    BYTECODE,
    CALL,
    CHARACTERS,
    CLOSURE,
    COMPLEX,
    DOTS,
    ENVIRONMENT,
    EXPRESSIONS,
    INTEGER,
    LIST,
    LOGICAL,
    NA_INTEGER,
    NIL,
    PAIRS,
    POINTER,
    PROMISE,
    RAW,
    REAL,
    REFERENCE,
    S4,
    SPECIAL,
    STRINGS,
    SYMBOL,
    WEAK,
    RObject,
    Run,
    Runs,
    run_from,
)

_LINKED = frozenset({PAIRS, CLOSURE, PROMISE, CALL, DOTS})
_SINGLETONS = frozenset({241, 242, 250, 251, 252, 253})
_BY_NAME = frozenset({247, 248, 249})
_REPEATED, _DEFINITION, _WITH_ATTRIBUTES = 243, 244, (239, 240)
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_ITEM_SIZES = {LOGICAL: "i4", INTEGER: "i4", REAL: "f8", COMPLEX: "c16", RAW: "u1"}
_LONG_LIST = 50
# A text has a header of eight bytes. It holds no zero byte, and the next header starts with one.
_REPEATS = re.compile(rb"(.{8}[^\0]*+)\1*+", re.S)
_DAMAGED = "it is cut off or damaged: this is not a whole R file. Save or copy it again."


_new = tuple.__new__


def _require_shallow(depth: int) -> None:
    if depth > limits.R_NESTING:
        limits.at_most(depth, limits.R_NESTING, "levels of nesting")


def is_r_file(content: bytes) -> bool:
    return (
        content[:5] in (b"RDX2\n", b"RDX3\n", b"RDB2\n", b"RDB3\n", b"RDA2\n", b"RDA3\n")
        or content[:6] in (*(b"X\n\0\0\0\2", b"X\n\0\0\0\3", b"B\n\2\0\0\0", b"B\n\3\0\0\0"),)
        or (content[:4] in (b"A\n2\n", b"A\n3\n") and content[4:10].isdigit())
    )


def read_r(content: bytes, on_progress: Callable[[float], None] = lambda _: None) -> dict[str, Any]:
    """The objects of a workspace by name, or the one object of an .rds file under ""."""
    workspace = content.startswith(b"RD")
    start = 5 * workspace
    if content[start : start + 1] == b"A":
        raise InputError("it is in R's text format. Save it again without ascii = TRUE.")
    try:
        top = _Reader(content, start, on_progress).item(0)
        return dict(top.data if top else ()) if workspace else {"": top}
    except InputError:
        raise
    except (struct.error, ValueError, TypeError, IndexError, AttributeError, OverflowError):
        raise InputError(_DAMAGED) from None


class _Reader:
    def __init__(self, content: bytes, start: int, on_progress: Callable[[float], None]) -> None:
        order = ">" if content[start : start + 1] == b"X" else "<"
        self.content, self.at, self.on_progress = content, start + 2, on_progress
        self.one, self.two = (
            struct.Struct(f"{order}i").unpack_from,
            struct.Struct(f"{order}ii").unpack_from,
        )
        self.dtypes = {kind: np.dtype(order + code) for kind, code in _ITEM_SIZES.items()}
        self.references: list[Any] = []
        self.texts: dict[bytes, Any] = {}
        self.recent: dict[bytes, list[tuple[bytes, dict[str, Any]]]] = {}
        self.numbers_at: dict[int, int] | None = None
        self.expanded = 0
        version = self.integer()
        if version not in (2, 3):
            raise InputError(f"it is in version {version} of R's format; popterm reads 2 and 3.")
        self.at += 8
        self.native = "utf-8"
        if version == 3:
            self.skip(size := self.integer())
            self.native = _codec(content[self.at - size : self.at].decode("ascii", "replace"))

    def integer(self) -> int:
        self.at += 4
        return self.one(self.content, self.at - 4)[0]

    def skip(self, size: int) -> None:
        if not 0 <= size <= len(self.content) - self.at:
            raise InputError(_DAMAGED)
        self.at += size

    def item(self, depth: int) -> Any:
        content, at = self.content, self.at + 4
        (flags,) = self.one(content, at - 4)
        self.at, kind = at, flags & 255
        if (dtype := self.dtypes.get(kind)) is not None:
            (count,) = self.one(content, at)
            if count < 0:
                raise InputError(_DAMAGED)
            data = np.frombuffer(content, dtype, count, at + 4)
            self.at = at + 4 + data.nbytes
            if self.numbers_at is not None:
                self.numbers_at[id(data)] = at + 4
        elif kind == STRINGS:
            data = self.strings(self.integer())
        elif kind == REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        elif kind == NIL:
            return None
        elif kind in _LINKED:
            return self.pairs(flags, depth + 1)
        elif kind in (LIST, EXPRESSIONS):
            count = self.integer()
            _require_shallow(depth)
            if not 0 <= count <= (len(self.content) - self.at) // 4:
                raise InputError(_DAMAGED)
            limits.at_most(count, limits.ROWS, "items in a list")
            data = self.items(count, depth + 1)
        elif kind == S4:
            data = None
        else:
            return self.unusual(flags, depth + 1)
        return _new(
            RObject, (kind, data, self.attributes(depth + 1) if flags & _HAS_ATTRIBUTES else {})
        )

    def items(self, count: int, depth: int) -> Sequence[Any]:
        """The matrices of one study differ only in their numbers, so a long list has runs of items
        that need not be parsed one by one."""
        if count < _LONG_LIST or self.numbers_at is not None:
            return [self.item(depth) for _ in range(count)]
        runs = []
        while count:
            start, references, self.numbers_at = self.at, len(self.references), {}
            run, places, self.numbers_at = Run(self.item(depth)), self.numbers_at, None
            span, first = range(start, self.at), run.first
            is_record = type(first) is RObject and first.type in (LIST, S4)
            if is_record and len(self.references) == references:
                run = run_from(first, self.content, span, numbers_at=places, most=count)
            runs.append(run)
            self.at, count = start + run.length * len(span), count - run.length
            self.on_progress(self.at / len(self.content))
        return Runs(runs)

    def attributes(self, depth: int) -> dict[str, Any]:
        """A database repeats the same dimensions and names thousands of times, so short runs of
        bytes that were read before are not read again."""
        content, start, references = self.content, self.at, len(self.references)
        recent = self.recent.setdefault(content[start : start + 40], [])
        for raw, attributes in recent:
            if content.startswith(raw, start):
                self.at += len(raw)
                return attributes
        _require_shallow(depth)
        pairs = self.item(depth)
        attributes = dict(pairs.data) if pairs else {}
        if self.at - start < 4000 and len(self.references) == references:
            recent[:] = [(content[start : self.at], attributes), *recent[:5]]
        return attributes

    def pairs(self, flags: int, depth: int) -> RObject:
        """A linked list, followed in a loop so that its length is not its depth."""
        kind, found, content, one = flags & 255, [], self.content, self.one
        _require_shallow(depth)
        while True:
            if flags & _HAS_ATTRIBUTES:
                self.item(depth)
            tag = None
            if flags & _HAS_TAG:
                (known,) = one(content, self.at)
                if known & 255 == REFERENCE and known > 255:
                    tag, self.at = self.references[(known >> 8) - 1], self.at + 4
                else:
                    tag = self.item(depth)
            found.append((tag if type(tag) is str else None, self.item(depth)))
            (flags,) = one(content, self.at)
            if flags & 255 not in _LINKED:
                break
            self.at += 4
        if flags == NIL:
            self.at += 4
        else:
            found.append((None, self.item(depth)))
        return RObject(kind, found, {})

    def strings(self, count: int) -> list[str | None]:
        content, at, two, known = self.content, self.at, self.two, self.texts
        if not 0 <= count <= limits.TABLE_CELLS:
            raise InputError(_DAMAGED)
        texts: list[str | None] = []
        while count:
            # Metadata come in long runs of one text, which are taken at once.
            repeats = _REPEATS.match(content, at)
            if repeats and (raw := repeats[1]) in known:
                run = min(count, (repeats.end() - at) // len(raw))
            else:
                flags, size = two(content, at)
                raw, run = content[at : at + 8 + max(size, 0)], 1
                if flags & 255 != CHARACTERS or size < -1 or len(raw) < 8 + size:
                    raise InputError(_DAMAGED)
                known[raw] = None if size < 0 else _decoded(raw[8:], flags, self.native)
            texts += [known[raw]] * run
            at, count = at + run * len(raw), count - run
        self.at = at
        return texts

    def unusual(self, flags: int, depth: int) -> Any:
        """Symbols, compact vectors, and all that is only stepped over."""
        kind = flags & 255
        _require_shallow(depth)
        if kind == SYMBOL:
            self.references.append(self.strings(1)[0])
            return self.references[-1]
        if kind == ALTREP:
            return self.expand(self.item(depth), self.item(depth))._replace(
                attributes=self.attributes(depth)
            )
        if kind in _BY_NAME:
            self.integer()
            self.strings(self.integer())
        if kind in (ENVIRONMENT, POINTER, WEAK, *_BY_NAME):
            self.references.append(None)
            self.skip(4 if kind == ENVIRONMENT else 0)
            for _ in range({ENVIRONMENT: 4, POINTER: 2}.get(kind, 0)):
                self.item(depth)
        elif kind in (SPECIAL, BUILTIN):
            self.skip(self.integer())
        elif kind == BYTECODE:
            self.integer()
            self.bytecode(depth)
        elif kind not in _SINGLETONS:
            raise InputError(_DAMAGED)
        if flags & _HAS_ATTRIBUTES and kind != ENVIRONMENT:
            self.item(depth)
        return None

    def bytecode(self, depth: int) -> None:
        _require_shallow(depth)
        self.item(depth)
        for _ in range(self.integer()):
            kind = self.integer()
            if kind == BYTECODE:
                self.bytecode(depth + 1)
            else:
                self.language(kind, depth + 1)

    def language(self, kind: int, depth: int) -> None:
        _require_shallow(depth)
        while kind in (CALL, PAIRS, _DEFINITION, *_WITH_ATTRIBUTES):
            if kind == _DEFINITION:
                _, kind = self.integer(), self.integer()
            for _ in range(1 + (kind in _WITH_ATTRIBUTES)):
                self.item(depth)
            self.language(self.integer(), depth + 1)
            kind = self.integer()
        if kind == _REPEATED:
            self.integer()
        else:
            self.item(depth)

    def expand(self, info: RObject, state: RObject) -> RObject:
        """An ALTREP vector as an ordinary one. A package's own kind cannot be read without it."""
        name = info.data[0][1]
        if name in ("compact_intseq", "compact_realseq"):
            count, first, step = state.data.tolist()
            self.expanded += int(count)
            limits.at_most(self.expanded, limits.TABLE_CELLS, "numbers in sequences")
            kind = INTEGER if name == "compact_intseq" else REAL
            return RObject(kind, int(first) + int(step) * np.arange(int(count)), {})
        if not name.startswith(("wrap_", "deferred_string")):
            return RObject(S4, None, {})
        inner = state.data[0][1] if state.type == PAIRS else state.data[0]
        if name.startswith("wrap_"):
            return inner
        texts = [None if n != n or n == NA_INTEGER else f"{n:.15g}" for n in inner.data.tolist()]
        return RObject(STRINGS, texts, {})


def _codec(declared: str) -> str:
    """The encoding in which the session that saved the file kept its unmarked texts."""
    try:
        return "utf-8" if b"a".decode(declared) != "a" else declared
    except (LookupError, ValueError):
        return "utf-8"


def _decoded(raw: bytes, flags: int, native: str) -> str:
    marked = "cp1252" if flags & _LATIN1 else "utf-8"
    is_native = not flags & (_LATIN1 | _UTF8) and native.upper() not in ("ANSI_X3.4-1968", "ASCII")
    try:
        return raw.decode(native if is_native else marked)
    except UnicodeError:
        return raw.decode("cp1252", "replace")
