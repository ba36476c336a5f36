"""The fixed point and the fate of a model, for one variant of its parameters or for many."""

from dataclasses import replace
from threading import Lock
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array, ratio
from ...matrix import attractors
from ...matrix.fixed_points import newton, searched, spectral_radii, with_jacobians
from ...models.parts.entries import Given
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...report.notes import Note, warning
from ...simulation.viability.scenario import Scenario
from ...simulation.viability.step_map import StepMap
from ...simulation.viability.streams import RandomStreams
from ..scenarios import expected_scenario
from ..typical_run import require_a_typical_equilibrium
from .harvest import is_harvested, mean_yield, yield_at
from .options import Options

MOST_STAGES = 500
# A Lyapunov exponent below this cannot be told from the 0 of a loop that never repeats.
_LEAST_CHAOS = 0.01
_NEUTRAL = 1e-9
_TURN = Lock()
# Far enough apart to meet any quota, floor or ceiling, and near enough to miss no stretch between.
_SCALES = np.geomspace(1e-6, 1e15, 22)


class LongRun(NamedTuple):
    """The last axis runs over the variants. `point` is NaN without a positive fixed point, and
    `period` is 0 without one. In a map of shares, `growth` is λ at the point. `harvest` is the
    yield per step."""

    orbits: Array
    point: Array
    modulus: Array
    period: Array
    lyapunov: Array
    outcome: Array
    growth: Array
    harvest: Array

    @property
    def is_stable(self) -> Array:
        return self.modulus < 1 - _NEUTRAL

    def values(self) -> dict[str, Array]:
        of_numbers = np.isnan(self.growth)
        return {
            "total": np.where(of_numbers, self.point.sum(axis=0), np.nan),
            "stable": np.where(np.isnan(self.modulus), np.array(None), self.is_stable),
            "dominant_modulus": self.modulus,
            "period": np.where(self.period > 0, self.period, np.nan),
            "lyapunov": self.lyapunov,
            "lambda": self.growth,
            "outcome": self.outcome,
            "yield": self.harvest,
        }


def standing_scenario(
    model: PopulationModel, options: Options, given: Given | None = None
) -> tuple[Scenario, list[Note]]:
    """The step at the starting time, to be taken again and again. It has the actions that take
    place in every step for good."""
    require_a_typical_equilibrium(model)
    first_step = model.timeline.times(1)
    scenario, notes = expected_scenario(model, options, first_step, given)
    notes, always, kept = (
        [n for n in notes if n.kind != "action-outside"],
        np.ones(options.steps, bool),
        [],
    )
    for position, (action, act) in enumerate(
        zip(model.management.actions, scenario.actions, strict=True)
    ):
        if model.management.is_standing(position):
            kept.append(replace(act, due=always))
        else:
            text = (
                f"Action {position + 1} ({action.words}) is left out, because an equilibrium can "
                "include only actions that take place in every step without end. To include it, "
                "use project."
            )
            notes.append(warning("actions-left-out", text))
    times = np.full(options.steps + 1, model.start)
    return replace(scenario, times=times, actions=tuple(kept)), notes


def step_map(model: PopulationModel, options: Options, given: Given, monitor: Monitor) -> StepMap:
    limits.at_most(len(model.labels), MOST_STAGES, "stages for equilibrium", "Use project.")
    is_dense = bool(model.kernel)
    return StepMap(
        lambda own: standing_scenario(model, options, own)[0], given, monitor, is_dense=is_dense
    )


def goes_by_shares(step: StepMap, starts: Array, variants: Array) -> Array:
    """Whether F(cn) = c F(n) for the whole step, tried at totals from very small to very large. A
    step that leaves nobody at any of them, as under too great a quota, is not counted as one."""
    mixed = starts / np.maximum(starts.sum(axis=0), 1e-300) + 0.1 / len(starts)
    with np.errstate(all="ignore"):
        first = step(mixed * _SCALES[0], variants) / _SCALES[0]
        alike = first.any(axis=0) | (not step.usual.actions)
        for scale in _SCALES[:0:-1]:
            if not alike.any():
                break
            gaps = np.abs(step(mixed * scale, variants) / scale - first)
            alike &= (gaps <= 1e-10 * first.sum(axis=0)).all(axis=0)
    return alike


