"""What a model knows of the study that estimated it. The studies are in core/studies."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ..errors import InputError
from ..fields import Spec, choice_field, thaw
from ..monitor import Monitor
from ..report.durations import StepLength
from ..report.notes import Note
from ..report.report import Report
from .model import Model, frozen_fields
from .series_fits import SERIES_MODELS, FittedSeries

if TYPE_CHECKING:
    from .needs import Need


class Study(ABC):
    """Records and a recipe, from which `model` is estimated. It is made from the same fields as
    that model, of which `fields` lists its own. `title` names the pane that shows it.

    A setting is a number or a word of the recipe that `with_value` takes, such as a class bound.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    fields: ClassVar[tuple[str, ...]]
    # What an interval around the estimate holds for, where that is less than it might seem.
    interval_scope: ClassVar[str] = ""

    def __init__(self, spec: Spec) -> None:
        self.spec = frozen_fields(spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (thaw(self.spec),)

    def again(self, spec: Spec) -> Self:
        """The study of these changed fields."""
        return type(self)(spec)

    @cached_property
    @abstractmethod
    def model(self) -> Model:
        """While the records give no estimate, this is a model that can only be shown."""

    @abstractmethod
    def describe(self) -> Report:
        """What `show` and the Model pane say: the records, the recipe and the estimate."""

    def fit_report(self, monitor: Monitor) -> Report:
        """For encounter histories: the estimates, the models that were compared, and their fit."""
        raise InputError(self.model.lacks("histories", "encounter histories"))

    def lacks(self, need: Need, what: str) -> str:
        """As `Model.lacks`, where the records are the reason; else nothing."""
        return ""

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What every report on the model should say of the records."""
        return ()

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        """The length of a step that the records tell, and a note that says so."""
        return None

    @cached_property
    def between_years(self) -> tuple[float, int] | None:
        """For records of individuals: the standard error of λ from how the intervals between
        censuses differ, and their number."""
        return None

    @property
    def size(self) -> int:
        """The records' part of `Model.size`."""
        return 0

    @property
    def estimated_fields(self) -> Spec:
        """The fields with the estimates written in, where a kind of model can read them so."""
        return self.spec

    @property
    def last_numbers(self) -> str:
        """The numbers at the last census, as --initial takes them, where the records tell."""
        return ""

    @property
    def series_in_words(self) -> str:
        """For a series of counts: what is counted, and by what time."""
        return ""

    @property
    def series(self) -> FittedSeries:
        """The counts through time, with their fits."""
        raise InputError(self.model.lacks("series", "a series of counts"))

    @property
    def series_model(self) -> str:
        """Which of those fits is in use."""
        return choice_field(self.spec, "model", tuple(SERIES_MODELS))

    def setting(self, name: str) -> Any:
        """The value of a setting; None where the name is not one."""
        return None

    def with_setting(self, name: str, value: Any) -> Model:
        raise NotImplementedError
