"""Population viability analysis: the risk of falling below a threshold."""

import time
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..charts import LineChart, Series
from ..models.base import Model
from ..monitor import Monitor
from ..report import Figures, Report, Table, Value, View
from ..simulation import engine, risk
from ..simulation.tally import Tally
from ..words import brief, counted, percent
from . import pva_views
from .analysis import Analysis
from .curves import by_stage
from .pva_options import Options
from .pva_setup import Setup, set_up

_PREVIEW_RUNS = 4000
_BETWEEN_PREVIEWS = 0.4
_TOO_SHORT = "Too short for a Red List category."
_NO_MEDIAN = "No median time: the risk is under 50%."
ROUTINE_NOTES = (_TOO_SHORT, _NO_MEDIAN)

LABELS = {
    "extinction_probability": "risk",
    "extinction_low": "its 95% interval, from",
    "extinction_high": "to",
    "median_time": "median steps to it",
    "expected_minimum": "expected minimum",
    "final_mean": "final mean",
    "final_sd": "final sd",
    "final_median": "final median",
    "iucn": "Red List",
}

EXPLANATION = {
    "": "Many futures are simulated. Each step draws the environment, then births and deaths, a "
    "catastrophe, dispersal, the cull and the ceiling. A run is quasi-extinct from the first "
    "census strictly below the threshold, even if it recovers. Risk = such runs / all runs; its "
    "interval (Wilson's, 95%) covers the luck of the simulation only, not error in the rates. Red "
    "List criterion E: CR at 50% within 10 years or 3 generations, EN at 20% within 20 years or 5 "
    "generations, VU at 10% within 100 years.",
    "Fan": "At each time, the bands hold the middle 90% and 50% of the runs.",
    "Mean": "The sd shows how much runs differ. The narrow band, mean ± 1.96 sd / √runs, shows how "
    "well the mean is known. A few large runs pull the mean above the median.",
    "Plans": "p pins the present model and options as a plan. All plans share one seed, so they "
    "meet the same good and bad years.",
    "Patches": "A patch's local risk is its chance of ever being below the patch threshold. It can "
    "be recolonised afterwards.",
}


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    setup = set_up(model, options)
    due = 0.0

    def preview(tally: Tally) -> None:
        nonlocal due
        if monitor.on_preview and tally.runs < options.runs and time.monotonic() >= due:
            early = _report(model, options, setup, tally)
            monitor.on_preview(replace(early, reading=f"So far: {early.reading}"))
            due = time.monotonic() + _BETWEEN_PREVIEWS

    tally = engine.simulate(
        setup.scenario, options.runs, options.seed or 0, options.threads, monitor, preview
    )
    return _report(model, options, setup, tally)


def _report(model: Model, options: Options, setup: Setup, tally: Tally) -> Report:
    runs, unit, times = tally.runs, model.time_unit, model.times(options.steps)
    columns = tally.abundance(_PREVIEW_RUNS if runs < options.runs else None)
    cumulative, first = tally.extinct / runs, np.diff(tally.extinct, prepend=0) / runs
    abundance = Table.of("Abundance", times, columns, corner=unit)
    extinction = Table.of(
        "Quasi-extinction", times, {"first": first, "cumulative": cumulative}, corner=unit
    )
    low, high = risk.wilson(cumulative[-1], runs)
    category, verdict = _red_list(cumulative, unit, setup.generation)
    values: dict[str, Value] = {
        "extinction_probability": cumulative[-1],
        "extinction_low": float(low),
        "extinction_high": float(high),
        "median_time": int((cumulative >= 0.5).argmax()) if cumulative[-1] >= 0.5 else None,
        "expected_minimum": tally.lowest_sum / runs,
        "final_mean": columns["mean"][-1],
        "final_sd": columns["sd"][-1],
        "final_median": columns["median"][-1],
        "iucn": category,
    }
    figures = Figures.of(values, LABELS)
    curve, firsts = pva_views.risk(extinction, runs)
    tables = {"abundance": abundance, "extinction": extinction}
    views = [
        View(
            "Fan",
            (pva_views.fan(abundance, tally.kept[:, :runs], options.threshold),),
            beside=figures,
        ),
        View("Mean", (pva_views.mean_band(abundance, runs, options.threshold),), printed=False),
        View("Risk", (curve,), beside=extinction),
        View("When", (firsts,), printed=False),
        View("Final", (figures, pva_views.final_sizes(tally.final[:runs]))),
        View("Table", (abundance,), printed=False),
    ]
    if setup.scenario.patch_threshold is not None:
        patch_tables, views[1:1] = _patches(model, tally, times)
        tables |= patch_tables
        values["final_occupied"] = tally.occupied[-1] / runs
    reading = (
        f"{percent(cumulative[-1])} risk ({percent(float(low))} to {percent(float(high))}) of "
        f"falling below {brief(options.threshold)} within {counted(options.steps, unit)}, in "
        f"{counted(runs, 'run')}. Red List: {verdict}."
    )
    notes = (*_notes(model, options, tally, values), *setup.notes)
    return Report(
        reading,
        values,
        tables,
        tuple(views),
        notes,
        options={"demographic": setup.scenario.demographic},
    )