def long_run(step: StepMap, starts: Array, variants: Array, steps: int, of_shares: bool) -> LongRun:
    """The fixed point is the one that the orbit stays around, else the greatest stable one, else
    the greatest."""
    own, numbers = step.for_shares() if of_shares else step, starts
    starts = np.nan_to_num(ratio(starts, starts.sum(axis=0))) if of_shares else starts
    orbits = np.concatenate([starts[None], own.orbit(starts, variants, steps)])
    with np.errstate(all="ignore"):
        totals = orbits.sum(axis=1)
        point = newton(own, orbits[-attractors.LONGEST_PERIOD * 3 :].mean(axis=0), variants)
    modulus, period = moduli(own, point, variants), attractors.periods(orbits)
    # An orbit that runs away from an unstable point may have missed a stable one.
    runs_away = ~(modulus < 1) & np.logical_or(*_ends(totals, point.sum(axis=0), period))
    if len(lost := np.flatnonzero(np.isnan(modulus) | runs_away)):
        found = fixed_points(own, orbits[:, :, lost], variants[lost])
        found = np.concatenate([found, point[:, lost, None]], axis=2)
        point[:, lost] = preferred(own, found, variants[lost])
        modulus[lost] = moduli(own, point[:, lost], variants[lost])
    period[(modulus < 1) & attractors.closes_in(orbits, point)] = 1
    extinct, unbounded = _ends(totals, point.sum(axis=0), period)
    period[extinct | unbounded] = 0
    lyapunov, error = np.full((2, len(variants)), np.nan)
    for length in np.unique(period[period > 1]).tolist():
        at = period == length
        lyapunov[at] = attractors.cycle_exponents(own, orbits[-length:, :, at], variants[at])
    with np.errstate(divide="ignore"):
        lyapunov[period == 1] = np.log(modulus[period == 1])
    if (at := (period == 0) & ~extinct & ~unbounded).any():
        lyapunov[at], error[at] = attractors.lyapunov_exponents(own, orbits[:, :, at], variants[at])
    outcome = np.select(
        [
            extinct,
            unbounded,
            period == 1,
            period > 1,
            lyapunov > np.maximum(_LEAST_CHAOS, 2 * error),
        ],
        ["extinction", "unbounded", "point", "cycle", "chaos"],
        "unsettled",
    )
    growth = step(point, variants).sum(axis=0) if of_shares else np.full(len(variants), np.nan)
    found = LongRun(
        orbits, point, modulus, period, lyapunov, outcome.astype(object), growth, 0.0 * variants
    )
    if not is_harvested(step):
        return found
    yields = (
        _yields_by_shares(step, found, numbers, variants)
        if of_shares
        else _yields(step, found, variants)
    )
    if (at := np.isnan(yields)).any():  # a harvest of nobody yields nothing, however many there are
        plenty = np.full((len(starts), at.sum()), _SCALES[-1])
        yields[at] = np.where(yield_at(step, plenty, variants[at]) == 0, 0, np.nan)
    return found._replace(harvest=yields)


def _yields(step: StepMap, found: LongRun, variants: Array) -> Array:
    """At the stable point; without one, the mean in the long run from the starting numbers."""
    yields, stable = np.where(found.outcome == "unbounded", np.nan, 0.0), found.is_stable
    if stable.any():
        yields[stable] = yield_at(step, found.point[:, stable], variants[stable])
    if (at := ~stable & (found.outcome != "unbounded") & (found.outcome != "extinction")).any():
        yields[at] = mean_yield(step, found.orbits[:, :, at], found.period[at], variants[at])
    return yields


def _yields_by_shares(step: StepMap, found: LongRun, starts: Array, variants: Array) -> Array:
    """With nothing to limit growth, a yield lasts only where λ is exactly 1."""
    yields = np.where((found.growth < 1) | (found.outcome == "extinction"), 0.0, np.nan)
    if (at := np.abs(found.growth - 1) <= _NEUTRAL).any():
        orbits = step.orbit(starts[:, at], variants[at], len(found.orbits) - 1)
        yields[at] = mean_yield(step, orbits, found.period[at], variants[at])
    return yields


