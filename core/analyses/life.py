"""Life history: lifetime reproduction, generation times, life expectancy and maturity."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from ..errors import located, quoted
from ..fields import position
from ..matrix import life_history as history
from ..matrix import life_stacks
from ..matrix.rounding import NO_SURVIVAL
from ..matrix.stacks import growth_rates
from ..models.life_cycle import LifeCycle
from ..models.life_cycle_model import LifeCycleModel
from ..models.uncertainty import Stack
from ..monitor import Monitor
from ..options import option
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.curves import per_stage
from ..report.durations import StepLength
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief, percent, plural
from . import by_size
from .analysis import Analysis
from .drawn import Drawn

LABELS = {
    "R0": "R0",
    "lifetime_offspring": "lifetime offspring",
    "generation_time": "generation time",
    "parent_age": "parents' mean age",
    "cohort_generation_time": "cohort generation",
    "life_expectancy": "life expectancy",
    "life_expectancy_variance": "variance of life span",
    "maturity_probability": "chance of maturing",
    "maturity_age": "age at maturity",
}
_TIMES = (
    "generation_time",
    "parent_age",
    "cohort_generation_time",
    "life_expectancy",
    "maturity_age",
)
_BROODS = "Fertility mx"

EXPLANATION = {
    "": "The matrix is split into survival U and reproduction F. N = (I - U)⁻¹ holds the steps "
    "that an individual can expect to spend in each stage. A step that is begun counts in full. "
    "Counted just before breeding, lives begin at age 1, as the first year's deaths are in F. "
    "Counted just after, they begin at birth, and only those who survive a step breed in it.",
    "Summary": "R0, the dominant eigenvalue of FN, is the growth per generation: above 1 just "
    "when λ is. Generation time is log R0 / log λ. The mean age of parents, λ v·w / (vFw), holds "
    "in a stable population; the cohort generation time is the mean age at which one cohort has "
    "its offspring. Life expectancy is a column sum of N. Age at maturity counts only those who "
    "mature.",
    "Survivorship": "lx is the share of a cohort still alive at age x: the total of Uˣ e, where "
    "e is one individual in the starting stage. On a log scale, constant mortality is a straight "
    "line.",
    "Fertility": "mx is the offspring per individual alive at age x, as counted at the next "
    "census. Under a post-breeding census it is drawn at the age of giving birth, "
    "as in a life table.",
}


@dataclass(frozen=True)
class Options:
    start: str | None = option(
        "text",
        None,
        "the stage in which a life begins, or in a kernel the size",
        otherwise="the first, or a newborn's",
        metavar="STAGE",
    )
    ages: int | None = option(
        "integer",
        None,
        "the last age of the lx and mx schedules",
        otherwise="where lx falls below 1e-6",
        low=1,
        high=10_000,
    )


def _values(cycle: LifeCycle, cohort: Array) -> tuple[dict[str, float], Array | None, list[Note]]:
    """The figures, the fundamental matrix, and why any is undefined. On a mesh every size breeds a
    little, so there is no age at maturity."""
    values = dict.fromkeys(LABELS, np.nan)
    survival, reproduction, spectrum = cycle.parts.survival, cycle.reproduction, cycle.spectrum
    if not cycle.split_known:
        return values, None, []
    steps = history.fundamental(survival)
    if steps is None:
        never = "Some individuals never die (survival of 1 or more in a loop)"
        return values, None, [warning("immortal", f"{never}, so lifetime figures are undefined.")]
    r0 = history.net_reproductive_rate(reproduction, steps, cycle.is_kernel)
    mean, variance = history.life_expectancy(steps)
    start, chance, age, expectancy = int(cohort.argmax()), np.nan, np.nan, mean @ cohort
    if not cycle.is_kernel:
        chance, age = history.maturity(survival, reproduction, start, cycle.lives_to_breed)
    values = {
        "R0": r0,
        "lifetime_offspring": history.lifetime_offspring(reproduction, steps, cohort),
        "generation_time": history.generation_time(spectrum, reproduction, r0),
        "parent_age": history.parent_age(spectrum, reproduction),
        "cohort_generation_time": history.cohort_generation_time(reproduction, steps, cohort),
        "life_expectancy": expectancy,
        "life_expectancy_variance": (variance + (mean - expectancy) ** 2)[cohort > 0]
        @ cohort[cohort > 0],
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
    if cycle.is_kernel:
        reasons["maturity_age"] = (
            "A kernel has no one size at which breeding begins, so no maturity."
        )
    undefined = (reason for name, reason in reasons.items() if np.isnan(values[name]))
    return values, steps, [note("undefined", reason) for reason in undefined]


def _start(model: LifeCycleModel, options: Options) -> int:
    """The order of a census's stages may be mere chance, so there a life begins as a recruit."""
    births = model.life_cycle.reproduction.sum(axis=1)
    if options.start is None and model.kind == "census" and not births[0]:
        return int(births.argmax())
    return position(options.start or "1", model.labels)


