"""A matrix whose cells name the estimates of a mark–recapture study."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...errors import InputError, located, quoted
from ...fields import Fields, Spec, as_entry, freeze, table_field, typed_entry
from ...formulas.scope import names_in
from ...models.kinds.matrix import MatrixModel, MatrixNames
from ...models.model import Model
from ...models.parts.spreads import SPREADS
from ...models.parts.standard_errors import StandardErrors
from ...models.uncertainty import Uncertainty
from ...monitor import Monitor
from ...report.notes import Note, note, warning
from .doubts import doubts
from .matrix_rates import MatrixRates, names_an_estimate
from .ranking import AS_GOOD
from .wording import design_flags

if TYPE_CHECKING:
    from .study import RecaptureStudy

_CORRELATION_KEYS = ("correlation", "correlations")
_MOST_RIVALS = 2


class RecaptureNames(MatrixNames):
    """Only what is set by hand is written into the model's fields, where it takes the place of the
    estimate."""

    model: RecaptureEstimate  # pyright: ignore[reportIncompatibleVariableOverride]

    def with_parameter(self, name: str, value: Any) -> Model:
        own = {**table_field(self.model.spec, "parameters"), name: typed_entry(value)}
        return self.model.updated(parameters=freeze(own) or None)

    def _with_spread(self, rate: str, spread: str, value: Any) -> Model:
        """A 0 has to be kept, or the estimated spread would come back."""
        if rate not in self.model.rates.values or as_entry(value) != 0:
            return super()._with_spread(rate, spread, value)
        table = table_field(self.model.spec, SPREADS[spread])
        return self.model.updated(**{SPREADS[spread]: {**table, rate: {spread: 0}}})

    def changed_names(self, earlier: Model) -> Iterator[str]:
        before = table_field(earlier.spec, "parameters")
        now = table_field(self.model.spec, "parameters")
        return (name for name, entry in now.items() if entry != before.get(name))


class RecaptureEstimate(MatrixModel):
    study: RecaptureStudy  # pyright: ignore[reportGeneralTypeIssues, reportIncompatibleVariableOverride]

    kind = "recapture"
    numeric = {"matrix": 2, "initial": 1}
    no_sample_size = "encounter histories have their own uncertainty. Just give --draws."
    _names = RecaptureNames

    @cached_property
    def rates(self) -> MatrixRates:
        own = table_field(self.spec, "parameters")
        with located("matrix"):
            used = dict.fromkeys(names_in((self.spec["matrix"], own)))
        fit = self.study.best
        with located("matrix"):
            for name in used.keys() - {*own, "N", "time"}:
                if not names_an_estimate(name):
                    raise InputError(
                        f"{quoted(name)} is not an estimate, such as survival. Give it a value "
                        f"with --set '{name}=0.5'."
                    )
            return MatrixRates(fit, [name for name in used if names_an_estimate(name)])

    @cached_property
    def parameter_entries(self) -> Spec:  # pyright: ignore[reportIncompatibleMethodOverride]
        return {**self.rates.values, **table_field(self.spec, "parameters")}

    def about(self, name: str) -> str:
        return super().about(name) or self.rates.meanings.get(name, "")

    def spreads(self, key: str) -> Spec:
        """An estimated sd of 0 is no variation. Only the draws keep it, since theirs may differ."""
        table = self._spreads[key]
        steady = [name for name in self.rates.values if table.get(name, {}).get("sd") == 0]
        return _without(table, steady)

    @cached_property
    def _spreads(self) -> dict[str, Spec]:
        """Those of the estimates, under any that were given by hand."""
        now = {name: self.parameters.get(name, own) for name, own in self.rates.values.items()}
        errors = self.rates.uncertainty(now)
        for name in table_field(self.spec, "variation"):
            errors.pop(f"{name}.sd", None)
        tables = {"variation": self.rates.variation(now), "uncertainty": errors}
        found = {key: _joined(own, table_field(self.spec, key)) for key, own in tables.items()}
        exact = [name for name in now if found["uncertainty"].get(name, {}).get("se") == 0]
        return found | {"uncertainty": _without(found["uncertainty"], exact)}

    @cached_property
    def plain_fields(self) -> Spec:
        """Those of a matrix model with the same rates, variation and uncertainty."""
        of_the_study = set(self.study.fields) - {*self.fields, "matrix"}
        fields: Fields = {key: one for key, one in self.spec.items() if key not in of_the_study}
        fields |= {"kind": "matrix", "parameters": self.parameter_entries}
        fields |= {"about": self.rates.meanings | dict(table_field(self.spec, "about"))}
        fields |= {"time_unit": self.step_length.text}
        return freeze(fields | {key: table or None for key, table in self._spreads.items()})

    @property
    def is_uncertain(self) -> bool:
        return bool(self._spreads["uncertainty"])

    def uncertainty(self) -> Uncertainty:
        if not self.is_uncertain:
            return super().uncertainty()
        return StandardErrors(MatrixModel(self.plain_fields))

    def rivals(self) -> Iterator[tuple[str, str, Model]]:
        """Those with another design of survival, under which the matrix still has its names."""
        ranked = self.study.fits.ranked(*self.study.designs, monitor=Monitor())
        close = (one for one in reversed(ranked) if one.aicc - ranked[0].aicc <= AS_GOOD)
        others = {one.survival: one for one in close if one.survival != ranked[0].survival}
        for fit in sorted(others.values(), key=lambda one: one.aicc)[:_MOST_RIVALS]:
            designs = {"survival_by": fit.survival.text, "detection_by": fit.detection.text}
            with suppress(InputError):
                refitted = self.revised(lambda one, designs=designs: one.updated(**designs))
                support = f"The model {fit.name} fits the histories about as well"
                yield support, design_flags(fit), refitted

    @property
    def notes(self) -> tuple[Note, ...]:
        fit = self.study.best
        if not self.rates.values:
            text = "The matrix names none of the estimates, so it makes no use of the histories."
            return (warning("unused-estimates", text), *super().notes)
        text = (
            "Animals that emigrate for good or lose their marks count as dead. So unless the "
            "fertility counts immigrants too, λ is a lower bound."
        )
        return (
            warning("emigration", text),
            *(one for one in doubts(self.study, fit) if one.is_warning),
            *self.rates.notes(self.step_length),
            note("recapture-model", f"The estimates are those of {fit.name}."),
            *super().notes,
        )


def _joined(estimated: Fields, given: Spec) -> Spec:
    pairs = [pair for pair in estimated["correlation"] if set(pair[:2]) <= estimated.keys()]
    pairs += [pair for key in _CORRELATION_KEYS for pair in given.get(key, ())]
    return freeze({**estimated, **given, "correlations": None, "correlation": pairs or None})


def _without(table: Spec, names: Sequence[str]) -> Spec:
    pairs = [pair for pair in table.get("correlation", ()) if not set(names) & set(pair[:2])]
    return freeze({**table, **dict.fromkeys(names), "correlation": pairs or None})
