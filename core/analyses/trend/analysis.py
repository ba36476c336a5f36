"""The three models of a series, and the report on the one in use."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import listed
from ...models.model import Model
from ...models.needs import is_managed
from ...models.series_fits import SERIES_MODELS, FittedSeries, zeros_option
from ...models.study import Study
from ...monitor import Monitor
from ...options import option
from ...report.blocks import Table, View
from ...report.durations import Timeline
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief, counted, percent, percent_with_interval, plural
from ...simulation.viability.tally import QUANTILES
from ..analysis import Analysis
from ..judging import ANOTHER_STORY, zero_threshold_notes
from . import views
from .outlook import RISK, Outlook, Question, estimates_of, forecast, with_intervals

EXPLANATION = {
    "": "Three models are fitted to the logarithm of the counts. In diffusion, it wanders at "
    "random, with the mean change μ and the variance σ² per step (Dennis et al. 1991). In "
    "observation-error, the true number does so, and each count is off by an error of variance τ² "
    "(Humbert et al. 2009). In ricker, the mean change is r (1 - N/K). Counting error inflates the "
    "σ² of the other two models and imitates density dependence, so counts alone can prove "
    "neither.",
    "Counts": "The bands after the last count hold the middle 50% and 90% of the futures of the "
    "true number. They include what is not known of the rates, as a PVA does with --draws. Under "
    "observation-error, the line is the estimate of the true numbers.",
    "Models": "AICc rewards a close fit and penalises each parameter. Models within 2 of each "
    "other fit about equally well. If they give different risks, the counts do not settle the "
    "risk, so report both.",
    "Risk": "The chance of having reached the threshold, from the last count, is the inverse "
    "Gaussian Φ((-d - μt)/σ√t) + exp(-2μd/σ²) Φ((-d + μt)/σ√t), with d = log(count / threshold). "
    "Under observation-error it is averaged over what the last true number could be. Under ricker "
    "it is simulated, and judged at each census. The band is its 95% range over the uncertainty in "
    "the rates; short series make it very wide.",
    "Growth": "Each point is one change, against the count before it. Under density dependence, "
    "growth falls as numbers rise. But a count that is too high by mistake is also followed by a "
    "fall, so errors in counting give the same picture.",
}


@dataclass(frozen=True)
class Options:
    threshold: float = option(
        "number", 1, "the quasi-extinction threshold; 0 means that none is left", low=0
    )
    steps: int = option(
        "integer", 50, "the time horizon, in steps after the last count", low=1, high=10_000
    )
    zeros: str | None = zeros_option()
    seed: int = option(
        "integer", 1, "the random seed, for what is simulated", low=0, high=2**63 - 1
    )


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    model = model.updated(zeros=options.zeros) if options.zeros else model
    assert model.study
    series, chosen = model.study.series, model.study.series_model
    has_died_out = series.counts.extinct_at is not None
    question = Question(options.threshold or 1, options.steps, options.seed, has_died_out)
    fit = series.fit(chosen)
    fits = {name: series.fit(name) for name in SERIES_MODELS if not series.fault(name)}
    outlooks = {name: estimates_of(one, question) for name, one in fits.items()}
    if monitor.on_preview:
        monitor.on_preview(_report(model, question, outlooks, band=None, fan=None))
    for done, (name, one) in enumerate(fits.items()):
        monitor.step(done / len(fits), "working out the intervals")
        outlooks[name] = with_intervals(outlooks[name], one, question, at_every_step=one is fit)
    fan = None if has_died_out else forecast(fit, question)
    report = _report(model, question, outlooks, band=fit.true_number_band(options.seed), fan=fan)
    return report.noting(zero_threshold_notes(options.threshold))


def _report(
    model: Model,
    question: Question,
    outlooks: Mapping[str, Outlook],
    *,
    band: Array | None,
    fan: Array | None,
) -> Report:
    assert model.study
    series, chosen, step = model.study.series, model.study.series_model, model.step_length
    times, counts, time_name, _, extinct_at, _ = series.counts
    fit, outlook, threshold = series.fit(chosen), outlooks[chosen], question.threshold
    values = {
        name + end: outlook.figures[name][place] if name in outlook.figures else None
        for name in ("mu", "sigma2", RISK, "tau2", "r", "capacity")
        for place, end in enumerate(("", "_low", "_high"))
    }
    timeline = Timeline(model.number(model.spec.get("start", 0), "start"), step)
    ahead, (risk, low, high) = timeline.times(question.steps), outlook.risk
    columns = {"first": np.diff(risk, prepend=0), "cumulative": risk, "low": low, "high": high}
    extinction = Table.of("Quasi-extinction", ahead, columns, corner=timeline.unit)
    last = times[-1] if extinct_at is None else extinct_at
    after = f"{plural(step.spoken.unit)} after {brief(last, 6)}"
    in_words = replace(extinction, corner=after).headed(
        {"first": "new risk", "cumulative": "risk so far"}
    )
    tables = {
        "extinction": timeline.by_step(extinction),
        "counts": Table.of("Counts", times, {"count": counts}, corner=time_name),
        "models": views.models_table(series, outlooks),
    }
    if band is not None:
        columns = {"estimate": fit.true_numbers(), "low": band[0], "high": band[1]}
        tables["true_numbers"] = Table.of("True numbers", times, columns, corner=time_name)
    if fan is not None:
        columns = dict(zip(QUANTILES, fan, strict=True))
        tables["forecast"] = timeline.by_step(
            Table.of("Forecast", ahead, columns, corner=timeline.unit)
        )
    estimates = views.estimates_table(outlook)
    chart = views.counts_chart(series, fit, band=band, fan=fan, threshold=threshold)
    return Report(
        _reading(model, model.study, outlook, question),
        values,
        tables,
        (
            View("Counts", (chart,), beside=estimates),
            View("Models", (views.models_side_by_side(tables["models"], chosen),)),
            View("Risk", (estimates, views.risk_chart(outlook, step, threshold, after))),
            View("Growth", (views.growth_chart(series, step),), printed=False),
            View("Table", (in_words,), printed=False),
        ),
        (
            *_on_rivals(series, chosen, outlooks),
            *series.notes,
            *_on_the_other_models(series),
            *_on_what_is_left_out(model),
        ),
    )


def _reading(model: Model, study: Study, outlook: Outlook, question: Question) -> str:
    series, name, step = study.series, study.series_model, model.step_length
    fit, counts, level = series.fit(name), series.counts, brief(question.threshold)
    *others, last = (
        f"{views.SYMBOLS[key]} = {brief(one, 3)}" for key, one in fit.estimates.items()
    )
    rates = f"{', '.join(others)} and {last}"
    fitted = f"{rates}, by the {name} model of {counted(len(counts.times), 'count')}"
    fitted += "" if step.years == 1 else f" with a step of {step.span(1)}"
    if counts.extinct_at is not None:
        when = f"{counts.time_name} {brief(counts.extinct_at, 6)}"
        return f"The population was extinct by {when}. Before that, {fitted}."
    if outlook.risk[0, 0] == 1:
        what = "true number" if fit.estimates.get("tau2") else "last count"
        return f"The {what} is already below {level}. {fitted}."
    risk, low, high = outlook.figures[RISK].tolist()
    share, interval = (
        (percent(risk), "") if np.isnan(low) else percent_with_interval(risk, low, high)
    )
    horizon = step.span(question.steps)
    answer = f"The risk of reaching {level} within {horizon} is {share}{interval}."
    return " ".join(filter(None, (answer, interval and fit.interval_caveat, f"{fitted}.")))


def _on_rivals(
    series: FittedSeries, chosen: str, outlooks: Mapping[str, Outlook]
) -> Iterator[Note]:
    own = outlooks[chosen].figures[RISK][0]
    for name in series.rivals(chosen):
        if abs((risk := outlooks[name].figures[RISK][0]) - own) > ANOTHER_STORY:
            text = (
                f"{series.support(name, chosen)}, and gives a risk of {percent(risk)}. To see it, "
                f"use --model {name}."
            )
            yield warning("rival-model", text)


def _on_the_other_models(series: FittedSeries) -> Iterator[Note]:
    for name in SERIES_MODELS:
        if fault := series.fault(name):
            yield note("unfitted-model", fault[0].upper() + fault[1:])
        elif name == "ricker" and np.isnan(series.fit(name).aicc):
            text = (
                "The ricker model has no AICc, since it leaves out the changes across gaps or fits "
                "exactly. So it is compared with the others only on the changes that it uses."
            )
            yield note("unranked-model", text)


def _on_what_is_left_out(model: Model) -> Iterator[Note]:
    if changed := [name for name in model.numeric if name in model.spec]:
        text = (
            f"The trend comes from the counts alone, so it leaves out the {listed(changed)} that "
            "you set. To see the effect of that, use project or pva."
        )
        yield warning("changes-left-out", text)
    if is_managed(model):
        text = "The trend leaves out actions and catastrophes. To include them, use project or pva."
        yield warning("actions-left-out", text)


ANALYSIS = Analysis(
    "trend", "Trend", Options, compute, EXPLANATION, ("series",), "a series of counts",
    headlines=(RISK,), within_steps=(RISK,), frozen=False, has_own_intervals=True,
)  # fmt: skip
