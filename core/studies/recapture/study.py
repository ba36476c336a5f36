"""A mark–recapture study: its rows, the designs to fit, and any matrix that uses the estimates."""

from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, located, quoted
from ...fields import Spec, as_entry, freeze, split_commas, text_field
from ...formulas.scope import Scope
from ...formulas.typed_matrix import typed_matrix
from ...models.model import Model
from ...models.needs import Need
from ...monitor import Monitor
from ...options import as_text
from ...report.durations import StepLength
from ...report.notes import Note, note
from ...report.report import Report
from ...report.words import counted
from ...tables import cleaning, rates
from ...tables.conditions import recipe_texts
from ...tables.encounters.encounters import Encounters
from ...tables.encounters.reading import encounters_of
from ...tables.inspection import Finding, findings
from ..rows import ROW_FIELDS, RowsOnly, RowStudy
from .description import describe_histories
from .design import Design
from .estimate import RecaptureEstimate
from .fit import Fit
from .ranking import Fits
from .results import recapture_report

DESIGNS = ("survival_by", "detection_by")
_OF_THE_ROWS = (*(key for key in ROW_FIELDS if key != "by"), "history_column", "count_column")
_OF_THE_FITS = (*_OF_THE_ROWS, "intervals", "c_hat", "time_unit")


