"""The steps of a recipe as text, and filters such as `Copper=low,high` or `Day>=2`."""

import operator
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, quoted, unknown
from ..fields import Spec, as_entry, text_list
from ..report.words import exact

MISSING = frozenset(
    {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "?", "#div/0!", "#value!", "#num!", "n.a."}
)
_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}


def level_text(value: Any) -> str:
    """A cell as a level: no spaces around it, and 100.0 the same as 100."""
    if isinstance(value, bool):
        return str(value).upper()
    return exact(value) if isinstance(value, float) else " ".join(str(value).split())


def plain(name: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def matching(name: str, known: Sequence[str]) -> str | None:
    """The name among `known`, or the only one that differs just in case, spacing or a unit."""
    if name in known:
        return name
    alike = [other for other in known if plain(other) == plain(name)]
    alike = alike or [other for other in known if plain(other.partition(" (")[0]) == plain(name)]
    return alike[0] if len(alike) == 1 else None


def column_named(name: str, columns: Sequence[str]) -> str:
    found = matching(name.strip().strip("`"), columns)
    if found is None:
        raise unknown("column", name, columns)
    return found


def recipe_texts(spec: Spec, key: str) -> tuple[str, ...]:
    """Steps written as a list of texts, or as a table, in the form that the flags take."""
    steps = spec.get(key, ())
    if not isinstance(steps, Mapping):
        return text_list(spec, key)
    texts = []
    for name, value in steps.items():
        if isinstance(value, Mapping):
            texts += [f"{name}:{old}={level_text(new)}" for old, new in value.items()]
        else:
            items = value if isinstance(value, tuple) else (value,)
            texts.append(f"{name}={','.join(map(level_text, items))}")
    return tuple(texts)


def made_columns(rates: Sequence[str]) -> list[str]:
    """The names that steps of the form NAME=FORMULA make."""
    return [text.partition("=")[0].strip(" `") for text in rates]


def name_list(spec: Spec, key: str) -> tuple[str, ...]:
    """Names written as a list, or as one text with commas."""
    names = text_list(spec, key)
    if not isinstance(spec.get(key), tuple):
        names = tuple(part for text in names for part in text.split(","))
    return tuple(name.strip() for name in names if name.strip())


def find_level(wanted: str, levels: Sequence[str]) -> str | None:
    """The level that is written so, or is the same number, or differs only in case."""
    wanted = level_text(wanted)
    for same in (str, lambda text: level_text(as_entry(text)), str.casefold):
        found = {level for level in levels if same(level) == same(wanted)}
        if len(found) == 1:
            return found.pop()
    return None


class Condition(NamedTuple):
    column: str
    sign: str
    wanted: str

    @classmethod
    def parse(cls, text: str) -> "Condition":
        match = re.fullmatch(r"\s*(`[^`]+`|.+?)\s*(==|!=|>=|<=|=|>|<|~)\s*(.*?)\s*", text, re.S)
        if not match or not match[3]:
            raise InputError(f"{quoted(text)} is not a filter. Write COLUMN=A,B or use != > < ~.")
        return cls(match[1].strip("`"), "=" if match[2] == "==" else match[2], match[3])

    def accepted(self, levels: Sequence[str]) -> set[str]:
        """The levels that pass. `~` passes those that contain the text."""
        levels = list(dict.fromkeys(levels))
        if self.sign == "~":
            return {level for level in levels if plain(self.wanted) in plain(level)}
        if self.sign in _COMPARISONS:
            bound = as_entry(self.wanted)
            values = {level: as_entry(level) for level in levels}
            alike = (
                level for level, v in values.items() if isinstance(v, str) == isinstance(bound, str)
            )
            return {level for level in alike if _COMPARISONS[self.sign](values[level], bound)}
        whole = find_level(self.wanted, levels)
        named = {whole} if whole is not None else set()
        for item in self.wanted.split(",") if whole is None else ():
            level = find_level(item, levels)
            if level is None:
                raise unknown(f"level of {self.column}", item.strip(), levels)
            named.add(level)
        return named if self.sign == "=" else set(levels) - named
