"""The fixed point and the fate of a model, for one variant of its parameters or for many."""

from dataclasses import replace
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array, ratio
from ...matrix import attractors
from ...matrix.fixed_points import newton, searched, spectral_radii, with_jacobians
from ...models.abilities import Given, HasStep
from ...monitor import Monitor
from ...report.notes import Note, warning
from ...simulation.viability.draws import Draws
from ...simulation.viability.scenario import Scenario
from ...simulation.viability.step_map import StepMap
from ..stepwise import expected_scenario
from .options import Options

MOST_STAGES = 500
# A Lyapunov exponent below this cannot be told from the 0 of a loop that never repeats.
_LEAST_CHAOS = 0.01
_NEUTRAL = 1e-9
_TURN = Lock()
_latest: list[Any] = []


class LongRun(NamedTuple):
    """The last axis runs over the variants. `point` is NaN without a positive fixed point, and
    `period` is 0 without one. In a map of shares, `growth` is λ at the point."""

    orbits: Array
    point: Array
    modulus: Array
    period: Array
    lyapunov: Array
    outcome: Array
    growth: Array

    def values(self) -> dict[str, Array]:
        of_numbers = np.isnan(self.growth)
        return {
            "total": np.where(of_numbers, self.point.sum(axis=0), np.nan),
            "stable": np.where(np.isnan(self.modulus), np.array(None), self.modulus < 1 - _NEUTRAL),
            "dominant_modulus": self.modulus,
            "period": np.where(self.period > 0, self.period, np.nan),
            "lyapunov": self.lyapunov,
            "lambda": self.growth,
            "outcome": self.outcome,
        }


def standing_scenario(
    model: HasStep, options: Options, given: Given | None = None
) -> tuple[Scenario, list[Note]]:
    """The step at the starting time, to be taken again and again. It has the actions that take
    place in every step for good."""
    first_step = model.timeline.times(1)
    scenario, notes = expected_scenario(model, options, first_step, given)
    notes, always, kept = (
        [n for n in notes if n.kind != "action-outside"],
        np.ones(options.steps, bool),
        [],
    )
    for position, (action, act) in enumerate(zip(model.actions, scenario.actions, strict=True)):
        _, last, every = model.timing(position)
        if last == np.inf and np.isclose(every, np.ptp(first_step)):
            kept.append(replace(act, due=always))
        else:
            text = (
                f"Action {position + 1} ({action.words}) is left out, since it does not take place "
                "in every step for good. project has it."
            )
            notes.append(warning("actions-left-out", text))
    times = np.full(options.steps + 1, model.start)
    return replace(scenario, times=times, actions=tuple(kept)), notes


def step_map(model: HasStep, options: Options, given: Given, monitor: Monitor) -> StepMap:
    limits.at_most(len(model.labels), MOST_STAGES, "stages for equilibrium", "Use project.")
    return StepMap(lambda own: standing_scenario(model, options, own)[0], given, monitor)


def goes_by_shares(step: StepMap, starts: Array, variants: Array) -> Array:
    """Whether F(cn) = c F(n), tried at totals from very small to very large."""
    mixed = starts / np.maximum(starts.sum(axis=0), 1e-300) + 0.1 / len(starts)
    with np.errstate(all="ignore"):
        first, *others = (step(mixed * c, variants) / c for c in (1e-6, 10.0, 1e5, 1e15))
        return (np.abs(others - first) <= 1e-10 * first.sum(axis=0)).all(axis=(0, 1))


def long_run(step: StepMap, starts: Array, variants: Array, steps: int, of_shares: bool) -> LongRun:
    """The fixed point is the one that the orbit stays around, else the greatest stable one, else
    the greatest."""
    own = step.for_shares() if of_shares else step
    starts = np.nan_to_num(ratio(starts, starts.sum(axis=0))) if of_shares else starts
    orbits = np.concatenate([starts[None], own.orbit(starts, variants, steps)])
    with np.errstate(all="ignore"):
        totals = orbits.sum(axis=1)
        point = newton(own, orbits[-attractors.LONGEST_PERIOD * 3 :].mean(axis=0), variants)
    lost = np.flatnonzero(np.isnan(point[0]))
    if len(lost):
        found = searched(own, usual_shares(orbits[:, :, lost]), variants[lost], of_shares=of_shares)
        point[:, lost] = _preferred(own, found, variants[lost])
    modulus = moduli(own, point, variants)
    period = attractors.periods(orbits)
    period[(modulus < 1) & attractors.closes_in(orbits, point)] = 1
    extinct, unbounded = _ends(totals, np.isnan(modulus) & (period == 0))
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
    return LongRun(orbits, point, modulus, period, lyapunov, outcome.astype(object), growth)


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


def _preferred(step: StepMap, found: Array, variants: Array) -> Array:
    size, count, seeds = found.shape
    flat = found.reshape(size, -1)
    stable = moduli(step, flat, np.repeat(variants, seeds)) < 1
    merits = np.nan_to_num(np.log(flat.sum(axis=0)) + 100 * stable, nan=-np.inf)
    return found[:, np.arange(count), merits.reshape(count, seeds).argmax(axis=1)]


def _ends(totals: Array, adrift: Array) -> tuple[Array, Array]:
    """Extinction and unbounded growth. What is `adrift`, with no fixed point and no cycle to hold
    it, goes on as it goes."""
    quarter = len(totals) // 4
    with np.errstate(invalid="ignore"):
        earlier, last = totals[-2 * quarter : -quarter].max(axis=0), totals[-quarter:].max(axis=0)
        extinct = (totals == 0).any(axis=0) | (last < 1e-9) | (adrift & (last < 0.99 * earlier))
        exploded = (totals > 1e100).any(axis=0) & ~(totals[-1] < 1e100)
        unbounded = exploded | (adrift & (last > 1.01 * earlier))
    return extinct & ~unbounded, unbounded


def single(model: HasStep, options: Options, monitor: Monitor) -> tuple[StepMap, LongRun, bool]:
    """Of the model as it stands, and whether its rates go by shares alone. A formula that leaves
    its range on the way is refused, at the step where it does."""
    step = step_map(model, options, {}, monitor)
    with _TURN:  # the app asks twice at once, for its header and its pane
        if not _latest or _latest[0] != (model, options):
            _latest[:] = (model, options), _checked_run(step, options)
        return step, *_latest[1]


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
            step.usual.step(points[:, [first]], Draws(0, 0, False), first)
    return found, of_shares
