"""The results of an analysis in many draws or variants of a model's rates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..arrays import Array
from ..monitor import Monitor
from ..report.blocks import View
from ..report.notes import Note
from ..report.report import Report


@dataclass(frozen=True, eq=False)
class Drawn:
    """The first axis of each array runs over the draws. `tables` go by their names in the report.
    `charts` go by their titles, and hold the bars or the main curve."""

    values: Mapping[str, Array]
    tables: Mapping[str, Array] = field(default_factory=dict)
    charts: Mapping[str, Array] = field(default_factory=dict)


class EachDraw(NamedTuple):
    """`each` calls a function on the number, model and options of every draw in turn, and keeps the
    reports that it returns."""

    total: int
    each: Callable[[Callable[[int, Any, Any, Monitor], Report]], None]


class Pooled(NamedTuple):
    """A simulation's report on all its draws together. `noise` is the variance that simulation adds
    to a value in one draw, and `charts` are those that the draws should give a band."""

    report: Report
    noise: Mapping[str, float]
    charts: tuple[str, ...]


class Swept(NamedTuple):
    """A value for each variant, and which of them `failed`. `diagram` takes the one name that was
    varied and its values, and gives a reading and a view."""

    values: Mapping[str, Array]
    failed: Array
    notes: list[Note]
    diagram: Callable[[str, Array], tuple[str, View]] | None
