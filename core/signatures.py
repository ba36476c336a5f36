"""Declared options as a function's signature and docstring, so that no list is kept twice."""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, Signature
from typing import Any, TypeVar

from .options import SPELLINGS, Option

Function = TypeVar("Function", bound=Callable[..., Any])
_TYPES = {
    "integer": "int",
    "number": "float",
    "flag": "bool",
    "text": "str | float | Iterable[object]",
    "texts": "str | Iterable[object]",
}


class Annotation(str):
    """A type's text, which `help` shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


def keyword(name: str, annotation: str, default: object = None) -> Parameter:
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotation(annotation)
    )


def keywords(options: Mapping[str, Option]) -> list[Parameter]:
    """Any of them may be None, which leaves it to the model's file or to its default."""
    spelt = {other: options[name] for other, name in SPELLINGS.items() if name in options}
    return [
        keyword(name, f"{_type_of(name, one)} | None", one.default)
        for name, one in {**options, **spelt}.items()
    ]


def _type_of(name: str, option: Option) -> str:
    if name == "seed":
        return "int | Generator"
    return _TYPES.get(option.kind) or f"Literal{list(option.choices)}"


def documented(
    function: Function,
    parameters: Sequence[Parameter],
    returns: str,
    paragraphs: Sequence[str],
    options: Mapping[str, Option],
) -> Function:
    """The function, with that signature and with a docstring that lists the options."""
    import textwrap

    listing = (
        textwrap.fill(
            f"{name}: {option.described}", 88, initial_indent="    ", subsequent_indent="        "
        )
        for name, option in options.items()
    )
    text = "\n\n".join(textwrap.fill(paragraph, 88) for paragraph in paragraphs)
    function.__doc__ = "\n".join((text, "", "Options:", *listing))
    function.__dict__["__signature__"] = Signature(
        parameters, return_annotation=Annotation(returns)
    )
    return function
