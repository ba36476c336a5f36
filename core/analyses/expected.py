"""A community's expected numbers without interactions, for `project` and `simulate`."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..matrix.continuous import census_times, growth_rate, solution
from ..models.model import Model
from ..models.needs import community_of
from ..options import option
from ..report.blocks import Table, View
from ..report.charts import LineChart
from ..report.curves import by_stage
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief, signed


def time_option() -> Any:
    return option("number", 10, "how long a community runs", low=1e-6, high=1e9, needs="community")


def expected(model: Model, times: Array) -> Table:
    initial = community_of(model).per_stage["initial"]
    blocks = [
        solution(
            community_of(model).generator[np.ix_(s.groups, s.groups)], initial[s.groups], times
        )
        for s in community_of(model).species
    ]
    return Table(
        "Expected without interactions",
        model.start + times,
        model.labels,
        np.hstack(blocks),
        corner=model.step_length.text,
    )


def left_out(model: Model, *, warn: bool) -> list[Note]:
    """A note on what the expectation ignores."""
    ignored = {
        "interactions": community_of(model).effects.any(),
        "stress": community_of(model).per_stage["stress"].any(),
        "losses over the edge": community_of(model).boundary == "absorb",
    }
    names = [name for name, present in ignored.items() if present]
    text = f"The expected numbers leave out {' and '.join(names)}."
    return [note("expectation", text, warn=warn)] if names else []


def project_community(model: Model, end: float) -> Report:
    numbers = expected(model, census_times(end))
    times, unit = np.asarray(numbers.index), model.step_length.text
    with np.errstate(over="ignore"):
        total = numbers.data.sum(axis=1)
    rates = {
        s.name: growth_rate(community_of(model).generator[np.ix_(s.groups, s.groups)])
        for s in community_of(model).species
    }
    species = Table.of(
        "Growth rate of each species", tuple(rates), {"r": list(rates.values())}, corner="species"
    )
    matrix = Table.between("Q in dn/dt = Q n", model.labels, community_of(model).generator)
    chart = LineChart(
        "Expected numbers",
        by_stage(model.labels, times, numbers.data),
        unit,
        from_zero=True,
        stacked=True,
    )
    notes = left_out(model, warn=True)
    if not np.isfinite(total).all():
        text = (
            "Some numbers are too large for the computer to store (overflow), so they are "
            "undefined."
        )
        notes.insert(0, warning("overflow", text))
    return Report(
        f"From {brief(total[0])} plants to {brief(total[-1])} at time {brief(times[-1])}, without "
        f"interactions. r is {', '.join(f'{signed(r)} for {name}' for name, r in rates.items())}.",
        {"final_total": total[-1], "r": max(rates.values())},
        {
            "abundance": numbers,
            "total": Table.of("Total", times, {"total": total}, corner=unit),
            "species": species,
            "matrix": matrix,
        },
        (
            View("Numbers", (chart,), beside=species),
            View("Matrix", (matrix, species)),
            View("By stage", (numbers,), printed=False),
        ),
        tuple(notes),
    )
