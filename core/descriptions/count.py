"""A count model: a few numbers."""

import numpy as np

from ..models.count import CountModel
from ..report.blocks import Table, View
from ..report.report import Report
from ..report.words import brief
from .common import closing_views, written

_MEANINGS = {
    "birth": "births per head and step",
    "death": "the chance of dying in a step",
    "growth": "the factor by which the number changes each step",
    "growth_sd": "its sd from step to step",
    "initial": "the starting number",
}


def describe(model: CountModel) -> Report:
    names = ["growth", "growth_sd", "initial"] if model.by_factor else ["birth", "death", "initial"]
    columns = {
        "value": np.array([model.value(name) for name in names]),
        "meaning": np.array([_MEANINGS[name] for name in names], dtype=object),
        "formula": np.array([written(model.entry(name)) for name in names], dtype=object),
    }
    rates = Table.of("Rates", names, columns, edits=("{row}",))
    rule = "growth" if model.by_factor else "(1 + birth - death)"
    noise = ", without its noise" if {"growth_sd", "variation"} & set(model.spec) else ""
    return Report(
        f"N(t+1) = {rule} × N(t) = {brief(model.growth())} N(t): the population "
        f"{model.step_length.growth_in_words(model.growth())}{noise}.",
        model.parameters,
        {"rates": rates, "matrix": Table.between("Matrix", model.labels, model.life_cycle.matrix)},
        (View("Rates", (rates,)), *closing_views(model)),
    )
