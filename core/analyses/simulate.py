"""The spatial community, event by event."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..matrix.continuous import census_times
from ..models.model import Model
from ..models.needs import community_of
from ..monitor import Monitor
from ..options import option, seed_option, threads_option
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series, Timelapse
from ..report.curves import by_stage, stage_groups
from ..report.notes import note, warning
from ..report.report import Report
from ..report.words import brief, counted
from .analysis import Analysis
from .expected import expected, left_out, time_option

EXPLANATION = {
    "": "Each plant stands still, and dies, grows or reproduces at rates of its own. A plant "
    "acts on all others within its own stage's radius, and effects add up. Every event is "
    "simulated, with an exponential wait whose rate is the sum of all rates. The dotted line is "
    "the total expected without interactions or stress, exp(Qt) n₀, so the gap to it is what "
    "those do.",
    "Map": "The map shows the first run; the chart is the mean of all runs. Space plays and "
    "pauses, the arrows step, and C continues the same run for longer. Where plants crowd, "
    "shades show how many share a cell.",
}


@dataclass(frozen=True)
class Options:
    time: float = time_option()
    runs: int = option("integer", 1, "how many replicates", low=1, high=limits.STEPS)
    max_population: int = option(
        "integer", 200_000, "a run stops at this many plants", low=1, high=limits.PLANTS
    )
    max_history: int = option(
        "integer", 2_000_000, "the history stops at this many rows", low=0, high=limits.PLANTS
    )
    history: bool = option("flag", False, "add the first run's history as a table")
    seed: int | None = seed_option()
    threads: int | None = threads_option()


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    if (count := int(community_of(model).per_stage["initial"].sum())) > options.max_population:
        raise InputError(
            f"there are {count:,} plants at the start. Raise --max-population above that."
        )
    from ..simulation.community.runs import replicates

    times, runs = census_times(options.time), options.runs
    first, sums = replicates(
        community_of(model),
        times,
        runs,
        options.seed or 0,
        options.max_population,
        options.max_history,
        options.threads,
        monitor,
    )
    reached = ~np.isnan(sums.abundance[:, 0])
    times, means, notes = times[reached], sums.abundance[reached] / runs, []
    if sums.stops:
        stop = min(sums.stops)
        who = "The population" if runs == 1 else f"{len(sums.stops):,} of {runs:,} runs"
        text = (
            f"{who} reached --max-population ({options.max_population:,}) and stopped, at time "
            f"{brief(model.start + stop)}. The table ends there, but final_total uses the number "
            "that each run had at its own end."
        )
        notes.append(warning("stopped-early", text))
        if runs == 1 and stop > times[-1]:
            times, means = np.append(times, stop), np.vstack([means, sums.final])
    rows, until = first.recorded
    if until < first.reached:
        text = (
            f"The history reached --max-history ({options.max_history:,} rows), and stops at time "
            f"{brief(model.start + max(until, 0))}."
        )
        notes.append(note("history-limit", text))
    timelapse = Timelapse(
        model.labels, _glyphs(model), community_of(model).arena, model.start, max(until, 0), rows
    )
    unit, expectation = model.step_length.text, expected(model, times)
    abundance = Table("Plants", expectation.index, model.labels, means, corner=unit)
    tables = {"abundance": abundance, "expected": expectation}
    if options.history:
        tables["history"] = history_table(timelapse)
    everyone = _stacked("All species", abundance, expectation, range(len(model.labels)))
    # Beside the map, shades mean crowding, so the layers are drawn in their plants' letters.
    layer_glyphs = "".join(timelapse.glyphs[group[0]] for group in stage_groups(len(model.labels)))
    views = [
        View("Map", (timelapse.at(timelapse.end), replace(everyone, keys=layer_glyphs))),
        View("All", (everyone,), printed=False),
    ]
    if len(community_of(model).species) > 1:
        views += [
            View(
                f"Only {s.name}",
                (_stacked(s.name, abundance, expectation, s.groups),),
                printed=False,
            )
            for s in community_of(model).species
        ]
    final = sums.final / runs
    parts = ", ".join(
        f"{s.name} {brief(final[s.groups].sum())}" for s in community_of(model).species
    )
    averaged = f", on average over {runs:,} runs" if runs > 1 else ""
    return Report(
        f"At time {brief(model.start + times[-1])}{averaged}: "
        f"{parts}. It began with {counted(count, 'plant')}; {counted(sums.events, 'event')} in "
        "all.",
        {"final_total": float(final.sum()), "events": sums.events},
        tables,
        (*views, View("Table", (abundance,), printed=False)),
        (*notes, *left_out(model, warn=False)),
        timelapse=timelapse,
    )


def history_table(timelapse: Timelapse) -> Table:
    """A row for each plant in each of its stages. `exit` is undefined for one still there."""
    name, group, x, y, entry, exit = timelapse.rows.T
    stages = np.array(timelapse.names, dtype=object)[group.astype(int)]
    columns = {"individual": name.astype(int), "stage": stages, "x": x, "y": y}
    columns |= {"entry": entry + timelapse.start, "exit": exit + timelapse.start}
    return Table.of("History", range(1, len(name) + 1), columns, corner="row")


def _stacked(title: str, abundance: Table, expectation: Table, groups: Sequence[int]) -> LineChart:
    """The expectation leaves the chart once it is twice the most that was seen."""
    times, seen = np.asarray(abundance.index), abundance.data[:, groups]
    with np.errstate(over="ignore"):
        total: Array = expectation.data[:, groups].sum(axis=1)
    overlay = Series(
        "expected", times, np.where(total <= 2 * seen.sum(axis=1).max(), total, np.nan), "dotted"
    )
    layers = by_stage([abundance.columns[k] for k in groups], times, seen)
    return LineChart(title, (*layers, overlay), abundance.corner, from_zero=True, stacked=True)


def _glyphs(model: Model) -> str:
    """A letter per species: capital for its last stage and small for the one before. Earlier
    stages take marks."""
    marks, glyphs = iter(".,'\"^~:;!*+=<>0123456789" * 9), ""
    for one in community_of(model).species:
        letter = next(
            (c for c in one.name.lower() if c in ascii_lowercase and c.upper() not in glyphs), None
        )
        letter = letter or next((c for c in ascii_lowercase if c.upper() not in glyphs), "z")
        earlier = "".join(next(marks) for _ in one.stages[2:])
        glyphs += (earlier + letter + letter.upper())[-len(one.stages) :]
    return glyphs


ANALYSIS = Analysis(
    "simulate", "Space", Options, compute, EXPLANATION, ("community",), "a spatial community",
    slow=True, headlines=("final_total",),
)  # fmt: skip
