"""Short-term booms and busts, with the long-term trend taken out."""

from dataclasses import dataclass

import numpy as np

from ..matrix.transients import HORIZON, transients
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..options import option
from ..report.blocks import Table, View
from ..report.charts import Band, LineChart, Series
from ..report.durations import StepLength
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief
from .analysis import Analysis
from .structure import structure_notes

LABELS = {
    "reactivity": "reactivity",
    "inertia": "inertia",
    "max_amplification": "greatest amplification",
    "max_attenuation": "greatest attenuation",
    "keyfitz_delta": "Keyfitz's Δ",
    "convergence_time": "time to converge",
}
BOUNDS = {
    "first step": ("reactivity_lower", "reactivity_upper"),
    "extreme": ("attenuation_lower", "amplification_upper"),
    "long run": ("inertia_lower", "inertia_upper"),
}

EXPLANATION = {
    "": "A population away from its stable stage distribution grows faster or slower than λ for a "
    "while. To see that alone, the matrix is divided by λ and the start n scaled to a total of 1. "
    "The curve is the total of (A/λ)ᵗ n, so 1 means 'just as a stable population would be'. The "
    "bounds are the least and greatest totals over all starts; both come from a start with "
    "everyone in one stage.",
    "Indices": "Reactivity is the total after one step. Amplification and attenuation are the "
    "highest and lowest totals ever. Inertia is the total in the long run, (v·n) Σw / (v·w). "
    "Keyfitz's Δ = ½ Σ|n - w| is the distance from the stable distribution, from 0 to 1. "
    "Convergence is the step from which growth stays within the tolerance of λ.",
}


@dataclass(frozen=True)
class Options:
    steps: int = option("integer", 30, "how many steps to show", low=1, high=HORIZON - 1)
    tolerance: float = option(
        "number", 0.01, "how near λ growth must stay to count as converged", low=1e-9, high=1
    )


def compute(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    cycle, timeline, step = model.life_cycle, model.timeline, model.step_length
    initial, notes = cycle.start()
    notes = [*cycle.notes, *notes, *structure_notes(cycle, step)]
    times, unit = timeline.times(options.steps), timeline.unit
    values = dict.fromkeys((*LABELS, *(name for pair in BOUNDS.values() for name in pair)), np.nan)
    total = lower = upper = np.full(len(times), np.nan)
    if cycle.spectrum.growth > 0:
        result = transients(cycle.spectrum, initial, options.steps, options.tolerance)
        values = result.values
        total, lower, upper = (curve[: len(times)] for curve in result[:3])
        notes += _gaps(values, result.settled, bool(initial.any()))
    trajectory = Table.of(
        "Trajectory", times, {"total": total, "lower": lower, "upper": upper}, corner=unit
    )
    chart = LineChart(
        "Size relative to a stable population",
        (Series("this start", times, total),),
        unit,
        bands=(Band("range over all starts", times, lower, upper),),
        guides=(("stable", 1.0),),
        log=True,
    )
    limits = np.array([[values[name] for name in pair] for pair in BOUNDS.values()])
    bounds = Table("Bounds over all starts", tuple(BOUNDS), ("lower", "upper"), limits)
    figures = step.figures(values, LABELS, ("convergence_time",))
    reading = _reading(values, cycle.spectrum.growth, step)
    if cycle.is_kernel and values["keyfitz_delta"] < 1e-9:
        low, high = (brief(values[name], 3) for name in BOUNDS["long run"])
        reading = (
            "The population starts at the stable size distribution, so has no transient. Starting "
            f"all at one size, it would end {low} to {high} times as large."
        )
    return Report(
        reading,
        values,
        {"trajectory": timeline.by_step(trajectory)},
        (
            View("Trajectory", (chart,), beside=figures),
            View("Indices", (figures, bounds)),
            View("Table", (trajectory.headed({"total": "relative size"}),), printed=False),
        ),
        tuple(notes),
    )


def _gaps(values: dict[str, float], settled: bool, populated: bool) -> list[Note]:
    if not populated:
        return [
            warning(
                "empty-start",
                "The starting numbers are all zero, so only the bounds over all possible starts "
                "are given.",
            )
        ]
    reasons = {
        "inertia": "There is no inertia: the relative size does not tend to one value.",
        "convergence_time": "Growth from this start does not settle on λ.",
    }
    if np.isnan(values["amplification_upper"]):
        reasons["amplification_upper"] = "The relative size has no bound that can be computed."
    else:
        reasons["max_amplification"] = (
            "There is no amplification: from this start, the relative size never rises above 1."
        )
        reasons["max_attenuation"] = (
            "There is no attenuation: from this start, the relative size never falls below 1."
        )
    notes = [
        note("undefined", reason) for name, reason in reasons.items() if np.isnan(values[name])
    ]
    if not settled:
        text = (
            f"The trajectories are still changing after {HORIZON:,} steps, and were not followed "
            "further."
        )
        notes.append(warning("unsettled", text))
    return notes


def _reading(values: dict[str, float], growth: float, step: StepLength) -> str:
    if growth == 0:
        return "λ is 0, so there is no long-term trend to compare with."
    if np.isnan(values["reactivity"]):
        return "The starting population is empty. Give starting numbers."
    first = (
        f"After {step.span(1)} the population is {brief(values['reactivity'], 3)} times as large "
        "as one that began at the stable distribution"
    )
    if np.isnan(values["inertia"]):
        return f"{first}; it never settles at one ratio."
    return f"{first}, and in the long run {brief(values['inertia'], 3)} times."


ANALYSIS = Analysis(
    "transient",
    "Transient",
    Options,
    compute,
    EXPLANATION,
    headlines=tuple(LABELS),
    in_steps=("convergence_time",),
)
