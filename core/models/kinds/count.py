"""A population counted as one number."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...report.blocks import Table, View
from ...report.report import Report
from ...report.words import brief
from ..life_cycle import LifeCycle, Parts
from ..parts.entries import Given
from ..parts.spreads import spread_view
from ..population import PopulationModel
from ..views import closing_views, formula_text

if TYPE_CHECKING:
    from ..stepping import Conditions, Stepping

_MEANINGS = {
    "birth": "births per head and step",
    "death": "the chance of dying in a step",
    "growth": "the factor by which the number changes each step",
    "growth_sd": "its sd from step to step",
    "initial": "the starting number",
}


class CountModel(PopulationModel):
    """Either `birth` and `death`, both per head and step, or one `growth` factor."""

    kind = "count"
    fields = ("variation", "uncertainty")
    numeric = {"birth": 0, "death": 0, "growth": 0, "growth_sd": 0, "initial": 0}
    ranges = {"death": (0, 1)}

    @property
    def by_factor(self) -> bool:
        return "growth" in self.spec

    @property
    def has_births(self) -> bool:
        return not self.by_factor

    def _validate(self) -> None:
        given = {"birth", "death", "growth", "growth_sd"} & set(self.spec)
        if given not in ({"birth", "death"}, {"growth"}, {"growth", "growth_sd"}):
            raise InputError(
                "a count model needs either 'birth' and 'death', or 'growth' (and 'growth_sd')."
            )
        for field in given:
            self.entries.checked(field)
        super()._validate()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return ("individuals",)

    def parts(self, given: Given) -> Parts:
        """A growth factor counts as reproduction, since it cannot be split."""
        scope = self.entries.scope_with(given)
        offspring = self.entries.evaluated("growth" if self.by_factor else "birth", scope)[
            ..., None, None
        ]
        survival = (
            0 * offspring
            if self.by_factor
            else 1 - self.entries.evaluated("death", scope)[..., None, None]
        )
        return Parts(survival, offspring + 0, 0 * offspring)

    @cached_property
    def life_cycle(self) -> LifeCycle:
        initial = None if self.initial is None else self.initial.reshape(1)
        return LifeCycle(self.labels, self.parts({}), "given", initial, stated_census="pre")

    def growth(self) -> float:
        return float(self.life_cycle.matrix[0, 0])

    @property
    def continuous_rate(self) -> float:
        """birth - death, or the logarithm of the growth factor."""
        with np.errstate(divide="ignore"):
            return float(np.log(self.growth())) if self.by_factor else self.growth() - 1

    def stepping(self, conditions: "Conditions") -> "Stepping":
        """Births and deaths are single events; a growth factor has only its noise."""
        from ..parts import steps  # kept out of start-up

        if self.by_factor:
            return steps.factor_stepping(self, _growth_row, conditions, self.value("growth_sd"))
        cycles, settled = (
            {"": self.life_cycle},
            replace(conditions, noise=conditions.noise or "normal"),
        )
        varied = steps.stage_variations({"": self}, cycles)
        step = steps.stage_stepping(self, cycles, varied, settled, single_births=True)
        return step._replace(cycle=None)

    def describe(self) -> Report:
        names = (
            ["growth", "growth_sd", "initial"] if self.by_factor else ["birth", "death", "initial"]
        )
        columns = {
            "value": np.array([self.value(name) for name in names]),
            "meaning": np.array([_MEANINGS[name] for name in names], dtype=object),
            "formula": np.array(
                [formula_text(self.names.entry(name)) for name in names], dtype=object
            ),
        }
        rates = Table.of("Rates", names, columns, edits=("{row}",))
        rule = "growth" if self.by_factor else "(1 + birth - death)"
        noise = ", without its noise" if {"growth_sd", "variation"} & set(self.spec) else ""
        outlook = f": the population {self.step_length.growth_in_words(self.growth())}{noise}"
        views = (View("Rates", (rates,)), *spread_view(self), *closing_views(self))
        if self.drivers and self.parameter_entries:  # the rates are only those of the start
            views = tuple(sorted(views, key=lambda view: view.title != "Parameters"))
        return Report(
            f"N(t+1) = {rule} × N(t) = {brief(self.growth())} N(t)"
            f"{' in the first step' if self.drivers else outlook}.",
            self.parameters,
            {
                "rates": rates,
                "matrix": Table.between("Matrix", self.labels, self.life_cycle.matrix),
            },
            views,
        )


def _growth_row(model: PopulationModel, given: Given) -> dict[str, Array]:
    return {
        "growth": model.entries.evaluated("growth", model.entries.scope_with(given))[
            ..., None, None
        ]
    }
