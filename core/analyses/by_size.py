"""What analyses say of a kernel: curves and maps over size, in place of tables of stages."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Array, ratio
from ..errors import InputError
from ..fields import as_entry
from ..matrix import perturbation
from ..models.parts.kernel import Kernel
from ..report.blocks import Table, View
from ..report.charts import LineChart, Series
from ..report.kernel_maps import kernel_map, over_size
from ..report.report import Report
from ..report.words import brief, percent, plural


def _curves(kernel: Kernel, title: str, curves: Mapping[str, Array]) -> LineChart:
    return over_size(title, kernel.discretised.mesh.sizes, curves, kernel.size_name)


def mean_size(kernel: Kernel, numbers: Array) -> Array:
    """Along the last axis, without the seed bank."""
    sizes = kernel.discretised.mesh.sizes
    with np.errstate(all="ignore"):
        return ratio(numbers[..., : len(sizes)] @ sizes, numbers[..., : len(sizes)].sum(axis=-1))


def structure(kernel: Kernel) -> Report:
    spectrum, mesh = kernel.model.life_cycle.spectrum, kernel.discretised.mesh
    undefined, logs = np.full(len(kernel.labels), np.nan), spectrum.log_left
    stable = undefined if spectrum.stable is None else spectrum.stable
    reproductive_value = undefined if logs is None else np.exp(logs - logs.max())
    reproductive_value, mean = (
        ratio(reproductive_value, reproductive_value @ stable),
        float(mean_size(kernel, stable)),
    )
    columns = {
        "stable": stable,
        "reproductive_value": reproductive_value,
        "size": np.append(mesh.sizes, np.nan)[: len(stable)],
    }
    table = Table.of("Each cell's share and value", kernel.labels, columns, corner="cell")
    density = ratio(stable, stable[: mesh.cells].sum() * mesh.width)
    value = _curves(
        kernel, "Reproductive value, with the mean individual as 1", {"value": reproductive_value}
    )
    banked = (
        f"; {percent(stable.item(-1))} of all are in the seed bank" * kernel.discretised.has_bank
    )
    return Report(
        "" if np.isnan(mean) else f" The mean {kernel.size_name} is {brief(mean, 3)}{banked}.",
        {"mean_size": mean},
        {"stages": table},
        (
            View("Sizes", (_curves(kernel, "Stable size distribution", {"density": density}),)),
            View(
                "Value", (replace(value, log=bool(np.nan_to_num(reproductive_value).max() > 100)),)
            ),
            View("Table", (table,), printed=False),
        ),
    )


def effects(kernel: Kernel) -> Report:
    cycle, mesh, axis = kernel.model.life_cycle, kernel.discretised.mesh, kernel.size_name
    spectrum, names = cycle.spectrum, tuple(kernel.model.parameters)
    slopes = perturbation.sensitivity(spectrum)
    parts = {
        key: ratio(slopes * getattr(cycle.parts, key), spectrum.growth)
        for key in ("survival", "fertility")
    }
    shares, totals = (
        parts["survival"] + parts["fertility"],
        np.array([part.sum() for part in parts.values()]),
    )
    by_size = {name: part.sum(axis=0) for name, part in parts.items()}
    values, by_parameter = np.array(list(kernel.model.parameters.values())), kernel.slopes(names)
    ranked = {
        "value": values,
        "sensitivity": by_parameter,
        "elasticity": ratio(by_parameter * values, spectrum.growth),
    }
    tables = {
        "sensitivity": Table.between("Sensitivity", kernel.labels, slopes, shaded=True),
        "elasticity": Table.between("Elasticity", kernel.labels, shares, shaded=True),
        "transitions": Table.of("By kind", tuple(parts), {"elasticity": totals}),
        "parameters": Table.of("Parameters", names, ranked, corner="parameter", edits=("{row}",)),
        "sizes": Table.of("Elasticity by size", kernel.labels, by_size, corner="cell"),
    }
    curves = _curves(
        kernel, "Elasticity per unit of size", {n: own / mesh.width for n, own in by_size.items()}
    )
    views = (
        View("By size", (curves,), beside=tables["transitions"]),
        *([View("Parameters", (tables["parameters"],))] if names else []),
        View("Elasticity", (kernel_map("Elasticity", mesh.sizes, shares / mesh.width, axis),)),
        View("Sensitivity", (kernel_map("Sensitivity", mesh.sizes, slopes, axis),), printed=False),
    )
    reading = (
        f"There are no elasticities, because λ {'is repeated' if spectrum.growth else 'is 0'}."
    )
    if not np.isnan(totals).any():
        running = shares.sum(axis=0)[: mesh.cells].cumsum()
        low, high = np.interp(
            np.array([0.25, 0.75]) * running[-1], running, mesh.sizes + mesh.width / 2
        )
        reading = (
            f"The elasticity is {brief(totals[0], 2)} for survival and {brief(totals[1], 2)} for "
            f"reproduction. The middle half of it comes from individuals with {axis} from "
            f"{brief(low, 3)} to {brief(high, 3)}."
        )
    return Report(reading, {"lambda": spectrum.growth}, tables, views, cycle.notes)


def newborn(kernel: Kernel, size: str | None) -> Array:
    """Where a life begins: at a size, or as the offspring of a stable population do."""
    cycle, mesh = kernel.model.life_cycle, kernel.discretised.mesh
    if size in kernel.labels:
        return 1.0 * (np.array(kernel.labels) == size)
    if size is not None:
        if (
            not mesh.lower
            <= (value := kernel.model.number(as_entry(size), "the size"))
            <= mesh.upper
        ):
            raise InputError(f"give a size from {brief(mesh.lower)} to {brief(mesh.upper)}.")
        return 1.0 * (np.arange(len(kernel.labels)) == np.abs(mesh.sizes - value).argmin())
    born = cycle.births
    if not born.any():
        raise InputError("no offspring are born, so give the size at which a life begins.")
    return born / born.sum()


def prospects(kernel: Kernel, steps: Array) -> LineChart:
    step = kernel.model.step_length.spoken
    title = f"{plural(step.unit).capitalize()} left to live"
    return _curves(kernel, title, {"life expectancy": steps.sum(axis=0) * step.count})


def sizes_over_time(kernel: Kernel, times: Array, shares: Array) -> tuple[View, ...]:
    unit, mesh = kernel.model.timeline.unit, kernel.discretised.mesh
    taken = sorted({0, min(1, len(times) - 1), (len(times) - 1) // 4, len(times) - 1})
    curves = {f"{unit}={brief(times[k], 9)}": shares[k] / mesh.width for k in taken}
    mean = LineChart(
        f"Mean {kernel.size_name}", (Series("mean", times, mean_size(kernel, shares)),), unit
    )
    return View("Sizes", (_curves(kernel, "Size distribution", curves),)), View(
        "Mean size", (mean,), printed=False
    )
