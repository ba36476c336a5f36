"""A series of counts as a count model, which starts at the last count and its time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...fields import Fields, Spec, int_if_whole
from ...models.kinds.count import CountModel
from ...models.model import Model
from ...models.parts.cell_names import CellNames
from ...models.population import RateEntries
from ...models.series_fits import SERIES_MODELS, SeriesFit, Walks
from ...models.uncertainty import ByVitalRate, Sample, Uncertainty
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief, exact
from ..rows import ROW_FIELDS

if TYPE_CHECKING:
    from ..table.study import RateTable

# A field with one of these names takes the place of that estimate.
RATES = ("mu", "r", "K", "sigma2")
SERIES_FIELDS = ("model", "zeros", *RATES)
_OF_THE_ROWS = (*ROW_FIELDS, "count_column", "census", "pooled", "trend", *SERIES_FIELDS)
_MEANINGS = {
    "mu": "the mean growth",
    "r": "the growth when rare",
    "K": "the capacity",
    "sigma2": "the variance of growth",
    "initial": "the present number",
}


class SeriesEntries(RateEntries):
    model: SeriesEstimate

    def written(self, field: str) -> Any:
        estimates = self.model.estimates
        if field == "mu" and "r" in estimates:
            return f"({self.written('r')}) * (1 - N / ({self.written('K')}))"
        return self.model.spec.get(field, estimates.get(field, 0))

    def rate_entries(self) -> tuple[Any, ...]:
        return self.written("mu"), self.written("sigma2")


class SeriesNames(CellNames):
    model: SeriesEstimate

    def listed(self) -> list[str]:
        return list(dict.fromkeys([*self.model.estimates, *super().listed()]))

    def first_number(self) -> str:
        return next(iter(self.model.estimates))


class SeriesEstimate(CountModel):
    study: RateTable  # pyright: ignore[reportGeneralTypeIssues, reportIncompatibleVariableOverride]

    kind = "table"
    fields = ("variation",)
    numeric = dict.fromkeys((*RATES, "initial"), 0)
    ranges = {"mu": CountModel.ranges["mu"], "r": CountModel.ranges["mu"], "K": (1e-9, np.inf)}
    _entries, _names = SeriesEntries, SeriesNames

    @property
    def fit(self) -> SeriesFit:
        return self.study.series.fit(self.study.series_model)

    @cached_property
    def estimates(self) -> dict[str, float]:
        """The numbers of the count model, as the counts give them."""
        fitted = {**self.fit.estimates, "K": self.fit.estimates.get("capacity")}
        counts, has_errors = self.study.series.counts, fitted.get("tau2")
        last = float(np.exp(self.fit.log_start) if has_errors else counts.counts[-1])
        rates = {name: one for name in RATES if (one := fitted.get(name)) is not None}
        return {**rates, "initial": last if counts.extinct_at is None else 0}

    @property
    def rate_fields(self) -> tuple[str, ...]:
        return tuple(name for name in self.estimates if name != "initial")

    def _validate(self) -> None:
        for name in (one for one in RATES if one in self.spec and one not in self.estimates):
            raise InputError(
                f"the {self.study.series_model} model has no {name}. Its numbers are "
                f"{', '.join(self.estimates)}. Use --model to fit another."
            )
        self._check_rates()

    @cached_property
    def initial(self) -> Array:
        return self.entries.checked("initial")

    @cached_property
    def start(self) -> float:
        return int_if_whole(self.number(self.spec.get("start", self.study.series.start), "start"))

    @property
    def is_uncertain(self) -> bool:
        return True

    def uncertainty(self) -> Uncertainty:
        return SeriesUncertainty(self)

    def rivals(self) -> Iterator[tuple[str, str, Model]]:
        """A rate that was set by hand has no counterpart in another fit."""
        series, chosen = self.study.series, self.study.series_model
        for name in () if self.spec.keys() & RATES else series.rivals(chosen):
            refitted = self.revised(lambda one, name=name: one.updated(model=name))
            yield series.support(name, chosen), f"--model {name}", refitted

    @property
    def notes(self) -> tuple[Note, ...]:
        name = self.study.series_model
        text = f"The {name} model assumes that {SERIES_MODELS[name]}. Use --model to fit another."
        notes = (*self.study.series.notes, note("series-model", text), *super().notes)
        if not self.fit.estimates.get("tau2") or self.value("sigma2"):
            return notes
        text = (
            "σ² is estimated at 0, so all the scatter is taken for counting error. Real numbers "
            "do vary, and the risk may be too low. Go by its interval, which pva gives with "
            "--draws."
        )
        return (warning("no-real-variation", text), *notes)

    def describe(self) -> Report:
        report, rates = self.study.describe(), super().describe()
        views = (*report.views[:1], rates.views[0], *report.views[1:])
        return replace(
            report, tables={**report.tables, "rates": rates.tables["rates"]}, views=views
        )


class SeriesUncertainty(Uncertainty):
    """Each draw is a plain count model. A rate that was set takes its draws along with it."""

    def __init__(self, model: SeriesEstimate) -> None:
        self.model = model

    def _walks(self, count: int, seed: int) -> Walks:
        model, fitted = self.model, self.model.estimates
        intercept, slope, sigma2, start = model.fit.walks(count, np.random.default_rng(seed))
        if "r" in fitted:  # Both are scaled, so that each draw keeps its K beside the estimate's.
            intercept = intercept * model.value("r") / fitted["r"]
            slope = slope * (model.value("r") / model.value("K")) / (fitted["r"] / fitted["K"])
        else:
            intercept = intercept + model.value("mu") - fitted["mu"]
        if "sigma2" in model.spec:
            share = sigma2 / fitted["sigma2"] if fitted["sigma2"] else np.ones(count)
            sigma2 = share * model.value("sigma2")
        return Walks(intercept, slope, sigma2, start)

    def sample(self, count: int, seed: int) -> Sample:
        model, walks = self.model, self._walks(count, seed)
        is_ricker, has_errors = "r" in model.estimates, "tau2" in model.fit.estimates
        columns = (
            {"r": walks.intercept, "slope": walks.slope} if is_ricker else {"mu": walks.intercept}
        )
        columns["sigma2"] = walks.sigma2
        if has_errors and "initial" not in model.spec and model.estimates["initial"]:
            columns["initial"] = np.exp(walks.log_start)
        shared: Spec = {
            **{key: one for key, one in model.spec.items() if key not in _OF_THE_ROWS},
            "kind": "count",
            "start": model.start,
            "time_unit": model.step_length.text,
            "initial": model.value("initial"),
        }

        def fields(number: int) -> Fields:
            drawn: Fields = {name: one.item(number) for name, one in columns.items()}
            if is_ricker:
                drawn["mu"] = f"{exact(drawn.pop('r'))} + {exact(drawn.pop('slope'))} * N"
            elif isinstance(written := model.entries.written("mu"), str):
                drawn["mu"] = f"({written}) + {exact(drawn['mu'] - model.value('mu'))}"
            return {**shared, **drawn}

        told = dict(columns)
        if is_ricker:  # The slope means little apart from r, and K can be infinite.
            with np.errstate(divide="ignore", invalid="ignore"):
                capacities = np.nan_to_num(walks.intercept / np.abs(told.pop("slope")))
            told["K"] = capacities.clip(0, 3 * model.value("K"))
        names, rates = tuple(told), np.column_stack(list(told.values()))
        return Sample(
            names=names,
            meanings=tuple(map(_MEANINGS.__getitem__, names)),
            rates=rates,
            fields=fields,
            stack=None,
            by_vital_rate=ByVitalRate(names, rates),
            notes=tuple(self._notes(walks)),
        )

    def _notes(self, walks: Walks) -> Iterator[Note]:
        asked, drawn = self.model.value("sigma2"), float(walks.sigma2.mean())
        if drawn > 1.1 * asked:
            text = (
                f"The draws of σ² have a mean of {brief(drawn, 3)}, above the estimate of "
                f"{brief(asked, 3)}. That is intended: these counts cannot rule out a large "
                "variance."
            )
            yield note("drawn-variance", text, warn=drawn > 1.5 * asked)
        if caveat := self.model.fit.interval_caveat:
            yield note("narrow-interval", caveat, warn=True)

    def variance_of_growth(self, sensitivities: Array) -> float:
        """That of the typical growth factor, exp(μ), at the starting number."""
        walks = self._walks(10_000, 0)
        return float(np.exp(walks.intercept + walks.slope * self.model.value("initial")).var())
