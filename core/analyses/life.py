"""Life history: lifetime reproduction, generation times, life expectancy and maturity."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..charts import LineChart, Series
from ..errors import located
from ..matrix import life_history as history
from ..models.addresses import position
from ..models.base import Model
from ..models.life_cycle import LifeCycle
from ..monitor import Monitor
from ..report import Figures, Report, Table, View
from ..words import brief, counted, percent
from .analysis import Analysis
from .curves import per_stage
from .options import option

LABELS = {
    "R0": "R0",
    "generation_time": "generation time",
    "parent_age": "mean age of parents",
    "cohort_generation_time": "cohort generation time",
    "life_expectancy": "life expectancy",
    "life_expectancy_variance": "its variance",
    "maturity_probability": "chance of maturing",
    "maturity_age": "age at maturity",
}

EXPLANATION = {
    "": "The matrix is split into survival U and reproduction F. N = (I - U)⁻¹ holds the steps "
    "that an individual can expect to spend in each stage. Ages count the first step as 1.",
    "Summary": "R0, the dominant eigenvalue of FN, is the growth per generation: above 1 just "
    "when λ is. Generation time is log R0 / log λ. The mean age of parents, λ v·w / (vFw), holds "
    "in a stable population; the cohort generation time is the mean age at which one cohort has "
    "its offspring. Life expectancy is a column sum of N. Age at maturity counts only those who "
    "mature.",
    "Survivorship": "lx is the share of a cohort still alive at age x: the total of Uˣ e, where "
    "e is one individual in the starting stage. On a log scale, constant mortality is a straight "
    "line.",
    "Fertility": "mx is the offspring per individual alive at age x, as counted at the next "
    "census.",
}


@dataclass(frozen=True)
class Options:
    start: str | None = option(
        "text", None, "the stage in which a life begins; else the first", metavar="STAGE"
    )
    ages: int | None = option(
        "integer",
        None,
        "the schedule's last age; else until all but 1e-6 are dead",
        low=1,
        high=10_000,
    )


def life_values(cycle: LifeCycle, start: int) -> tuple[dict[str, float], Array | None, list[str]]:
    """The figures, the fundamental matrix, and why any is undefined."""
    values = dict.fromkeys(LABELS, np.nan)
    survival, reproduction, spectrum = cycle.parts.survival, cycle.reproduction, cycle.spectrum
    if not cycle.split_known:
        return values, None, []
    steps = history.fundamental(survival)
    if steps is None:
        never = "Some individuals never die (survival of 1 or more in a loop)"
        return values, None, [f"{never}, so lifetime figures are undefined."]
    r0 = history.net_reproductive_rate(reproduction, steps)
    mean, variance = history.life_expectancy(steps)
    chance, age = history.maturity(survival, reproduction, start)
    values = {
        "R0": r0,
        "generation_time": history.generation_time(spectrum, reproduction, r0),
        "parent_age": history.parent_age(spectrum, reproduction),
        "cohort_generation_time": history.cohort_generation_time(reproduction, steps, start),
        "life_expectancy": mean[start],
        "life_expectancy_variance": variance[start],
        "maturity_probability": chance,
        "maturity_age": age,
    }
    reasons = {
        "R0": "R0 is too large to hold as a number.",
        "maturity_age": f"Nobody who starts in {cycle.stages[start]} reaches a stage that breeds.",
        "generation_time": "There is no generation time: no offspring breed, or λ is repeated.",
        "parent_age": "Parents have no mean age: λ is repeated, or does not rest on reproduction.",
        "life_expectancy_variance": "Survival above 1 leaves life expectancy without a variance.",
    }
    return values, steps, [reason for name, reason in reasons.items() if np.isnan(values[name])]


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    cycle, unit = model.life_cycle, model.time_unit
    with located("start"):
        start = position(options.start or "1", cycle.stages)
    values, steps, reasons = life_values(cycle, start)
    if steps is not None and 0 < (early := cycle.reproduction[:, start].sum()) < 0.01:
        reasons.append(
            f"{cycle.stages[start]} has {brief(early, 2)} offspring, so counts as mature."
        )
    lx = mx = np.full(1, np.nan)
    if cycle.split_known:
        ages = options.ages or (100 if steps is None else None)
        lx, mx = history.schedule(cycle.parts.survival, cycle.reproduction, start, ages)
    steps = np.full_like(cycle.matrix, np.nan) if steps is None else steps
    x = np.arange(len(lx))
    schedule = Table.of("Schedule", x, {"lx": lx, "mx": mx}, corner="age")
    fundamental = Table.between("Steps spent in each stage, by starting stage", cycle.stages, steps)
    time = per_stage(
        f"Time in each stage, from {cycle.stages[start]}", cycle.stages, steps[:, start]
    )
    survivorship = LineChart("Survivorship lx", (Series("lx", x, lx),), "age", log=True)
    fertility = LineChart("Fertility mx", (Series("mx", x, mx),), "age", from_zero=True)
    return Report(
        _reading(values, unit, cycle.split_known),
        {"lambda": cycle.spectrum.growth, **values},
        {"fundamental": fundamental, "schedule": schedule},
        (
            View("Summary", (Figures.of(values, LABELS), time), beside=survivorship),
            View("Survivorship", (survivorship,), beside=schedule),
            View("Fertility", (fertility,), beside=schedule),
            View("Time in stages", (fundamental,), printed=False),
            View("Schedule", (schedule,), printed=False),
        ),
        (*cycle.notes, *cycle.split_notes(), *reasons),
    )


def _reading(values: dict[str, float], unit: str, split_known: bool) -> str:
    if not split_known:
        return "Life history needs to know which cells are reproduction."
    if np.isnan(values["life_expectancy"]):
        return "Some individuals never die, so there are no lifetime figures."
    text = (
        f"An individual lives {counted(float(values['life_expectancy']), unit)} on average and "
        f"leaves {brief(values['R0'], 3)} offspring (R0); "
        f"{percent(values['maturity_probability'])} mature"
    )
    if np.isnan(values["generation_time"]):
        return f"{text}."
    return f"{text}. A generation takes {counted(values['generation_time'], unit)}."


ANALYSIS = Analysis(
    "life",
    "Life",
    Options,
    compute,
    EXPLANATION,
    ("life",),
    "a matrix of ages or stages",
    headlines=tuple(LABELS),
)
