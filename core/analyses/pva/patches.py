"""A viability analysis by patch, and by stage over all patches."""

import numpy as np

from ...models.model import Model
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.curves import by_stage
from ...simulation.viability.scenario import Scenario
from ...simulation.viability.tally import Tally

_HEADINGS = {
    "extinction_probability": "risk",
    "final_mean": "mean final size",
    "final_occupied": "occupied at end",
}


def by_patch(model: Model, scenario: Scenario, tally: Tally) -> tuple[dict[str, Table], list[View]]:
    unit, runs, by_step = model.timeline.unit, tally.runs, model.timeline.by_step
    times, names = scenario.times, model.patch_names
    rows = np.where(tally.overflowed[:, None], np.nan, tally.row_sums / runs).T
    means, occupied = tally.threshold.by_patch(rows).T, tally.occupied / runs
    columns = {
        "extinction_probability": tally.lost / runs,
        "final_mean": means[-1],
        "final_occupied": 1 - tally.empty_at_the_end / runs,
    }
    is_empty = means[0] < (tally.threshold.patch_level or 0)
    empty = np.flatnonzero(is_empty).tolist() if tally.threshold.judged_from == 0 else []
    marks = dict.fromkeys(((k, 0) for k in empty), ("!", "it starts empty: see occupied at end"))
    tables = {
        "patches": Table.of("Local risk", names, columns, corner="patch", marks=marks),
        "patch_abundance": by_step(Table("Mean numbers in each patch", times, names, means, unit)),
        "occupancy": by_step(
            Table.of("Patches occupied", times, {"occupied": occupied}, corner=unit)
        ),
    }
    paths = LineChart("Mean numbers", by_stage(names, times, means), unit, from_zero=True)
    occupancy = LineChart(
        "Mean number of patches occupied",
        (Series("occupied", times, occupied),),
        unit,
        from_zero=True,
    )
    local = tables["patches"].headed(_HEADINGS)
    views = [View("Patches", (paths,), beside=local), View("Local", (local, occupancy))]
    if stages := model.stage_names:
        own = scenario.by_patch(rows).sum(axis=0).T
        table = Table("Mean numbers in each stage", times, stages, own, unit)
        chart = LineChart(table.title, by_stage(stages, times, own), unit, from_zero=True)
        tables["stage_abundance"] = by_step(table)
        views.append(View("Stages", (chart,), printed=False))
    return tables, views
