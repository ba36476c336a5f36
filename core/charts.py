"""Charts as plain descriptions. The terminal and the figure export both draw from these."""

from dataclasses import dataclass
from typing import Literal

from .arrays import Array


@dataclass(frozen=True, eq=False)
class Series:
    """One line or set of points. `faint` and `dotted` lines are context, not the answer."""

    name: str
    x: Array
    y: Array
    style: Literal["line", "dotted", "faint", "points", "columns"] = "line"


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves. Later bands lie over earlier ones."""

    name: str
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class LineChart:
    """Curves over one axis. `guides` are named horizontal lines; `log` is the default scale."""

    title: str
    series: tuple[Series, ...]
    x_label: str = ""
    bands: tuple[Band, ...] = ()
    guides: tuple[tuple[str, float], ...] = ()
    log: bool = False
    from_zero: bool = False
    stacked: bool = False


@dataclass(frozen=True, eq=False)
class BarChart:
    """Horizontal bars from a zero line.

    `groups` names the group of each bar, `span` fixes the scale so that charts can share it,
    `beside` is text to set after each bar, and `baseline` holds earlier values to compare with.
    """

    title: str
    labels: tuple[str, ...]
    values: Array
    groups: tuple[str, ...] = ()
    span: tuple[float, float] | None = None
    beside: tuple[str, ...] = ()
    as_percent: bool = False
    baseline: Array | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """A life cycle: an arrow for each rate that is not zero."""

    title: str
    stages: tuple[str, ...]
    survival: Array
    reproduction: Array


@dataclass(frozen=True, eq=False)
class MapChart:
    """z[j, i] at x[i] and y[j], with a contour at `level`. `cursor` holds an i and a j."""

    title: str
    x: Array
    y: Array
    z: Array
    x_label: str
    y_label: str
    level: float | None
    now: tuple[float, float]
    cursor: tuple[int, int] | None = None


Chart = LineChart | BarChart | Diagram | MapChart
