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
        *_on_lognormal_growth(model, options),
        *_on_variation(setup, tally),
        *_on_what_is_left_out(model, options, setup, tally),
        *_on_endless_releases(model, tally),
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
            "The runs start below the threshold, so the risk is judged only from the last release, "
            f"in {when}. So is the expected minimum. Use --judge-from to set another time."
        )
        yield note("judged-from", text)
    if first == scenario.steps:
        why = "" if options.judge_from is not None else ", since releases go on until then"
        text = (
            f"Only the last census is judged{why}, so an earlier fall below the threshold does not "
            "count. Give an earlier time with --judge-from."
        )
        yield warning("judged-at-the-end", text)
    elif options.judge_from is None and 2 * first > scenario.steps:
        text = (
            f"Over half of the run is not judged, because the last release is in {when}. A fall "
            "below the threshold before then does not count. Give an earlier time with "
            "--judge-from."
        )
        yield warning("judged-late", text)
    if first < scenario.steps and (below > 0.5 or _is_mostly_a_slow_start(setup, tally)):
        text = (
            f"In {when}, when judging begins, {percent(below)} of the runs are below the threshold "
            "and count as quasi-extinct. If they need time to grow or mature, give a later "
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
            f"When a run has over {FOLLOWED_SINGLY:,} survivors, their new sizes follow the "
            "expected distribution and are not drawn at random. Deaths and births are always drawn "
            "at random."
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
        yield note(
            "empty-start",
            f"The local extinction risk is 1 in patches that start unoccupied: {empty}.",
        )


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
            f"With poaching, λ depends on when the census is. It is {brief(before)} under the "
            f"assumed pre-breeding census, but {brief(after)} with --census post, where poached "
            "individuals do not breed."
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
            f"The survival of {listed(stages, 3)} varies but its fertility does not, which hides "
            "the effect of good and bad years. In a post-breeding census a fertility includes the "
            "parent's survival, so a fixed fertility means smaller broods in good years. Vary the "
            'rate behind both cells, as with "s" and "brood * s".'
        )
        yield warning("steady-fertility", text)


def _on_limits(options: Options, setup: Setup) -> Iterator[Note]:
    """A limit acts on the total, which in many life cycles is nearly all eggs or seeds."""
    initial, counts_some = setup.scenario.initial, not setup.threshold.counted.all()
    total = float(setup.scenario.crowd(initial))
    for name, limit in (("ceiling", options.ceiling), ("capacity", options.capacity or np.inf)):
        is_on_all = len(initial) > 1 and not options.crowding
        if is_on_all and (total > 2 * limit or (limit < np.inf and counts_some)):
            ending = f", not to {options.counted} alone" if options.counted else ""
            text = (
                f"The {name} of {brief(limit)} applies to the total of all stages, which starts at "
                f"{brief(total)}{ending}. Use --crowding to name the stages that it applies to."
            )
            yield warning("limit-on-total", text)
        elif total > 2 * limit:
            text = (
                f"The {name} of {brief(limit)} is far below the starting population of "
                f"{brief(total)}."
            )
            yield warning("limit-on-total", text)


def _on_noise(options: Options, setup: Setup) -> Iterator[Note]:
    dynamics = setup.scenario.dynamics
    cv = dynamics.widest_cv
    if isinstance(dynamics, FactorDynamics) and dynamics.own_sd and options.cv is not None:
        yield note(
            "noise",
            "The environmental variation comes from cv, so the model's growth_sd is not used.",
        )
    if not cv:
        return
    if setup.stepping.noise == "normal" and (clipped := beyond(1 / cv)) > _RARELY:
        worst = (
            "has no young" if isinstance(dynamics, StageDynamics) else "has a growth factor of 0"
        )
        text = (
            f"The normal noise was clipped at both ends in {percent(clipped)} of the draws, to "
            f"avoid impossible rates. The sd is therefore too low, and the worst step {worst}. Use "
            "--noise bounded to avoid both."
        )
        yield warning("clipped-noise", text)
    if not isinstance(dynamics, StageDynamics):
        return
    rates = dynamics.rates
    capped = ~beta_exists(rates.survival.sum(axis=1), cv).all(axis=0)
    if setup.stepping.noise == "bounded" and capped.any():
        text = (
            f"The survival of {listed((rates.stages[j] for j in np.flatnonzero(capped)), 4)} "
            "varies less than you asked for. No beta distribution with that mean has a cv of "
            f"{brief(cv)}, so the sd was capped. The mean is unchanged; see the table 'realised'."
        )
        yield warning("capped-noise", text)
    if rates.varied or (rates.years and len(rates.survival) > 1):
        own = "[variation]" if rates.varied else "the differences between the matrices"
        text = (
            f"The variation from cv is added to {own}. If both describe the same good and bad "
            "years, that variation is counted twice."
        )
        yield warning("noise", text)


