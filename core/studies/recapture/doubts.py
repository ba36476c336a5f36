"""What speaks against a fit: its tests, its rivals, and what its design may not mean."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...errors import listed
from ...monitor import Monitor
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.conditions import matching
from .design import SINCE_MARKING, TIME
from .fit import Estimate, Fit
from .goodness import FitTest
from .ranking import AS_GOOD, Fits
from .wording import chance, design_flags, rate_in_words

if TYPE_CHECKING:
    from .study import RecaptureStudy

# A test of fit with a p under this speaks against the model.
LEAST_P = 0.01
# An occasion at which this many would be seen again, and nobody was, likely had no survey.
_SURELY_SOME = 5


def doubts(study: RecaptureStudy, fit: Fit) -> Iterator[Note]:
    fits = study.fits
    if not fit.has_converged:
        text = (
            f"The fit of {fit.name} did not converge, so it has no estimates. Take a simpler "
            "design with --survival-by and --detection-by."
        )
        yield warning("not-converged", text)
    transients, trap = fits.tests(fit)
    yield from _on_transients(fits, fit, transients, is_given="survival_by" in study.spec)
    yield from _on_trap_dependence(fits, fit, transients, trap)
    yield from _on_rivals(fits.ranked(*study.designs, monitor=Monitor()))
    yield from _on_empty_occasions(fits, fit)
    yield from _on_traits(study, fit)


def p_in_words(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {brief(p, 2)}"


def _on_transients(fits: Fits, fit: Fit, test: FitTest, *, is_given: bool) -> Iterator[Note]:
    if not test.p < LEAST_P:
        return
    if test.direction > 0:
        found = (
            f"Newly marked animals are seen again less often than others ({p_in_words(test.p)}). "
            "They may be transients passing through, or young"
        )
    else:
        found = (
            f"Newly marked animals are seen again more often than others ({p_in_words(test.p)}). "
            "Survival may fall with age, or marks may be lost"
        )
    if SINCE_MARKING in fit.survival.names:
        yield note("transients", f"{found}. This design of survival allows for that.")
        return
    age = SINCE_MARKING if matching("age", fits.columns) else "age"
    others = fit.survival.terms if is_given else ()
    design = _by_age(fits, others) if fits.age_at_marking else _joined([(age,), *others])
    bias = ", which makes survival too low" * (test.direction > 0)
    text = f"{found}{bias}. To allow for that, use --survival-by {shlex.quote(design)}."
    yield warning("transients", text)


def _joined(terms: Sequence[Sequence[str]]) -> str:
    return "+".join("*".join(term) for term in terms)


def _by_age(fits: Fits, terms: Sequence[tuple[str, ...]]) -> str:
    """The design in which the young have a first interval of their own, beside these terms."""
    own = SINCE_MARKING, fits.age_at_marking
    return _joined([own, *(term for term in terms if not set(term) <= set(own))])


def _on_trap_dependence(fits: Fits, fit: Fit, transients: FitTest, test: FitTest) -> Iterator[Note]:
    if not test.p < LEAST_P:
        return
    if test.direction > 0:
        cause = "more", "trap-happy, or some are easier to find than others", "low"
    else:
        cause = "less", "trap-shy", "high"
    text = (
        f"Animals that were just caught are {cause[0]} often caught at the next occasion "
        f"({p_in_words(test.p)}). They may be {cause[1]}. No design here allows for that, so "
        f"survival may be too {cause[2]}."
    )
    if fit.c_hat == 1:
        counted = [test] if SINCE_MARKING in fit.survival.names else [test, transients]
        c_hat = sum(one.statistic for one in counted) / sum(one.freedom for one in counted)
        text += f" To widen the intervals for it, use --c-hat {brief(max(c_hat, 1.1), 2)}."
    yield warning("trap-dependence", text)


def _on_rivals(ranked: Sequence[Fit]) -> Iterator[Note]:
    best, *others = ranked
    for rival in (one for one in others if one.aicc - best.aicc <= AS_GOOD):
        pairs = (
            (best.settled(own), other)
            for own in best.rough_estimates
            for other in rival.rough_estimates
            if _are_comparable(own, other)
        )
        outside = [(own, other) for own, other in pairs if _excess(own, other) > 0]
        if outside:
            own, other = max(outside, key=lambda pair: _excess(*pair))
            text = (
                f"{rival.name} fits about as well (within {AS_GOOD} AICc), and puts the "
                f"{rate_in_words('survival', own.levels | other.levels)} at {chance(other.value)}, "
                f"outside this model's {chance(own.low)} to {chance(own.high)}. To see it, use "
                f"{design_flags(rival)}."
            )
            yield warning("rival-design", text)
            return


def _are_comparable(one: Estimate, other: Estimate) -> bool:
    shared = one.levels.keys() & other.levels.keys()
    are_survivals = one.rate == other.rate == "survival" and one.is_known and other.is_known
    return are_survivals and all(one.levels[name] == other.levels[name] for name in shared)


def _excess(own: Estimate, other: Estimate) -> float:
    return max(own.low - other.value, other.value - own.high)


def _on_empty_occasions(fits: Fits, fit: Fit) -> Iterator[Note]:
    found = fits.encounters
    caught = found.animals @ found.seen
    at_the_next = found.animals @ (found.seen[:, 1:] & found.seen[:, :-1])
    expected = np.maximum.accumulate(caught[:-1]) * at_the_next.sum() / caught[:-1].sum()
    empty = np.flatnonzero((caught[1:] == 0) & (expected >= _SURELY_SOME)) + 1
    if len(empty) and TIME not in fit.detection.names:
        text = (
            f"Nobody was seen at occasion {listed(found.labels[k] for k in empty)}. If there was "
            "no survey then, the estimates are biased. Let detection be 0 there with "
            "--detection-by time."
        )
        yield warning("empty-occasion", text)


def _on_traits(study: RecaptureStudy, fit: Fit) -> Iterator[Note]:
    used = dict.fromkeys((*fit.survival.columns, *fit.detection.columns))
    yield from (one.note(study.frame) for one in study.suspects() if one.column in used)
    if changing := [name for name in used if name in study.encounters.changing]:
        text = (
            f"{listed(changing)} differs between the rows of some animals. Each keeps for life the "
            "value that it had when it was marked."
        )
        yield warning("fixed-trait", text)
    age, names = study.fits.age_at_marking, fit.survival.names
    if age and (age in names) != (SINCE_MARKING in names):
        fault = (
            f"An animal keeps for life the {age} that it had when it was marked"
            if age in names
            else f"The first interval pools the animals of every {age}, so it is not the survival "
            "of the young"
        )
        design = shlex.quote(_by_age(study.fits, fit.survival.terms))
        text = (
            f"{fault}. To give the young a first interval of their own, use --survival-by {design}."
        )
        yield warning("age-at-marking", text)
