"""The life table as it is taught, with its curves of survivorship and mortality."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...matrix import life_history
from ...matrix.age_table import COLUMNS, AgeTable, life_columns
from ...models.life_cycle import LifeCycle
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.durations import StepLength
from ...report.words import plural

SURVIVORSHIP, MORTALITY = "Survivorship lx", "Mortality qx: the share that dies in each class"
_MOST_CURVES = 8


class LifeTable(NamedTuple):
    """`rows` has COLUMNS, by age. `unit` is the length of one unit of those ages."""

    rows: Table
    unit: StepLength

    @property
    def ages(self) -> Array:
        return np.asarray(self.rows.index, dtype=float)

    @property
    def is_even(self) -> bool:
        return bool(np.allclose(np.diff(self.ages, 2), 0))

    @property
    def death_rates(self) -> Array:
        """dx / Lx, which compares classes of any width."""
        return ratio(self.rows.column("dx"), self.rows.column("Lx"))

    @property
    def expectancy(self) -> float:
        return self.rows.column("ex").item(0)


def _table(ages: Array, columns: Array, axis: str) -> Table:
    """It ends with the last age that anybody reaches."""
    is_reached = ~(columns[:, 0] <= 0)
    labels = [int(age) if age.is_integer() else age for age in (1.0 * ages).round(9).tolist()]
    return Table("Life table", labels[: is_reached.sum()], COLUMNS, columns[is_reached], axis)


def of_rows(table: AgeTable, step: StepLength, last_step: int | None) -> LifeTable:
    """A life table keeps its own ages, in their own unit."""
    unit = StepLength(float(f"{step.count / table.step:.9g}"), step.unit).spoken
    words = plural(unit.unit) if unit.count == 1 else f"steps of {unit}"
    is_shown = table.ages <= (last_step or np.inf) * table.step * (1 + 1e-9)
    return LifeTable(_table(table.ages[is_shown], table.columns[is_shown], f"age ({words})"), unit)


def of_cycle(
    cycle: LifeCycle, cohort: Array, *, steps: Array, mx: Array, step: StepLength, axis: str
) -> LifeTable:
    """For as many ages as `mx` has. With the fundamental matrix N in `steps`, a cohort has ηᵀUˣe
    steps left to begin, and half a step less to live."""
    with np.errstate(invalid="ignore"):
        lx, left = life_history.schedule(cycle.parts.survival, steps, cohort, len(mx))
    lx = lx if cycle.split_known else lx * np.nan
    width, now = step.spoken.count, lx[:-1]
    lived, to_live = width * (now + lx[1:]) / 2, width * now * (left[:-1] - 0.5)
    columns = life_columns(lx=now, next_lx=lx[1:], lived=lived, to_live=to_live, mx=mx)
    table = _table(np.arange(len(mx)) * width, columns, axis)
    return LifeTable(table, StepLength(1, step.spoken.unit))


def curves(tables: Mapping[str, LifeTable]) -> tuple[LineChart, LineChart]:
    """Survivorship and mortality, with a curve for each table, on the first one's axis. Unless all
    the classes are equally wide, mortality is a rate."""
    first = next(iter(tables.values()))
    shown = dict(list(tables.items())[:_MOST_CURVES])
    scales = {name: (one.unit.years or 1) / (first.unit.years or 1) for name, one in shown.items()}
    widths = {round(one.ages[:2][-1] * scales[name], 6) for name, one in shown.items()}
    is_even = len(widths) == 1 and all(one.is_even for one in shown.values())
    alive, dying = [], []
    for name, one in shown.items():
        ages = one.ages * scales[name]
        deaths = one.rows.column("qx") if is_even else one.death_rates / scales[name]
        alive.append(Series(name or "lx", ages, one.rows.column("lx")))
        dying.append(Series(name or ("qx" if is_even else "dx/Lx"), ages, deaths))
    more = f", of the first {len(shown)}" * (len(shown) < len(tables))
    title = MORTALITY if is_even else f"Mortality dx/Lx: deaths per individual and {first.unit}"
    return (
        LineChart(SURVIVORSHIP + more, tuple(alive), first.rows.corner, log=True),
        LineChart(title + more, tuple(dying), first.rows.corner, from_zero=True),
    )


def views_of(table: LifeTable) -> tuple[View, View, View]:
    """The table, without the columns that it cannot fill, and its two curves."""
    survivorship, mortality = curves({"": table})
    rows, is_known = table.rows, np.asarray(~np.isnan(table.rows.data).all(axis=0))
    if is_known.any() and not is_known.all():
        names = tuple(name for name, known in zip(COLUMNS, is_known, strict=True) if known)
        rows = replace(rows, columns=names, data=rows.data[:, is_known])
    return (
        View("Life table", (rows,), beside=survivorship),
        View("Survivorship", (survivorship,), beside=rows),
        View("Mortality", (mortality,), beside=rows, printed=False),
    )
