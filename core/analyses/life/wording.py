"""A life history in a sentence or two."""

import numpy as np

from ...matrix.age_table import AgeTable
from ...models.life_cycle import LifeCycle
from ...report.durations import StepLength
from ...report.words import brief, percent
from .classroom import LifeTable


def _is_half_a_step_less(table: LifeTable, values: dict[str, float], step: StepLength) -> bool:
    expectancy = table.expectancy * table.unit.count
    return bool(np.isclose(expectancy, (values["life_expectancy"] - 0.5) * step.spoken.count))


def cycle_reading(
    values: dict[str, float], cycle: LifeCycle, *, begins: str, table: LifeTable, step: StepLength
) -> str:
    """`begins` is the stage in which the life starts, unless that is a newborn's."""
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
    expectancy = table.unit.span(table.expectancy)
    is_explained = _is_half_a_step_less(table, values, step)
    # The rows of a file can be finer than the matrix, and then tell the length of a life better.
    is_finer = cycle.census == "post" and not (is_explained or begins)
    lives = f"{expectancy} (e₀)" if is_finer else step.span(values["life_expectancy"])
    text = (
        f"{who} lives {lives} on average and leaves {offspring} "
        f"offspring ({'R0' if offspring == r0 else f'R0 is {r0}'})"
    )
    if values["maturity_probability"] < 1 - 1e-12:
        text += f"; {percent(values['maturity_probability'])} mature"
    text += f".{_generation(values, step)}"
    if is_finer:
        return (
            f"{text} The matrix counts every step that is begun in full, and so gives a life "
            f"expectancy of {step.span(values['life_expectancy'])}."
        )
    why = ", as it counts only half of the last step" if is_explained else " from birth"
    return f"{text} The life table's {'first ex' if begins else 'e₀'} is {expectancy}{why}."


def _generation(values: dict[str, float], step: StepLength) -> str:
    time = values["generation_time"]
    return "" if np.isnan(time) else f" A generation takes {step.span(time)}."


def rows_reading(
    values: dict[str, float], rows: AgeTable, table: LifeTable, step: StepLength
) -> str:
    if np.isnan(values["life_expectancy"]):
        return "Some individuals never die, so there are no lifetime figures."
    text = f"Life expectancy at birth, e₀, is {table.unit.span(table.expectancy)}"
    begun = step.span(values["life_expectancy"])
    is_more = values["life_expectancy"] * step.spoken.count > table.expectancy * table.unit.count
    if is_more and begun not in text:
        how = "if every step that is begun counts in full"
        how = (
            "with the other half of the last step"
            if _is_half_a_step_less(table, values, step)
            else how
        )
        text += f" ({begun} {how})"
    if rows.mx is None:
        return f"{text}. One in a hundred is left after {step.span(values['longevity'])}."
    yearly = step.years and step.years > 1
    unit, growth = (
        (StepLength(), step.yearly(values["lambda"])) if yearly else (step, values["lambda"])
    )
    return (
        f"{text}. R0 is {brief(values['R0'], 3)}, and the population "
        f"{unit.growth_in_words(float(growth))}.{_generation(values, step)}"
    )
