"""The figures of a life, from a life cycle or from the rows of a life table."""

from collections.abc import Iterable

import numpy as np

from ...arrays import Array
from ...matrix import life_history as history
from ...matrix.age_table import AgeTable
from ...matrix.life_shape import SHAPE, life_shapes
from ...models.life_cycle import LifeCycle
from ...report.blocks import Figures
from ...report.durations import StepLength
from ...report.notes import Note, note, warning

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
    "longevity": "longevity to 1%",
    "entropy": "entropy of lifespan",
    "iteroparity": "iteroparity",
}
TIMES = (
    "generation_time",
    "parent_age",
    "cohort_generation_time",
    "life_expectancy",
    "maturity_age",
    "longevity",
)
NO_ITEROPARITY = "There is no iteroparity, because this life leaves no offspring."
_IMMORTAL = (
    "Some individuals never die (survival of 1 or more in a loop), so lifetime figures are "
    "undefined."
)


def cycle_figures(
    cycle: LifeCycle, cohort: Array
) -> tuple[dict[str, float], Array | None, list[Note]]:
    """The figures, the fundamental matrix, and why any is undefined. On a mesh every size breeds a
    little, so there is no age at maturity."""
    values = dict.fromkeys(LABELS, np.nan)
    survival, reproduction, spectrum = cycle.parts.survival, cycle.reproduction, cycle.spectrum
    if not cycle.split_known:
        return values, None, []
    steps = history.fundamental(survival)
    if steps is None:
        return values, None, [warning("immortal", _IMMORTAL)]
    r0 = history.net_reproductive_rate(reproduction, steps, cycle.is_kernel)
    mean, variance = history.life_expectancy(steps)
    start, chance, age, expectancy = int(cohort.argmax()), np.nan, np.nan, mean @ cohort
    if not cycle.is_kernel:
        chance, age = history.maturity(survival, reproduction, cohort, cycle.lives_to_breed)
    stacks = (one[None] for one in (survival, reproduction.sum(axis=0), steps, cohort))
    (shape,) = life_shapes(*stacks)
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
        **dict(zip(SHAPE, shape.tolist(), strict=True)),
    }
    reasons = {
        "R0": "R0 is too large to hold as a number.",
        "maturity_age": f"Nobody who starts in {cycle.stages[start]} reaches a stage that breeds.",
        "generation_time": "There is no generation time: no offspring breed, or λ is repeated.",
        "parent_age": "Parents have no mean age: λ is repeated, or does not rest on reproduction.",
        "life_expectancy_variance": "Survival above 1 leaves life expectancy without a variance.",
        "iteroparity": NO_ITEROPARITY,
    }
    if cycle.is_kernel:
        reasons["maturity_age"] = (
            "A kernel has no one size at which breeding begins, so no maturity."
        )
    undefined = (reason for name, reason in reasons.items() if np.isnan(values[name]))
    return values, steps, [note("undefined", reason) for reason in undefined]


def table_notes(table: AgeTable) -> list[Note]:
    """Why a life table that gives no matrix lacks some figures."""
    if np.isnan(table.lifetime["life_expectancy"]):
        return [warning("immortal", _IMMORTAL)]
    if table.mx is None:
        text = (
            "The table has no column of fertility (mx), so λ, R0, generation times, maturity and "
            "iteroparity are undefined."
        )
        return [note("undefined", text)]
    return [] if table.lifetime["R0"] else [note("undefined", NO_ITEROPARITY)]


def shown_figures(values: dict[str, float], step: StepLength, names: Iterable[str]) -> Figures:
    """Those of these names, in real time."""
    labels = {name: LABELS[name] for name in names}
    variance = values["life_expectancy_variance"] * step.spoken.count**2
    times = [name for name in TIMES if name in labels]
    return step.figures(values | {"life_expectancy_variance": variance}, labels, times)
