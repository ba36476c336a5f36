"""What a viability analysis assumed, and where its draws are not what was asked for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import listed
from ...formulas.scope import NUMBERS
from ...matrix.rounding import NO_SURVIVAL
from ...matrix.stacks import growth_rates
from ...models.model import Model
from ...models.needs import drivers_of
from ...models.population import PopulationModel
from ...options import Guess
from ...report.notes import Note, note, warning
from ...report.words import brief, percent
from ...simulation.viability.distributions import beta_exists, beyond
from ...simulation.viability.factors import FactorDynamics
from ...simulation.viability.sizes import FOLLOWED_SINGLY
from ...simulation.viability.stages import StageDynamics
from ...simulation.viability.streams import RandomStreams
from ...simulation.viability.tally import Tally
from ..judging import zero_threshold_notes
from ..scenarios import limit_notes
from .options import Options
from .setup import Setup

_RARELY = 0.001
# Below this many individuals, chance in single births and deaths adds much to the risk.
_FEW_INDIVIDUALS = 100


def is_random(setup: Setup) -> bool:
    scenario, start = setup.scenario, setup.scenario.initial[:, None]
    streams = RandomStreams(0, 0, False)
    streams.time = scenario.times[:-1]
    chances = (hazard.probability(start, streams) for hazard in scenario.catastrophes)
    may_strike = any(((chance > 0) & (chance < 1)).any() for chance in chances)
    return scenario.demographic or scenario.dynamics.environment_varies or may_strike


def notes_on(model: PopulationModel, options: Options, setup: Setup, tally: Tally) -> list[Note]:
    is_derived = setup.generation and not options.generation
    return [
        *_on_judging(model, options, setup, tally),
        *_on_the_start(model, setup),
        *_on_the_census(options, setup),
        *_on_broods(setup),
        *limit_notes(model, options, setup.scenario, ("the generation length",) * bool(is_derived)),
        *_on_limits(options, setup),
        *_on_noise(options, setup),
        *_on_variation(setup, tally),
        *_on_what_is_left_out(model, options, setup, tally),
        *_on_the_summary(options, tally),
    ]


def _on_judging(model: Model, options: Options, setup: Setup, tally: Tally) -> Iterator[Note]:
    scenario, first = setup.scenario, setup.threshold.judged_from
    yield from zero_threshold_notes(options.threshold)
    if setup.threshold.patch_level is not None:
        yield from zero_threshold_notes(options.patch_threshold, "patch threshold")
    if not first:
        if setup.starts_below:
            text = (
                f"The runs start at {brief(setup.threshold.total(scenario.initial).item())}, "
                "already below the threshold, so all count as quasi-extinct. Check --initial and "
                "--threshold, or give them time to grow with --judge-from."
            )
            yield warning("empty-start", text)
        return
    when, below = brief(setup.judged_from, 9), tally.extinct[first] / tally.runs
    when = when if model.start else f"{model.timeline.unit} {when}"
    if options.judge_from is None:
        text = (
            f"The runs start below the threshold, so each is judged from the last release, in "
            f"{when}. So is the expected minimum. --judge-from sets another time."
        )
        yield note("judged-from", text)
    if first == scenario.steps:
        why = "" if options.judge_from is not None else ", since releases go on until then"
        text = (
            f"Only the last census is judged{why}, so a fall before it does not count. Give an "
            "earlier time with --judge-from."
        )
        yield warning("judged-at-the-end", text)
    elif options.judge_from is None and 2 * first > scenario.steps:
        text = (
            f"The last release is in {when}, so over half of the run is not judged, and a fall "
            "before then does not count. Give an earlier time with --judge-from."
        )
        yield warning("judged-late", text)
    if first < scenario.steps and (below > 0.5 or _is_mostly_a_slow_start(setup, tally)):
        text = (
            f"In {when}, when judging begins, {percent(below)} of the runs are below the "
            "threshold, and count as lost. If they need time to grow or mature, give a later "
            "--judge-from."
        )
        yield warning("judged-too-soon", text)


def _is_mostly_a_slow_start(setup: Setup, tally: Tally) -> bool:
    """Whether most of the risk is of founders who are too few as judging begins, yet end well."""
    threshold, totals = setup.threshold, tally.kept[:, : tally.runs]
    late = (totals[threshold.judged_from] < threshold.level) & (totals[-1] >= threshold.level)
    return setup.starts_below and late.mean() > max(0.5 * tally.extinct[-1] / tally.runs, _RARELY)


def _on_the_start(model: Model, setup: Setup) -> Iterator[Note]:
    scenario, asked = setup.scenario, setup.stepping.initial
    if scenario.demographic and model.kernel:
        text = (
            f"In a run with over {FOLLOWED_SINGLY:,} survivors, their new sizes are as expected. "
            "Deaths and births are always drawn."
        )
        yield note("many-individuals", text)
    elif scenario.demographic and (moved := np.abs(asked - np.rint(asked)).sum()):
        text = (
            "The starting numbers were rounded to whole individuals, "
            f"{brief(scenario.initial.sum())} in all."
        )
        yield note("rounded-start", text, warn=moved > 0.05 * asked.sum())
    yield from setup.stepping.notes
    if "time_unit" not in model.spec and not model.implied_step:
        yield note("step-length", "Assumed: a step is a year (change with --time-unit).")
    local = None if setup.threshold.judged_from else setup.threshold.patch_level
    if local and (unoccupied := setup.threshold.by_patch(scenario.initial) < local).any():
        empty = listed(model.patch_names[j] for j in np.flatnonzero(unoccupied))
        yield note("empty-start", f"Local risk is 1 where a patch starts unoccupied: {empty}.")


def _on_the_census(options: Options, setup: Setup) -> Iterator[Note]:
    dynamics, cycle = setup.scenario.dynamics, setup.stepping.cycle
    if not isinstance(dynamics, StageDynamics) or cycle is None:
        return
    if cycle.stated_census is None and options.poaching:
        years = dynamics.rates.years
        weights = (
            years.weights
            if years
            else np.full(len(dynamics.rates.survival), 1 / len(dynamics.rates.survival))
        )
        before, after = (
            float(growth_rates(np.tensordot(weights, one.expected_matrices, 1)))
            for one in (dynamics, replace(dynamics, after_breeding=True))
        )
        text = (
            f"Poaching gives λ = {brief(before)} under the assumed pre-breeding census, but "
            f"{brief(after)} with --census post, where the poached do not breed."
        )
        yield note("census-matters", text, warn=before > 1 > after or before - after > 0.01)
    dying = cycle.reproduction.any(axis=0) & (cycle.parts.survival.sum(axis=0) <= NO_SURVIVAL)
    if dynamics.after_breeding and dying.any():
        text = (
            f"{listed(cycle.stages[j] for j in np.flatnonzero(dying))} has fertility but no "
            "survival, so all its members breed, and poaching takes none of their young."
        )
        yield note("breeds-without-survival", text, warn=options.poaching > 0)


def _on_broods(setup: Setup) -> Iterator[Note]:
    """After breeding, a brood is the fertility over the survival, so the two must vary together."""
    dynamics = setup.scenario.dynamics
    if not (isinstance(dynamics, StageDynamics) and dynamics.after_breeding):
        return
    stages = {}
    for variation in dynamics.variations:
        varies, breeds = variation.varying_totals, variation.usual_totals["reproduction"][:, 0] > 0
        alone = varies["survival"] & ~varies["reproduction"] & breeds
        stages |= dict.fromkeys(variation.stages[j] for j in np.flatnonzero(alone))
    if stages:
        text = (
            f"The survival of {listed(stages, 3)} varies and its fertility does not. After "
            "breeding a fertility holds that survival, so each brood falls in good years and "
            "hides their "
            'effect. Vary the rate behind both cells, as with "s" and "brood * s".'
        )
        yield warning("steady-fertility", text)


def _on_limits(options: Options, setup: Setup) -> Iterator[Note]:
    """A limit acts on the total, which in many life cycles is nearly all eggs or seeds."""
    initial, counts_some = setup.scenario.initial, not setup.threshold.counted.all()
    total = float(setup.scenario.crowd(initial))
    for name, limit in (("ceiling", options.ceiling), ("capacity", options.capacity or np.inf)):
        is_on_all = len(initial) > 1 and not options.crowding
        if is_on_all and (total > 2 * limit or (limit < np.inf and counts_some)):
            ending = f", not on {options.counted} alone" if options.counted else ""
            text = (
                f"The {name} of {brief(limit)} is on the total of all stages, which starts at "
                f"{brief(total)}{ending}. --crowding names the stages that it is on."
            )
            yield warning("limit-on-total", text)
        elif total > 2 * limit:
            text = f"The {name} of {brief(limit)} is far below the start of {brief(total)}."
            yield warning("limit-on-total", text)


def _on_noise(options: Options, setup: Setup) -> Iterator[Note]:
    dynamics = setup.scenario.dynamics
    cv = dynamics.widest_cv
    if isinstance(dynamics, FactorDynamics) and dynamics.own_sd and options.cv is not None:
        yield note("noise", "The noise comes from cv, in place of the model's growth_sd.")
    if not cv:
        return
    if setup.stepping.noise == "normal" and (clipped := beyond(1 / cv)) > _RARELY:
        worst = (
            "has no young" if isinstance(dynamics, StageDynamics) else "has a growth factor of 0"
        )
        text = (
            f"Normal noise was clipped on both sides in {percent(clipped)} of the draws: the sd is "
            f"too low, and the worst step {worst}. --noise bounded avoids both."
        )
        yield warning("clipped-noise", text)
    if not isinstance(dynamics, StageDynamics):
        return
    rates = dynamics.rates
    capped = ~beta_exists(rates.survival.sum(axis=1), cv).all(axis=0)
    if setup.stepping.noise == "bounded" and capped.any():
        text = (
            f"No beta distribution gives a cv of {brief(cv)} to the survival of "
            f"{listed((rates.stages[j] for j in np.flatnonzero(capped)), 4)}, so its sd was "
            "capped. The mean is kept; see the table realised."
        )
        yield warning("capped-noise", text)
    if rates.varied or (rates.years and len(rates.survival) > 1):
        own = "[variation]" if rates.varied else "the differences between the matrices"
        text = f"cv is added to {own}. If both describe the same years, they count twice."
        yield warning("noise", text)


def _on_variation(setup: Setup, tally: Tally) -> Iterator[Note]:
    drawn = tally.ledger.realised()
    realised_sds = {
        name: sd
        for rates, found in drawn.items()
        if not rates.part
        for name, sd in zip(rates.labels, found.realised_sd, strict=True)
    }
    for variation in setup.scenario.dynamics.variations:
        for rate, limit in zip(variation.rates, variation.score_limits, strict=True):
            if beyond(limit) > _RARELY and rate.name in realised_sds:
                text = (
                    f"A normal {rate.name} gives an impossible survival or other rate, so "
                    f"{percent(beyond(limit))} of its draws were clipped, on both sides. Its mean "
                    f"stays {brief(rate.mean)}, but its sd is {brief(realised_sds[rate.name], 2)}, "
                    f"not {brief(rate.sd)}. Make it a beta or a lognormal."
                )
                yield warning("clipped-variation", text)
    for rates, found in drawn.items():
        for j in np.argsort(-found.cut)[: min(3, np.count_nonzero(found.cut))].tolist():
            asked, got, _, _, cut = (column.item(j) for column in found)
            text = (
                f"The {rates.part} of {rates.labels[j]} was impossible in {percent(cut)} "
                f"of the draws, and was cut back: a mean of {brief(asked, 3)} was asked "
                f"for, and {brief(got, 3)} drawn."
            )
            if rates.part == "survival":
                text += " Write a stage's fates as shares of one beta survival: s * g, s * (1 - g)."
            yield note("cut-back", text, warn=cut > _RARELY)


def _on_what_is_left_out(
    model: PopulationModel, options: Options, setup: Setup, tally: Tally
) -> Iterator[Note]:
    scenario = setup.scenario
    if not is_random(setup):
        text = (
            "Nothing is random, so all runs are alike, and the risk can only be 0 or 1. For good "
            "and bad years give --cv, and for the luck of individuals --demographic."
        )
        yield warning("no-chance", text)
    elif not scenario.dynamics.environment_varies:
        text = (
            "No environmental stochasticity: without good and bad years the risk is likely too "
            "low. Give --cv, or single rates an sd."
        )
        yield note("no-environment", text, warn=options.cv is None)
    if is_random(setup) and not scenario.demographic and options.demographic is None:
        text = (
            "Demographic stochasticity is off, so small numbers seem too safe. See --demographic."
        )
        yield note("no-demography", text, warn=tally.lowest_sum / tally.runs < _FEW_INDIVIDUALS)
    if scenario.demographic and options.demographic is None and options.cv:
        yield note(
            "noise", "Demographic stochasticity is added to cv; --no-demographic leaves it out."
        )
    yield from _on_the_catastrophe_options(model, options)
    unlimited = options.density is None and options.ceiling == np.inf
    start = setup.threshold.total(scenario.initial)
    unlimited &= NUMBERS not in drivers_of(model) and scenario.capacities is None
    if unlimited and start > 0 and np.mean(tally.final[: tally.runs] > 10 * start) > 0.5:
        text = (
            "Nothing limits growth, and most runs grow over tenfold. A carrying capacity on the "
            "total would raise the risk: see --ceiling and --density."
        )
        yield note("unlimited-growth", text)


def _on_the_catastrophe_options(model: PopulationModel, options: Options) -> Iterator[Note]:
    is_guessed = isinstance(options.catastrophe_survival, Guess)
    if options.catastrophe_probability and model.management.catastrophes:
        text = "--catastrophe-probability adds one more catastrophe to those that the model lists."
        yield note("further-catastrophe", text, warn=is_guessed)
    if options.catastrophe_probability and is_guessed:
        text = "Assumed: half survive a catastrophe. Give the share with --catastrophe-survival."
        yield warning("default-catastrophe", text)
    given = {"survival": not is_guessed, "extent": options.catastrophe_extent == "local"}
    for key in (key for key in given if given[key] and not options.catastrophe_probability):
        text = f"--catastrophe-{key} does nothing without --catastrophe-probability."
        if model.management.catastrophes:
            text += f" A catastrophe that the model lists has its own setting '{key}'."
        yield warning("no-effect", text)


def _on_the_summary(options: Options, tally: Tally) -> Iterator[Note]:
    if options.counted:
        yield note("counted", f"The threshold and the figures count only {options.counted}.")
    if tally.overflowed.any():
        text = "Some runs grew too large to hold (past 1e280), so some figures are undefined."
        yield warning("overflow", text)
    if 2 * tally.extinct[-1] < tally.runs:
        yield note("undefined", "No median time: the risk is under 50%.")
    if options.runs == 1:
        yield note("undefined", "One run has no sd.")
    if (kept := tally.kept.shape[1]) < options.runs:
        yield note("quantiles", f"Quantiles before the last step are from the first {kept:,} runs.")
