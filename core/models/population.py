"""A population that takes steps by a projection matrix, if only of a single cell."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, cast

import numpy as np

from ..arrays import Array, read_only
from ..errors import InputError
from ..fields import Fields, position
from ..formulas.scope import Population, drivers_in
from ..report.report import Report
from .life_cycle import LifeCycle, Parts
from .model import Model
from .parts.cell_names import CellNames
from .parts.entries import Entries, Given, check_range, in_range
from .parts.management import Management
from .parts.spreads import check_spreads
from .settings import LISTS

if TYPE_CHECKING:
    from .stepping import Conditions, Stepping


class LogGrowth(NamedTuple):
    """The mean and the variance of the change of log N in a step."""

    mu: float
    sigma2: float


@dataclass(frozen=True, eq=False)
class RateEntries(Entries):
    """A population's formulas may use its numbers and the time."""

    model: PopulationModel

    @cached_property
    def population(self) -> Population | None:
        entries = self.scope_entries
        is_needed = self.model.drivers or drivers_in(
            (entries, self.model.spec.get("capacity")), entries
        )
        return self.at_the_start() if is_needed else None


class PopulationModel(Model):
    """A kind gives `parts` and `stepping`, and lists `initial` among its numeric fields.

    With `takes_arrays`, many variants of its parameters can be evaluated at once. With
    `is_told_by_arrays`, those arrays tell all that a sweep needs of it.
    """

    takes_arrays: ClassVar[bool] = True
    is_told_by_arrays: ClassVar[bool] = False
    _entries = RateEntries
    _names = CellNames

    def __post_init__(self) -> None:
        super().__post_init__()
        if LISTS.keys() & self.spec.keys():
            self.management.check()

    def _own_keys(self) -> tuple[str, ...]:
        return (*super()._own_keys(), *LISTS)

    def _validate(self) -> None:
        _ = self.life_cycle
        check_spreads(self)

    @property
    def names(self) -> CellNames:
        return cast(CellNames, super().names)

    @cached_property
    def management(self) -> Management:
        return Management(self, self._stages_named_in)

    def _stages_named_in(self, tables: Any) -> tuple[str, ...]:
        return self.stage_names

    def _with_another(self, key: str, typed: Callable[[str], Fields], text: str) -> Self:
        return self.updated(**{key: (*self.spec.get(key, ()), typed(text))})

    @abstractmethod
    def parts(self, given: Given) -> Parts:
        """The projection matrix, for each variant of the parameters in `given`. Unchecked."""

    def each_parts(self, given: Given) -> Parts:
        """`parts` for each member, or for the only matrix, along the axis before the last two."""
        if self.ensemble:
            return self.ensemble.parts(given)
        return Parts(*(part[..., None, :, :] for part in self.parts(given)))

    @abstractmethod
    def stepping(self, conditions: Conditions) -> Stepping:
        """How the population takes one step, with or without random draws."""

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return LifeCycle(self.labels, self.parts({}), "none", self.initial)

    @property
    def matrix(self) -> Array:
        return read_only(self.life_cycle.matrix.view())

    def growth(self) -> float | None:
        return self.life_cycle.spectrum.growth

    def own_effects(self, sensitivities: Array) -> Report | None:
        """From the sensitivities of the matrix's cells, those of what it is made of."""
        return None

    @property
    def has_births(self) -> bool:
        """False where a step is one growth factor, in which births cannot be told from deaths."""
        return True

    def stage_rows(self, name: str) -> Array:
        """The positions among `stage_names` that a name means."""
        return np.array([position(name, self.stage_names)])

    @cached_property
    def initial(self) -> Array | None:
        return self.entries.checked("initial") if "initial" in self.spec else None

    @cached_property
    def drivers(self) -> frozenset[str]:
        """Which of NUMBERS and TIME the rates depend on. Any one matrix is that of the start."""
        return drivers_in(self.entries.rate_entries(), self.entries.scope_entries)

    def usable(self, given: Given) -> Array:
        """Which variants of the parameters keep every number in its range."""
        scope = self.entries.scope_with(given)
        checks = [
            (self.entries.evaluated(f, scope), self.ranges.get(f, ()))
            for f in self.numeric
            if f in self.spec
        ]
        checks.append((self.parts(given).matrix, ()))
        inside = [in_range(v, *ends).reshape(*scope.batch, -1).all(axis=-1) for v, ends in checks]
        return np.logical_and.reduce(inside)

    def fault_at(self, given: Given) -> str:
        """The first rate that is out of its range in one variant, in words; else nothing."""
        scope = self.entries.scope_with(given)
        try:
            for field in (key for key in self.numeric if key in self.spec):
                values, ends = self.entries.evaluated(field, scope), self.ranges.get(field, ())
                place = self.entries.spoken_name(field)
                check_range(
                    values,
                    place,
                    self.entries.axis(field),
                    *ends,
                    entries=self.entries.written(field),
                )
        except InputError as fault:
            return str(fault)
        return ""

    @property
    def continuous_rate(self) -> float | None:
        """r in N = N₀ exp(rt), for a single count."""
        return None

    @property
    def log_growth(self) -> LogGrowth | None:
        """For a single count whose growth factor is lognormal: its rates at the start."""
        return None

    @property
    def season_stages(self) -> dict[str, tuple[str, ...]]:
        """Where a step is several matrices in turn: the stages as each season starts."""
        return {}
