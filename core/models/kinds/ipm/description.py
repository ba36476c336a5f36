"""A kernel: each vital rate against size beside its numbers, and the kernel as maps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ....arrays import Array
from ....formulas.scope import names_in, needed_for
from ....report.blocks import Table, View
from ....report.charts import Band, LineChart, Series
from ....report.kernel_maps import kernel_map, over_size
from ....report.report import Report
from ....report.words import brief
from ...parts.describing import timing
from ...parts.kernel_formulas import BANK, FORMULAS
from ...parts.spreads import spread_view
from ...views import closing_views
from .groups import KernelGroups

if TYPE_CHECKING:
    from .model import KernelModel

_RATES = {
    "Survival": ("survival",),
    "Growth": ("growth_mean", "growth_sd"),
    "Offspring": ("offspring",),
    "Recruits": ("offspring_mean", "offspring_sd"),
}
_MOST_CURVES = 8


def describe_kernel(model: KernelModel, own_views: Sequence[View] = ()) -> Report:
    """`own_views` take the place of those of the same title, or follow the vital rates."""
    mesh, cycle, axis = model.kernel.discretised.mesh, model.life_cycle, model.kernel.size_name
    rates = model.kernel.rates_on(mesh, {})
    columns = {
        name: np.broadcast_to(getattr(rates, name), rates.survival.shape) for name in FORMULAS
    }
    tables = {
        "rates": Table.of(
            "Vital rates", mesh.sizes, {n: c.mean(axis=0) for n, c in columns.items()}, corner=axis
        ),
        "matrix": Table.between("Kernel", model.labels, cycle.matrix),
        "survival": Table.between("Survival and growth", model.labels, cycle.parts.survival),
        "fertility": Table.between("Reproduction", model.labels, cycle.parts.fertility),
    }
    views = {
        title: View(title, (numbers_behind(model, names), _chart(model, title, columns)))
        for title, names in _RATES.items()
    }
    views |= {view.title: view for view in own_views}
    if model.kernel.discretised.has_bank:
        views["Bank"] = View("Bank", (numbers_behind(model, [f"bank.{key}" for key in BANK]),))
    if model.kernel.groups:
        tables["groups"] = _groups(model)
        views["Groups"] = View("Groups", (tables["groups"],))
    ceiling = (
        1.5 * cycle.parts.survival.max() or np.inf
    )  # large plants' offspring would outshine all
    kernel = kernel_map(
        "Kernel" + ", capped" * bool(cycle.matrix.max() > ceiling),
        mesh.sizes,
        np.minimum(cycle.matrix, ceiling),
        axis,
    )
    bank = ", and a seed bank" * model.kernel.discretised.has_bank
    return Report(
        f"A kernel over {axis} from {brief(mesh.lower)} to {brief(mesh.upper)}, in {mesh.cells} "
        f"cells{bank}. {timing(model)}",
        model.parameters,
        tables,
        (
            *views.values(),
            View("Kernel", (kernel,)),
            View("Mesh", (_settings(model),)),
            *spread_view(model),
            *closing_views(model),
        ),
        cycle.notes,
    )


def numbers_behind(model: KernelModel, names: Sequence[str]) -> Table:
    """The parameters that these rates use, and then the rates' own formulas."""
    used = needed_for(
        model.parameter_entries, names_in(tuple(model.kernel.rates_written[n] for n in names))
    )
    own = sorted(
        (name for name in model.parameter_entries if name in used),
        key=lambda n: n not in model.parameters,
    )
    rows = list(dict.fromkeys((*own, *names)))
    entries = np.array([model.names.entry(name) for name in rows], dtype=object)
    return Table.of("Its numbers", rows, {"value or formula": entries}, edits=("{row}",))


def _chart(model: KernelModel, title: str, columns: Mapping[str, Array]) -> LineChart:
    sizes, axis, (name, *spread) = (
        model.kernel.discretised.mesh.sizes,
        model.kernel.size_name,
        _RATES[title],
    )
    groups = list(model.kernel.groups or [name])[:_MOST_CURVES]
    curves = dict(zip(groups, columns[name], strict=False))
    if not spread:
        chart = over_size(f"{title} by {axis}", sizes, curves, axis)
        return replace(chart, log=bool(columns[name].max() > 1000))
    means, sds = columns[name], columns[spread[0]]
    if title == "Recruits" and not (np.ptp(means, axis=1).any() or np.ptp(sds, axis=1).any()):
        densities = (
            model.kernel.discretised.chances(means[:, :1], sds[:, :1])[..., 0]
            / model.kernel.discretised.mesh.width
        )
        return over_size(
            "Sizes of recruits", sizes, dict(zip(groups, densities, strict=False)), axis
        )
    series = [Series(group, sizes, curve) for group, curve in curves.items()]
    bands = (
        ()
        if model.kernel.groups
        else (Band("± 2 sd", sizes, means[0] - 2 * sds[0], means[0] + 2 * sds[0]),)
    )
    if title == "Growth":
        return LineChart(
            f"Next {axis}", (*series, Series("no change", sizes, sizes, "faint")), axis, bands
        )
    return LineChart(f"The {axis} of recruits, by their parent's", tuple(series), axis, bands)


def _groups(model: KernelModel) -> Table:
    members = KernelGroups(model).members
    return Table(
        "Each group's parameters",
        members.rate_names,
        members.names,
        members.rates.T,
        "parameter",
        edits=tuple(f"{name}.{{row}}" for name in members.names),
    )


def _settings(model: KernelModel) -> Table:
    meanings = {
        "limits[1]": "the least size",
        "limits[2]": "the greatest size",
        "mesh": "how many cells",
        "eviction": "truncate keeps all within the limits; none loses them",
        "initial": "the starting total",
        "initial_mean": "the mean starting size; without it, the stable distribution",
        "initial_sd": "its sd",
    }
    unset = {"initial_mean", "initial_sd"} - set(model.spec)
    columns = {
        "value": np.array(
            [None if name in unset else model.names.entry(name) for name in meanings], dtype=object
        ),
        "meaning": np.array(list(meanings.values()), dtype=object),
    }
    return Table.of("Mesh and start", tuple(meanings), columns, edits=("{row}",))
