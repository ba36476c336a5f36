"""The long run at many values of some parameters, and its diagram."""

from functools import partial
from itertools import groupby
from typing import cast

import numpy as np

from ...arrays import Array
from ...matrix.attractors import LONGEST_PERIOD
from ...models.parts.entries import Given
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...options import Computed
from ...report.blocks import View
from ...report.charts import LineChart, Series
from ...report.notes import Note, warning
from ...report.words import brief
from ...simulation.viability.step_map import StepMap
from ..baseline import has_one_density
from ..drawn import Swept
from ..scenarios import limit_notes, overshoot_notes
from .long_run import LongRun, goes_by_shares, long_run, standing_scenario, step_map
from .options import Options
from .wording import frozen_time_notes

_NUMBERS_AT_ONCE = 4_000_000
_FIRST_STEPS_CHECKED = 12
_MOST_STRETCHES = 5
_IN_WORDS = {
    "point": "a point",
    "extinction": "extinction",
    "unbounded": "unbounded growth",
    "unsettled": "no repeat",
}


def swept(model: PopulationModel, options: Options, given: Given, monitor: Monitor) -> Swept | None:
    """None where the limits on growth would differ from one variant to the next."""
    has_formulas = any(isinstance(value, Computed) for value in vars(options).values())
    if has_formulas or options.recalibrate or not has_one_density(model, options):
        return None
    if not (isinstance(model, PopulationModel) and model.takes_arrays):
        return None
    count, size = len(next(iter(given.values()))), len(model.labels)
    starts, failed = model.entries.starting_numbers(given).T, ~model.usable(given)
    step = step_map(cast(PopulationModel, model), options, given, monitor)
    values: dict[str, Array] = {}
    tails = np.full((count, LONGEST_PERIOD), np.nan)
    of_shares = goes_by_shares(step, starts, np.arange(count))
    width = max(1, _NUMBERS_AT_ONCE // (size * max(options.steps, 30 * size)))
    for by_shares in (False, True):
        rows = np.flatnonzero(~failed & (of_shares == by_shares))
        for variants in (rows[k : k + width] for k in range(0, len(rows), width)):
            found = long_run(step, starts[:, variants], variants, options.steps, by_shares)
            failed[variants] = _leaves_its_range(step, found, variants)
            sound = ~failed[variants]
            for name, column in found.values().items():
                empty = np.full(count, None if column.dtype == object else np.nan)
                values.setdefault(name, empty)[variants[sound]] = column[sound]
            bounded = sound & (found.outcome != "unbounded") & (not by_shares)
            tails[variants[bounded]] = found.orbits[-LONGEST_PERIOD:, :, bounded].sum(axis=1).T
    if (~failed & ~of_shares).any():  # where a few lose their dependence on numbers, as at 0
        growth, lone = values["lambda"], ~failed & of_shares
        values["outcome"][lone & (growth < 1)] = "extinction"
        values["outcome"][lone & (growth > 1)] = "unbounded"
        for name in ("lambda", "period"):
            values[name][lone] = np.nan
    diagram = partial(_diagram, values, tails) if np.isfinite(tails).any() else None
    strength = step.usual.density.strength if step.usual.density else np.nan
    values["density_strength"] = np.where(failed, np.nan, strength)
    notes = _notes(cast(PopulationModel, model), options, step, given, values)
    return Swept(values, failed, notes, diagram)


def _notes(
    model: PopulationModel, options: Options, step: StepMap, given: Given, values: dict[str, Array]
) -> list[Note]:
    """Those of the model as it stands, and of the variant that settles highest."""
    notes = [*standing_scenario(model, options)[1], *limit_notes(model, options, step.usual)]
    notes = [one for one in notes if one.kind != "above-capacity"]
    if options.capacity and np.isfinite(totals := values.get("total", np.empty(0))).any():
        highest, row = model, int(np.nanargmax(totals))
        for name, column in given.items():
            highest = highest.with_value(name, column.item(row))
        notes += overshoot_notes(highest, options, step.usual)
    if "stable" in values:
        missed = values["stable"].astype(bool) & np.isin(
            values["outcome"], ("extinction", "unbounded")
        )
        if missed.any():
            text = (
                f"At {missed.sum():,} of the values there is a stable equilibrium that the "
                "starting numbers do not reach. The total and the yield shown are those of that "
                "equilibrium."
            )
            notes.append(warning("unreached-equilibrium", text))
    return [*notes, *frozen_time_notes(model)]


def _leaves_its_range(step: StepMap, found: LongRun, variants: Array) -> Array:
    """Tried in the first steps, and where each stage and the total are least and greatest."""
    orbits, each = found.orbits, np.arange(len(variants))
    with np.errstate(all="ignore"):
        watched = [orbits.sum(axis=1), *orbits.transpose(1, 0, 2)]
    marks = [one == extreme(one, axis=0) for one in watched for extreme in (np.min, np.max)]
    extremes = np.array([one.argmax(axis=0) for one in (*marks, np.isnan(watched[0]))])
    early = np.repeat(np.arange(_FIRST_STEPS_CHECKED)[:, None], len(each), axis=1)
    # The step before an extreme is the one that made a number negative or undefined.
    steps = np.concatenate([early, extremes, np.maximum(extremes - 1, 0)])
    points = orbits[steps, :, each].reshape(-1, orbits.shape[1]).T
    faulty = step.out_of_range(points, np.tile(variants, len(steps)))
    return np.asarray(faulty.reshape(steps.shape).any(axis=0))


def _diagram(values: dict[str, Array], tails: Array, name: str, x: Array) -> tuple[str, View]:
    order = np.argsort(x)
    x, tails, periods = x[order], tails[order], values["period"][order]
    # A cycle needs each of its points once.
    needed = np.isfinite(tails) & ~(np.arange(LONGEST_PERIOD)[::-1] >= periods[:, None])
    unstable = np.where(values["dominant_modulus"] >= 1, values["total"], np.nan)[order]
    series = [Series("attractor", np.repeat(x, needed.sum(axis=1)), tails[needed], "dots")]
    if np.isfinite(unstable).any():
        series.append(Series("unstable equilibrium", x, unstable, "faint"))
    chart = LineChart(
        f"The total in the long run, as {name} changes", tuple(series), name, from_zero=True
    )
    return _reading(name, x, values["outcome"][order], periods), View("Bifurcation", (chart,))


def _reading(name: str, x: Array, outcomes: Array, periods: Array) -> str:
    """Each kind of behaviour where it first appears. Near a bifurcation orbits settle slowly, so a
    short stretch without a repeat is passed over."""
    firsts: dict[str, float] = {}
    for outcome, group in groupby(range(len(x)), key=outcomes.__getitem__):
        rows = list(group)
        if outcome and (outcome != "unsettled" or len(rows) > len(x) / 20):
            words = _IN_WORDS.get(outcome, outcome)
            if outcome == "cycle" and not any("cycle" in earlier for earlier in firsts):
                firsts[f"a cycle of {periods[rows[0]]:.0f}"] = x[rows[0]]
            elif outcome != "cycle":
                firsts.setdefault(words, x[rows[0]])
    if not firsts:
        return f"The population does not settle at any of these values of {name}."
    first, *later = list(firsts)[:_MOST_STRETCHES]
    if not later:
        return f"From {name} = {brief(x[0])} to {brief(x[-1])}: {first}."
    others = ", ".join(f"{words} at {brief(firsts[words], 3)}" for words in later)
    return (
        f"At {name} = {brief(firsts[first], 3)} the outcome is {first}. As {name} rises, it first "
        f"shows {others}."
    )
