"""A population counted as one number."""

from functools import cached_property

import numpy as np

from ..errors import InputError
from .base import Given, Model
from .life_cycle import LifeCycle, Parts


class CountModel(Model):
    """Either `birth` and `death`, both per head and step, or one `growth` factor."""

    kind = "count"
    fields = ("variation",)
    numeric = {"birth": 0, "death": 0, "growth": 0, "growth_sd": 0, "initial": 0}
    ranges = {"death": (0, 1)}
    traits = frozenset({"count"})

    @property
    def by_factor(self) -> bool:
        return "growth" in self.spec

    def validate(self) -> None:
        given = {"birth", "death", "growth", "growth_sd"} & set(self.spec)
        if given not in ({"birth", "death"}, {"growth"}, {"growth", "growth_sd"}):
            raise InputError(
                "a count model needs either 'birth' and 'death', or 'growth' (and 'growth_sd')."
            )
        for field in given:
            self.checked(field)
        super().validate()

    @property
    def labels(self) -> tuple[str, ...]:
        return ("individuals",)

    def parts(self, given: Given) -> Parts:
        """A growth factor counts as reproduction, since it cannot be split."""
        scope = self.scope_with(given)
        offspring = self.evaluated("growth" if self.by_factor else "birth", scope)[..., None, None]
        survival = (
            0 * offspring if self.by_factor else 1 - self.evaluated("death", scope)[..., None, None]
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
        """r in N = N₀ exp(rt): birth - death, or the logarithm of the growth factor."""
        with np.errstate(divide="ignore"):
            return float(np.log(self.growth())) if self.by_factor else self.growth() - 1
