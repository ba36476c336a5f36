"""What actions and catastrophes share: a table of settings each, in a file or typed on one line."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from ..errors import InputError, located
from ..fields import Fields, Spec, as_entry, position, text_list, typed_entry
from ..options import as_text

Item = TypeVar("Item")
# The fields of a model that list them, each with the name of one of its items.
LISTS = {"actions": "action", "catastrophes": "catastrophe"}
_SPELLINGS = {"stage": "stages", "patches": "patch", "from": "patch"}
_WORDS = ("do", "name", "stages", "patch", "to", "extent")


def read_each(spec: Spec, key: str, example: str, read: Callable[[Spec], Item]) -> tuple[Item, ...]:
    tables = spec.get(key, ())
    if not (isinstance(tables, tuple) and all(isinstance(one, Mapping) for one in tables)):
        raise InputError(f"each {LISTS[key]} needs a line [[{key}]], then lines such as {example}.")
    found = []
    for number, table in enumerate(tables, 1):
        with located(f"{LISTS[key]} {number}"):
            found.append(read(table))
    return tuple(found)


def listed_names(table: Spec, key: str, known: Sequence[str], what: str) -> list[str]:
    """As they are written, repeats too. A name comes before a position, since stages may be called
    0, 1, 2. The word 'all' is as good as no name."""
    if key in table and not known:
        other = "patch" if what == "stage" else "stages"
        raise InputError(f"this model has no {what} to name. Leave '{key}' out, or give '{other}'.")
    names = [
        part.strip()
        for text in text_list(table, key)
        for part in ([text] if text in known else text.split(","))
    ]
    if key in table and not names:
        raise InputError(f"'{key}' is empty. Name a {what}, or leave the line out.")
    if names == ["all"] and "all" not in known:
        return []
    return [name if name in known else known[position(name, known, what)] for name in names]


def distinct_listed(table: Spec, key: str, known: Sequence[str], what: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(listed_names(table, key, known, what)))


def with_renamed(table: Spec, named: Mapping[str, Iterable[str]], old: str, new: str) -> Fields:
    """The table with its stages and patches by name, and one of them by a new name."""
    found = {
        key: [new if name == old else name for name in names]
        for key, names in named.items()
        if key in table and names
    }
    single = {key: one[0] for key, one in found.items() if key != "stages" and len(one) == 1}
    return {**table, **found, **single}


def typed_settings(text: str, first_word: str, example: str) -> Fields:
    """The table for `harvest share=0.3 stages=adult`. A value runs up to the next key, and what
    stands before the first key is the setting `first_word`."""
    opening, *pairs = re.split(r"(?:^|\s+)([A-Za-z_]+)\s*=(?!=)", text.strip())
    if not pairs:
        raise InputError(f"write {example}.")
    texts = {first_word: opening.strip()} if opening.strip() else {}
    for spelling, value in zip(pairs[::2], pairs[1::2], strict=True):
        key = _SPELLINGS.get(spelling, spelling)
        if key in texts:
            raise InputError(f"'{key}' is given twice. Keep one.")
        texts[key] = value.strip().strip("'\"")
    return typed_fields(texts)


def typed_fields(texts: Mapping[str, str]) -> Fields:
    """Names stay text, a mix is a list, and the rest are numbers or formulas."""
    return {
        key: text if key in _WORDS else typed_entry(text) if key == "mix" else as_entry(text)
        for key, text in texts.items()
    }


def settings_text(table: Spec, keys: Iterable[str]) -> str:
    return " ".join(f"{key}={as_text(table[key])}" for key in keys if key in table)
