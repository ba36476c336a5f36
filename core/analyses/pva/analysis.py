"""The runs of a viability analysis, and their report."""

import time
from dataclasses import replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...models.model import Model
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...report.blocks import Table, Value, View
from ...report.notes import note
from ...report.report import Report
from ...report.words import brief, counted, percent_with_interval, spoken_category
from ...simulation.viability import engine, risk
from ...simulation.viability.tally import QUANTILES, Tally
from .. import managed
from ..analysis import Analysis
from ..drawn import EachDraw, Pooled
from ..judging import judged_period
from ..scenarios import check_limits, rows_named
from . import views as charts
from .notes import is_random, notes_on
from .options import Options
from .patches import by_patch
from .record import record
from .red_list import verdict
from .rivals import rival_notes
from .setup import Setup, judged_step, set_up

_PREVIEW_RUNS = 4000
_BETWEEN_PREVIEWS = 0.4
# With fewer runs, threads would mostly wait for the interpreter.
_WORTH_THREADS = 4000

LABELS = {
    "extinction_probability": "risk",
    "extinction_low": "risk, 95% low",
    "extinction_high": "risk, 95% high",
    "median_time": "median time to threshold",
    "expected_minimum": "expected minimum",
    "final_mean": "mean final size",
    "final_sd": "sd of final size",
    "final_median": "median final size",
    "iucn": "Red List",
    "harvested": "mean harvested",
    "released": "mean released",
}

_OVER_DRAWS = {
    "extinction_low": "simulation error, from",
    "extinction_high": "simulation error, to",
}
_HEADINGS = {
    **{name: f"{share:.0%} point" for name, share in QUANTILES.items() if name != "median"},
    "first": "new risk",
    "cumulative": "risk so far",
    "realised_mean": "drawn mean",
    "realised_sd": "drawn sd",
}
EXPLANATION = {
    "": "Many futures are simulated. Each step draws environmental stochasticity (good and bad "
    "years, shared by all), then demographic stochasticity (the chance in single births and "
    "deaths), catastrophes, dispersal, actions, the cull, and capacities or the ceiling. A run is "
    "quasi-extinct from the "
    "first census strictly below the threshold, even if it recovers. Risk = such runs / all runs; "
    "its interval (Wilson's, 95%) covers the luck of the simulation only; --draws adds error in "
    "the vital rates. Red List criterion E: CR at 50% within 10 years or 3 generations, EN at 20% "
    "within 20 years or 5 generations, VU at 10% within 100 years.",
    "Fan": "At each time, the bands hold the middle 90% and 50% of the runs.",
    "Runs": "Single futures, which are far rougher than the median of them all.",
    "Mean": "The sd shows how much runs differ. The narrow band, mean ± 1.96 sd / √runs, shows how "
    "well the mean is known. A few large runs pull the mean above the median.",
    "Red List": "A generation is the mean age of parents. Each horizon is the longer of its years "
    "and its generations, at most 100 years, and 'needed' is the risk that meets the category.",
    "Realised": "Each rate that varies, with the mean and sd that were asked for and those that "
    "were drawn. Under cv, a survival s has sd cv × min(s, 1 - s), and reproduction cv × its mean.",
    **managed.EXPLANATIONS,
    "Plans": "p pins the present model and options as a plan. All plans share one seed, so they "
    "meet the same good and bad years. Harvested counts actions and the cull, but not what a "
    "ceiling removes.",
    "Patches": "A patch's local risk is its chance of ever being below the patch threshold. It can "
    "be recolonised afterwards.",
}


