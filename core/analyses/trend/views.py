"""The charts and tables of a trend."""

from collections.abc import Mapping

import numpy as np

from ...arrays import Array
from ...models.series_fits import SERIES_MODELS, FittedSeries, SeriesFit
from ...report.blocks import Table
from ...report.charts import Band, LineChart, Series
from ...report.durations import StepLength
from ...report.words import brief, percent
from .outlook import RISK, Outlook

SYMBOLS = {"mu": "μ", "r": "r", "capacity": "K", "sigma2": "σ²", "tau2": "τ²", RISK: "risk"}
_MEANINGS = {
    "μ": "mean growth",
    "r": "growth when rare",
    "K": "capacity",
    "σ²": "real variation",
    "τ²": "counting error",
}
# A fan that passes the counts by this factor would squeeze them into a line.
_WIDEST_FAN = 30


def estimates_table(outlook: Outlook) -> Table:
    names = tuple(SYMBOLS[name] for name in outlook.figures)
    figures = np.array(list(outlook.figures.values()))
    return Table("Estimates", names, ("estimate", "low", "high"), figures)


def models_table(series: FittedSeries, outlooks: Mapping[str, Outlook]) -> Table:
    """For programs: a row for each model, undefined where it cannot be fitted."""

    def column(figure: str, place: int) -> list[float]:
        known = (outlooks[name].figures if name in outlooks else {} for name in SERIES_MODELS)
        return [one[figure][place] if figure in one else np.nan for one in known]

    columns = {name: column(name, 0) for name in ("mu", "sigma2", "tau2", RISK)}
    columns["aicc"] = [series.fit(n).aicc if n in outlooks else np.nan for n in SERIES_MODELS]
    columns |= {name: column(name, 0) for name in ("r", "capacity")}
    for name in SYMBOLS:
        columns |= {f"{name}_low": column(name, 1), f"{name}_high": column(name, 2)}
    return Table.of("The three models", tuple(SERIES_MODELS), columns, corner="model")


def models_side_by_side(models: Table, chosen: str) -> Table:
    """For people: a column for each model, with each interval beneath its estimate."""
    rows: dict[str, list[str]] = {}
    for name in (RISK, *(one for one in SYMBOLS if one != RISK)):
        symbol, spoken = SYMBOLS[name], percent if name == RISK else lambda one: brief(one, 3)
        estimates, lows, highs = (models.column(name + end) for end in ("", "_low", "_high"))
        label = f"{symbol} {_MEANINGS.get(symbol, '')}".strip()
        rows[label] = ["" if np.isnan(one) else spoken(one) for one in estimates]
        rows[f"  95% of {symbol}"] = [
            ""
            if np.isnan(low) or low == high
            else f"{spoken(low)} to {spoken(high).replace('inf', 'no limit')}"
            for low, high in zip(lows, highs, strict=True)
        ]
        if name == RISK:
            unfitted = np.where(np.isnan(estimates), "cannot be fitted", "not ranked")
            rows["AICc (lower is better)"] = [
                words if np.isnan(aicc) else f"{aicc:.1f}"
                for words, aicc in zip(unfitted.tolist(), models.column("aicc"), strict=True)
            ]
    rows = {label: cells for label, cells in rows.items() if any(cells)}
    heads = tuple(f"[{name}]" if name == chosen else name for name in SERIES_MODELS)
    cells = np.array(list(rows.values()), dtype=object)
    return Table("The three models; [ ] marks the one in use", tuple(rows), heads, cells)


def counts_chart(
    series: FittedSeries, fit: SeriesFit, *, band: Array | None, fan: Array | None, threshold: float
) -> LineChart:
    """The counts as points, the true numbers as a line with its `band`, and then the forecast."""
    times, counts, time_name, _, extinct_at, _ = series.counts
    true = fit.true_numbers()
    line = (
        Series("", times, counts, "faint") if true is None else Series("true number", times, true)
    )
    points, title = Series("count", times, counts, "points"), "Counts"
    if extinct_at is not None:
        points = Series("count", np.append(times, extinct_at), np.append(counts, 0), "points")
    curves, bands = [line, points], [] if band is None else [Band("95%", times, *band)]
    lowest = counts.min()
    if fan is not None:
        fits = (fan[0] > lowest / _WIDEST_FAN) & (fan[-1] < counts.max() * _WIDEST_FAN)
        shown = len(fits) if fits.all() else max(2, int(fits.argmin()))
        ahead, fan = times[-1] + np.arange(shown) / series.steps_per_unit, fan[:, :shown]
        bands += [Band("90%", ahead, fan[0], fan[4]), Band("50%", ahead, fan[1], fan[3])]
        curves.insert(1, Series("forecast", ahead, fan[2], "dotted"))
        title += ", and the forecast" + " until it grows too wide to draw" * (shown < len(fits))
        lowest = min(lowest, fan[0].min())
    return LineChart(
        title,
        tuple(curves),
        time_name,
        tuple(bands),
        guides=(("threshold", threshold),) if threshold > lowest / 10 else (),
        log=extinct_at is None,
        from_zero=True,
    )


def growth_chart(series: FittedSeries, step: StepLength) -> LineChart:
    """Each change of the log count per step, against the count before it."""
    counts = series.counts.counts
    growth, order = np.diff(np.log(counts)) / np.diff(series.elapsed), np.argsort(counts[:-1])
    numbers = np.unique(counts[:-1])
    mu = series.fit("diffusion").estimates["mu"]
    curves = [Series("mean growth", numbers, np.full(len(numbers), mu), "dotted")]
    if not series.fault("ricker"):
        rates = series.fit("ricker").estimates
        curves.append(Series("ricker", numbers, rates["r"] * (1 - numbers / rates["capacity"])))
    return LineChart(
        f"Growth per {step} against numbers; counting error alone makes it fall",
        (*curves, Series("seen", counts[:-1][order], growth[order], "points")),
        "count",
    )


def risk_chart(outlook: Outlook, step: StepLength, threshold: float, after: str) -> LineChart:
    risk, low, high = outlook.risk
    ahead = np.arange(len(risk)) * step.spoken.count
    return LineChart(
        f"Chance of having reached {brief(threshold)}",
        (Series("estimate", ahead, risk),),
        after,
        () if np.isnan(low).any() else (Band("95% interval", ahead, low, high),),
        from_zero=True,
    )
