"""Each season's matrix, and its part in the growth of a whole step."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from ....arrays import Array, ratio
from ....errors import listed
from ....report.blocks import Table, View
from ....report.report import Report
from ....report.words import brief, counted
from ...life_cycle import Parts
from ...life_cycle_model import LifeCycleModel
from ...parts.describing import describe_life_cycle
from .season import Season


def _grid(season: Season, title: str, cells: Array, **extra: Any) -> Table:
    edits = (f"{season.name}.a[{{i}},{{j}}]",)
    return Table(
        title, season.targets, season.stages, cells, "to \\ from", square=True, edits=edits, **extra
    )


def describe_seasons(
    model: LifeCycleModel, seasons: Sequence[Season], parts: Sequence[Parts]
) -> Report:
    whole, tables, views = describe_life_cycle(model), {}, []
    for season, own in zip(seasons, parts, strict=True):
        marks = dict.fromkeys(
            map(tuple, np.argwhere(own.fertility + own.clonal).tolist()), ("*", "")
        )
        legend = "* reproduction" if season.is_split else "reproduction is not marked"
        tables[f"matrix.{season.name}"] = table = _grid(
            season, f"{season.name}   {legend}", own.matrix, marks=marks
        )
        views.append(View(f"{season.name} matrix", (table,)))
    product = replace(
        whole.tables["matrix"], title=f"The whole step, from {seasons[0].name}", edits=()
    )
    views += [
        View("Product", (product,)),
        *(v for v in whole.views if v.title not in ("Matrix", "Equations")),
    ]
    return replace(
        whole,
        reading=f"{counted(len(seasons), 'season')} in {model.step_length.span(1)}: "
        f"{listed(season.name for season in seasons)}. Counted as {seasons[0].name} begins.",
        tables={**whole.tables, "matrix": product, **tables},
        views=tuple(views),
    )


def season_effects(
    seasons: Sequence[Season], parts: Sequence[Parts], growth: float, slopes: Array
) -> Report:
    """With A = L B R, for the product L of the later seasons and R of the earlier ones,
    ∂λ/∂B = Lᵀ S Rᵀ. Each season's elasticities sum to 1, so seasons are ranked by sensitivity."""
    matrices, tables, views, rows = [own.matrix for own in parts], {}, [], {}
    for k, (season, own) in enumerate(zip(seasons, parts, strict=True)):
        earlier = reduce(lambda before, one: one @ before, matrices[:k], np.eye(len(slopes)))
        later = reduce(np.matmul, matrices[:k:-1], np.eye(len(slopes)))
        with np.errstate(all="ignore"):
            sensitivity = later.T @ slopes @ earlier.T
            elasticity = ratio(sensitivity * own.matrix, growth)
            breeding = ratio(sensitivity * (own.fertility + own.clonal), growth).sum()
        pair = {"sensitivity": sensitivity, "elasticity": elasticity}
        grids = {
            f"{name}.{season.name}": _grid(
                season, f"{name.capitalize()} in {season.name}", cells, shaded=True
            )
            for name, cells in pair.items()
        }
        tables |= grids
        views.append(View(f"In {season.name}", tuple(grids.values())[::-1]))
        i, j = np.unravel_index(np.nan_to_num(elasticity).argmax(), elasticity.shape)
        rows[season.name] = [
            sensitivity[own.matrix > 0].sum(),
            breeding if season.is_split else np.nan,
            f"{season.stages[j]} → {season.targets[i]}",
            elasticity[i, j],
        ]
    order = sorted(rows, key=lambda name: -np.nan_to_num(rows[name][0]))
    tables["seasons"] = ranking = Table(
        "Seasons, by the summed sensitivity of their rates",
        order,
        ("sensitivity", "reproduction", "main rate", "elasticity"),
        np.array([rows[name] for name in order], dtype=object),
        corner="season",
    )
    total, _, rate, share = rows[order[0]]
    reading = (
        f"Raising each rate by the same small amount helps most in {order[0]} (sensitivity "
        f"{brief(total, 3)}). Its main rate is {rate} (elasticity {brief(share, 2)})."
    )
    return Report(
        reading if np.isfinite(share) else "",
        tables=tables,
        views=(View("Seasons", (ranking,)), *views),
    )
