"""A metapopulation: its patches, their map, and the matrices between them."""

from dataclasses import replace

import numpy as np

from .... import limits
from ....arrays import Array
from ....report.blocks import Table, View
from ....report.charts import Places, Series
from ....report.report import Report
from ....report.words import counted
from ...model import Model
from ...parts.describing import describe_life_cycle, diagram
from ...parts.patch_cycles import PatchCycles
from ...parts.spreads import spread_view
from ...views import closing_views
from .patches import Patches


def describe_patches(
    model: Model, patches: Patches, initial: Array, editable: tuple[str, ...] = ()
) -> Report:
    """`editable` says which of `initial` and `growth` are the model's own fields."""
    names, dispersal = patches.names, patches.dispersal
    x, y = patches.places or np.zeros((2, len(names)))
    fields = {"initial": initial, "growth": patches.growth, "capacity": np.full(len(names), np.inf)}
    fields |= {**patches.own, "x": x, "y": y}
    fixed = {"initial", "growth"} - set(editable)
    edits = (*("" if key in fixed else f"{key}[{{i}}]" for key in fields), "")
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
    }
    is_by_distance = patches.places and "correlation" not in model.spec
    rule = "correlation_distance" if is_by_distance else "correlation"
    setting = [Table.of("Correlation", [rule], {"value": [model.value(rule)]}, edits=("{row}",))]
    setting = [] if "correlations" in model.spec else setting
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
            View("Correlation", (*setting, tables["correlation"]), printed=False),
            *spread_view(model),
            *closing_views(model),
        ),
    )


def describe_staged(cycles: PatchCycles, patches: Patches) -> Report:
    model, initial, cycle_model = cycles.model, cycles.start_by_patch, cycles.cycle_model
    report, cycle = (
        describe_patches(model, patches, initial.sum(axis=1)),
        describe_life_cycle(cycle_model),
    )
    stages, network = model.stage_names, cycles.network
    at_the_mean = ", at the mean of [local]" if model.local else ""
    matrix = cycle.tables["matrix"]
    tables = {
        "life_cycle": replace(matrix, title=f"Life cycle{at_the_mean}   * reproduction"),
        "initial": Table(
            "Starting numbers", patches.names, stages, initial, "patch", edits=("initial[{i},{j}]",)
        ),
        "stages": Table.of(
            "The factor on dispersal",
            stages,
            {"dispersing": network.dispersing},
            corner="stage",
            edits=("dispersing[{i}]",),
        ),
    }
    if network.rows <= limits.DENSE_NETWORK:
        tables["matrix"] = Table.between(
            "Growth, then dispersal", model.labels, model.life_cycle.matrix
        )
    first, links, *others = report.views
    views = (
        first,
        View("Matrix", (tables["life_cycle"],), beside=diagram(cycles.mean_cycle)),
        View("Start", (tables["initial"],)),
        links,
        View("Stages", (tables["stages"],)),
        *others,
    )
    return replace(
        report,
        reading=f"{counted(len(stages), 'stage')} in each of {report.reading}",
        tables={**report.tables, **tables},
        views=views,
        notes=(*cycles.notes, *cycles.mean_cycle.split_notes()),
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
