"""A report with the intervals that draws of its rates give, and what they mean."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..analyses.analysis import Analysis
from ..analyses.drawn import Drawn
from ..arrays import Array
from ..errors import listed, unknown
from ..matrix.intervals import (
    MOST_UNDEFINED,
    first_order_shares,
    interval,
    linear_shares,
    rests_on_a_few,
)
from ..models.model import Model
from ..models.uncertainty import Sample
from ..report.blocks import Block, Table, View
from ..report.charts import Band, BarChart, LineChart
from ..report.notes import Note, note, warning
from ..report.printing import is_number
from ..report.report import Report
from ..report.words import brief, percent, value_in_words
from .collecting import measured

_ENOUGH_DRAWS = 200
_MOST_BARS = 12
# The values that tell growth from decline, with the level that parts them.
_STEADY = {"lambda": 1.0, "log_lambda_s": 0.0, "r": 0.0}
# These describe an error themselves, or only say what was asked.
_WITHOUT_INTERVALS = (
    "extinction_low",
    "extinction_high",
    "lambda_se",
    "lambda_se_years",
    "standard_error",
    "judged_from",
)


def with_intervals(
    report: Report,
    drawn: Drawn,
    sample: Sample,
    analysis: Analysis,
    model: Model,
    target: str | None,
    noise: Mapping[str, float],
) -> Report:
    values = {
        name: draws
        for name, draws in drawn.values.items()
        if name not in _WITHOUT_INTERVALS
        and not isinstance(report.values[name], str)
        and (name not in ("harvested", "released", "yield") or draws.any())
    }
    if target and target not in values:
        raise unknown("value", target, values)
    main = target or next((n for n in (*analysis.headlines, *values) if n in values), "")
    intervals = interval_table(report.values, values)
    results = values[main] if main else np.full(len(sample.rates), np.nan)
    shares = first_order_shares(sample.rates, results, noise.get(main, 0))
    influence = _ranked("rate", main, sample.names, shares)
    by_rate = _influence_by_vital_rate(sample, main, results)
    # A coefficient's own share depends on the origin of size, and a cell is no thing to measure.
    is_fitted = model.kernel or (model.study and model.study.interval_scope)
    spoken_of = by_rate if is_fitted else influence
    meanings = {} if is_fitted else dict(zip(sample.names, sample.meanings, strict=True))
    ranked = spoken_of.column("share")
    ends = {name: interval(stack) for name, stack in drawn.tables.items()}
    tables = {name: replace(t, intervals=ends.get(name)) for name, t in report.tables.items()}
    for name in ends:
        for k, end in enumerate(("low", "high")):
            title = f"{report.tables[name].title}: {end} end of the 95% interval"
            tables[f"{name}_{end}"] = replace(
                report.tables[name], title=title, data=ends[name][k], marks={}, edits=()
            )
    by_title = {
        (t.title, t.data.shape): t.intervals for t in tables.values() if t.intervals is not None
    }

    def dressed(block: Block) -> Block:
        if isinstance(block, Table):
            return replace(block, intervals=by_title.get((block.title, block.data.shape)))
        if isinstance(block, BarChart | LineChart) and block.title in drawn.charts:
            return _with_ends(block, interval(drawn.charts[block.title]))
        return block

    once = {block: dressed(block) for view in report.views for block in view.blocks}
    views = [
        replace(view, blocks=tuple(map(once.__getitem__, view.blocks))) for view in report.views
    ]
    spoken = replace(intervals, index=[analysis.in_words(name, model) for name in intervals.index])
    own = [View("Intervals", (spoken,))] if values else []
    if np.isfinite(ranked).any():
        labels = tuple(f"{name} {meanings.get(name, '')}".strip() for name in spoken_of.index)
        bars = BarChart(spoken_of.title, labels[:_MOST_BARS], ranked[:_MOST_BARS], as_percent=True)
        own.append(View("Influence", (bars,)))
    answer, remarks = report.reading, ""
    if analysis.pooled:
        answer, heading, category = answer.partition("Red List:")
        remarks = heading + category
    sentences = [
        answer.strip(),
        _effects_in_words(tables) or _interval_in_words(intervals, main, analysis, model),
        remarks,
    ]
    if (
        "effects" not in tables
        and not rests_on_a_few(results)
        and np.nan_to_num(ranked).max(initial=0) > 0.05
    ):
        rate = spoken_of.index[0]
        words = _vital_rate_in_words(rate) if is_fitted else meanings[rate] or model.described(rate)
        sentences.append(
            f"Best to measure: {words} ({percent(min(1, ranked.item(0)))} of the variance)."
        )
    return replace(
        report,
        reading=" ".join(filter(None, sentences)),
        tables={
            **tables,
            "intervals": intervals,
            "influence": influence,
            "influence_by_rate": by_rate,
        },
        views=(*views[:1], *own, *views[1:]),
        notes=(
            *_on_undefined_draws(analysis, report, values),
            *_notes(report, values, main, noise, len(sample.rates)),
            *(n for n in report.notes if n.kind != "no-chance"),
        ),
        draws=values,
    )


def _ranked(what: str, main: str, names: Sequence[str], shares: Array) -> Table:
    order = np.argsort(-np.nan_to_num(shares), kind="stable").tolist()
    title = f"Each {what}'s share of the variance of {value_in_words(main) or 'the result'}"
    return Table.of(title, [names[k] for k in order], {"share": shares[order]}, corner=what)


def _influence_by_vital_rate(sample: Sample, main: str, results: Array) -> Table:
    owners, draws = sample.by_vital_rate
    names = list(dict.fromkeys(owners))
    places = np.array(list(map(names.index, owners)), dtype=int)
    return _ranked("vital rate", main, names, np.bincount(places, linear_shares(draws, results)))


def _vital_rate_in_words(name: str) -> str:
    stage, dot, rate = name.rpartition(".")
    return f"the {rate} of {stage}" if dot else name.replace("_", " ")


def interval_table(estimates: Mapping[str, object], draws: Mapping[str, Array]) -> Table:
    rows = []
    for name, column in draws.items():
        low, high = interval(column).tolist()
        known = column[~np.isnan(column)]
        with np.errstate(all="ignore"):
            error = known.std(ddof=1) if len(known) > 1 and not np.isnan(low) else np.nan
        estimate = estimates[name]
        rows.append([estimate if is_number(estimate) else np.nan, error, low, high])
    data = np.array(rows, dtype=float).reshape(len(rows), 4)
    title = "95% intervals, from the uncertainty of the rates"
    return Table(title, tuple(draws), ("estimate", "se", "low", "high"), data, corner="value")


def _with_ends(chart: BarChart | LineChart, ends: Array) -> BarChart | LineChart:
    if isinstance(chart, BarChart):
        return replace(chart, intervals=ends)
    own = measured(chart)
    if own is None or len(own[0]) != ends.shape[1]:
        return chart
    bands = (*chart.bands, Band("95% interval", np.array(own[0]), *ends))
    with np.errstate(all="ignore"):
        widest_first = sorted(bands, key=lambda band: -np.nansum(band.high - band.low))
    return replace(chart, bands=tuple(widest_first))


def _interval_in_words(intervals: Table, main: str, analysis: Analysis, model: Model) -> str:
    """The main value's interval, and what that of the growth rate says."""
    ends = {
        name: row[2:].tolist() for name, row in zip(intervals.index, intervals.data, strict=True)
    }
    if main not in ends or np.isnan(ends[main]).any():
        return ""
    if ends[main][0] == ends[main][1] and not analysis.headlines:
        return ""  # such as the number of matrices
    digits = 4 if main in _STEADY else 3
    low, high = (
        percent(x) if main.endswith("probability") else brief(x, digits) for x in ends[main]
    )
    text = f"95% interval of {analysis.in_words(main, model)}: {low} to {high}"
    text = f"{text} {model.study.interval_scope}".strip() if model.study else text
    rate = next((name for name in (main, *_STEADY) if name in _STEADY and name in ends), None)
    if rate is None or np.isnan(ends[rate]).any():
        return f"{text}."
    if ends[rate][0] > _STEADY[rate]:
        return f"{text}; growth is clear."
    if ends[rate][1] < _STEADY[rate]:
        return f"{text}; the decline is clear."
    return f"{text}; growth cannot be told from decline."


