"""Messages name an option by its flag. For a Python caller, they name the keyword instead."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from .errors import InputError, listed
from .options import Option

# A flag, unless it is part of a user's own text in quotes, and the word that may be its value.
_FLAG = re.compile(r"(?<![\w'-])--(no-)?([a-z]+(?:-[a-z]+)*)(?: ('[^']*'|[^\s'-]\S*))?")
_REPEATED = re.compile(r'\b(\w+)=("[^"]*")((?: \1="[^"]*")+)')
_COMMAND = re.compile(r"\bpopterm (trend|screen)\b")
# Words that end a clause after a flag, and are no value of it.
_NO_VALUES = ("it", "instead", "gives", "adds", "applied", "here")


@contextmanager
def naming_keywords(
    options: Callable[[], Mapping[str, Option]], *, rest_belong_to: str
) -> Iterator[None]:
    """Reword any InputError raised inside. `options` gives those that the caller could have passed
    here; where a message names another, it says which function takes that."""
    try:
        yield
    except InputError as error:
        error.args = (with_keywords(str(error), options(), rest_belong_to),)
        raise


def with_keywords(message: str, options: Mapping[str, Option], rest_belong_to: str) -> str:
    others: list[str] = []

    def keyword(flag: re.Match[str]) -> str:
        name, rest = flag[2].replace("-", "_"), f" {flag[3]}" if flag[3] else ""
        option = options.get(name)
        others.extend([f"{name}="] * (option is None))
        if flag[1] or (option and option.kind == "flag"):
            return f"{name}={not flag[1]}{rest}"
        if flag.string.startswith(":", flag.end(2)):  # it only says where the fault is
            return name
        return f"{name}={_value(flag[3] or '', option.choices if option else ()) or rest}"

    text = _REPEATED.sub(_as_a_list, _FLAG.sub(keyword, message))
    for name in (name for name in options if "_" in name):
        text = re.sub(rf"(?<![\w'-]){name.replace('_', '-')}(?![\w'/-]|\.\w)", name, text)
    text = _COMMAND.sub(r"popterm.\1(model)", text)
    if not (others := list(dict.fromkeys(others))):
        return text
    verb = "belongs" if len(others) == 1 else "belong"
    return f"{text} Here {listed(others)} {verb} to {rest_belong_to}."


def _value(word: str, choices: tuple[str, ...]) -> str:
    """The word after a flag as Python would write it, or nothing where it is not a value."""
    if word.startswith("'"):
        return word
    value = word if word in choices else word.rstrip(".,;:")
    ending = word[len(value) :]
    if re.fullmatch(r"\d+(\.\d+)?", value):
        return word
    is_prose = value.isalpha() and value.islower() and (not ending or value in _NO_VALUES)
    return "" if not value or (is_prose and value not in choices) else f'"{value}"{ending}'


def _as_a_list(run: re.Match[str]) -> str:
    values = re.findall(r'"[^"]*"', run[0])
    return f"{run[1]}=[{', '.join(values)}]"
