"""Growth, its sensitivities and projections by patch and by stage, for patches with stages."""

import numpy as np

from ..arrays import Array, ratio
from ..matrix.stacks import growth_rates
from ..models.model import Model
from ..models.parts.patch_cycles import PatchCycles
from ..report.blocks import Table, View
from ..report.curves import per_stage
from ..report.notes import Note, warning
from ..report.report import Report
from ..report.words import brief

_MOST_LINKS = 200


def _by_patch(model: Model, title: str, data: Array) -> Table:
    return Table(title, model.patch_names, model.stage_names, data, "patch", shaded=True)


def structure(cycles: PatchCycles) -> Report:
    """The stable structure and reproductive value. A patch's or a stage's value is the mean of
    its individuals' at that structure."""
    network = cycles.network
    stable, reproductive_value = (
        network.stable,
        ratio(network.reproductive_value, (network.reproductive_value * network.stable).sum()),
    )
    tables = {}
    for name, corner, labels, axis in (
        ("patches", "patch", cycles.model.patch_names, 1),
        ("by_stage", "stage", cycles.model.stage_names, 0),
    ):
        share = stable.sum(axis=axis)
        columns = {
            "stable": share,
            "reproductive_value": ratio((stable * reproductive_value).sum(axis=axis), share),
        }
        columns |= {"alone": growth_rates(network.matrices)} if axis else {}
        title = f"By {corner}; the mean individual has value 1"
        tables[name] = Table.of(title, labels, columns, corner=corner)
    headings = {"reproductive_value": "reproductive value", "alone": "λ alone"}
    patches, stages = (table.headed(headings) for table in tables.values())
    bars = per_stage(
        "Share of each patch", cycles.model.patch_names, stable.sum(axis=1), as_percent=True
    )
    views = (
        View("Patches", (patches, bars)),
        View("Stages", (stages, _by_patch(cycles.model, "Stable shares", stable))),
    )
    return Report("", tables=tables, views=views)


def undefined_notes(cycles: PatchCycles) -> list[Note]:
    """For a network that is too large for the notes on a whole matrix."""
    if not np.isnan(cycles.network.stable).any():
        return []
    text = (
        "There is no single stable structure, and there are no sensitivities. Either λ is 0, or it "
        "is repeated: separate groups of patches grow at the same rate."
    )
    return [warning("repeated-lambda", text)]


def effects(cycles: PatchCycles) -> Report:
    """A cell's elasticity is to the same proportion more in every patch, so they sum to 1; so do
    the patches'."""
    network, cycle, names = cycles.network, cycles.mean_cycle, cycles.model.patch_names
    growth, slopes = network.growth, network.slopes
    shares = ratio(slopes.matrices * network.matrices, growth)
    own = {
        name: ratio(network.along(cycles.directions(name))[:-1], growth)
        for name in cycles.model.local
    }
    values = np.array(list(cycles.model.parameters.values()))
    by_parameter = np.array(
        [network.along(cycles.directions(name)).sum() for name in cycles.model.parameters]
    )

    def grid(title: str, data: Array) -> Table:
        return Table.between(
            title, cycle.stages, data.sum(axis=0), shaded=True, edits=("a[{i},{j}]",)
        )

    def ranked(name: str, value: Array, slope: Array) -> dict[str, Array]:
        return {name: value, "sensitivity": slope, "elasticity": ratio(slope * value, growth)}

    links = ranked("dispersal", network.shares, slopes.shares)
    order = np.argsort(-np.abs(links["elasticity"]), kind="stable")[:_MOST_LINKS]
    pairs = np.array(network.links).T[order].tolist()
    words = np.array([f"{names[j]} → {names[i]}" for i, j in pairs], dtype=object)
    by_patch = shares.sum(axis=(1, 2))
    tables = {
        "patches": Table.of(
            "Elasticity to all of a patch's rates" + (", and to its own parameters" if own else ""),
            names,
            {"elasticity": by_patch, **own},
            corner="patch",
            edits=("", *(f"{name}[{{i}}]" for name in own)) if own else (),
        ),
        "cycle_elasticity": grid("Elasticity, in all patches together", shares),
        "cycle_sensitivity": grid("Sensitivity, in all patches together", slopes.matrices),
        "by_stage": _by_patch(
            cycles.model, "Elasticity to the rates of each stage", shares.sum(axis=1)
        ),
        "links": Table.of(
            "Links, by the size of their effect",
            [f"dispersal[{i + 1},{j + 1}]" for i, j in pairs],
            {"link": words, **{name: column[order] for name, column in links.items()}},
            edits=("{row}",),
            shows_index=False,
        ),
        "dispersing": Table.of(
            "Dispersal by stage",
            cycle.stages,
            ranked("dispersing", network.dispersing, slopes.dispersing),
            corner="stage",
            edits=("dispersing[{i}]",),
        ),
        "parameters": Table.of(
            "Parameters",
            tuple(cycles.model.parameters),
            ranked("value", values, by_parameter),
            corner="parameter",
            edits=("{row}",),
        ),
    }
    views = [
        View("Patches", (tables["patches"], per_stage("Elasticity", names, by_patch))),
        View("Elasticity", (tables["cycle_elasticity"],)),
        View("Sensitivity", (tables["cycle_sensitivity"],)),
        View("Stages", (tables["by_stage"],)),
        View("Links", (tables["links"], tables["dispersing"])),
        *([View("Parameters", (tables["parameters"],))] if cycles.model.parameters else []),
    ]
    reading = f"There are no elasticities, because λ {'is repeated' if growth else 'is 0'}."
    if not np.isnan(shares).any():
        cells = shares.sum(axis=0)
        what = cycle.transition(*divmod(int(cells.argmax()), len(cells)))
        reading = (
            f"Growth depends most on the patch {names[int(by_patch.argmax())]} (elasticity "
            f"{brief(by_patch.max(), 2)}). Over all patches, it depends most on {what} "
            f"({brief(cells.max(), 2)})."
        )
    return Report(reading, {"lambda": growth}, tables, tuple(views))


def numbers(cycles: PatchCycles, times: Array, abundance: Array) -> tuple[Table, Table]:
    """A projection's totals in each patch, and in each stage."""
    grid, unit = (
        abundance.reshape(len(times), len(cycles.model.patch_names), -1),
        cycles.model.timeline.unit,
    )
    with np.errstate(over="ignore"):
        return (
            Table("Numbers in each patch", times, cycles.model.patch_names, grid.sum(axis=2), unit),
            Table("Numbers in each stage", times, cycles.model.stage_names, grid.sum(axis=1), unit),
        )
