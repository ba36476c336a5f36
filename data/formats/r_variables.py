"""R objects as variables: arrays, the Matrix package's classes, data frames, series and lists."""

import re
from typing import Any

import numpy as np

from ...core import limits
from ...core.arrays import Array
from ...core.fields import int_if_whole
from . import r_values as r
from .r_objects import LIST, RObject
from .variables import Frame, Numeric, Unread, Variable

_TIME_UNITS = {"secs": "seconds", "mins": "minutes"}


def variable(value: Any) -> Variable:
    if not isinstance(value, RObject):
        return None
    classes, array = r.classes(value), r.numbers(value)
    if "data.frame" in classes:
        return _frame(value)
    if array is not None and "tsp" in value.attributes:
        return _series(value, array)
    if array is not None:
        return Numeric(array, tuple(r.dimnames(value, axis) for axis in range(array.ndim)))
    if "Dim" in value.attributes:
        return _from_the_matrix_package(value.attributes, str(classes[0]))
    items = r.members(value)
    is_a_fit = "call" in items or "terms" in items
    if "POSIXlt" in classes or is_a_fit or not (value.type == LIST or "matA" in items):
        return None
    own = {name: variable(item) for name, item in items.items() if name != "matrixClass"}
    if stages := r.stage_names(items.get("matrixClass")):
        named = {n: one for n, one in own.items() if isinstance(one, Numeric)}
        own |= {name: Numeric(one.array, (stages, stages)) for name, one in named.items()}
    return own


def _frame(value: RObject) -> Frame:
    columns, lost, levels = {}, [], {}
    for name, item in r.members(value).items():
        array = r.numbers(item)
        if cells := r.column(item):
            columns[_with_unit(name, item)] = cells
            levels[name] = list(filter(None, r.texts(item.attributes.get("levels"))))
        elif array is not None and array.ndim == 2:
            parts = r.dimnames(item, 1) or range(1, array.shape[1] + 1)
            columns |= {f"{name}.{k}": own for k, own in zip(parts, array.T.tolist(), strict=True)}
        else:
            lost.append(name)
    return Frame(columns, r.texts(value.attributes.get("row.names")), lost, levels)


def _with_unit(name: str, item: RObject) -> str:
    """A difference of times knows its unit, which a header can carry."""
    units = r.texts(item.attributes.get("units")) if "difftime" in r.classes(item) else []
    return f"{name} ({_TIME_UNITS.get(str(units[0]), units[0])})" if units else name


def _series(value: RObject, array: Array) -> Frame:
    start, _, frequency = value.attributes["tsp"].data.tolist()
    years = [int_if_whole(round(start + k / frequency, 9)) for k in range(len(array))]
    names = (r.dimnames(value, 1) if array.ndim == 2 else None) or ["count"]
    counts = array.reshape(len(array), -1).T.tolist()
    return Frame({"time": years, **dict(zip(map(str, names), counts, strict=True))})


def _from_the_matrix_package(slots: dict[str, Any], name: str) -> Variable:
    """A class's name tells its shape (general, triangular, symmetric or diagonal) and storage."""
    match = re.fullmatch(r"[dlni](g[eCRT]|t[rpCRT]|s[ypCRT]|di)Matrix", name)
    if not match:
        return Unread(f"the class {name} is not read. Save as.matrix() of it.")
    (shape, storage), (rows, columns) = match[1], slots["Dim"].data.tolist()
    limits.at_most(max(rows, columns), limits.STAGES, "stages")
    is_upper, unit = r.texts(slots.get("uplo")) != ["L"], r.texts(slots.get("diag")) == ["U"]
    values, array = r.numbers(slots.get("x")), np.zeros((rows, columns))
    if storage in "CRT":
        counts = np.diff(slots["p"].data if storage != "T" else [0]).clip(0, limits.STAGES)
        spread = np.repeat(np.arange(len(counts)), counts)
        i = spread if storage == "R" else slots["i"].data
        j = spread if storage == "C" else slots["j"].data
        np.add.at(array, (i, j), 1 if values is None else values)
    elif storage == "p":
        across, down = np.tril_indices(rows) if is_upper else np.triu_indices(rows)
        array[down, across] = values
    elif values is not None and len(values):
        array = np.diag(values) if shape == "d" else values.reshape((rows, columns), order="F")
    if shape in "ts":
        array = np.triu(array) if is_upper else np.tril(array)
    if shape == "s":
        array = array + array.T - np.diag(array.diagonal())
    if unit:
        np.fill_diagonal(array, 1)
    return Numeric(array, tuple(map(r.texts, slots["Dimnames"].data)))