class RecaptureStudy(RowStudy):
    """The steps run in this order: recode, rates, where, the histories, the fit, the matrix.
    Without a matrix, its model can only be shown, and nothing is fitted until it is asked for."""

    kind = "recapture"
    title = "Histories"
    fields = (*_OF_THE_ROWS, "intervals", "c_hat", *DESIGNS)
    fields += ("matrix", "stages", "reproduction", "census", "uncertainty")
    steps = ("recode", "rates", "where", "history_column", "count_column", "id", "time_column")
    steps += ("intervals", *DESIGNS, "c_hat", "matrix")

    def __init__(self, spec: Spec) -> None:
        with located("matrix"):
            written = spec.get("matrix")
            rows = freeze(typed_matrix(written)) if isinstance(written, str) else written
        super().__init__({**spec, "matrix": rows})

    @cached_property
    def model(self) -> Model:
        _ = self.frame, self.c_hat
        if "matrix" in self.spec:
            return RecaptureEstimate(self.spec, self)
        if not self.fault:
            _ = self.fits.surface(*(designs[0] for designs in self.designs))
        return RowsOnly(self.spec, self)

    def again(self, spec: Spec) -> Self:
        """Another design or another matrix needs the rows neither read nor fitted anew."""
        study = super().again(spec)
        keys = (*_OF_THE_FITS, *(["parameters"] if "rates" in self.spec else []))
        if all(study.spec.get(key) == self.spec.get(key) for key in keys):
            shared = vars(self).keys() & {"recoded", "_derived", "profiles", "_reading", "fits"}
            vars(study).update({name: vars(self)[name] for name in shared})
        return study

    def describe(self) -> Report:
        return describe_histories(self)

    def fit_report(self, monitor: Monitor) -> Report:
        return recapture_report(self, monitor)

    def lacks(self, need: Need, what: str) -> str:
        if self.fault or "matrix" in self.spec:
            return self.fault
        return (
            f"'{self.model.name}' holds encounter histories, from which recapture estimates "
            "survival. For growth and risk, add the fertility in a matrix, such as --matrix "
            "'[0 0.9; 0.4 survival]'."
        )

    @cached_property
    def _derived(self) -> tuple[pd.DataFrame, list[Note]]:
        frame, notes = self.recoded
        steps, censuses = recipe_texts(self.spec, "rates"), rates.Censuses(frame, (), None)
        constants = self.constants if steps else {}
        frame, _, derived = rates.with_rates(frame, steps, censuses, constants)
        return cleaning.filtered(frame, recipe_texts(self.spec, "where")), [*notes, *derived]

    @property
    def frame(self) -> pd.DataFrame:
        return self._derived[0]

    @cached_property
    def _reading(self) -> Encounters | str:
        try:
            return encounters_of(self.frame, self.spec)
        except InputError as fault:  # The rows still open, so that a recipe can mend them.
            return str(fault)

    @property
    def fault(self) -> str:
        """Why the rows give no histories; else nothing."""
        return self._reading if isinstance(self._reading, str) else ""

    @property
    def encounters(self) -> Encounters:
        if isinstance(self._reading, str):
            raise InputError(self._reading)
        return self._reading

    def suspects(self) -> list[Finding]:
        """Misspelt levels, which would be groups of their own."""
        traits = () if self.fault else self.encounters.traits.columns
        nowhere = np.zeros(len(self.frame), dtype=bool)
        each = (findings(name, self.profiles[name], nowhere, ()) for name in traits)
        return [one for found in each for one in found if one.likely]

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        unit = None if self.fault else self.encounters.unit
        if unit in (None, "year"):
            return None
        text = f"A step is 1 {unit}, going by the occasions. If not, give --time-unit."
        return StepLength(1, unit or ""), note("step-length", text)

    @property
    def step(self) -> StepLength:
        stated = text_field(self.spec, "time_unit")
        return StepLength.parse(stated) if stated else StepLength(1, self.encounters.unit or "year")

    @property
    def c_hat(self) -> float:
        value = as_entry(self.spec.get("c_hat", 1))
        if isinstance(value, bool) or not isinstance(value, int | float) or not 1 <= value <= 1e3:
            raise InputError(
                f"--c-hat is {quoted(value)}, but must be a number from 1 to 1000. An estimate "
                "below 1 is taken as 1, so leave it out."
            )
        return value

    def _lengths(self) -> Array:
        """Of the intervals, in steps."""
        found = self.encounters
        if "intervals" in self.spec:
            with located("--intervals"):
                return _given_lengths(as_text(self.spec["intervals"]), found.occasions)
        if found.times is None:
            return np.ones(found.occasions - 1)
        years = StepLength(1, found.unit).years if found.unit else None
        return np.diff(found.times) * (years / self.step.years if years and self.step.years else 1)

    @cached_property
    def fits(self) -> Fits:
        return Fits(self.encounters, self._lengths(), self.c_hat)

    @cached_property
    def designs(self) -> list[list[Design]]:
        """For survival and for detection: the design that was given, or else the usual ones."""
        found = []
        for key in DESIGNS:
            with located(f"--{key.replace('_', '-')}"):
                text = as_text(self.spec.get(key))
                own = [Design.parse(text, self.fits.columns)] if text else []
                found.append(own or self.fits.usual_designs)
        return found

    @cached_property
    def best(self) -> Fit:
        return self.fits.ranked(*self.designs, monitor=Monitor())[0]

    @property
    def estimated_fields(self) -> Spec:
        model = self.model
        return model.plain_fields if isinstance(model, RecaptureEstimate) else self.spec

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        if self.fault:
            return tuple(self._derived[1])
        found = self.encounters
        is_timed = bool({"intervals", "time_unit"} & self.spec.keys())
        notes = [*self._derived[1], *found.notes]
        notes = [one for one in notes if not (is_timed and one.kind == "untimed-occasions")]
        if found.unit is None and not is_timed:
            apart = "the occasions are a year apart"
            if found.times is not None and (np.diff(found.times) != 1).any():
                apart = "the numbers of the occasions count years"
            text = f"Assumed: {apart} (change with --time-unit or --intervals)."
            notes.append(note("step-length", text))
        return tuple(notes)


def _given_lengths(text: str, occasions: int) -> Array:
    items = split_commas(text) if "," in text else text.split()
    lengths = np.array([float(Scope({}).number(as_entry(item), "it")) for item in items])
    if len(lengths) != occasions - 1:
        raise InputError(
            f"{counted(len(lengths), 'interval')} were given, but {occasions} occasions have "
            f"{occasions - 1} between them. Give {occasions - 1} numbers, with commas."
        )
    if not ((lengths > 0) & np.isfinite(lengths)).all():
        raise InputError(
            "each interval must be above 0. For a robust design, pool the occasions of each "
            "session into one."
        )
    return lengths
