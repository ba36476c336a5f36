from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from popterm.core.report.blocks import Table
from popterm.core.report.charts import (
    Band,
    BarChart,
    Chart,
    Diagram,
    LineChart,
    MapChart,
    Places,
    Series,
)
from popterm.tui.render import axes, glyphs
from popterm.tui.render.blocks import block_lines
from popterm.tui.render.text import line_width, plain_text

NASTY = [np.nan, np.inf, -np.inf, 0, 0, 1, -1, 5e-324, 1e-300, 1.7e308, -1.7e308, 1 + 1e-15, 0.3]


def numbers(rng, *shape):
    pool = rng.choice(NASTY, rng.integers(1, 5))
    ordinary = rng.normal(size=shape) * 10.0 ** rng.integers(-5, 6)
    return np.where(rng.random(shape) < rng.choice([0.1, 1]), rng.choice(pool, shape), ordinary)


def line_chart(rng, n):
    x = np.arange(n) if rng.random() < 0.6 else numbers(rng, n)
    styles = rng.choice(["line", "line", "dotted", "faint", "points", "columns"], rng.integers(4))
    return LineChart(
        "t",
        tuple(Series("名 [b]", x, numbers(rng, n), style) for style in styles),
        "x",
        bands=tuple(Band("b", x, numbers(rng, n), numbers(rng, n)) for _ in range(rng.integers(3))),
        guides=(("g", numbers(rng, 1)[0]),) * int(rng.integers(2)),
        log=rng.random() < 0.4,
        stacked=rng.random() < 0.3,
        leads=rng.random() < 0.3,
        cursor=numbers(rng, 1)[0] if rng.random() < 0.5 else None,
    )


def labels(n):
    return tuple(f"名{k}" for k in range(n))


MAKERS = {
    LineChart: line_chart,
    BarChart: lambda rng, n: BarChart(
        "t",
        labels(n),
        numbers(rng, n),
        as_percent=rng.random() < 0.5,
        baseline=numbers(rng, n),
        intervals=numbers(rng, 2, n) if rng.random() < 0.5 else None,
    ),
    Diagram: lambda rng, n: Diagram("t", labels(n), numbers(rng, n, n), numbers(rng, n, n)),
    MapChart: lambda rng, n: MapChart(
        "t",
        numbers(rng, n),
        numbers(rng, 3),
        numbers(rng, 3, n),
        "x",
        "y",
        numbers(rng, 1)[0],
        tuple(numbers(rng, 2)),
        (0, 0) if n else None,
    ),
    Places: lambda rng, n: Places(
        "t",
        tuple(
            Series("s", numbers(rng, n * 40), numbers(rng, n * 40)) for _ in range(rng.integers(3))
        ),
        tuple(zip(labels(n), numbers(rng, n), numbers(rng, n), strict=True)),
        numbers(rng, n, 2, 2),
        tuple(10.0 ** rng.integers(-9, 9, 2)) if rng.random() < 0.5 else None,
    ),
    Table: lambda rng, n: Table.between("t", labels(n), numbers(rng, n, n), shaded=True),
}


def test_every_kind_of_chart_has_a_maker():
    assert set(Chart.__args__) <= set(MAKERS)


@pytest.mark.parametrize("kind", MAKERS, ids=lambda kind: kind.__name__)
@settings(max_examples=250)
@given(seed=st.integers(0, 10**6), width=st.integers(0, 90), height=st.integers(0, 25))
def test_charts_survive_anything(kind, seed, width, height):
    rng = np.random.default_rng(seed)
    glyphs.mode.ascii = seed % 4 == 0
    size = rng.choice([0, 1, 2, 5, 30, 700 if kind is LineChart else 9])
    lines = block_lines(MAKERS[kind](rng, size), width, height, colour=seed % 3 == 0)
    assert all(line_width(line) <= width for line in lines)
    assert kind is not LineChart or len(lines) <= height


def drawn(chart, width, height=10):
    return [plain_text(line) for line in block_lines(chart, width, height)]


def test_points_land_on_their_ticks():
    points = Series("p", np.array([0, 5, 10]), np.array([0, 40, 100]), "points")
    lines = drawn(LineChart("t", (points,)), 45, 14)
    row = next(line for line in lines if line.startswith(" 40┤"))
    assert row.index("●") == lines[-1].index("5")


def test_a_gap_breaks_the_line_and_a_spike_survives_thinning():
    y = np.zeros(20_000)
    y[5_000:10_000], y[15_001] = np.nan, 1
    lines = drawn(LineChart("t", (Series("s", np.arange(20_000), y),)), 44)
    assert lines[1].partition("┤")[2].strip()
    assert lines[-3][16:22].strip() == ""


def test_bars_are_proportional_on_both_sides_of_zero():
    down, up = drawn(BarChart("", ("a", "b"), np.array([-1.0, 3.0])), 46)
    assert (down.count("█"), up.count("█")) == (10, 30)
    assert down.index("│") == up.index("│")


def fan():
    time = np.arange(11.0)
    bands = (
        Band("wide", time, 0 * time + 10, 0 * time + 90),
        Band("narrow", time, 30 + time, 70 + time),
    )
    return LineChart("t", (Series("median", time, 45 + time),), "year", bands, from_zero=True)


def cells_of(lines):
    return [[(c, style) for text, style in line for c in text] for line in lines]


def test_a_line_cuts_no_hole_in_a_band():
    rows = cells_of(block_lines(fan(), 40, 14, colour=True)[1:-2])
    curve = [style for row in rows for c, style in row if "\u2800" <= c <= "\u28ff"]
    assert len(curve) >= 36 and all("band1" in style for style in curve)
    for column in range(5, 40):
        painted = "".join("#" if "band" in row[column][1] else " " for row in rows)
        assert " " not in painted.strip()


def test_without_colour_a_band_is_its_two_edges():
    rows = cells_of(block_lines(fan(), 40, 14)[1:-2])
    assert not any("band" in style or c in "░▒▓▀▄" for row in rows for c, style in row)
    assert sum(any(c != " " for c, _ in row[6:10]) for row in rows) == 5  # four edges, one curve


@pytest.mark.parametrize("values", [[0, 0.97], [0.02, 1], [1, 1], [0.3, 0.999]], ids=str)
def test_the_axis_of_a_probability_ends_by_1(values):
    scales = (axes.upward(np.array(values, dtype=float), rows, log=False) for rows in range(3, 40))
    assert max(scale.high for scale in scales) <= 1 + 1e-9


def test_the_legend_reads_off_the_cursor():
    lines = drawn(replace(fan(), cursor=4), 120)
    assert (
        " ".join(lines[1].split())
        == "◀▶ year 4 ── median 49 outer wide 10 to 90 inner narrow 34 to 74"
    )
    assert {line.find("┆") for line in lines} == {-1, lines[-1].index("4")}
