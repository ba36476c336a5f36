"""Each regression of a fitted kernel over its binned data, with its coefficients."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...matrix.regression import expected
from ...models.kinds.ipm.description import describe_kernel
from ...models.kinds.ipm.model import KernelModel
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.notes import warning
from ...report.report import Report
from ...report.words import counted
from ..accounting import accounting_in_words, accounting_table, accounting_view
from .fits import OF_RECRUITS, Fits
from .fitting import FAMILIES

if TYPE_CHECKING:
    from .study import KernelFit

_BINS = 12
_MOST_GROUPS = 6
_TITLES = {
    "survival": "Chance of surviving",
    "growth": "Next size",
    "breeding": "Chance of breeding",
    "offspring": "Offspring of a breeder",
}


def describe_fits(study: "KernelFit") -> Report:
    model, fits, records, rows = study.model, study.fits, study.records, study.row_tables
    has_kernel = isinstance(model, KernelModel)
    row_views = [
        View(name.capitalize(), (table,), printed=not has_kernel and name == "rows")
        for name, table in rows.items()
    ]
    accounts = {"accounting": accounting_table(records)} if records else {}
    if not (fits and records and isinstance(model, KernelModel)):
        fault = model.lacks("matrix", "")
        return Report(
            f"No kernel yet: {fault}",
            {},
            accounts | rows,
            (
                *_missing_recruits(study),
                *(accounting_view(table, None) for table in accounts.values()),
                *row_views,
            ),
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
                        if re.fullmatch(rf"{rate}_\d" + "|growth_sd.*" * (rate == "growth"), n)
                    ],
                ),
                _fit_chart(model, fits, rate),
            ),
        )
        for rate in FAMILIES
        if rate in first.data
    ]
    if fits.form.has_recruits:
        of_recruits = _coefficients(model, fits, OF_RECRUITS)
        views.append(View("Recruits", (of_recruits, _recruits_chart(model, fits))))
    else:
        views.append(View("Recruits", (_given_recruits(study),)))
    checks = study.checks_table()
    views = [
        accounting_view(accounts["accounting"], study.agreement),
        *views,
        View("Checks", (checks,)),
    ]
    report, events = describe_kernel(model, views), records.events
    counts = {
        "survival": int(((events.stage == 0) & (events.survives | events.dies)).sum()),
        "recruits": int(events.is_newcomer.sum()),
    }
    grouping = f" in {counted(len(fits.groups), 'group')}" if model.kernel.groups else ""
    ordered = sorted(
        report.views, key=lambda view: [*(one.title for one in views), view.title].index(view.title)
    )
    return replace(
        report,
        values={**report.values, **study.agreement.values},
        reading=f"{accounting_in_words(records)} Fitted to "
        f"{counted(counts['survival'], 'transition')} and "
        f"{counted(counts['recruits'], 'recruit')}{grouping}. {report.reading}",
        tables={
            **report.tables,
            "coefficients": _coefficients(model, fits, list(first.estimates)),
            **accounts,
            "checks": checks,
            **rows,
        },
        views=(*(view for view in ordered if view.title != "Spread"), *row_views),
    )


def _missing_recruits(study: "KernelFit") -> list[View]:
    return [View("Recruits", (_given_recruits(study),))] if study.fits else []


def _given_recruits(study: "KernelFit") -> Table:
    meanings = "the recruits from one offspring", "their mean size", "the sd of their sizes"
    columns = {
        "value": np.array([study.setting(name) for name in OF_RECRUITS], dtype=object),
        "meaning": np.array(meanings, dtype=object),
    }
    title = "The rows show no recruits, so these must be given"
    return Table.of(title, OF_RECRUITS, columns, corner="number", edits=("{row}", ""))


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
    among = ", for those that did not breed" * (rate == "survival" and fits.form.is_fatal)
    return LineChart(
        _TITLES[rate] + among, tuple(series), model.kernel.size_name, from_zero=rate != "growth"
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
