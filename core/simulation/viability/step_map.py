"""A step with nothing random in it, as a map from numbers to numbers that is quick to repeat."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...formulas.tracing import Program, applied, inputs
from ...monitor import Monitor
from .feedback import OutOfRange
from .scenario import Scenario
from .streams import RandomStreams

# Past these, NumPy's whole matrices are quicker than single operations.
_MOST_TRACED_STAGES, _MOST_OPERATIONS = 120, 4000


class StepMap:
    """`scenario_for` gives the step for some parameters, and `given` has their values in each
    variant. Numbers have a column per point, and `variants` says whose each is. With `of_shares`,
    the result is divided by its total. `is_dense` says that nearly every cell of the matrix is
    filled. Nothing is checked but by `out_of_range`."""

    def __init__(
        self,
        scenario_for: Callable[[Mapping[str, Array]], Scenario],
        given: Mapping[str, Array],
        monitor: Monitor,
        of_shares: bool = False,
        is_dense: bool = False,
    ) -> None:
        self._scenario_for, self._given, self._monitor = scenario_for, given, monitor
        self.of_shares, self.usual = of_shares, scenario_for({})
        self._is_dense = is_dense
        self._program = self._traced()

    def for_shares(self) -> "StepMap":
        return StepMap(self._scenario_for, self._given, self._monitor, True, self._is_dense)

    def without_takes(self) -> "StepMap":
        """The step with no harvest or move in it."""

        def scenario_for(own: Mapping[str, Array]) -> Scenario:
            scenario = self._scenario_for(own)
            return replace(
                scenario, actions=tuple(a for a in scenario.actions if a.do == "release")
            )

        return StepMap(scenario_for, self._given, self._monitor, self.of_shares, self._is_dense)

    def _scenario(self, variants: Array) -> Scenario:
        own = {name: values[variants] for name, values in self._given.items()}
        return self._scenario_for(own) if own else self.usual

    def _step(self, scenario: Scenario, numbers: Array) -> Array:
        with np.errstate(all="ignore"):
            after = scenario.step(numbers.copy(), RandomStreams(0, 0, False), 0)
            return applied("ratio", after, after.sum(axis=0)) if self.of_shares else after

    def _traced(self) -> Program | None:
        """None for a large model, and for a kind whose own code branches on its rates."""
        size = len(self.usual.initial)
        if size > _MOST_TRACED_STAGES or (self._is_dense and size**2 > _MOST_OPERATIONS):
            return None
        numbers, own = inputs(size, 1), {name: inputs(1) for name in self._given}
        with suppress(TypeError, RecursionError):
            after = self._step(self._scenario_for(own) if own else self.usual, numbers)
            program = Program(list(numbers[:, 0]), [one[0] for one in own.values()], after[:, 0])
            return program if len(program) <= _MOST_OPERATIONS else None
        return None

    def __call__(self, numbers: Array, variants: Array) -> Array:
        return self.orbit(numbers, variants, 1)[0]

    def orbit(self, numbers: Array, variants: Array, steps: int) -> Array:
        """The numbers after each step."""
        self._monitor.step(0)
        if self._program is not None:
            constants = [values[variants] for values in self._given.values()]
            return self._program.iterate(numbers, constants, steps)
        is_complex = np.iscomplexobj(numbers)
        scenario, after = self._scenario(variants), np.empty((steps, *numbers.shape), complex)
        for step in range(steps):
            self._monitor.step(step / steps)
            # Complex numbers pass unchecked.
            before, numbers = numbers, self._step(scenario, numbers.astype(complex))
            after[step] = numbers
            if (np.abs(numbers - before) <= 1e-15 * np.abs(before)).all():
                after[step:] = numbers
                break
        return after if is_complex else np.real(after)

    def harvested(self, numbers: Array, variants: Array) -> Array:
        """The number that the harvests take in one step from each point."""
        scenario, streams = self._scenario(variants), RandomStreams(0, 0, False)
        with np.errstate(all="ignore"):
            scenario.step(numbers.copy(), streams, 0)
        harvests = (k for k, act in enumerate(scenario.actions) if act.do == "harvest")
        return sum((streams.ledger.handled(k)[0] for k in harvests), np.zeros(len(variants)))

    def out_of_range(self, numbers: Array, variants: Array) -> Array:
        """The points at which a formula has left its range."""
        faulty = np.zeros(len(variants), dtype=bool)
        while not faulty.all():  # each part of a step is checked in its turn
            rest = np.flatnonzero(~faulty)
            try:
                self._step(self._scenario(variants[rest]), numbers[:, rest])
                break
            except OutOfRange as fault:
                faulty[rest[fault.runs]] = True
        return faulty
