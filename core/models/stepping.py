"""What an analysis asks of a model's step, and what it gets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..arrays import Array
from ..report.notes import Note
from ..simulation.viability.actions import Act, ByStep
from ..simulation.viability.catastrophes import Hazard
from ..simulation.viability.dynamics import Dynamics
from .life_cycle import LifeCycle


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The options of the same names. None leaves the choice to the kind of model.
    `expected` asks for the mean rates, with nothing random. `given` then may hold parameters with a
    value for each run. `cuts_broods` says that a catastrophe acts on reproduction."""

    cv: float | None = None
    noise: str | None = None
    demographic: bool | None = None
    poaching: float = 0
    density: str | None = None
    weights: str | None = None
    markov: str | None = None
    expected: bool = False
    cuts_broods: bool = False
    given: Mapping[str, Array] = field(default_factory=dict)

    @property
    def scales_births(self) -> bool:
        """Whether the step needs to know which rates are reproduction, to put a factor on them."""
        return bool(self.density or self.cuts_broods)


class Stepping(NamedTuple):
    """`demographic` and `noise` are as they were settled. `cycle` is the life cycle that is
    followed, for a set the weighted mean; None without stages."""

    dynamics: Dynamics
    initial: Array
    start_is_default: bool
    demographic: bool
    noise: str
    cycle: LifeCycle | None
    notes: list[Note]


class Schedule(NamedTuple):
    """What comes in a step beside births, deaths and dispersal."""

    actions: tuple[Act, ...]
    catastrophes: tuple[Hazard, ...]
    capacities: ByStep | None
    notes: list[Note]