def compute(model: LifeCycleModel, options: Options, monitor: Monitor) -> Report:
    model.require_split()
    printed, step = model.life_cycle, model.step_length
    cycle = printed.capped
    with located("start"):
        if model.kernel:
            cohort = by_size.newborn(model.kernel, options.start)
        else:
            cohort = np.eye(len(cycle.stages))[_start(model, options)]
    # Where a life begins as a newborn's does, there is no starting stage to name.
    start = int(cohort.argmax())
    begins = cycle.stages[start] if (options.start if cycle.is_kernel else start) else ""
    values, steps, reasons = _values(cycle, cohort)
    if (
        steps is not None
        and not cycle.is_kernel
        and 0 < (early := cycle.reproduction[:, start].sum()) < 0.01
    ):
        text = f"{cycle.stages[start]} has {brief(early, 2)} offspring, so counts as mature."
        reasons.append(warning("early-maturity", text))
    births = cycle.reproduction.sum(axis=1)
    if not (options.start or cycle.is_kernel or births[start]) and births.any():
        text = (
            f"This life begins in {cycle.stages[start]}, which no offspring enter. For a "
            "newborn's, "
            f"give --start {quoted(cycle.stages[int(births.argmax())])}."
        )
        reasons.append(warning("start-stage", text))
    lx = mx = np.full(1, np.nan)
    if cycle.split_known:
        ages = options.ages or (100 if steps is None else None)
        lx, mx = history.schedule(cycle.parts.survival, cycle.reproduction, cohort, ages)
    steps = np.full_like(cycle.matrix, np.nan) if steps is None else steps
    columns, spoken = {"lx": lx, "mx": mx}, step.spoken
    schedule = Table.of(
        "Schedule, with mx as counted at the next census", np.arange(len(lx)), columns, corner="age"
    )
    x, units = np.arange(len(lx)) * spoken.count, plural(spoken.unit)
    from_birth = cycle.census == "post" and not begins
    since = "the start" if begins else "first counted"
    axis = f"age ({units})" if from_birth else f"{units} since {since}"
    broods = _broods_by_age(cycle, lx, mx) if from_birth else None
    timed = Table.of("Schedule", x, {"lx": lx, "mx": mx if broods is None else broods}, corner=axis)
    fundamental = Table.between("Steps spent in each stage, by starting stage", cycle.stages, steps)
    time = per_stage(
        f"{units.capitalize()} in each stage, from {cycle.stages[start]}",
        cycle.stages,
        steps[:, start] * spoken.count,
    )
    time = by_size.prospects(model.kernel, steps) if model.kernel else time
    labels = {n: text for n, text in LABELS.items() if not (cycle.is_kernel and "maturity" in n)}
    stages = () if cycle.is_kernel else (View("Time in stages", (fundamental,), printed=False),)
    survivorship = LineChart("Survivorship lx", (Series("lx", x, lx),), axis, log=True)
    title = _BROODS + (": offspring at the next census" if broods is None else "")
    fertility = LineChart(title, (Series("mx", x, timed.column("mx")),), axis, from_zero=True)
    shown = values | {
        "life_expectancy_variance": values["life_expectancy_variance"] * spoken.count**2
    }
    return Report(
        _reading(values, cycle, begins, step),
        {"lambda": printed.spectrum.growth, **values},
        {"fundamental": fundamental, "schedule": schedule},
        (
            View(
                "Summary",
                (step.figures(shown, labels, [n for n in _TIMES if n in labels]), time),
                beside=survivorship,
            ),
            View("Survivorship", (survivorship,), beside=timed),
            View("Fertility", (fertility,), beside=timed),
            *stages,
            View("Schedule", (timed,), printed=False),
        ),
        (*printed.notes, *printed.individual_notes(), *reasons),
    )


