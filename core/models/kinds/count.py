"""A population counted as one number."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...formulas.scope import NUMBERS, drivers_in
from ...report.blocks import Table, View
from ...report.report import Report
from ...report.words import brief
from ..life_cycle import LifeCycle, Parts
from ..parts.entries import Given
from ..parts.spreads import spread_view
from ..population import LogGrowth, PopulationModel
from ..views import closing_views, formula_text

if TYPE_CHECKING:
    from ..needs import Need
    from ..stepping import Conditions, Stepping

_MEANINGS = {
    "birth": "births per head and step",
    "death": "the chance of dying in a step",
    "growth": "the factor by which the number changes each step",
    "growth_sd": "its sd from step to step",
    "mu": "the mean change of log N in a step",
    "sigma2": "the variance of that change",
    "r": "the mean change of log N when the population is rare",
    "K": "the number at which that change is 0",
    "initial": "the starting number",
}
_FORMS = (("birth", "death"), ("growth", "growth_sd"), ("mu", "sigma2"))
# Past this, the growth factor could not be stored.
_LARGEST_LOG = 300


class CountModel(PopulationModel):
    """`birth` and `death`, both per head and step; or a `growth` factor; or the mean `mu` and the
    variance `sigma2` of the logarithm of that factor."""

    kind = "count"
    fields = ("variation", "uncertainty")
    numeric = dict.fromkeys((*(name for form in _FORMS for name in form), "initial"), 0)
    ranges = {"death": (0, 1), "mu": (-np.inf, _LARGEST_LOG), "sigma2": (0, _LARGEST_LOG)}

    @property
    def rate_fields(self) -> tuple[str, ...]:
        return next((form for form in _FORMS if form[0] in self.spec), _FORMS[0])

    @property
    def has_births(self) -> bool:
        return "birth" in self.rate_fields

    @property
    def is_lognormal(self) -> bool:
        return "sigma2" in self.rate_fields

    def _validate(self) -> None:
        given = tuple(name for form in _FORMS for name in form if name in self.spec)
        if given not in (*_FORMS, ("growth",)):
            raise InputError(
                "a count model needs either 'birth' and 'death', or 'growth' (and 'growth_sd'), or "
                "'mu' and 'sigma2'."
            )
        self._check_rates()

    def lacks(self, need: "Need", what: str) -> str:
        if need == "growth rate" and not self.study:
            return (
                "a model with mu and sigma2 grows by exp(mu) in the long run. Use project or pva."
            )
        return super().lacks(need, what)

    def _check_rates(self) -> None:
        for field in self.rate_fields:
            self.entries.checked(field)
        if self.is_lognormal and drivers_in(self.entries.written("sigma2"), self.parameter_entries):
            raise InputError("sigma2 cannot depend on the numbers or the time. Give one value.")
        super()._validate()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return ("individuals",)

    def parts(self, given: Given) -> Parts:
        """A growth factor counts as reproduction, since it cannot be split."""
        if not self.has_births:
            factor = self.factor(given, is_mean=NUMBERS not in self.drivers)[..., None, None]
            return Parts(0 * factor, factor + 0, 0 * factor)
        scope = self.entries.scope_with(given)
        offspring = self.entries.evaluated("birth", scope)[..., None, None]
        survival = 1 - self.entries.evaluated("death", scope)[..., None, None]
        return Parts(survival, offspring + 0, 0 * offspring)

    def factor(self, given: Given, *, is_mean: bool) -> Array:
        """The growth factor. A lognormal one has the mean exp(μ + σ²/2), and the median exp(μ).

        Where μ depends on numbers, the mean factor would carry a projection above the level about
        which the runs vary, so there a step without chance takes the median.
        """
        scope = self.entries.scope_with(given)
        if not self.is_lognormal:
            return self.entries.evaluated("growth", scope)
        mu, sigma2 = map(self.entries.written, ("mu", "sigma2"))
        return scope.number(f"exp(({mu}) + ({sigma2}) / 2)" if is_mean else f"exp({mu})", "mu")

    @property
    def log_growth(self) -> LogGrowth | None:
        return LogGrowth(self.value("mu"), self.value("sigma2")) if self.is_lognormal else None

    @cached_property
    def life_cycle(self) -> LifeCycle:
        initial = None if self.initial is None else self.initial.reshape(1)
        return LifeCycle(self.labels, self.parts({}), "given", initial, stated_census="pre")

    def growth(self) -> float:
        return float(self.life_cycle.matrix[0, 0])

    @property
    def continuous_rate(self) -> float | None:
        """birth - death, or the logarithm of the growth factor."""
        if self.is_lognormal:
            return None
        with np.errstate(divide="ignore"):
            return self.growth() - 1 if self.has_births else float(np.log(self.growth()))

    def stepping(self, conditions: "Conditions") -> "Stepping":
        """Births and deaths are single events; a growth factor has only its noise. A cv takes the
        place of that noise, around the same mean."""
        from ..parts import steps  # kept out of start-up

        if log_growth := self.log_growth:
            own_cv = None if conditions.expected else float(np.sqrt(np.expm1(log_growth.sigma2)))
            cv = own_cv if conditions.cv is None else conditions.cv
            settled = replace(conditions, cv=cv, noise=conditions.noise or "bounded")
            is_mean = not (conditions.expected and NUMBERS in self.drivers)
            return steps.factor_stepping(self, partial(_growth_row, is_mean=is_mean), settled)
        if not self.has_births:
            return steps.factor_stepping(self, _growth_row, conditions, self.value("growth_sd"))
        cycles, settled = (
            {"": self.life_cycle},
            replace(conditions, noise=conditions.noise or "normal"),
        )
        varied = steps.stage_variations({"": self}, cycles)
        step = steps.stage_stepping(self, cycles, varied, settled, single_births=True)
        return step._replace(cycle=None)

    def describe(self) -> Report:
        names = [*self.rate_fields, "initial"]
        columns = {
            "value": np.array([self.value(name) for name in names]),
            "meaning": np.array([_MEANINGS[name] for name in names], dtype=object),
            "formula": np.array(
                [formula_text(self.names.entry(name)) for name in names], dtype=object
            ),
        }
        rates = Table.of("Rates", names, columns, edits=("{row}",))
        rule = "(1 + birth - death)" if self.has_births else "growth"
        growth = self.growth()
        if log_growth := self.log_growth:
            rule, growth = "exp(mu)", float(np.exp(log_growth.mu))
        noise = (
            ", without its noise" if {"growth_sd", "sigma2", "variation"} & set(self.spec) else ""
        )
        outlook = f": the population {self.step_length.growth_in_words(growth)}{noise}"
        views = (View("Rates", (rates,)), *spread_view(self), *closing_views(self))
        if self.drivers and self.parameter_entries:  # the rates are only those of the start
            views = tuple(sorted(views, key=lambda view: view.title != "Parameters"))
        return Report(
            f"N(t+1) = {rule} × N(t) = {brief(growth)} N(t)"
            f"{' in the first step' if self.drivers else outlook}.",
            self.parameters,
            {
                "rates": rates,
                "matrix": Table.between("Matrix", self.labels, self.life_cycle.matrix),
            },
            views,
        )


def _growth_row(model: PopulationModel, given: Given, is_mean: bool = True) -> dict[str, Array]:
    return {"growth": cast(CountModel, model).factor(given, is_mean=is_mean)[..., None, None]}
