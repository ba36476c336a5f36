"""The long run of a model in a sentence, and in a few words for the header."""

import numpy as np

from ...formulas.scope import TIME, drivers_in
from ...models.model import Model
from ...models.population import PopulationModel
from ...report.notes import Note, warning
from ...report.words import brief
from .long_run import LongRun


def reading(model: Model, found: LongRun, of_shares: bool) -> str:
    outcome, span = found.outcome[0], model.step_length.span
    if of_shares:
        return _of_shares(model, found)
    total, modulus = found.point.sum(), found.modulus[0]
    if outcome == "point" and not np.isnan(total):
        return f"It settles at {brief(total)} individuals, {_its_stability(modulus)}."
    with np.errstate(all="ignore"):
        totals = found.orbits[-(found.period[0] or len(found.orbits) // 4) :].sum(axis=(1, 2))
    reach = f"between {brief(totals.min(), 3)} and {brief(totals.max(), 3)}"
    if brief(totals.min(), 6) == brief(totals.max(), 6):
        reach = f"in its stage shares only, at a constant total of {brief(totals.min())}"
    fate = {
        "point": f"It stays near {brief(totals[-1], 3)}",
        "cycle": f"It cycles every {span(int(found.period[0]))}, {reach}",
        "chaos": f"It is chaotic, {reach} (Lyapunov exponent {brief(found.lyapunov[0], 2)})",
        "extinction": "From this start it dies out",
        "unbounded": "From this start it grows without bound",
        "unsettled": f"It still moves {reach} after {span(len(found.orbits) - 1)}, without a "
        "repeat",
    }[outcome]
    if np.isnan(total):
        return f"{fate}; no positive equilibrium was found."
    return f"{fate}; its equilibrium of {brief(total)} is {_stability(modulus)}."


def of_the_yield(model: Model, found: LongRun) -> str:
    if not (harvest := found.harvest[0]) > 0:
        return ""
    amount = f"{brief(harvest)} {model.step_length.per}"
    if found.outcome[0] == "point":
        return f" The harvest yields {amount}."
    if found.is_stable[0]:
        return f" At that equilibrium the harvest would yield {amount}."
    return f" On average the harvest yields {amount}."


def _stability(modulus: float) -> str:
    return "neutral" if abs(modulus - 1) <= 1e-9 else "stable" if modulus < 1 else "unstable"


def _its_stability(modulus: float) -> str:
    word = _stability(modulus)
    return f"{'an' if word == 'unstable' else 'a'} {word} equilibrium"


def _of_shares(model: Model, found: LongRun) -> str:
    outcome, growth = found.outcome[0], float(found.growth[0])
    if outcome == "extinction":
        return "From this start it dies out."
    if outcome == "point" and np.isfinite(growth):
        return (
            f"Nothing limits growth. The stage shares settle, with λ = {brief(growth, 5)}: the "
            f"population {model.step_length.growth_in_words(growth)}."
        )
    course = {
        "cycle": f"cycle every {model.step_length.span(int(found.period[0]))}",
        "chaos": "are chaotic",
    }.get(outcome, "have not settled")
    steady = f"; if they were steady, λ would be {brief(growth, 5)}" if np.isfinite(growth) else ""
    return f"Nothing limits growth. The stage shares {course}{steady}."


def in_brief(found: LongRun) -> str:
    total, outcome = found.point.sum(), found.outcome[0]
    if outcome == "point":
        return f"equilibrium {brief(total)}" if np.isnan(found.growth[0]) else ""
    return {
        "cycle": f"cycle of {found.period[0]}",
        "chaos": "chaos",
        "extinction": "dies out",
        "unbounded": "unbounded growth",
        "unsettled": "does not settle",
    }[outcome]


def frozen_time_notes(model: PopulationModel) -> list[Note]:
    text = (
        "The model changes with time, but this analysis holds it as it is at time "
        f"{brief(model.start, 6)}. To follow the changes, use project."
    )
    drivers = model.drivers | drivers_in(
        model.management.managing_entries(), model.parameter_entries
    )
    return [warning("frozen-time", text)] if TIME in drivers else []
