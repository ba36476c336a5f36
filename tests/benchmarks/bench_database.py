"""A generated database with the size and the S4 layout of COMPADRE 5.0.1."""

import gzip
import struct
from pathlib import Path

import numpy as np
from measuring import Figure, best_times, peak_megabytes, process
from terminal import POPTERM

COUNT, COLUMNS = 9121, 47
SYMBOLS = {}


def numbers(*values):
    return struct.pack(f">{len(values)}i", *values)


def characters(text):
    return numbers(0x40009, len(text)) + text.encode()


def symbol(name):
    if name in SYMBOLS:
        return numbers(SYMBOLS[name] << 8 | 255)
    SYMBOLS[name] = len(SYMBOLS) + 1
    return numbers(1) + characters(name)


def pairs(items):
    return b"".join(numbers(0x402) + symbol(k) + make() for k, make in items.items()) + numbers(254)


def vector(kind, items, **attributes):
    """Each part is a function, since symbols must be numbered in the order of writing."""
    head = numbers(kind | 0x200 * bool(attributes), len(items))
    return lambda: (
        head + b"".join(make() for make in items) + (pairs(attributes) if attributes else b"")
    )


def texts(values):
    return lambda: numbers(16, len(values)) + b"".join(map(characters, values))


def matrix(cells, prefix):
    names = vector(19, [lambda: numbers(254), texts([f"{prefix}{k}" for k in range(len(cells))])])
    attributes = {"dim": lambda: numbers(13, 2, *cells.shape), "dimnames": names}
    return lambda: numbers(0x20E, cells.size) + cells.T.astype(">f8").tobytes() + pairs(attributes)


def frame(columns):
    return vector(
        19, list(columns.values()), names=texts(list(columns)), **{"class": texts(["data.frame"])}
    )


def instance(name, **slots):
    return lambda: numbers(0x319) + pairs({**slots, "class": texts([name])})


def entry(rng, study):
    size = 55 if study % 120 == 0 else 2 + study % 9
    survival = (
        np.tril(np.triu(rng.random((size, size)), -2), 1) * (rng.random((size, size)) < 0.8) / 4
    )
    fertility = np.eye(size)[:, :1] * rng.lognormal(size=size)
    parts = {"A": survival + fertility, "U": survival, "F": fertility, "C": 0 * survival}
    stages = texts([f"class {k} of study {study}" for k in range(size)])
    classes = frame({"MatrixClassOrganized": texts(["active"] * size), "MatrixClassAuthor": stages})
    slots = {f"mat{name}": matrix(cells.round(4), name) for name, cells in parts.items()}
    return instance("CompadreMat", **slots, matrixClass=classes)


def figures():
    rng = np.random.default_rng(1)
    columns = {
        f"c{j}": texts([f"value {k // (2 + j)}" for k in range(COUNT)]) for j in range(COLUMNS)
    }
    columns["mat"] = vector(19, [entry(rng, k // 12) for k in range(COUNT)])
    body = pairs({"db": instance("CompadreDB", data=frame(columns))})
    Path("db.RData").write_bytes(gzip.compress(b"RDX2\nX\n" + numbers(2, 0, 0) + body, 6))
    words = POPTERM, "screen", "db.RData"
    yield Figure("screen of 9,121 matrices", best_times(process(*words))[0], "s", most=4)
    yield Figure("screen of 9,121 matrices", peak_megabytes(*words), "MB", most=500)