def _on_lognormal_growth(model: PopulationModel, options: Options) -> Iterator[Note]:
    if not (growth := model.log_growth):
        return
    if options.cv is not None:
        own = brief(np.sqrt(np.expm1(growth.sigma2)), 3)
        text = (
            f"The variation from cv takes the place of σ², which amounts to a cv of {own}. The "
            "mean growth factor stays the same, so a smaller cv also makes the typical run grow "
            "faster."
        )
        yield note("noise", text, warn=growth.sigma2 > 0)
    if not model.drivers:
        text = (
            "The risk is judged at each census. The diffusion in trend also counts a fall between "
            "two censuses, so with the same rates, and no actions or limits, it gives a higher one."
        )
        yield note("judged-at-censuses", text)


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
                    f"A normal distribution for {rate.name} can give an impossible survival or "
                    f"other rate, so {percent(beyond(limit))} of its draws were clipped, at both "
                    f"ends. Its mean stays {brief(rate.mean)}, but its sd is "
                    f"{brief(realised_sds[rate.name], 2)}, not {brief(rate.sd)}. Give it a beta or "
                    "a lognormal distribution instead."
                )
                yield warning("clipped-variation", text)
    for rates, found in drawn.items():
        for j in np.argsort(-found.cut)[: min(3, np.count_nonzero(found.cut))].tolist():
            asked, got, _, _, cut = (column.item(j) for column in found)
            text = (
                f"The {rates.part} of {rates.labels[j]} was impossible in {percent(cut)} of the "
                "draws, and was cut back to a possible value. The draws have a mean of "
                f"{brief(got, 3)}, where {brief(asked, 3)} was asked for."
            )
            if rates.part == "survival":
                text += (
                    " To avoid this, give the stage one survival s with a beta distribution, and "
                    "write its fates as shares of that: s * g, s * (1 - g)."
                )
            yield note("cut-back", text, warn=cut > _RARELY)


def _on_what_is_left_out(
    model: PopulationModel, options: Options, setup: Setup, tally: Tally
) -> Iterator[Note]:
    scenario = setup.scenario
    if not is_random(setup):
        text = (
            "Nothing is random, so all runs are alike, and the risk can only be 0 or 1. Give --cv "
            "for good and bad years, or --demographic for chance in individual births and deaths."
        )
        yield warning("no-chance", text)
    elif not scenario.dynamics.environment_varies:
        text = (
            "The risk is likely too low, because there is no environmental stochasticity (good and "
            "bad years). Give --cv, or give single rates an sd."
        )
        yield note("no-environment", text, warn=options.cv is None)
    if is_random(setup) and not scenario.demographic and options.demographic is None:
        text = (
            "Demographic stochasticity is off, so small populations seem safer than they are. Use "
            "--demographic to include it."
        )
        yield note("no-demography", text, warn=tally.lowest_sum / tally.runs < _FEW_INDIVIDUALS)
    if scenario.demographic and options.demographic is None and options.cv:
        yield note(
            "noise",
            "Demographic stochasticity is included as well as the variation from cv. Use "
            "--no-demographic to leave it out.",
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
        text = (
            "Assumed: half of the individuals survive a catastrophe. Give the share with "
            "--catastrophe-survival."
        )
        yield warning("default-catastrophe", text)
    given = {"survival": not is_guessed, "extent": options.catastrophe_extent == "local"}
    for key in (key for key in given if given[key] and not options.catastrophe_probability):
        text = f"--catastrophe-{key} does nothing without --catastrophe-probability."
        if model.management.catastrophes:
            text += f" A catastrophe that the model lists has its own setting '{key}'."
        yield warning("no-effect", text)


def _on_endless_releases(model: PopulationModel, tally: Tally) -> Iterator[Note]:
    plan = model.management
    releases = (k for k, one in enumerate(plan.actions) if one.do == "release")
    if drivers_of(model) or 2 * tally.extinct[-1] > tally.runs:
        return
    if any(map(plan.is_standing, releases)) and (growth := model.growth() or 1) < 1:
        text = (
            f"The risk is this low only while the releases go on, because λ is {brief(growth, 3)} "
            "without them. To see what follows, give the release a last time."
        )
        yield warning("endless-releases", text)


def _on_the_summary(options: Options, tally: Tally) -> Iterator[Note]:
    if options.counted:
        yield note("counted", f"The threshold and the figures count only {options.counted}.")
    if tally.overflowed.any():
        text = (
            "Some runs grew too large for the computer to store (past 1e280), so some figures are "
            "undefined."
        )
        yield warning("overflow", text)
    if 2 * tally.extinct[-1] < tally.runs:
        yield note(
            "undefined", "There is no median time to the threshold, because the risk is under 50%."
        )
    if options.runs == 1:
        yield note("undefined", "There is no sd, because there is only one run.")
    if (kept := tally.kept.shape[1]) < options.runs:
        yield note("quantiles", f"Quantiles before the last step are from the first {kept:,} runs.")
