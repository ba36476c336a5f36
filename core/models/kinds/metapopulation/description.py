"""A metapopulation: its patches, their map, and the matrices between them."""

import numpy as np

from ....report.blocks import Table, View
from ....report.charts import Places, Series
from ....report.report import Report
from ....report.words import counted
from ...abilities import HasMatrix
from ...bases.spreads import spread_view
from ...views import closing_views
from .patches import Patches


def describe_patches(model: HasMatrix, patches: Patches) -> Report:
    names, cycle, dispersal = patches.names, model.life_cycle, patches.dispersal
    x, y = patches.places or np.zeros((2, len(names)))
    fields = {"initial": cycle.start()[0], "growth": patches.growth, "x": x, "y": y}
    edits = (*(f"{key}[{{i}}]" for key in fields), "")
    tables = {
        "patches": Table.of(
            "Patches",
            names,
            {**fields, "leaving": dispersal.sum(axis=0)},
            corner="patch",
            edits=edits,
        ),
        "dispersal": Table.between(
            "Dispersal: the share that moves", names, dispersal, edits=("dispersal[{i},{j}]",)
        ),
        "distance": Table("Distance", names, names, patches.distances),
        "correlation": Table(
            "Correlation of good and bad years", names, names, patches.correlations, shaded=True
        ),
        "matrix": Table.between("Growth, then dispersal", names, cycle.matrix),
    }
    rule = "correlation" if "correlation" in model.spec else "correlation_distance"
    setting = Table.of("Correlation", [rule], {"value": [model.value(rule)]}, edits=("{row}",))
    chart = _map(patches)
    sources = int((fields["growth"] > 1).sum())
    return Report(
        f"{counted(len(names), 'patch')} with {counted(int((dispersal > 0).sum()), 'link')}; "
        f"{sources} would grow alone (sources), and {len(names) - sources} would not.",
        model.parameters,
        tables,
        (
            View("Patches", (tables["patches"],), beside=chart),
            View("Dispersal", (tables["dispersal"],), beside=chart),
            View("Map", (chart,)),
            View("Distance", (tables["distance"],), printed=False),
            View("Correlation", (setting, tables["correlation"]), printed=False),
            *spread_view(model),
            *closing_views(model),
        ),
    )


def _map(patches: Patches) -> Places:
    names, growth, dispersal, placed = (
        patches.names,
        patches.growth,
        patches.dispersal,
        bool(patches.places),
    )
    angles = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
    x, y = patches.places or (-np.cos(angles), np.sin(angles))
    ends = np.argwhere(np.tril(dispersal + dispersal.T) > 0)[:150]
    return Places(
        "Patches and links" + ("" if placed else " (in a ring: no x and y are given)"),
        tuple(
            Series(name, x[chosen], y[chosen], "points")
            for name, chosen in (("source", growth > 1), ("sink", growth <= 1))
        ),
        tuple(zip(names, x.tolist(), y.tolist(), strict=True)) if len(x) <= 40 else (),
        np.stack([x[ends], y[ends]], axis=1),
    )
