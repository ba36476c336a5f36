"""The report of `recapture`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...errors import InputError, listed
from ...monitor import Monitor
from ...report.blocks import View
from ...report.durations import StepLength
from ...report.notes import Note, note
from ...report.report import Report
from ...report.words import brief, opening, plural
from . import views
from .design import TIME, Factor
from .doubts import doubts
from .fit import Estimate, Fit
from .ranking import AS_GOOD, Fits
from .wording import WHY_UNDEFINED, chance, design_flags, levels_in_words, with_interval
from .years import FEWEST_YEARS, Years, year_word, years_of

if TYPE_CHECKING:
    from .study import RecaptureStudy

_MOST_IN_A_SENTENCE = 2
_FEW_LEVELS = 6


def recapture_report(study: RecaptureStudy, monitor: Monitor) -> Report:
    """The table `models` has the designs that were asked for. `all_models` adds the usual ones, so
    that a given design is seen beside them."""
    fits = study.fits
    asked = fits.ranked(*study.designs, monitor=monitor.part(0, 3))
    every = [[*own, *fits.usual_designs] for own in study.designs]
    compared = fits.ranked(*every, monitor=monitor.part(1, 3))
    fit, step = asked[0], study.step
    estimates, slopes = fit.estimates(monitor.part(2, 3)), fit.slopes()
    transients, trap = fits.tests(fit)
    years = years_of(fit).get("survival") if fit.survival.names == (TIME,) else None
    values = {
        "log_likelihood": fit.log_likelihood if fit.has_converged else None,
        "aicc": fit.aicc,
        "parameter_count": fit.parameter_count,
        "transients_p": transients.p,
        "trap_p": trap.p,
        "survival_mean": years.mean if years else None,
        "survival_sd": years.sd if years else None,
        "survival_sd_low": years.sd_interval[0] if years else None,
        "survival_sd_high": years.sd_interval[1] if years else None,
    }
    tables = {
        "estimates": views.estimates_table(estimates, fit),
        "models": views.models_table(asked, fit),
        "all_models": views.models_table(compared, fit),
        "m_array": views.m_array_table(fits.encounters),
        "fit": views.tests_table(transients, trap),
    }
    shown = [tables["estimates"]]
    if slopes:
        shown.append(tables.setdefault("coefficients", views.slopes_table(slopes)))
    survival, detection = (
        View(rate.capitalize(), views.over_time(rate, estimates, fits, step), TIME in design.names)
        for rate, design in (("survival", fit.survival), ("detection", fit.detection))
    )
    return Report(
        _reading(asked, estimates, years, step),
        values,
        tables,
        (
            View("Estimates", tuple(shown), beside=next(iter(survival.blocks), None)),
            *(view for view in (survival, detection) if view.blocks),
            View("Models", (views.models_in_words(tables["all_models"], compared),)),
            View("M-array", (tables["m_array"],)),
            View("Fit", views.fit_blocks(tables["fit"], fit)),
        ),
        (
            *doubts(study, fit),
            *_on_estimates([*estimates, *slopes]),
            *_on_the_choice(fits, fit, compared),
            *_on_the_years(years, step),
            *_on_covariates(fit),
            note(
                "apparent-survival",
                "This is apparent survival: an animal that leaves for good, or loses its mark, "
                "counts as dead.",
            ),
        ),
    )


def _reading(
    ranked: Sequence[Fit],
    estimates: Sequence[Estimate],
    years: Years | None,
    step: StepLength,
) -> str:
    fit = ranked[0]
    if not fit.has_converged:
        return f"There are no estimates, because the fit of {fit.name} did not converge."
    survival, detection = (
        _in_words(rate, [one for one in estimates if one.rate == rate], per)
        for rate, per in (("survival", step), ("detection", None))
    )
    if years and not np.isnan(years.sd):
        survival += f" (mean {chance(years.mean)}, true sd {brief(years.sd, 2)})"
    choice = f"The model is {fit.name}."
    if len(ranked) > 1:
        choice = (
            f"This is the best of {len(ranked)} models. The intervals ignore that choice, so are a "
            "little too narrow."
        )
    return f"{opening(survival)}. {opening(detection)}. {choice}"


def _in_words(rate: str, estimates: Sequence[Estimate], per: StepLength | None) -> str:
    known = [one for one in estimates if one.is_known]
    if not known:
        return f"{rate} cannot be estimated"
    if len(estimates) > _MOST_IN_A_SENTENCE:
        low, high = (chance(end(one.value for one in known)) for end in (min, max))
        return f"{rate} ranges from {low} to {high}" + (f" {per.per}" if per else "")
    first, *others = estimates
    rest = (f", and{levels_in_words(one.levels, rate)} {with_interval(one)}" for one in others)
    return f"{rate}{levels_in_words(first.levels, rate)} is {with_interval(first, per)}" + "".join(
        rest
    )


def _on_estimates(estimates: Sequence[Estimate]) -> Iterator[Note]:
    for status in ("confounded", "no data"):
        if names := [one.name for one in estimates if one.status == status]:
            text = f"{listed(names, 6)} cannot be estimated. For each, {WHY_UNDEFINED[status]}."
            yield note("undefined", text)
    if names := [one.name for one in estimates if one.status.endswith("bound")]:
        text = (
            f"The estimate is at or near 0 or 1 for {listed(names, 6)}. A standard error means "
            "little there, so the interval comes from the profile likelihood."
        )
        yield note("at-a-bound", text)


def _on_the_choice(fits: Fits, fit: Fit, compared: Sequence[Fit]) -> Iterator[Note]:
    if (lead := fit.aicc - compared[0].aicc) > AS_GOOD:
        text = (
            f"{compared[0].name} fits better, by {brief(lead, 3)} AICc. To see it, use "
            f"{design_flags(compared[0])}."
        )
        yield note("better-design", text)
    if failed := [one.name for one in compared if not one.has_converged and one is not fit]:
        yield note("not-converged", f"These did not converge, and have no rank: {listed(failed)}.")
    if np.isnan(fit.aicc) and fit.has_converged:
        text = "There are too few releases for an AICc with this many parameters."
        yield note("undefined", text)
    if fit.c_hat != 1:
        text = f"The variances are multiplied by ĉ = {brief(fit.c_hat)}, and AICc is QAICc."
        yield note("overdispersion", text)
    used = {*fit.survival.columns, *fit.detection.columns, fits.group}
    if unused := [name for name in fits.columns if name not in used and _is_a_trait(fits, name)]:
        text = (
            f"The file also has {listed(unused, 6)}. To let survival depend on one, use "
            f"--survival-by '{unused[0]}'."
        )
        yield note("unused-traits", text)


def _is_a_trait(fits: Fits, name: str) -> bool:
    """As an animal's own name or number is not."""
    try:
        found = fits.trait(name)
    except InputError:
        return False
    if isinstance(found, Factor):
        return 1 < len(found.levels) <= _FEW_LEVELS
    return len(np.unique(np.diff(np.sort(found.scores)).round(9))) > 1


def _on_the_years(years: Years | None, step: StepLength) -> Iterator[Note]:
    between = f"survival between {plural(year_word(step))}"
    if years is None:
        text = f"The variation in {between} is estimated only with --survival-by time."
    elif np.isnan(years.sd):
        text = (
            f"The variation in {between} takes {FEWEST_YEARS} estimates below 1, and there are "
            f"{len(years.used)}."
        )
    else:
        low, high = (brief(end, 2) for end in years.sd_interval)
        text = (
            f"The true sd of {between} is {brief(years.sd, 2)} (95% interval {low} to {high}). It "
            "leaves out the part of their scatter that is sampling error."
        )
    yield note("between-years", text)
    yield from years.notes("survival", step) if years else ()


def _on_covariates(fit: Fit) -> Iterator[Note]:
    for name, one in fit.surface.survival.profiles.covariates.items():
        text = (
            f"{name} has more than 10 values, so it acts as a straight line on the logit scale. "
            f"The estimates are for its mean, {brief(one.mean, 6)}."
        )
        yield note("covariate", text)
