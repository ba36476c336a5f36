"""A life table: survivorship lx and fertility mx from age 0, under either census."""

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..formulas.scope import Scope
from ..words import brief
from .assembled import AssembledModel
from .spec import choice_field, required


class LifeTableModel(AssembledModel):
    """With p(x) = l(x+1)/l(x), λ solves Σ λ⁻ˣ l(x) m(x) = 1 under either census.

    Counted just after breeding, the classes start at age 0 and have p(x) m(x+1) offspring.
    Counted just before, they start at age 1 and have l(1) m(x). Offspring of age 0 arrive in their
    parents' own season, which multiplies every brood by 1 / (1 - m(0)).
    """

    kind = "life-table"
    fields = ("census", "cells", "variation")
    numeric = {"lx": 1, "mx": 1, "initial": 1}
    reshapable = False

    def validate(self) -> None:
        required(self.spec, "mx", "[0, 2, 3]")
        lx = required(self.spec, "lx", "[1, 0.8, 0.4]")
        if not isinstance(lx, tuple) or len(lx) < 2:
            raise InputError("'lx' must list at least ages 0 and 1, such as [1, 0.8, 0.4].")
        lx, mx = self.checked("lx"), self.checked("mx")
        if lx[0] == 0:
            raise InputError("lx at age 0 is 0. Start it at 1, or at the number born.")
        for age in np.flatnonzero(np.diff(lx) > 0) + 1:
            raise InputError(
                f"lx rises at age {age}, from {brief(lx[age - 1])} to {brief(lx[age])}. The "
                "number left alive can only fall."
            )
        if mx[0] >= 1:
            raise InputError(
                "mx at age 0 is 1 or more, so growth has no bound. Count ages from birth."
            )
        super().validate()

    @property
    def census(self) -> str:
        return choice_field(self.spec, "census", ("post", "pre"))

    @property
    def ages(self) -> int:
        return len(self.spec["lx"])

    @cached_property
    def age_labels(self) -> tuple[str, ...]:
        return tuple(f"age {age}" for age in range(self.ages))

    def axis(self, field: str) -> tuple[str, ...]:
        return self.age_labels if field in ("lx", "mx") else self.labels

    def count_labels(self) -> int:
        return self.ages - (self.census == "pre")

    def default_label(self, index: int) -> str:
        return f"age {index + (self.census == 'pre')}"

    @property
    def notes(self) -> tuple[str, ...]:
        early = "mx at age 0 is not 0: those offspring are counted in their parents' own season."
        return (*super().notes, *[early] * (self.value("mx[1]") > 0))

    def with_census(self, census: str) -> "LifeTableModel":
        """The classes differ between the censuses, so what was set for single ones is dropped."""
        same = census == self.census
        return self if same else self.updated(census=census, initial=None, cells=None)

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        lx, mx = self.evaluated("lx", scope), self.evaluated("mx", scope)
        survival = np.where(np.real(lx) > 0, _next(lx) / lx, 0)
        survival = np.where(np.real(survival) > 1, np.nan, survival)
        broods = mx / (1 - mx[..., :1])
        if self.census == "post":
            return 0 * survival, survival, survival * _next(broods)
        return 0 * survival[..., 1:], survival[..., 1:], survival[..., :1] * broods[..., 1:]


def _next(values: Array) -> Array:
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)
