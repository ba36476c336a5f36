"""The step of a PVA with nothing random in it, for the analyses that follow expectations."""

import math
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ..arrays import Array
from ..models.abilities import Given, HasStep
from ..options import option
from ..report.notes import Note

if TYPE_CHECKING:  # kept out of start-up
    from ..simulation.viability.scenario import Scenario


def ceiling_option(group: str = "") -> Any:
    return option(
        "number",
        math.inf,
        "a ceiling: the total of all stages is cut back to this",
        low=0,
        infinite=True,
        needs=HasStep,
        group=group,
    )


def density_option(group: str = "") -> Any:
    return option(
        "choice",
        None,
        "density dependence: reproduction falls toward the carrying capacity",
        choices=("ricker", "beverton-holt"),
        needs=HasStep,
        group=group,
    )


def capacity_option(group: str = "") -> Any:
    return option(
        "number",
        None,
        "the carrying capacity under density dependence, as a total of all stages",
        low=1e-9,
        needs=HasStep,
        group=group,
    )


class Limits(Protocol):
    @property
    def density(self) -> str | None: ...
    @property
    def capacity(self) -> float | None: ...
    @property
    def ceiling(self) -> float: ...


def is_limited(options: Limits) -> bool:
    return bool(options.density or options.capacity or options.ceiling < math.inf)


def expected_scenario(
    model: HasStep, options: Limits, times: Array, given: Given | None = None
) -> tuple["Scenario", list[Note]]:
    from ..models.stepping import Conditions
    from ..simulation.viability.scenario import Scenario

    stepping = model.stepping(
        Conditions(
            density=options.density, capacity=options.capacity, expected=True, given=given or {}
        )
    )
    rows = np.arange(len(stepping.initial))
    initial = stepping.initial.astype(float)
    schedule = model.schedule(times, given or {})
    scenario = Scenario(
        stepping.dynamics,
        initial,
        times,
        rows,
        rows,
        ceiling=options.ceiling,
        patches=len(model.patch_names) or 1,
        actions=schedule.actions,
        capacities=schedule.capacities,
    )
    return scenario, [*stepping.notes, *schedule.notes]
