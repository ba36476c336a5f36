"""The built-in forms of density dependence, each a factor on reproduction."""

import math
from typing import Any, NamedTuple

from ...formulas.tracing import applied


class Density(NamedTuple):
    """`form` is ricker, beverton-holt or logistic, and `strength` is its c."""

    form: str
    strength: float

    @classmethod
    def settling_at(cls, form: str, capacity: float, r0: float) -> "Density":
        """The density whose factor is 1/R0 at N = K, so that a population with that R0 settles
        there. c is ln(R0)/K, (R0 - 1)/K or (1 - 1/R0)/K. R0 must be 1 or more."""
        reach = {"ricker": math.log(r0), "beverton-holt": r0 - 1, "logistic": 1 - 1 / r0}
        return cls(form, reach[form] / capacity)

    def equilibrium(self, r0: float) -> float:
        """The N at which the factor is 1/R0. It is 0 for an R0 of 1 or less, and infinite where
        the strength is 0."""
        if not r0 > 1:
            return 0.0
        reach = self.settling_at(self.form, 1, r0).strength
        return reach / self.strength if self.strength else math.inf

    def factor(self, crowd: Any) -> Any:
        """exp(-cN), 1/(1 + cN) or max(0, 1 - cN), where N is the `crowd`."""
        if self.form == "ricker":
            return applied("exp", crowd * -self.strength)
        if self.form == "logistic":
            return applied("max", 1 - crowd * self.strength, 0)
        return 1 / (1 + crowd * self.strength)
