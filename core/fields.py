"""A model's fields as immutable data, in the shape of its file."""

import math
import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from . import limits
from .arrays import Cells, Numbers
from .errors import InputError, quoted, unknown

Spec = Mapping[str, Any]
Fields = dict[str, Any]
_PLAIN = {int, float, str}


def freeze(value: Any, depth: int = 0) -> Any:
    """Tuples for lists, and read-only mappings without their None values.

    Rows that are already frozen are shared, so that an undo history stays small. Infinity and
    NaN become text, which JSON can hold.
    """
    if isinstance(value, Numbers | Cells):
        return value
    limits.at_most(depth, limits.NESTING, "levels of nesting")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return MappingProxyType(
            {str(key): freeze(item, depth + 1) for key, item in value.items() if item is not None}
        )
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))
        if kinds <= {int, float} and _finite(value):
            return Numbers(value)
        if kinds <= _PLAIN and _finite([item for item in value if type(item) is not str]):
            return tuple(value)
        items = tuple(freeze("" if item is None else item, depth + 1) for item in value)
        return Cells(items) if all(map(_is_row, items)) else items
    if isinstance(value, bool) or type(value) is str:
        return value
    if isinstance(value, int | float) and _finite([value]):
        return value
    return "1e999" if isinstance(value, int) else str(value)


def _is_row(item: Any) -> bool:
    return isinstance(item, Numbers) or (
        type(item) is tuple and set(map(type, item)) <= {*_PLAIN, bool}
    )


def _finite(numbers: Sequence[float]) -> bool:
    try:
        return math.isfinite(math.fsum(numbers))
    except (OverflowError, ValueError):
        return len(numbers) > 1 and all(_finite([number]) for number in numbers)


def thaw(value: Any) -> Any:
    """Ordinary lists and dictionaries, for writing to a file."""
    if isinstance(value, Mapping):
        return {key: thaw(item) for key, item in value.items()}
    if isinstance(value, Cells):
        return list(map(list, value))
    if isinstance(value, tuple):
        return list(value) if isinstance(value, Numbers) else [thaw(item) for item in value]
    return value


def replaced(items: Any, path: Sequence[Any], value: Any) -> Any:
    """A copy of nested tuples and mappings with the item at `path` replaced."""
    if not path:
        return value
    key, *rest = path
    if isinstance(items, Mapping):
        return {**items, key: replaced(items.get(key, {}), rest, value)}
    return (*items[:key], replaced(items[key], rest, value), *items[key + 1 :])


def inserted(items: Sequence[Any], position: int, value: Any) -> tuple[Any, ...]:
    return (*items[:position], value, *items[position:])


def without(items: Sequence[Any], position: int) -> tuple[Any, ...]:
    return (*items[:position], *items[position + 1 :])


def as_entry(text: Any) -> Any:
    """Typed text as a number where it is one, else as a formula."""
    if not isinstance(text, str):
        return text
    text = text.strip()
    try:
        number = float(text) if "_" not in text else math.nan
    except ValueError:
        return text
    if not math.isfinite(number):
        return text
    return int_if_whole(number)


def int_if_whole(number: float) -> float:
    """So that 3.0 is written as 3. Very large numbers stay floats."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else number


def split_commas(text: str) -> list[str]:
    """The items of a list, split at the commas outside brackets and backticks."""
    items, depth, inside = [""], 0, False
    for character in text:
        inside ^= character == "`"
        depth += 0 if inside else (character in "([") - (character in ")]")
        if character == "," and depth == 0 and not inside:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items]


def assignment(text: str, example: str) -> tuple[str, str]:
    """The two sides of NAME=VALUE."""
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise InputError(f"{quoted(text)} needs a name, = and a value, such as {example}.")
    return name.strip(), value.strip()


def check_keys(table: Spec, known: Sequence[str], what: str = "key") -> None:
    for key in table:
        if key not in known:
            raise unknown(what, key, known)


def required(table: Spec, key: str, example: str) -> Any:
    if key not in table:
        raise InputError(f"'{key}' is missing. Add a line such as {key} = {example}.")
    return table[key]


def text_field(table: Spec, key: str, default: str = "") -> str:
    value = table.get(key, default)
    if isinstance(value, tuple | Mapping):
        raise InputError(f"'{key}' must be text in quotes.")
    return str(value)


def choice_field(table: Spec, key: str, choices: Sequence[str]) -> str:
    """One of `choices`; the first by default."""
    value = text_field(table, key, choices[0])
    if value not in choices:
        raise unknown(key, value, choices)
    return value


def text_list(table: Spec, key: str) -> tuple[str, ...]:
    """A list of texts; a single text counts as a list of one."""
    value = table.get(key, ())
    items = value if isinstance(value, tuple) else (value,)
    if any(isinstance(item, tuple | Mapping) for item in items):
        raise InputError(f"'{key}' must be a list of texts in quotes.")
    return tuple(str(item) for item in items)


def table_field(table: Spec, key: str) -> Spec:
    value = table.get(key, {})
    if not isinstance(value, Mapping):
        raise InputError(f"'{key}' must be a table: a line [{key}], then lines of name = value.")
    return value


def distinct_names(table: Spec, key: str) -> tuple[str, ...]:
    names = text_list(table, key)
    seen: set[str] = set()
    for position, name in enumerate(names, 1):
        if not name.strip():
            raise InputError(f"name {position} of '{key}' is blank. Give it a name.")
        if name in seen:
            raise InputError(f"{quoted(name)} appears twice in '{key}'. Give each its own name.")
        seen.add(name)
    return names


def typed_entry(value: Any) -> Any:
    """A number, a formula, or a list of them typed as 1,2 or 1 2 or c(1, 2)."""
    if not isinstance(value, str):
        return freeze(value) if value is not None else None
    listed = re.fullmatch(r"\s*(?:c\((.*)\)|\[(.*)\])\s*", value)
    value = (listed[1] or listed[2] or "") if listed else value
    spaced = re.fullmatch(r"[0-9.\s]+", value) and value.split()
    items = [as_entry(item) for item in spaced or split_commas(value)]
    return items[0] if len(items) == 1 else tuple(items)


def position(index: str, labels: Sequence[str], what: str = "stage") -> int:
    """Where a number counted from 1, or a label, stands among `labels`."""
    if re.fullmatch(r"[0-9]{1,9}", index) and 1 <= int(index) <= len(labels):
        return int(index) - 1
    if index in labels:
        return labels.index(index)
    if re.fullmatch(r"-?[0-9]+", index):
        raise InputError(f"there is no {what} {index}. Count from 1 to {len(labels)}.")
    raise unknown(what, index, labels)
