"""An analysis's options, declared once as a dataclass and read from text or values."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from .errors import InputError, quoted, unknown
from .fields import as_entry, freeze
from .report.words import brief, exact

Kind = Literal["integer", "number", "flag", "choice", "text", "texts"]
_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")
SPELLINGS = {"maximize": "maximise", "minimize": "minimise"}


class Guess(float):
    """A default that is no more than a guess, so that a report can tell when it was used."""


class Computed(float):
    """A number that a formula gave. It keeps that `entry`, since a change to the model moves it."""

    entry: str


@dataclass(frozen=True)
class Option:
    """One option. `texts` may be given several times; `needs` is the need that a model
    must have for it to apply. `otherwise` says what happens without it, where that is no value.
    `group` is its heading in a long form."""

    kind: Kind
    default: Any
    help: str
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    metavar: str = ""
    infinite: bool = False
    needs: str = ""
    otherwise: str = ""
    group: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "number")

    @property
    def described(self) -> str:
        """The help, with the default."""
        if self.kind == "texts":
            return f"{self.help} (repeatable)"
        if self.otherwise:
            return f"{self.help} (default: {self.otherwise})"
        unset = self.default is None or self.default is False
        return self.help if unset else f"{self.help} (default {as_text(self.default)})"

    def read(self, name: str, value: Any, evaluate: Callable[[Any, str], float]) -> Any:
        """The checked value. A number may be a formula, for `evaluate`."""
        value = freeze(value) if value is not None else None
        if value is None or value == "":
            return self.default
        if self.is_numeric:
            return self._read_number(name, as_entry(value), evaluate)
        if self.kind == "texts":
            return tuple(map(as_text, value if isinstance(value, tuple) else (value,)))
        text = as_text(value)
        if self.kind == "flag":
            if text.lower() not in (*_YES, *_NO):
                raise InputError(f"{name} must be yes or no, not {quoted(text)}.")
            return text.lower() in _YES
        if self.kind == "choice" and text not in self.choices:
            raise unknown(name, text, self.choices)
        return text

    def _read_number(self, name: str, entry: Any, evaluate: Callable[[Any, str], float]) -> float:
        if self.infinite and str(entry).lower() in ("inf", "infinity", "none"):
            return math.inf
        whole = isinstance(entry, int) and not isinstance(entry, bool)
        number = entry if whole else evaluate(entry, name)
        if not math.isfinite(number):
            raise InputError(f"{name} must be a finite number, not {quoted(entry)}.")
        if number > self.high:
            raise InputError(f"{name} is {brief(number, 6)}, but can be at most {self.high:,.15g}.")
        if number < self.low:
            raise InputError(f"{name} is {brief(number, 6)}, but must be {self.low:,.15g} or more.")
        if self.kind == "integer" and abs(number - round(number)) > 1e-9:
            raise InputError(f"{name} must be a whole number, not {brief(number, 6)}.")
        if self.kind == "integer" or not isinstance(entry, str):
            return round(number) if self.kind == "integer" else float(number)
        computed = Computed(number)
        computed.entry = entry
        return computed


def option(kind: Kind, default: Any, help: str, **details: Any) -> Any:
    """A field of an Options dataclass."""
    return field(default=default, metadata={"option": Option(kind, default, help, **details)})


def seed_option(group: str = "") -> Any:
    return option(
        "integer",
        None,
        "the random seed, which makes a result repeatable",
        otherwise="a new one",
        low=0,
        high=2**63 - 1,
        group=group,
    )


def sample_size_option() -> Any:
    text = "uncertainty: how many individuals are behind each stage's rates"
    return option("text", None, text, metavar="N|N,N,...")


RECALIBRATE = Option("flag", False, "make the changed model its own baseline")


def recalibrate_option() -> Any:
    return field(default=False, metadata={"option": RECALIBRATE})


def option_name(spelling: str) -> str:
    """The declared name of an option that is written with hyphens, or in its other spelling."""
    return SPELLINGS.get(spelling, spelling).replace("-", "_")


def threads_option(group: str = "") -> Any:
    return option(
        "integer", None, "how many cores to use", otherwise="all", low=1, high=1024, group=group
    )


def declared(options: type) -> dict[str, Option]:
    return {item.name: item.metadata["option"] for item in fields(options)}


def read_options(
    options: type, given: Mapping[str, Any], evaluate: Callable[[Any, str], float]
) -> Any:
    """An Options instance from values or their texts. Names may have - in place of _."""
    known = declared(options)
    values = {}
    for spelling, value in given.items():
        name = option_name(spelling)
        if name not in known:
            raise unknown("option", spelling, known)
        values[name] = known[name].read(name.replace("_", "-"), value, evaluate)
    return options(**values)


def as_text(value: Any) -> str:
    """A value as it would be typed."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return exact(value)
    if isinstance(value, Sequence) and not isinstance(value, str):
        if any(isinstance(row, tuple | list) for row in value):
            return "[" + "; ".join(as_text(row).replace(",", ", ") for row in value) + "]"
        return ",".join(map(as_text, value))
    return "" if value is None else str(value)
