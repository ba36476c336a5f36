"""The report on a life: of a life cycle, of a table with no matrix, or of several together."""

from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from ...arrays import Array, ratio
from ...errors import InputError, located, quoted
from ...fields import position
from ...matrix import life_history as history
from ...matrix import life_stacks
from ...matrix.age_table import AgeTable, life_columns
from ...matrix.rounding import NO_SURVIVAL
from ...matrix.stacks import growth_rates
from ...models.life_cycle import LifeCycle
from ...models.life_cycle_model import LifeCycleModel
from ...models.model import Model
from ...models.uncertainty import Stack
from ...monitor import Monitor
from ...options import option
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.curves import per_stage
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief, counted, plural
from .. import by_size
from ..analysis import Analysis
from ..drawn import Drawn
from . import classroom, wording
from .classroom import LifeTable
from .figures import LABELS, TIMES, cycle_figures, shown_figures, table_notes

_BROODS = "Fertility mx"
_NEWBORN = "newborn"
_MOST_COMPARED = 40

EXPLANATION = {
    "": "The matrix is split into survival U and reproduction F. N = (I - U)⁻¹ holds the steps "
    "that an individual can expect to spend in each stage. A step that is begun counts in full. "
    "Counted just before breeding, lives begin at age 1, as the first year's deaths are in F. "
    "Counted just after, they begin at birth, and only those who survive a step breed in it.",
    "Summary": "R0, the dominant eigenvalue of FN, is the growth per generation: above 1 just "
    "when λ is. Generation time is log R0 / log λ. The mean age of parents, λ v·w / (vFw), holds "
    "in a stable population; the cohort generation time is the mean age at which one cohort has "
    "its offspring. Life expectancy is a column sum of N. Age at maturity counts only those who "
    "mature. Longevity is the time until one in a hundred is left. The entropy of life span is 1 "
    "under constant mortality, and below 1 where mortality rises with age. Iteroparity is 0 where "
    "all breed at one age, and grows as breeding is spread over more.",
    "Life table": "lx is the share alive at age x. Of those, dx die within the class, which is the "
    "share qx, and px survive. Lx is the time that the cohort lives in the class, with deaths in "
    "its middle unless the file says otherwise. Tx is the sum of Lx from there on, and ex = Tx/lx "
    "is the life that is left. mx is the offspring of each, and lxmx sums to R0.",
    "Mortality": "qx = dx/lx is the chance of dying within a class of age. It is 1 in the last "
    "class of a closed table. Where classes differ in width, the curve is the death rate dx/Lx.",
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
        "the stage in which a life begins, or in a kernel the size; newborn is the stages that "
        "offspring enter, in their shares",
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


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    if isinstance(model, LifeCycleModel):
        report = _of_a_cycle(model, options)
    elif model.age_table:
        report = _of_rows(model, model.age_table, options)
    else:
        report = Report("")
    return _with_members(report, model, options) if len(model.members_by_name) > 1 else report


class _Start(NamedTuple):
    """How a cohort is spread over the stages as its life begins. `begins` names that stage, unless
    it is a newborn's."""

    cohort: Array
    begins: str


def _start(model: LifeCycleModel, name: str | None) -> _Start:
    cycle = model.life_cycle
    if name == _NEWBORN and name not in model.labels:
        if not cycle.births.any():
            raise InputError("no offspring are born, so give the stage in which a life begins.")
        return _Start(cycle.births / cycle.births.sum(), "")
    if model.kernel:
        cohort = by_size.newborn(model.kernel, name)
        return _Start(cohort, cycle.stages[int(cohort.argmax())] if name else "")
    first = position(name, model.labels) if name else int(model.first_cohort(cycle).argmax())
    return _Start(1.0 * (np.arange(len(cycle.stages)) == first), cycle.stages[first] * bool(first))


def _on_the_start(cycle: LifeCycle, cohort: Array, options: Options) -> list[Note]:
    start, births, notes = int(cohort.argmax()), cycle.reproduction.sum(axis=1), []
    if cycle.is_kernel:
        return []
    if cycle.split_known and 0 < (early := cycle.reproduction[:, start].sum()) < 0.01:
        text = f"{cycle.stages[start]} has {brief(early, 2)} offspring, so counts as mature."
        notes.append(warning("early-maturity", text))
    if not (options.start or births[start]) and births.any():
        text = (
            f"This life begins in {cycle.stages[start]}, which no offspring enter. For a "
            f"newborn's, give --start {quoted(cycle.stages[int(births.argmax())])}."
        )
        notes.append(warning("start-stage", text))
    elif not options.start and np.count_nonzero(births) > 1:
        text = (
            f"This life begins in {cycle.stages[start]}, but offspring enter other stages too. For "
            "the life of an average one, give --start newborn."
        )
        notes.append(note("start-stage", text))
    return notes


def _of_a_cycle(model: LifeCycleModel, options: Options) -> Report:
    model.require_split()
    printed, step = model.life_cycle, model.step_length
    cycle, spoken = printed.capped, step.spoken
    with located("start"):
        cohort, begins = _start(model, options.start)
    values, steps, reasons = cycle_figures(cycle, cohort)
    lx = mx = np.full(1, np.nan)
    if cycle.split_known:
        ages = options.ages or (100 if steps is None else None)
        lx, mx = history.schedule(cycle.parts.survival, cycle.reproduction, cohort, ages)
    steps = np.full_like(cycle.matrix, np.nan) if steps is None else steps
    schedule = Table.of(
        "Schedule, with mx as counted at the next census",
        np.arange(len(lx)),
        {"lx": lx, "mx": mx},
        corner="age",
    )
    x, units = np.arange(len(lx)) * spoken.count, plural(spoken.unit)
    from_birth = cycle.census == "post" and not begins
    since = "the start" if begins else "first counted"
    axis = f"age ({units})" if from_birth else f"{units} since {since}"
    broods = _broods_by_age(cycle, lx, mx) if from_birth else None
    timed = Table.of("Schedule", x, {"lx": lx, "mx": mx if broods is None else broods}, corner=axis)
    title = _BROODS + (": offspring at the next census" if broods is None else "")
    fertility = LineChart(title, (Series("mx", x, timed.column("mx")),), axis, from_zero=True)
    if rows := None if begins else model.age_table:
        table = classroom.of_rows(rows, step, options.ages)
        values |= rows.figures(has_matrix=True)
        fertility = _fertility_chart(table)
    else:
        own = timed.column("mx")
        table = classroom.of_cycle(cycle, cohort, steps=steps, mx=own, step=step, axis=axis)
    fundamental = Table.between("Steps spent in each stage, by starting stage", cycle.stages, steps)
    origin = cycle.stages[int(cohort.argmax())] if cohort.max() == 1 else "birth"
    spent = steps[:, cohort > 0] @ cohort[cohort > 0] * spoken.count
    time = per_stage(f"{units.capitalize()} in each stage, from {origin}", cycle.stages, spent)
    time = by_size.prospects(model.kernel, steps) if model.kernel else time
    names = (name for name in LABELS if not (cycle.is_kernel and "maturity" in name))
    stages = () if cycle.is_kernel else (View("Time in stages", (fundamental,), printed=False),)
    taught = classroom.views_of(table)
    if rows and rows.is_flow:
        reading = wording.rows_reading({**values, **rows.lifetime}, rows, table, step)
    else:
        reading = wording.cycle_reading(values, cycle, begins=begins, table=table, step=step)
    return Report(
        reading,
        {"lambda": printed.spectrum.growth, **values},
        {"fundamental": fundamental, "schedule": schedule, "life_table": table.rows},
        (
            View("Summary", (shown_figures(values, step, names), time), beside=taught[0].beside),
            *taught,
            View("Fertility", (fertility,), beside=timed),
            *stages,
            View("Schedule", (timed,), printed=False),
        ),
        (
            *printed.notes,
            *printed.individual_notes(),
            *reasons,
            *([] if rows and rows.is_flow else _on_the_start(cycle, cohort, options)),
        ),
    )


def _fertility_chart(table: LifeTable) -> LineChart:
    curve = Series("mx", table.ages, table.rows.column("mx"))
    return LineChart(_BROODS, (curve,), table.rows.corner, from_zero=True)


def _of_rows(model: Model, rows: AgeTable, options: Options) -> Report:
    if options.start not in (None, _NEWBORN, "1", model.labels[0]):
        raise InputError(
            "a life table with no matrix always starts at birth. Its column ex gives the life that "
            "is left at each later age. Leave out --start."
        )
    step, values = model.step_length, rows.figures(has_matrix=False)
    table = classroom.of_rows(rows, step, options.ages)
    figures = shown_figures(values, step, (name for name in LABELS if not np.isnan(values[name])))
    fertility = () if rows.mx is None else (View("Fertility", (_fertility_chart(table),)),)
    return Report(
        wording.rows_reading(values, rows, table, step),
        values,
        {"life_table": table.rows},
        (*classroom.views_of(table), *fertility, View("Summary", (figures,))),
        tuple(table_notes(rows)),
    )


def _with_members(report: Report, model: Model, options: Options) -> Report:
    """The members' curves together. Where the members share no mean, that is the whole report."""
    assert model.choice
    names = list(model.members_by_name)[:_MOST_COMPARED]
    members = {name: model.choice.member(name) for name in names}
    spoken = members[names[0]].step_length.spoken
    tables, columns = {}, {name: [] for name in ("e0", "R0", "longevity", "entropy")}
    for name, member in members.items():
        with located(name):
            own = compute(member, options, Monitor())
        rows, step = own.tables["life_table"], member.step_length
        per_step = member.age_table.step if member.age_table else step.spoken.count
        tables[name] = LifeTable(rows, replace(step, count=step.count / per_step).spoken)
        figures = {**own.values, "e0": tables[name].expectancy / per_step}
        in_units = (step.years or 1) / (spoken.years or 1) * spoken.count
        for key, column in columns.items():
            value = cast(float, np.nan if figures[key] is None else figures[key])
            column.append(value * in_units if key in ("e0", "longevity") else value)
    unit = plural(spoken.unit)
    table = Table.of(f"Each life table; e0 and longevity are in {unit}", list(members), columns)
    survivorship, mortality = (
        replace(chart, title=f"{chart.title}, compared") for chart in classroom.curves(tables)
    )
    views = (
        View("Compared", (survivorship,), beside=table),
        View("Compared mortality", (mortality,), printed=False),
        View("Members", (table,)),
    )
    expectancies = table.column("e0")
    if not report.reading and np.isfinite(expectancies).any():
        low, high = int(np.nanargmin(expectancies)), int(np.nanargmax(expectancies))
        report = Report(
            f"Among {counted(len(names), 'life table')}, e₀ runs from "
            f"{brief(expectancies[low], 3)} {unit} ({names[low]}) to "
            f"{brief(expectancies[high], 3)} ({names[high]}). Use --pick for the whole table of "
            "one."
        )
    return replace(
        report,
        reading=report.reading or "None of these has a life expectancy.",
        tables={**report.tables, "members": table},
        views=(*report.views[:1], *views, *report.views[1:]),
    )


def stacked(model: Model, options: Options, estimate: Report, stack: Stack) -> Drawn | None:
    """A newborn's stages and the members of a set need each draw's own model, and so does a life
    table whose rows say more than its matrix."""
    assert isinstance(model, LifeCycleModel)
    cycle, parts, rows = model.life_cycle, stack.parts, model.age_table
    if not cycle.split_known:
        return Drawn({"lambda": growth_rates(parts.matrix)})
    is_plain = not rows or (
        len(rows.ages) == len(cycle.stages) and rows.ax is None and not rows.is_flow
    )
    if options.start == _NEWBORN or "members" in estimate.tables or not is_plain:
        return None
    survival, reproduction = parts.survival / cycle.rounding, parts.fertility + parts.clonal
    start = int(_start(model, options.start).cohort.argmax())
    values, steps = life_stacks.life_figures(survival, reproduction, start, cycle.census == "post")
    ages = len(estimate.tables["schedule"].index)
    schedule = life_stacks.schedules(survival, reproduction, start, ages)
    table = estimate.tables["life_table"]
    count, width = (
        len(table.index),
        rows.step if rows and not start else model.step_length.spoken.count,
    )
    own = life_stacks.schedules(survival, reproduction, start, count + 1)
    lx, mx = own[..., 0], own[..., 1]
    fertility = estimate.view("Fertility").blocks[0]
    if fertility.title == _BROODS:
        mx = np.pad(ratio((lx * mx)[:, :-1], lx[:, 1:]), ((0, 0), (1, 0)))
    left = life_stacks.schedules(survival, steps, start, count)[..., 1]
    now, later = lx[:, :-1], lx[:, 1:]
    lived, to_live = width * (now + later) / 2, width * now * np.nan_to_num(left - 0.5)
    columns = life_columns(lx=now, next_lx=later, lived=lived, to_live=to_live, mx=mx[:, :-1])
    spent = steps[:, :, start] * model.step_length.spoken.count
    births = mx[:, : len(cast(LineChart, fertility).series[0].x)]
    return Drawn(
        values | {"lambda": growth_rates(parts.matrix)} if cycle.capped is not cycle else values,
        {"fundamental": steps, "schedule": schedule, "life_table": columns},
        {
            estimate.charts[0].title: spent,
            classroom.SURVIVORSHIP: now,
            classroom.MORTALITY: columns[..., 2],
            fertility.title: births,
        },
    )


def _broods_by_age(cycle: LifeCycle, lx: Array, mx: Array) -> Array | None:
    """After breeding, the young counted at x + 1 were born at that age, to those still alive: a
    life table's own mx. None where some breed without surviving."""
    surviving = cycle.parts.survival.sum(axis=0) > NO_SURVIVAL
    if (cycle.reproduction.any(axis=0) & ~surviving).any():
        return None
    return np.append(0, ratio((lx * mx)[:-1], lx[1:]))


ANALYSIS = Analysis(
    "life",
    "Life",
    Options,
    compute,
    EXPLANATION,
    ("life cycle", "lives"),
    "a matrix of ages or stages",
    headlines=tuple(LABELS),
    in_steps=TIMES,
    stacked=stacked,
)
