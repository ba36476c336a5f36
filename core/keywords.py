"""What a Python caller gives, as the text that the flag of the same name takes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .errors import InputError, listed, located, unknown
from .options import as_text, option_name

_RANGES = ("solve", "maximise", "minimise")
_BY_LABEL = (*_RANGES, "target", "weights", "markov", "sample_size", "initial", "set")
_NAME_A_MEMBER = ("reference", "treatment", "pick")
_SEEDS = 2**32


def plain(value: Any, *, by_label: bool = False) -> Any:
    """Dictionaries, lists and Python's own numbers. `by_label` is for a value that may be a
    mapping: a pandas Series then is one, and a data frame one of columns, so that their order
    cannot mislead. Only an index that merely counts from 0 holds no labels."""
    if hasattr(value, "items") and hasattr(value, "index") and hasattr(value, "to_numpy"):
        counts = value.index.name is None and list(value.index) == list(range(len(value)))
        if by_label and not counts:
            if value.index.has_duplicates:
                raise InputError("its index has a label twice. Give each once.")
            return {_label(key): plain(item, by_label=True) for key, item in value.items()}
        value = value.to_numpy()
    if isinstance(value, Mapping):
        return {_label(key): plain(item, by_label=key == "mix") for key, item in value.items()}
    if isinstance(value, np.generic) or hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(map(plain, value))
    return value


def _label(key: Any) -> str:
    """As a cell of a table would read."""
    return str(key).upper() if isinstance(key, bool | np.bool_) else as_text(plain(key))


def keyword_value(name: str, value: Any) -> Any:
    """The plain value of an analysis's keyword, or of `load`'s."""
    if name in _NAME_A_MEMBER and isinstance(value, bool | np.bool_):
        return _label(value)
    return plain(value, by_label=name in _BY_LABEL)


def in_order(
    by_name: Mapping[str, Any], names: Sequence[str], what: str, *, whole: bool = True
) -> list[Any]:
    """The items in the order of `names`. Unless they must be `whole`, one left out is 0."""
    spelt = {name.casefold(): name for name in names}
    by_name = {n if n in names else spelt.get(n.casefold(), n): one for n, one in by_name.items()}
    for name in by_name.keys() - set(names):
        raise unknown(what, name, names)
    if whole and (missing := [name for name in names if name not in by_name]):
        raise InputError(f"no value is given for {listed(missing, 4)}. Give every {what} a value.")
    return [by_name.get(name, 0) for name in names]


def settings_as_text(settings: Any) -> str:
    """An action or a catastrophe as it is typed. A `mix` by stage gives the `stages` too."""
    if not isinstance(table := plain(settings), dict):
        return as_text(table)
    if isinstance(mix := table.get("mix"), dict):
        if set(table.get("stages", mix)) != set(mix):
            raise InputError("'mix' and 'stages' name different stages. Leave 'stages' out.")
        table |= {"stages": list(mix), "mix": list(mix.values())}
    return " ".join(f"{key}={as_text(item)}" for key, item in table.items() if item is not None)


def analysis_keywords(
    options: Mapping[str, Any], stages: Sequence[str], members: Sequence[str]
) -> dict[str, Any]:
    """`stages` and `members` are the model's, for options that give each of them a value."""
    typed = {}
    for spelling, value in options.items():
        with located(spelling):
            typed[spelling] = _typed(option_name(spelling), value, stages, members)
    return typed


def _typed(name: str, value: Any, stages: Sequence[str], members: Sequence[str]) -> Any:
    if name == "seed" and isinstance(value, np.random.Generator):
        return int(value.integers(_SEEDS))
    if not isinstance(value := keyword_value(name, value), dict):
        return value
    if name == "vary":
        return [f"{key}={as_text(values)}" for key, values in value.items()]
    if name in (*_RANGES, "target"):
        return _one_assignment(name, value)
    if name == "sample_size":
        return in_order(value, stages, "stage")
    if name == "weights":
        return in_order(value, members, "matrix")
    if name == "markov" and all(isinstance(column, dict) for column in value.values()):
        columns = (in_order(one, members, "matrix") for one in in_order(value, members, "matrix"))
        return list(map(list, zip(*columns, strict=True)))
    raise InputError("it cannot be a mapping. Give a value, or a list.")


def _one_assignment(name: str, given: dict[str, Any]) -> str:
    example = '{"lambda": 1}' if name == "target" else '{"survival": (0, 1)}'
    if len(given) != 1:
        raise InputError(f"give one name, as in {example}. It has {len(given)}.")
    ((key, value),) = given.items()
    if name == "target" or isinstance(value, str):
        return f"{key}={as_text(value)}"
    if not isinstance(value, list) or len(value) != 2:
        raise InputError(f"give the two ends of a range, as in {example}.")
    return f"{key}={':'.join(map(as_text, value))}"
