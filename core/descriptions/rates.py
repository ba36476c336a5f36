"""A model made of vital rates: the rates first, then the matrix that they give."""

from dataclasses import replace

import numpy as np

from ..models.assembled import AssembledModel
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.notes import warning
from ..report.report import Report
from ..report.words import plural
from . import matrix


def describe(model: AssembledModel) -> Report:
    report = matrix.describe(model)
    fields = [key for key, rank in model.numeric.items() if rank == 1 and key != "initial"]
    rates = Table.of(
        "Vital rates",
        model.axis(fields[0]),
        {field: model.checked(field) for field in fields},
        corner="class",
        edits=tuple(f"{field}[{{i}}]" for field in fields),
    )
    tables = {**report.tables, "rates": rates}
    own = [View("Rates", (rates,))]
    if "final_survival" in model.spec:
        last = Table.of(
            "The open last age",
            ["final_survival"],
            {"value": [model.value("final_survival")]},
            edits=("{row}",),
        )
        own.append(View("Last age", (last,)))
    if model.ages:
        schedules = {**model.scope.schedules(), **{field: rates.column(field) for field in fields}}
        ages = np.arange(model.ages)
        table = Table.of("Schedules", ages, schedules, corner="age")
        step = model.step_length.spoken
        axis = f"age ({plural(step.unit)})"
        charts = tuple(
            LineChart(
                f"{name} by age", (Series(name, ages * step.count, values),), axis, from_zero=True
            )
            for name, values in schedules.items()
        )
        tables["schedules"] = table
        own.append(View("Schedules", (table,), by_column=charts))
    notes = list(report.notes)
    if model.overruled:
        cells = ", ".join(model.spec["cells"])
        text = f"Set directly, whatever the rates say: {cells}. An empty entry frees a cell."
        notes.append(warning("overruled-cell", text))
    views = sorted((*own, *report.views), key=lambda v: not (v.title == "Parameters" and v.printed))
    return replace(report, tables=tables, views=tuple(views), notes=tuple(notes))