def stacked(model: LifeCycleModel, options: Options, estimate: Report, stack: Stack) -> Drawn:
    cycle, parts = model.life_cycle, stack.parts
    if not cycle.split_known:
        return Drawn({"lambda": growth_rates(parts.matrix)})
    survival, reproduction = parts.survival / cycle.rounding, parts.fertility + parts.clonal
    start = _start(model, options)
    values, steps = life_stacks.life_figures(survival, reproduction, start, cycle.census == "post")
    ages = len(estimate.tables["schedule"].index)
    schedule = life_stacks.schedules(survival, reproduction, start, ages)
    time, survivorship, fertility = estimate.charts
    lx, mx = schedule[..., 0], schedule[..., 1]
    if fertility.title == _BROODS:
        mx = np.pad(ratio((lx * mx)[:, :-1], lx[:, 1:]), ((0, 0), (1, 0)))
    spent = steps[:, :, start] * model.step_length.spoken.count
    return Drawn(
        values | {"lambda": growth_rates(parts.matrix)} if cycle.capped is not cycle else values,
        {"fundamental": steps, "schedule": schedule},
        {time.title: spent, survivorship.title: lx, fertility.title: mx},
    )


def _broods_by_age(cycle: LifeCycle, lx: Array, mx: Array) -> Array | None:
    """After breeding, the young counted at x + 1 were born at that age, to those still alive: a
    life table's own mx. None where some breed without surviving."""
    surviving = cycle.parts.survival.sum(axis=0) > NO_SURVIVAL
    if (cycle.reproduction.any(axis=0) & ~surviving).any():
        return None
    return np.append(0, ratio((lx * mx)[:-1], lx[1:]))


def _reading(values: dict[str, float], cycle: LifeCycle, begins: str, step: StepLength) -> str:
    if not cycle.split_known:
        return "Life history needs to know which cells are reproduction."
    if np.isnan(values["life_expectancy"]):
        return "Some individuals never die, so there are no lifetime figures."
    if begins:
        who = f"From {begins} on, an individual"
    elif cycle.census == "post":
        who = "From birth, an individual"
    else:
        who = "From its first census on, an individual"
    offspring, r0 = (brief(values[name], 3) for name in ("lifetime_offspring", "R0"))
    text = (
        f"{who} lives {step.span(values['life_expectancy'])} on average and leaves {offspring} "
        f"offspring ({'R0' if offspring == r0 else f'R0 is {r0}'})"
    )
    if values["maturity_probability"] < 1 - 1e-12:
        text += f"; {percent(values['maturity_probability'])} mature"
    if np.isnan(values["generation_time"]):
        return f"{text}."
    return f"{text}. A generation takes {step.span(values['generation_time'])}."


ANALYSIS = Analysis(
    "life",
    "Life",
    Options,
    compute,
    EXPLANATION,
    ("life cycle",),
    "a matrix of ages or stages",
    headlines=tuple(LABELS),
    in_steps=_TIMES,
    stacked=stacked,
)
