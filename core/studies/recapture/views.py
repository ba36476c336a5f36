"""The tables and charts of a mark–recapture fit."""

from collections.abc import Sequence

import numpy as np

from ...report.blocks import Block, Figures, Table
from ...report.charts import Band, LineChart, Series
from ...report.durations import StepLength
from ...report.words import opening
from ...tables.cleaning import level_numbers
from ...tables.encounters.encounters import Encounters
from .design import TIME
from .doubts import LEAST_P
from .fit import Estimate, Fit
from .goodness import FitTest
from .ranking import Fits
from .wording import WHY_UNDEFINED, rate_in_words

_REMARKS = WHY_UNDEFINED | dict.fromkeys(("at a bound", "near a bound"), "a profile interval")
_MOST_CHARTS = 4


def _figures(title: str, estimates: Sequence[Estimate], corner: str) -> Table:
    marks = {
        (i, 0): ("*" if one.is_known else "", _REMARKS[one.status])
        for i, one in enumerate(estimates)
        if one.status in _REMARKS
    }
    data = np.array([(one.value, one.se, one.low, one.high) for one in estimates])
    names = [one.name for one in estimates]
    return Table(title, names, ("estimate", "se", "low", "high"), data, corner, marks=marks)


def estimates_table(estimates: Sequence[Estimate], fit: Fit) -> Table:
    legend = "   * near 0 or 1" * any(one.status.endswith("bound") for one in estimates)
    title = f"95% intervals under {fit.name}{legend}"
    return _figures(title, estimates, "rate")


def slopes_table(slopes: Sequence[Estimate]) -> Table:
    return _figures("The change in the logit for each unit of a covariate", slopes, "slope")


def models_table(ranked: Sequence[Fit], chosen: Fit) -> Table:
    """Akaike's weight is exp(-delta / 2), as a share of its sum."""
    aicc = np.array([one.aicc for one in ranked])
    delta = aicc - aicc[0]
    support = np.exp(-delta / 2)
    columns = {
        "aicc": aicc,
        "delta": delta,
        "weight": support / (np.nansum(support) or np.nan),
        "parameter_count": [one.parameter_count for one in ranked],
    }
    marks = {(i, 0): ("!", "did not converge") for i, f in enumerate(ranked) if not f.has_converged}
    marks |= {(i, 0): ("*", "in use") for i, one in enumerate(ranked) if one is chosen}
    names = [one.name for one in ranked]
    return Table.of("Models, the best first", names, columns, corner="model", marks=marks)


def models_in_words(models: Table, ranked: Sequence[Fit]) -> Table:
    columns = {
        "survival by": [one.survival.text for one in ranked],
        "detection by": [one.detection.text for one in ranked],
        "AICc" if ranked[0].c_hat == 1 else "QAICc": models["aicc"].round(1),
        "Δ": models["delta"].round(1),
        "weight": models["weight"].round(2),
        "parameters": models["parameter_count"],
    }
    title = f"{models.title}   * in use"
    shown = {"shows_index": False, "as_percent": ("weight",), "marks": models.marks}
    return Table.of(title, models.index, columns, **shown)


def _as_label(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def m_array_table(found: Encounters) -> Table:
    cells = found.m_arrays(np.zeros(len(found.seen), dtype=int)).sum(axis=(0, 1))[:-1]
    labels = list(map(_as_label, found.labels))
    return Table(
        "M-array: the releases at each occasion, by when they were next seen",
        labels[:-1],
        (*labels[1:], "never", "released"),
        np.column_stack([cells[:, 1:], cells.sum(axis=1)]),
        corner="release",
    )


def tests_table(transients: FitTest, trap: FitTest) -> Table:
    tests = {"transients": transients, "trap": trap}
    columns = {
        "chi2": [one.statistic if one.freedom else np.nan for one in tests.values()],
        "df": [one.freedom for one in tests.values()],
        "p": [one.p for one in tests.values()],
    }
    return Table.of("Tests of fit", tuple(tests), columns, corner="test")


def fit_blocks(tests: Table, fit: Fit) -> tuple[Block, ...]:
    verdicts = [
        "too few animals to test" if np.isnan(p) else "clear" if p < LEAST_P else "no clear sign"
        for p in tests["p"]
    ]
    columns = {"χ²": tests["chi2"], "df": tests["df"], "p": tests["p"], "evidence": verdicts}
    names = ("transients (3.SR)", "trap dependence (2.CT)")
    freedom = tests["df"].sum()
    figures = {
        "χ² per degree of freedom": np.nansum(tests["chi2"]) / freedom if freedom else None,
        "log-likelihood": round(fit.log_likelihood, 2) if fit.has_converged else None,
        "parameters that can be estimated": fit.parameter_count,
    }
    return Table.of(tests.title, names, columns, corner="test for"), Figures(figures)


def over_time(
    rate: str, estimates: Sequence[Estimate], fits: Fits, step: StepLength
) -> tuple[LineChart, ...]:
    """A chart with its band for each group, or one of their lines alone where they are many. A rate
    that does not vary with time is level."""
    found = fits.encounters
    times = level_numbers(found.labels)
    is_numbered = np.isfinite(times).all() and (np.diff(times) > 0).all()
    times = times if is_numbered else np.arange(1.0, found.occasions + 1)
    span = slice(None, -1) if rate == "survival" else slice(1, None)
    rows: dict[str, list[tuple[float, ...]]] = {}
    for one in (one for one in estimates if one.rate == rate and one.is_known):
        name = rate_in_words(rate, {key: own for key, own in one.levels.items() if key != TIME})
        pairs = zip(times[span].tolist(), found.labels[span], strict=True)
        own = (time for time, label in pairs if one.levels.get(TIME, label) == label)
        rows.setdefault(name, []).extend((time, one.value, one.low, one.high) for time in own)
    curves = {name: np.array(sorted(own)).T for name, own in rows.items()}
    what = f"{step.per} from each occasion" if rate == "survival" else "at each occasion"
    axis = "year" if is_numbered and found.unit == "year" else "occasion"
    if len(curves) > _MOST_CHARTS:
        lines = tuple(Series(name, x, y) for name, (x, y, *_) in curves.items())
        return (LineChart(f"{opening(rate)}, {what}", lines, axis, from_zero=True),)
    return tuple(
        LineChart(
            f"{opening(name)}, {what}",
            (Series("estimate", x, y),),
            axis,
            bands=(Band("95% interval", x, low, high),),
            from_zero=True,
        )
        for name, (x, y, low, high) in curves.items()
    )
