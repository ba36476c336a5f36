"""The charts of a viability analysis."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...fields import inserted
from ...matrix.intervals import chance_of_more, interval
from ...options import as_text
from ...report.blocks import Table, View
from ...report.charts import Band, LineChart, Series
from ...report.notes import Note
from ...report.report import Report
from ...report.words import brief, spoken_category
from ...simulation.viability.risk import Z95, wilson
from ...simulation.viability.tally import LARGEST
from ..judging import unlike_judging_notes

_SINGLE_RUNS = 5
_BINS = 36
RISK = "Chance of quasi-extinction by then"


def _guides(threshold: float) -> tuple[tuple[str, float], ...]:
    return ((f"threshold {brief(threshold)}", threshold),)


def _explodes(table: Table) -> bool:
    """On a linear scale, growth past a thousandfold hides all but the last few steps."""
    median = table.column("median")
    return bool(np.nan_to_num(median, nan=np.inf).max() / 1000 > median[0] > 0)


def single_runs(table: Table, kept: Array, threshold: float) -> LineChart:
    times, first = np.asarray(table.index), kept[:, :_SINGLE_RUNS]
    runs = np.where(first < LARGEST, first, np.nan).T
    series = tuple(Series(f"run {k}", times, run) for k, run in zip("ABCDE", runs, strict=False))
    return LineChart(
        "The first few runs",
        series,
        table.corner,
        guides=_guides(threshold),
        log=_explodes(table),
        from_zero=True,
    )


def fan(table: Table, threshold: float) -> LineChart:
    times, column = np.asarray(table.index), table.column
    return LineChart(
        "Population",
        (Series("median", times, column("median")),),
        table.corner,
        (
            Band("90% of runs", times, column("q05"), column("q95")),
            Band("50% of runs", times, column("q25"), column("q75")),
        ),
        _guides(threshold),
        log=_explodes(table),
        from_zero=True,
    )


def mean_band(table: Table, runs: float, threshold: float) -> LineChart:
    times, mean, sd = np.asarray(table.index), table.column("mean"), table.column("sd")
    bands = (
        Band(name, times, np.maximum(mean - half, 0), mean + half)
        for name, half in (("± sd", sd), ("95% interval of the mean", Z95 * sd / np.sqrt(runs)))
    )
    series = (Series("mean", times, mean),)
    return LineChart(
        "Population",
        series,
        table.corner,
        tuple(bands),
        _guides(threshold),
        log=_explodes(table),
        from_zero=True,
    )


def risk(table: Table, runs: float) -> tuple[LineChart, LineChart]:
    times, cumulative = np.asarray(table.index), table.column("cumulative")
    return (
        LineChart(
            RISK,
            (Series("risk", times, cumulative),),
            table.corner,
            (Band("simulation error", times, *wilson(cumulative, runs)),),
            from_zero=True,
        ),
        LineChart(
            "Chance that the first fall below the threshold comes at each time",
            (Series("chance", times, table.column("first"), "columns"),),
            table.corner,
        ),
    )


def final_sizes(final: Array) -> LineChart:
    """Up to the 99th percentile, so that a few explosions do not flatten the rest."""
    rank = int(np.ceil(0.99 * (len(final) - 1)))  # np.quantile would import numpy.ma, and slowly
    low, top = float(final.min()), float(np.partition(final, rank)[rank])
    shown = final[final <= top]
    whole = top < 1e12 and bool((shown == np.rint(shown)).all())
    width = (
        np.ceil((top - low + 1) / _BINS) if whole else (top - low) / (_BINS - 1) or max(top / 20, 1)
    )
    counts = np.bincount(((shown - low) / width).astype(int) + 1)
    middles = low + width * (np.arange(len(counts)) - 0.5) - 0.5 * whole
    shares = counts / len(final)
    inside = slice(1 if low == 0 and len(counts) > 2 else 0, None)
    cut = f" (the top 1% lie above {brief(top)})" if len(shown) < len(final) else ""
    series = Series("share", middles[inside], shares[inside], "columns")
    return LineChart(f"Share of runs by final size{cut}", (series,), "final size")


def plans_view(reports: Mapping[str, Report]) -> View:
    """Several viability reports side by side: their figures in a table, their risks in a chart."""
    labels = {
        "extinction_probability": "risk",
        "extinction_low": "95% low",
        "extinction_high": "95% high",
        "expected_minimum": "mean minimum",
    }
    reports = _told_apart(reports)
    handled = [n for n in ("harvested", "released") if any(r.values[n] for r in reports.values())]
    # All of them would not fit 80 columns.
    labels |= {name: name for name in handled} or {"final_median": "final median"}
    labels["iucn"] = "Red List"
    cells = [
        [spoken_category(report.values[name]) for name in labels] for report in reports.values()
    ]
    table = Table(
        "Plans",
        tuple(reports),
        tuple(labels.values()),
        np.array(cells, dtype=object),
        corner="plan",
        as_percent=("risk", "95% low", "95% high", "beats first"),
    )
    if all("intervals" in report.tables for report in reports.values()):
        table = _plans_over_draws(table, list(reports.values()))
    risks = {name: _risk_chart(report) for name, report in reports.items()}
    curves = tuple(replace(chart.series[0], name=name) for name, chart in risks.items())
    unit = next(iter(risks.values())).x_label
    return View("Plans", (table, LineChart("Risk", curves, unit, from_zero=True)))


def plans_notes(reports: Iterable[Report]) -> list[Note]:
    """Where the plans are not measured with the same yardstick."""
    return unlike_judging_notes(report.values["judged_from"] for report in reports)


def _told_apart(reports: Mapping[str, Report]) -> Mapping[str, Report]:
    """Risks of different things must not pass for one, so each plan's name then says of what."""

    def yardsticks(report: Report) -> dict[str, Any]:
        own = {key: report.options.get(key) for key in ("threshold", "steps", "counted")}
        return own | {"from": report.values["judged_from"]}

    each = [yardsticks(one) for one in reports.values()]
    unlike = [key for key in each[0] if len({one[key] for one in each}) > 1]

    def named(name: str, report: Report) -> str:
        settings = (f"{key}={as_text(yardsticks(report)[key]) or 'all'}" for key in unlike)
        return " ".join((name, *(setting for setting in settings if setting not in name)))

    return {named(name, report): report for name, report in reports.items()}


def _plans_over_draws(table: Table, reports: Sequence[Report]) -> Table:
    """The interval becomes that of the draws, and each plan is set against the first on them."""
    risks = [report.draws["extinction_probability"] for report in reports]
    data = table.data.copy()
    data[:, 1:3] = [interval(own) for own in risks]
    beats = [None, *(chance_of_more(risks[0], own) for own in risks[1:])]
    kept = [j for j, name in enumerate(table.columns) if name != "final median"]
    data = np.insert(data[:, kept], 4, np.array(beats, dtype=object), axis=1)
    columns = inserted([table.columns[j] for j in kept], 4, "beats first")
    return replace(table, title="Plans, on shared draws", columns=columns, data=data)


def _risk_chart(report: Report) -> LineChart:
    chart = next(view for view in report.views if view.title == "Risk").blocks[0]
    assert isinstance(chart, LineChart)
    return chart
