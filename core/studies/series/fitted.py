"""The counts of a table on the model's axis of time, with each fit once it is asked for."""

import numpy as np

from ...formulas.parser import as_name
from ...models.series_fits import FittedSeries, SeriesFit
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.series import Counts
from ...tables.times import gap_between_dates
from .changes import NO_SCATTER, Changes

_ROUGH_BELOW = 10
# The range of numbers that can be calendar years.
_EARLIEST_YEAR, _LATEST_YEAR = 1000, 3000


class CountSeries(FittedSeries):
    """Times with no known unit count steps. `is_step_stated` is whether the user gave the step."""

    def __init__(self, counts: Counts, step: StepLength, *, is_step_stated: bool) -> None:
        gap = float(np.median(np.diff(counts.times)))
        could_be_years = counts.unit is None and _EARLIEST_YEAR < counts.times[0] < _LATEST_YEAR
        if could_be_years and step.years != 1 and np.isclose(gap, step.years or 0, rtol=0.1):
            counts = counts._replace(unit="year")  # The step that was given is their gap in years.
        years = StepLength(1, counts.unit).years if counts.unit else None
        self.counts, self._step = counts, step
        self.steps_per_unit = years / step.years if years and step.years else 1
        self.elapsed = (counts.times - counts.times[0]) * self.steps_per_unit
        self._changes = Changes(np.log(counts.counts), np.diff(self.elapsed))
        self._fits: dict[str, SeriesFit] = {}
        self.notes = (*counts.notes, *self._doubts(is_step_stated))

    def fit(self, name: str) -> SeriesFit:
        from .diffusion import Diffusion  # these bring in SciPy
        from .observation_error import ObservationError
        from .ricker import Ricker

        if name not in self._fits:
            makers = {
                "diffusion": Diffusion,
                "observation-error": ObservationError,
                "ricker": lambda changes: Ricker(changes, self._other_step()),
            }
            self._fits[name] = makers[name](self._changes)
        return self._fits[name]

    @property
    def start(self) -> float:
        """The time of the last count in the unit of the step; 0 if the times have another unit.
        A date counts as its calendar year, so that an action can be given a year."""
        counts, step = self.counts, self._step
        last = counts.times[-1] if counts.extinct_at is None else counts.extinct_at
        if counts.unit is None:
            return float(last * step.count)
        if counts.unit != step.unit:
            return 0
        return float(np.floor(last) if self._are_dates and step.count % 1 == 0 else last)

    @property
    def _are_dates(self) -> bool:
        return self.counts.unit == "year" and bool((self.counts.times % 1).any())

    def _other_step(self) -> str:
        """How to make the usual gap one step, where it is not."""
        counts, gap = self.counts, float(np.median(np.diff(self.counts.times)))
        if np.isclose(gap * self.steps_per_unit, 1, atol=0.1):
            return ""
        if counts.unit is None:
            formula = f"step={as_name(counts.time_name)}/{brief(gap, 9)}"
            return (
                f"If a step is the usual gap of {brief(gap)}, add --rate '{formula}' --column "
                "time=step, and give its length with --time-unit. "
            )
        length = (
            gap_between_dates(gap) if self._are_dates else StepLength(round(gap, 9), counts.unit)
        )
        return f"To make the usual gap one step, give --time-unit '{length.text}'. "

    def _doubts(self, is_step_stated: bool) -> list[Note]:
        counts, notes = self.counts, []
        if self._changes.scatter < NO_SCATTER:
            how = "change at a steady rate" if self._changes.values.any() else "never change"
            text = (
                f"The counts {how}, so σ² is 0 and they add no chance to a risk. Real numbers "
                "vary. Check that these are counts, and not copies or estimates. A PVA can take "
                "its variation from --cv instead."
            )
            notes.append(warning("no-scatter", text))
        gaps = np.diff(counts.times)
        if gaps.max() > max(10 * np.median(gaps), gaps.sum() / 2):
            at = int(gaps.argmax())
            text = (
                f"Most of the series is one gap, from {brief(counts.times[at], 7)} to "
                f"{brief(counts.times[at + 1], 7)}, which sets its trend. Check those two times."
            )
            notes.append(warning("long-gap", text))
        if len(counts.times) < _ROUGH_BELOW:
            text = f"The estimates are rough, because there are only {len(counts.times)} counts."
            notes.append(warning("short-series", text))
        if counts.unit is None and not is_step_stated:
            text = f"Assumed: {counts.time_name} is measured in years (change with --time-unit)."
            notes.append(note("step-length", text, warn=bool(counts.times[-1] > _LATEST_YEAR)))
        return notes
