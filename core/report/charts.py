"""Charts as plain descriptions. The terminal and the figure export both draw from these."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class Series:
    """One line or set of points. `faint` and `dotted` lines are context, not the answer.
    `dots` are many fine points.

    `baseline_of` names the series that this one is an earlier state of.
    """

    name: str
    x: Array
    y: Array
    style: Literal["line", "dotted", "faint", "points", "dots", "columns"] = "line"
    baseline_of: str | None = None


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves. Later bands lie over earlier ones."""

    name: str
    x: Array
    low: Array
    high: Array


class Mark(NamedTuple):
    """Events along the foot of a chart, each drawn as `sign`."""

    name: str
    sign: str
    x: Array


@dataclass(frozen=True, eq=False)
class LineChart:
    """Curves over one axis. `guides` are named horizontal lines, and `uprights` named vertical
    ones. `log` is the default scale.

    `keys` holds a glyph for each layer of a stacked chart, in place of its number and its shade.
    With `leads`, the first series is the answer, and on screen the rest wait to be picked. `cursor`
    is the x at which values are read off, and `picked` says which of several curves are in view.
    With `equal_axes`, a picture keeps a circle round. With `peaks`, a cursor begins at the first
    curve's highest point, not at its end.
    """

    title: str
    series: tuple[Series, ...]
    x_label: str = ""
    bands: tuple[Band, ...] = ()
    guides: tuple[tuple[str, float], ...] = ()
    log: bool = False
    from_zero: bool = False
    stacked: bool = False
    keys: str = ""
    leads: bool = False
    uprights: tuple[tuple[str, float], ...] = ()
    equal_axes: bool = False
    cursor: float | None = None
    picked: str = ""
    marks: tuple[Mark, ...] = ()
    peaks: bool = False


@dataclass(frozen=True, eq=False)
class BarChart:
    """Horizontal bars from a zero line.

    `groups` names the group of each bar, `span` fixes the scale so that charts can share it,
    `beside` is text to set after each bar, and `baseline` holds earlier values to compare with.
    `intervals` holds the low and the high end of each bar's 95% interval.
    """

    title: str
    labels: tuple[str, ...]
    values: Array
    groups: tuple[str, ...] = ()
    span: tuple[float, float] | None = None
    beside: tuple[str, ...] = ()
    as_percent: bool = False
    baseline: Array | None = None
    intervals: Array | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """A life cycle: an arrow for each rate that is not zero."""

    title: str
    stages: tuple[str, ...]
    survival: Array
    reproduction: Array


@dataclass(frozen=True, eq=False)
class MapChart:
    """z[j, i] at x[i] and y[j], with a contour at `level`. `cursor` holds an i and a j.
    `now` marks the model as it stands, where the axes are its numbers."""

    title: str
    x: Array
    y: Array
    z: Array
    x_label: str
    y_label: str
    level: float | None
    now: tuple[float, float] | None
    cursor: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class Places:
    """Points on a plane, drawn true to scale, a glyph per layer.

    `names` label single places, and each of `links` holds the two x and two y of a line. `size` is
    the width and height of an arena that starts at the origin.
    """

    title: str
    layers: tuple[Series, ...]
    names: tuple[tuple[str, float, float], ...] = ()
    links: Array | tuple[()] = ()
    size: tuple[float, float] | None = None
    glyphs: str = ""


@dataclass(frozen=True, eq=False)
class Timelapse:
    """An arena through time, up to `end`. Times are counted from `start`.

    Each of `rows` is an individual, its layer, x, y, and when it entered and left that layer (NaN
    if it has not). They are in order of entry.
    """

    names: tuple[str, ...]
    glyphs: str
    size: tuple[float, float]
    start: float
    end: float
    rows: Array

    def at(self, time: float) -> Places:
        entered = self.rows[: bisect_right(self.rows[:, 4], time)]
        _, layer, x, y = entered[~(entered[:, 5] <= time), :4].T
        layers = (
            Series(name, x[layer == k], y[layer == k], "points")
            for k, name in enumerate(self.names)
        )
        return Places(
            f"Time {self.start + time:.4g}", tuple(layers), size=self.size, glyphs=self.glyphs
        )


Chart = LineChart | BarChart | Diagram | MapChart | Places