def fixed_points(step: StepMap, orbits: Array, variants: Array) -> Array:
    """By stage, variant and seed, with NaN where a seed leads to none. A quota empties its stages
    from most seeds, so one more is the point that the population would have without it."""
    shares = usual_shares(orbits)
    found = searched(step, shares, variants, of_shares=step.of_shares)
    if all(act.do == "release" or act.is_share for act in step.usual.actions):
        return found
    spared = step.without_takes()
    seeds = preferred(spared, searched(spared, shares, variants, of_shares=False), variants)
    return np.concatenate([found, newton(step, seeds, variants)[:, :, None]], axis=2)


def usual_shares(orbits: Array) -> Array:
    """The mean shares of the early steps, with a little in every stage."""
    early = orbits[:100]
    with np.errstate(all="ignore"):
        shares = np.nan_to_num(ratio(early, early.sum(axis=1, keepdims=True))).clip(0, 1)
    shares = shares.mean(axis=0) + 1e-6
    return shares / shares.sum(axis=0)


def moduli(step: StepMap, points: Array, variants: Array) -> Array:
    known, found = np.isfinite(points).all(axis=0), np.full(len(variants), np.nan)
    if known.any():
        found[known] = spectral_radii(with_jacobians(step, points[:, known], variants[known])[1])
    return found


def preferred(step: StepMap, found: Array, variants: Array) -> Array:
    size, count, seeds = found.shape
    flat = found.reshape(size, -1)
    stable = moduli(step, flat, np.repeat(variants, seeds)) < 1
    merits = np.nan_to_num(np.log(flat.sum(axis=0)) + 100 * stable, nan=-np.inf)
    return found[:, np.arange(count), merits.reshape(count, seeds).argmax(axis=1)]


def _ends(totals: Array, fixed: Array, periods: Array) -> tuple[Array, Array]:
    """Extinction and unbounded growth. An orbit that repeats nothing goes on as it goes, if it has
    no fixed point to hold it or has left behind the one whose total is `fixed`."""
    quarter = len(totals) // 4
    early, earlier, last = np.split(totals[-3 * quarter :], 3)
    with np.errstate(invalid="ignore"):
        top, bottom, changes = last.max(axis=0), last.min(axis=0), np.diff(last, axis=0)
        falls, rises = top < 0.99 * earlier.max(axis=0), top > 1.01 * earlier.max(axis=0)
        # Just past a fold, where its two fixed points have vanished, an orbit only creeps.
        creeps_down, creeps_up = (changes < 0).all(axis=0), (changes > 0).all(axis=0)
        left_below = falls & (top < early.min(axis=0)) & (top < fixed)
        left_above = rises & (bottom > early.max(axis=0)) & (bottom > fixed)
        declines = np.where(np.isnan(fixed), falls | creeps_down, left_below) & (periods == 0)
        grows = np.where(np.isnan(fixed), rises | creeps_up, left_above) & (periods == 0)
        extinct = declines | (top < 1e-9) | ((totals[1:] == 0).any(axis=0) & np.isnan(top))
        unbounded = grows | ((totals > 1e100).any(axis=0) & ~(totals[-1] < 1e100))
    return extinct & ~unbounded, unbounded


def single(
    model: PopulationModel, options: Options, monitor: Monitor
) -> tuple[StepMap, LongRun, bool]:
    """Of the model as it stands, and whether its rates go by shares alone. A formula that leaves
    its range on the way is refused, at the step where it does."""
    step = step_map(model, options, {}, monitor)
    with _TURN:  # the app asks twice at once, for its header and its pane
        key = options, step.usual.density, model.baseline
        if model.kept_figures.get("long run", [None])[0] != key:
            model.kept_figures["long run"] = key, _checked_run(step, options)
        found, of_shares = model.kept_figures["long run"][1]
    return step, found, of_shares


def _checked_run(step: StepMap, options: Options) -> tuple[LongRun, bool]:
    only = np.zeros(1, dtype=int)
    start = step.usual.initial[:, None]
    of_shares = bool(goes_by_shares(step, start, only)[0])
    found = long_run(step, start, only, options.steps, of_shares)
    points = found.orbits[:-1, :, 0].T
    for taken in np.array_split(
        np.arange(options.steps), 1 + points.size * len(points) // 2_000_000
    ):
        for first in taken[step.out_of_range(points[:, taken], 0 * taken)][:1].tolist():
            step.usual.step(points[:, [first]], RandomStreams(0, 0, False), first)
    return found, of_shares
