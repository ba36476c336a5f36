"""Each regression of a fitted kernel over its binned data, with its coefficients."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...matrix.regression import expected
from ...models.kinds.ipm.description import describe_kernel
from ...models.kinds.ipm.model import KernelModel
from ...models.model import Model
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.notes import warning
from ...report.report import Report
from ...report.words import counted
from .fits import Fits
from .fitting import FAMILIES

_BINS = 12
_MOST_GROUPS = 6
_TITLES = {
    "survival": "Chance of surviving",
    "growth": "Next size",
    "breeding": "Chance of breeding",
    "offspring": "Offspring of a breeder",
}


def describe_fits(model: Model, fits: Fits | None, rows: Mapping[str, Table]) -> Report:
    row_views = [
        View(name.capitalize(), (table,), printed=not fits and name == "rows")
        for name, table in rows.items()
    ]
    if fits is None or not isinstance(model, KernelModel):
        fault = model.lacks("matrix", "")
        return Report(
            f"No kernel yet: {fault}",
            {},
            dict(rows),
            tuple(row_views),
            (warning("no-fit", fault[0].upper() + fault[1:]),),
        )
    first = next(iter(fits.groups.values()))
    views = [
        View(
            rate.capitalize(),
            (
                _coefficients(
                    model,
                    fits,
                    [
                        n
                        for n in first.estimates
                        if re.fullmatch(rf"{rate}_\d", n) or n == f"{rate}_sd" == "growth_sd"
                    ],
                ),
                _fit_chart(model, fits, rate),
            ),
        )
        for rate in FAMILIES
        if rate in first.data
    ]
    of_recruits = _coefficients(model, fits, ["establishment", "offspring_mean", "offspring_sd"])
    views.append(View("Recruits", (of_recruits, _recruits_chart(model, fits))))
    report = describe_kernel(model, views)
    counts = {
        key: sum(len(own.data[key][0]) for own in fits.groups.values())
        for key in ("survival", "recruits")
    }
    grouping = f" in {counted(len(fits.groups), 'group')}" if model.kernel.groups else ""
    ordered = sorted(
        report.views, key=lambda view: [*(one.title for one in views), view.title].index(view.title)
    )
    return replace(
        report,
        reading=f"Fitted to {counted(counts['survival'], 'transition')} and "
        f"{counted(counts['recruits'], 'recruit')}{grouping}. {report.reading}",
        tables={
            **report.tables,
            "coefficients": _coefficients(model, fits, list(first.estimates)),
            **rows,
        },
        views=(*(view for view in ordered if view.title != "Spread"), *row_views),
    )


def _coefficients(model: KernelModel, fits: Fits, names: Sequence[str]) -> Table:
    own = {
        f"{group}.{name}" if group else name: fit.estimates[name]
        for group, fit in fits.groups.items()
        for name in names
    }
    columns = {"estimate": list(map(model.value, own)), "se": [one.se for one in own.values()]}
    return Table.of("The fit", tuple(own), columns, corner="coefficient", edits=("{row}", ""))


def _fit_chart(model: KernelModel, fits: Fits, rate: str) -> LineChart:
    """Each point is the mean of an equal share of the rows, in order of size."""
    series = []
    for group, own in list(fits.groups.items())[:_MOST_GROUPS]:
        x, y = own.data[rate]
        bins = np.array_split(np.argsort(x, kind="stable"), max(2, min(_BINS, len(x) // 5)))
        values = model.kernel.groups.get(group) or model.parameters
        line = [values[name] for k in (2, 1, 0) if (name := f"{rate}_{k}") in own.estimates]
        sizes = np.linspace(x.min(), x.max(), 80)
        with np.errstate(over="ignore"):
            series.append(
                Series(group or "fit", sizes, expected(FAMILIES[rate], np.polyval(line, sizes)))
            )
        means = np.array([(x[rows].mean(), y[rows].mean()) for rows in bins]).T
        series.append(Series("binned data", means[0], means[1], "points"))
    return LineChart(
        _TITLES[rate], tuple(series), model.kernel.size_name, from_zero=rate != "growth"
    )


def _recruits_chart(model: KernelModel, fits: Fits) -> LineChart:
    sizes = np.concatenate([own.data["recruits"][0] for own in fits.groups.values()])
    shares, edges = np.histogram(sizes, max(3, min(_BINS, len(sizes) // 3)), density=True)
    mean, sd = model.value("offspring_mean"), model.value("offspring_sd")
    x = np.linspace(min(edges[0], mean - 3 * sd), max(edges[-1], mean + 3 * sd), 80)
    curve = np.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
    series = (
        Series("fit", x, curve),
        Series("binned data", (edges[1:] + edges[:-1]) / 2, shares, "points"),
    )
    return LineChart("Sizes of recruits", series, model.kernel.size_name, from_zero=True)