def _red_list(cumulative: Array, unit: str, generation: float | None) -> tuple[str | None, str]:
    step_years = risk.years_per_step(unit)
    if step_years is None:
        return None, f"unknown, since a {unit} is no known length of time"
    category, years = risk.red_list(cumulative, step_years, generation)
    if category is None:
        return None, f"too short to tell; it needs {brief(years, 3)} years or more"
    return (
        category,
        f"{risk.CATEGORY_NAMES[category]} ({category})"
        if category in risk.CATEGORY_NAMES
        else category,
    )


def _notes(model: Model, options: Options, tally: Tally, values: dict[str, Value]) -> list[str]:
    notes = {
        f"All figures count only {options.counted}.": options.counted,
        (
            "Some runs grew too large to hold as numbers (past 1e280), so some figures are "
            "undefined."
        ): tally.overflowed.any(),
        (
            f"{tally.clipped:,} drawn rates were impossible, and were clipped. A beta or "
            "lognormal avoids that."
        ): tally.clipped,
        "The Red List category rests on the chosen threshold.": values["iucn"],
        _TOO_SHORT: not values["iucn"],
        _NO_MEDIAN: values["median_time"] is None,
        "One run has no sd.": options.runs == 1,
        (
            f"Quantiles before the last step are from the first {tally.kept.shape[1]:,} runs."
        ): tally.kept.shape[1] < options.runs,
    }
    return [note for note, applies in notes.items() if applies]


def _patches(model: Model, tally: Tally, times: Array) -> tuple[dict[str, Table], list[View]]:
    unit, runs = model.time_unit, tally.runs
    means = np.where(tally.overflowed[:, None], np.nan, tally.patch_sums / runs)
    columns = {"extinction_probability": tally.lost / runs, "final_mean": means[-1]}
    tables = {
        "patches": Table.of("Local risk", model.labels, columns, corner="patch"),
        "patch_abundance": Table(
            "Mean numbers in each patch", times, model.labels, means, corner=unit
        ),
        "occupancy": Table.of(
            "Patches occupied", times, {"occupied": tally.occupied / runs}, corner=unit
        ),
    }
    paths = LineChart("Mean numbers", by_stage(model.labels, times, means), unit, from_zero=True)
    occupied = LineChart(
        "Mean number of patches occupied",
        (Series("occupied", times, tally.occupied / runs),),
        unit,
        from_zero=True,
    )
    return tables, [
        View("Patches", (paths,), beside=tables["patches"]),
        View("Local", (tables["patches"], occupied)),
    ]


ANALYSIS = Analysis(
    "pva",
    "PVA",
    Options,
    compute,
    EXPLANATION,
    ("matrix", "count"),
    "a matrix, a count model or a metapopulation",
    slow=True,
    headlines=(
        "extinction_probability",
        "expected_minimum",
        "final_mean",
        "final_median",
        "median_time",
    ),
)