def _effects_in_words(tables: Mapping[str, Table]) -> str:
    effects = tables.get("effects")
    if effects is None or effects.intervals is None:
        return ""
    low, high = effects.intervals[:, :, 0]
    clear = [
        name for name, *ends in zip(effects.index, low, high, strict=True) if np.prod(ends) > 0
    ]
    return (
        f"Effects whose 95% interval excludes 0: {listed(clear, 3)}."
        if clear
        else "No effect has a 95% interval that excludes 0."
    )


def _on_undefined_draws(
    analysis: Analysis, report: Report, values: Mapping[str, Array]
) -> Iterator[Note]:
    for name, meaning in analysis.when_undefined.items():
        if report.values[name] is not None and (share := float(np.isnan(values[name]).mean())):
            text = f"In {percent(share)} of the draws {meaning}."
            yield note("undefined-draws", text, warn=share >= 0.01)


def _notes(
    report: Report, values: Mapping[str, Array], main: str, noise: Mapping[str, float], count: int
) -> Iterator[Note]:
    lacking = {name: float(np.isnan(draws).mean()) for name, draws in values.items()}
    patchy = [
        f"{name} ({percent(share)})"
        for name, share in lacking.items()
        if share > MOST_UNDEFINED and report.values[name] is not None
    ]
    if patchy:
        text = (
            "Some results have no interval, because they are undefined in many of the draws: "
            f"{listed(patchy, 4)}."
        )
        yield note("undefined-draws", text, warn=lacking.get(main, 0) > MOST_UNDEFINED)
    if main and rests_on_a_few(values[main]):
        text = (
            f"A few extreme draws hold most of the variance of {value_in_words(main)}, so its se "
            "and the shares of influence are unreliable. Go by the interval."
        )
        yield note("extreme-draws", text)
    if count < _ENOUGH_DRAWS:
        yield warning("few-draws", f"{count} draws give rough intervals. Take 1000 or more.")
    for name, variance in noise.items():
        spread = float(np.nanvar(values[name]))
        if variance > 0.25 * spread:
            share = min(1, variance / spread) if spread else 1
            text = (
                f"Simulation error makes up {percent(share)} of the risk's variance between draws, "
                "and widens its interval. Take more --runs."
            )
            yield warning("noisy-draws", text)