def compute(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    setup = set_up(model, options)
    due = 0.0

    def preview(tally: Tally) -> None:
        nonlocal due
        if monitor.on_preview and tally.runs < options.runs and time.monotonic() >= due:
            early = _report(model, options, setup, tally)
            monitor.on_preview(replace(early, reading=f"So far: {early.reading}"))
            due = time.monotonic() + _BETWEEN_PREVIEWS

    tally = engine.simulate(
        setup.scenario,
        setup.threshold,
        runs=options.runs,
        seed=options.seed or 0,
        threads=options.threads,
        monitor=monitor,
        on_batch=preview,
    )
    return _with_rivals(_report(model, options, setup, tally), model, options, monitor)


def _with_rivals(
    report: Report,
    model: PopulationModel,
    options: Options,
    monitor: Monitor,
    *,
    is_pooled: bool = False,
) -> Report:
    return replace(
        report, notes=(*rival_notes(model, options, monitor, is_pooled=is_pooled), *report.notes)
    )


def pooled(model: PopulationModel, options: Options, draws: EachDraw, monitor: Monitor) -> Pooled:
    """Each draw gets `runs` runs, and the report is that of them all."""
    runs = options.runs
    limits.at_most(draws.total * runs, limits.RUNS, "runs in all draws", "Take fewer --runs.")
    setup = set_up(model, options)
    together, risks = Tally(draws.total * runs, setup.scenario, setup.threshold), []

    def simulate(number: int, drawn: PopulationModel, own: Options, part: Monitor) -> Report:
        own_setup = set_up(drawn, own)
        seed = int(np.random.SeedSequence([options.seed or 0, number]).generate_state(1)[0])
        threads = options.threads if runs >= _WORTH_THREADS else 1
        tally = engine.simulate(
            own_setup.scenario,
            own_setup.threshold,
            runs=runs,
            seed=seed,
            threads=threads,
            monitor=part,
            times=draws.total,
        )
        together.absorb(tally)
        risks.append(tally.extinct[-1] / runs)
        return _report(drawn, own, own_setup, tally)

    draws.each(simulate)
    share, each = float(np.mean(risks)), np.array(risks)
    # Runs that share a draw are alike, so together they are worth fewer independent ones.
    spread = float(each.var(ddof=1)) / len(each) if len(each) > 1 else 0
    effective_runs = np.clip(
        share * (1 - share) / spread if spread else 0, len(each), together.runs
    )
    report = _report(
        model, replace(options, runs=together.runs), setup, together, float(effective_runs)
    )
    noise = {"extinction_probability": float((each * (1 - each)).mean()) / max(1, runs - 1)}
    low, high = map(float, risk.wilson(np.array(share), float(effective_runs)))
    if interval := percent_with_interval(share, low, high)[1]:
        text = f"Another seed could move the risk a little, by simulation error{interval}."
        report = report.noting([note("simulation-error", text)])
    return Pooled(
        _with_rivals(report, model, options, monitor, is_pooled=True), noise, (charts.RISK,)
    )


def _report(
    model: PopulationModel,
    options: Options,
    setup: Setup,
    tally: Tally,
    effective_runs: float | None = None,
) -> Report:
    """`effective_runs` is the number of independent runs that those of many draws amount to."""
    runs, timeline = tally.runs, model.timeline
    independent = effective_runs or runs
    unit, times = timeline.unit, timeline.times(options.steps)
    columns = tally.abundance(_PREVIEW_RUNS if runs < options.runs else None)
    cumulative, first = tally.extinct / runs, np.diff(tally.extinct, prepend=0) / runs
    abundance = Table.of("Abundance", times, columns, corner=unit)
    extinction = Table.of(
        "Quasi-extinction", times, {"first": first, "cumulative": cumulative}, corner=unit
    )
    low, high = risk.wilson(cumulative[-1], independent)
    red_list = verdict(model, options, setup, cumulative, independent)
    values: dict[str, Value] = {
        "extinction_probability": cumulative[-1],
        "extinction_low": float(low),
        "extinction_high": float(high),
        "median_time": int((cumulative >= 0.5).argmax()) if cumulative[-1] >= 0.5 else None,
        "expected_minimum": tally.lowest_sum / runs,
        "final_mean": columns["mean"][-1],
        "final_sd": columns["sd"][-1],
        "final_median": columns["median"][-1],
        "iucn": red_list.category,
        "generation_length": red_list.generation_years,
    }
    acted = managed.handled(model, setup.scenario, tally.ledger, runs)
    shown = values | {"iucn": spoken_category(red_list.category)}
    shown |= {name: count for name, count in acted.values.items() if count}
    values |= acted.values
    density, level = setup.scenario.density, setup.threshold.level
    values |= {"density_strength": density and density.strength, "judged_from": setup.judged_from}
    labels = LABELS | (_OVER_DRAWS if effective_runs else {})
    figures = model.step_length.figures(
        shown, {n: labels[n] for n in labels if n in shown}, ("median_time",)
    )
    curve, firsts = charts.risk(extinction, independent)
    realised = _realised(tally)
    tables = {
        "abundance": timeline.by_step(abundance),
        "extinction": timeline.by_step(extinction),
        "red_list": red_list.table,
        "realised": realised,
        **acted.tables,
    }
    views = [
        View("Fan", (charts.fan(abundance, level),), beside=figures),
        View("Mean", (charts.mean_band(abundance, independent, level),), printed=False),
        View("Risk", (curve,), beside=extinction.headed(_HEADINGS)),
        View("When", (firsts,), printed=False),
        View(
            "Runs",
            (charts.single_runs(abundance, tally.kept[:, :runs], level),),
            printed=False,
        ),
        View("Final", (figures, charts.final_sizes(tally.final[:runs]))),
        red_list.view,
        View("Table", (abundance.headed(_HEADINGS),), printed=False),
    ]
    if len(realised.index):
        views.insert(-1, View("Realised", (realised.headed(_HEADINGS),)))
    views[1:1] = *acted.views, *managed.catastrophe_views(model)
    views.append(record(model, options, setup.scenario))
    if setup.threshold.patch_level is not None:
        patch_tables, views[1:1] = by_patch(model, setup.scenario, tally)
        tables |= patch_tables
        values["final_occupied"] = tally.occupied[-1] / runs
    return Report(
        _reading(model, options, setup, cumulative, runs, effective_runs)
        + f" Red List: {red_list.words}.",
        values,
        tables,
        managed.with_marks(views, model, times),
        (*notes_on(model, options, setup, tally), *acted.notes, *red_list.notes),
        options={"demographic": setup.scenario.demographic, "noise": setup.stepping.noise},
    )


def _reading(
    model: Model,
    options: Options,
    setup: Setup,
    cumulative: Array,
    runs: int,
    effective_runs: float | None,
) -> str:
    span = model.step_length.span
    level = f"{brief(setup.threshold.level)} {options.counted or ''}".strip()
    horizon = judged_period(model.timeline, options.steps, [setup.judged_from])
    low, high = map(float, risk.wilson(cumulative[-1], effective_runs or runs))
    share, interval = percent_with_interval(cumulative[-1], low, high)
    if effective_runs:
        # The interval to report is that of the draws, which follows this sentence.
        return f"{share} risk of falling below {level} {horizon}."
    if not is_random(setup) and cumulative[-1]:
        judged = f", judged {horizon}" if setup.threshold.judged_from else ""
        when = span(int(cumulative.argmax()))
        return f"Nothing is random: the population is below {level} after {when}{judged}."
    if not is_random(setup):
        return f"Nothing is random: the population does not fall below {level} {horizon}."
    # Beside uncertain rates, the narrow error of the simulation would pass for their interval.
    interval = "" if model.is_uncertain else interval
    return f"{share} risk{interval} of falling below {level} {horizon}, in {counted(runs, 'run')}."


def check(model: PopulationModel, options: Options) -> None:
    check_limits(model, options)
    rows_named(model, options.counted, "counted")
    rows_named(model, options.cull_stages, "cull-stages")
    judged_step(model.timeline.times(options.steps), options.judge_from)


def _realised(tally: Tally) -> Table:
    drawn = {rates: found for rates, found in tally.ledger.realised().items() if not rates.part}
    columns = {
        name: [value for found in drawn.values() for value in getattr(found, name)]
        for name in ("mean", "realised_mean", "sd", "realised_sd")
    }
    labels = [label for rates in drawn for label in rates.labels]
    return Table.of("Rates as asked for, and as drawn", labels, columns, corner="rate")


ANALYSIS = Analysis(
    "pva",
    "PVA",
    Options,
    compute,
    EXPLANATION,
    ("matrix",),
    "a matrix, a count model or a metapopulation",
    slow=True,
    frozen=False,
    pooled=pooled,
    check=check,
    in_steps=("median_time",),
    within_steps=("extinction_probability", "expected_minimum"),
    headlines=(
        "extinction_probability",
        "expected_minimum",
        "final_mean",
        "final_median",
        "median_time",
        "harvested",
    ),
)
