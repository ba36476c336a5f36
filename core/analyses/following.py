"""A projection step by step, where rates change, growth is limited, or the year has seasons."""

import numpy as np

from ..arrays import Array, ratio
from ..matrix.projection import Projection
from ..models.model import Model
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.report import Report
from ..report.words import brief
from ..simulation.viability.scenario import Scenario
from ..simulation.viability.streams import RandomStreams
from .managed import catastrophe_views, handled
from .scenarios import expected_scenario, limit_notes
from .stepwise import Limits

_STEPS_AT_ONCE = 200
_MOST_YEARS_BY_SEASON = 2000


def followed(
    model: PopulationModel, options: Limits, times: Array, monitor: Monitor
) -> tuple[Projection, Report]:
    """The numbers, and what there is to add to a plain projection's report."""
    scenario, notes = expected_scenario(model, options, times)
    abundance, streams = (
        np.full((len(times), len(scenario.initial)), np.inf),
        RandomStreams(0, 0, False),
    )
    abundance[0] = scenario.initial
    with np.errstate(all="ignore"):
        for step in range(scenario.steps):
            if step % _STEPS_AT_ONCE == 0:
                monitor.step(step / scenario.steps)
            after = scenario.step(abundance[step, :, None].copy(), streams, step)[:, 0]
            if not np.isfinite(after).all():
                break
            abundance[step + 1] = after
        total = abundance.sum(axis=1)
    growth = np.append(np.nan, ratio(total[1:], total[:-1]))
    own = _by_season(model, scenario, abundance) if model.season_stages else Report("")
    acted = handled(model, scenario, streams.ledger, 1)
    report = Report(
        _course(total, model) + acted.reading,
        {**acted.values, "density_strength": scenario.density and scenario.density.strength},
        {**own.tables, **acted.tables},
        (*own.views, *acted.views, *catastrophe_views(model)),
        (*notes, *limit_notes(model, options, scenario), *acted.notes),
    )
    return Projection(abundance, ratio(abundance, total[:, None]), growth), report


def _course(total: Array, model: Model) -> str:
    """Only what these steps show: where it goes after them is for `equilibrium` to say."""
    if len(total) < 3 or not np.isfinite(total).all():
        return ""
    changes, span = np.diff(total), model.step_length.span
    turns = np.count_nonzero(np.diff(np.sign(changes[np.abs(changes) > 1e-9 * total[1:]])))
    if total[-1] > 0 and (np.abs(changes[-2:]) < 1e-3 * total[-1]).all() and turns != 1:
        return " By then it changes by under 0.1% a step."
    if turns > 2:
        late = total[len(total) // 2 :]
        return f" In the second half it ranges from {brief(late.min())} to {brief(late.max())}."
    for word, at in (("peaks", int(total.argmax())), ("is lowest", int(total.argmin()))):
        if turns and 0 < at < len(total) - 1:
            return f" It {word} at {brief(total[at])}, after {span(at)}."
    return ""


def _by_season(model: PopulationModel, scenario: Scenario, abundance: Array) -> Report:
    seasons, unit = model.season_stages, model.timeline.unit
    years = min(
        scenario.steps, _MOST_YEARS_BY_SEASON, int(np.isfinite(abundance).all(axis=1).sum())
    )
    if not years:
        return Report("")
    streams = RandomStreams(0, 0, False)
    streams.time = times = scenario.times[:years]
    with np.errstate(all="ignore"):
        numbers = abundance[:years].T
        brood = scenario.mean_brood(numbers, streams)
        trail = scenario.dynamics.within_step(numbers, streams, brood)[:-1]
        totals = np.array([numbers.sum(axis=0) for numbers in trail]).T
    labels = [f"{season}.{stage}" for season, stages in seasons.items() for stage in stages]
    table = Table(
        "Numbers at the start of each season", times, labels, np.concatenate(trail).T, corner=unit
    )
    shares = np.arange(len(seasons)) / len(seasons)
    moments = times[:, None] + shares * (scenario.times[1] - scenario.times[0])
    chart = LineChart(
        f"Individuals by season: {', '.join(seasons)}",
        (
            Series("total", moments.ravel(), totals.ravel()),
            Series(f"start of {next(iter(seasons))}", times, totals[:, 0], "dotted"),
        ),
        unit,
        from_zero=True,
        log=bool(totals.max() > 100 * totals.min() > 0),
    )
    return Report(
        "",
        tables={"seasons": model.timeline.by_step(table)},
        views=(View("Seasons", (chart,)), View("By season", (table,))),
    )
