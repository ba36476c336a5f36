"""What some kinds of model have. Analyses ask for one of these, never for a kind.

Each is a small protocol. They are abstract subclasses of Model, so that once `offers` has vouched
for one, the type checker sees both its members and those of every model.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, Self, TypeGuard, TypeVar

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..fields import Spec, position
from ..formulas.scope import Scope
from ..matrix.spectrum import Spectrum
from ..report.notes import Note
from ..report.report import Report
from ..report.words import exact, with_article
from .actions import FLOORS, Action, typed_action
from .catastrophes import CHANCES, Catastrophe, typed_catastrophe
from .life_cycle import Census, LifeCycle, Parts
from .listing import Listing
from .model import Model

if TYPE_CHECKING:  # these bring in pandas or a simulator, which start-up does without
    from ..matrix.kernels import Discretised
    from ..matrix.network import Network, Slopes
    from ..simulation.community.community import Community
    from ..simulation.viability.years import Years
    from ..tables.series import Counts
    from .members import Members
    from .stepping import Conditions, Schedule, Stepping
    from .uncertainty import Uncertainty

Ability = TypeVar("Ability", bound=Model)
# Parameters with a value for each of many variants of a model.
Given = Mapping[str, Array]


def offers(model: Model, ability: type[Ability]) -> TypeGuard[Ability]:
    return isinstance(model, ability) and not issubclass(ability, model.withheld())


def required_of(model: Model, ability: type[Ability], what: str) -> Ability:
    """The model as one with that ability; else a refusal, which calls the ability `what`."""
    if not offers(model, ability):
        raise InputError(model.lacks(ability, what))
    return model


class HasNumbers(Model):
    """Numbers beyond its parameters that can be named, nudged and swept."""

    @abstractmethod
    def names(self) -> list[str]:
        """The names that `with_value` takes, leaving out single cells."""

    @abstractmethod
    def single_numbers(self) -> dict[str, str]:
        """The names of some single items and cells, each with a few words."""

    @abstractmethod
    def single_rates(self, *, formulas: bool = False) -> dict[str, str]:
        """The parameters and single rates that are written as numbers, or also as `formulas`, each
        with a few words."""

    @abstractmethod
    def has(self, name: str) -> bool: ...

    @abstractmethod
    def entry(self, name: str) -> Any:
        """A parameter, field or cell as it is written: a number, a formula or a list."""

    @abstractmethod
    def first_number(self) -> str:
        """The name of a number worth changing first."""

    @abstractmethod
    def changed_names(self, earlier: Model) -> Iterator[str]:
        """The numbers that differ from an earlier model of the same kind, but for the start."""

    def with_values(self, values: Mapping[str, float]) -> Self:
        return reduce(lambda model, item: model.with_value(*item), values.items(), self)

    def with_factor(self, name: str, factor: float) -> Self:
        """The model with the formula of that name multiplied by a factor."""
        return self.with_value(name, f"({self.entry(name)}) * {exact(factor)}")

    def is_shared(self, name: str) -> bool:
        """Whether the name stands for a mean, so that setting it would level the members."""
        return False


class HasMatrix(Model):
    """One projection matrix, if only of a single cell."""

    @cached_property
    @abstractmethod
    def life_cycle(self) -> LifeCycle: ...

    @abstractmethod
    def parts(self, given: Given) -> Parts:
        """The projection matrix, for each variant of the parameters in `given`. Unchecked."""

    def growth(self) -> float | None:
        """λ; None where the matrix cannot be had."""
        return self.life_cycle.spectrum.growth

    def transition(self, row: int, column: int) -> str:
        """The cell `a[row,column]` in words."""
        return self.life_cycle.transition(row, column)

    def own_effects(self, sensitivities: Array) -> Report | None:
        """From the sensitivities of the matrix's cells, those of what it is made of."""
        return None


class HasStructure(HasMatrix):
    """A matrix over stages or patches, whose shares and transients mean something."""


class HasStandIns(HasNumbers, HasMatrix):
    """Many variants of the matrix can be evaluated at once, as arrays."""

    @abstractmethod
    def varies_at_once(self, names: Iterable[str]) -> bool: ...

    @abstractmethod
    def with_stand_ins(self, names: Iterable[str]) -> tuple[Self, list[str]]:
        """The model with a parameter for each named number, so that `given` can reach it."""

    def each_parts(self, given: Given) -> Parts:
        """`parts` for each member, or for the only matrix, along the axis before the last two."""
        return Parts(*(part[..., None, :, :] for part in self.parts(given)))

    @abstractmethod
    def scope_with(self, given: Given) -> Scope: ...

    @abstractmethod
    def starting_numbers(self, given: Given) -> Array: ...

    @abstractmethod
    def usable(self, given: Given) -> Array:
        """Which variants of the parameters keep every number in its range."""


class HasVariants(HasStandIns):
    """The arrays tell all that a sweep needs of the model."""


class HasListing(Model):
    @abstractmethod
    def listing(self) -> Listing:
        """The model's matrices, for `screen`."""


class HasLifeCycle(HasStructure, HasListing):
    """Ages or stages that individuals live through, counted before or after breeding."""

    @property
    @abstractmethod
    def stated_census(self) -> Census | None: ...

    @abstractmethod
    def with_census(self, census: str) -> Self: ...

    def require_split(self) -> None:
        """Refuse where survival cannot be told from reproduction, and is not to be guessed."""

    @property
    def life_cycles(self) -> dict[str, LifeCycle]:
        """Each member's by its name, or the only one under ""."""
        return {"": self.life_cycle}


class HasChoice(HasListing):
    """Several matrices, of which one can be taken."""

    @abstractmethod
    def member(self, name: str) -> Model:
        """One member as a model of its own; `mean` is the mean of them all."""


class HasMembers(HasLifeCycle, HasChoice):
    """Matrices over the same stages: sites, treatments or years. The life cycle is their mean."""

    @cached_property
    @abstractmethod
    def members(self) -> "Members": ...

    @abstractmethod
    def years(self, weights: str | None, markov: str | None) -> tuple["Years", list[Note]]:
        """How the members follow one another, as the options of those names say."""

    @abstractmethod
    def member_notes(self) -> list[Note]:
        """What is wrong with single members, which their mean may hide."""

    @property
    def varying_members(self) -> list[str]:
        """Those that have a [variation] of their own."""
        return []

    def by_parameter(self) -> "Members | None":
        """The members with their parameters as rates, where they differ in nothing else."""
        return None


class HasRecords(HasChoice):
    """Unrelated matrices with metadata, which are browsed and never saved."""

    @abstractmethod
    def as_matrices(self) -> Model:
        """Those that are kept, as one matrix or as a set."""


class HasSeries(Model):
    @property
    @abstractmethod
    def series_in_words(self) -> str:
        """What is counted, and by what time."""

    @abstractmethod
    def counts(self, zeros: str | None) -> "Counts":
        """The counts through time. `zeros` is what a count of 0 means: missed or extinct."""


class HasStep(Model):
    @abstractmethod
    def stepping(self, conditions: "Conditions") -> "Stepping":
        """How the population takes one step, with or without random draws."""

    @cached_property
    @abstractmethod
    def drivers(self) -> frozenset[str]:
        """Which of NUMBERS and TIME the rates depend on. Any one matrix is that of the start."""

    @cached_property
    @abstractmethod
    def actions(self) -> tuple[Action, ...]: ...

    @cached_property
    @abstractmethod
    def catastrophes(self) -> tuple[Catastrophe, ...]: ...

    @abstractmethod
    def schedule(self, times: Array, given: Given, stable: Callable[[], Array]) -> "Schedule":
        """The actions, catastrophes and capacities over censuses at these times. `stable` gives the
        shares of the stages in a release that names none."""

    @property
    def has_births(self) -> bool:
        """False where a step is one growth factor, in which births cannot be told from deaths."""
        return True

    @abstractmethod
    def timing(self, position: int) -> tuple[float, float, float]:
        """An action's first and last time and its interval, with their defaults."""

    @abstractmethod
    def due(self, position: int, times: Array) -> Array:
        """For each step between these censuses, whether an action takes place in it."""

    def is_standing(self, position: int) -> bool:
        """Whether an action takes place in every step for good."""
        _, last, every = self.timing(position)
        return last == np.inf and bool(np.isclose(every, np.ptp(self.timeline.times(1))))

    def managing_entries(self) -> tuple[Any, ...]:
        """The numbers and formulas that actions, catastrophes and capacities take anew each
        step."""
        keys = {"number", "share", *FLOORS, *CHANCES}
        tables = (one.fields for one in (*self.actions, *self.catastrophes))
        entries = (entry for table in tables for key, entry in table.items() if key in keys)
        return (*entries, self.spec.get("capacity"))

    def stage_rows(self, name: str) -> Array:
        """The positions among `stage_names` that a name means."""
        return np.array([position(name, self.stage_names)])

    def with_actions(self, tables: Iterable[Spec]) -> Self:
        return self.updated(actions=tuple(tables) or None)

    def with_action(self, text: str) -> Self:
        """The model with one more action, such as 'harvest share=0.3 stages=adult'."""
        return self.with_actions((*self.spec.get("actions", ()), typed_action(text)))

    def with_catastrophe(self, text: str) -> Self:
        """The model with one more catastrophe, such as 'probability=0.1 survival=0.5'."""
        tables = (*self.spec.get("catastrophes", ()), typed_catastrophe(text))
        return self.updated(catastrophes=tables)


class HasUncertainty(Model):
    """Rates that may be known only roughly."""

    @property
    @abstractmethod
    def is_uncertain(self) -> bool: ...

    @abstractmethod
    def uncertainty(self) -> "Uncertainty":
        """Refuses where there is none, and says how to give some."""

    def with_sample_size(self, sizes: Any) -> Self:
        raise InputError(
            f"{with_article(self.kind)} model has no stages to sample. Give [uncertainty]."
        )


class HasPatches(HasStructure):
    """Places, each of which can be occupied or empty. They are its `patch_names`."""


class HasNetwork(HasPatches):
    """A life cycle in each patch. Where there are many, `life_cycle` refuses, and only `network`
    holds the whole."""

    @cached_property
    @abstractmethod
    def network(self) -> "Network": ...

    @cached_property
    @abstractmethod
    def cycle_model(self) -> HasLifeCycle:
        """One patch, with each local parameter and the starting numbers at their means."""

    @property
    def mean_cycle(self) -> LifeCycle:
        return self.cycle_model.life_cycle

    @abstractmethod
    def directions(self, name: str) -> "Slopes":
        """The derivatives of the network's arrays by a parameter. For a local one, they are by the
        logarithm of its value in each patch."""

    @cached_property
    @abstractmethod
    def local(self) -> dict[str, Array]: ...

    @property
    @abstractmethod
    def network_notes(self) -> list[Note]:
        """What every analysis of the patches' matrices should say."""


class HasKernel(HasLifeCycle):
    """The stages are a mesh of sizes, and after them any seed bank."""

    @cached_property
    @abstractmethod
    def discretised(self) -> "Discretised": ...

    @property
    @abstractmethod
    def size_name(self) -> str:
        """What size is, for an axis."""

    @abstractmethod
    def slopes(self, names: Iterable[str]) -> Array:
        """∂λ by each of these parameters."""

    @abstractmethod
    def slopes_at(self, given: Given, spectrum: Spectrum, names: Sequence[str]) -> dict[str, Array]:
        """The same for each group, with other parameters and their kernel's spectrum."""


class HasSeasons(HasStep, HasLifeCycle):
    """A step is several matrices in turn."""

    @property
    @abstractmethod
    def season_stages(self) -> dict[str, tuple[str, ...]]:
        """The stages at the start of each season, by its name."""


class HasContinuousRate(HasMatrix):
    @property
    @abstractmethod
    def continuous_rate(self) -> float:
        """r in N = N₀ exp(rt)."""


class HasCommunity(Model):
    """Individuals with places and neighbours, in continuous time."""

    @cached_property
    @abstractmethod
    def community(self) -> "Community": ...


def growth_of(model: Model) -> float | None:
    """λ, where the model has one."""
    return model.growth() if offers(model, HasMatrix) else None


def drivers_of(model: Model) -> frozenset[str]:
    return model.drivers if offers(model, HasStep) else frozenset()


def actions_of(model: Model) -> tuple[Action, ...]:
    return model.actions if offers(model, HasStep) else ()


def standing_harvests(model: Model) -> list[int]:
    """The positions of the harvests that take place in every step for good."""
    if not offers(model, HasStep):
        return []
    return [
        k for k, one in enumerate(model.actions) if one.do == "harvest" and model.is_standing(k)
    ]


def catastrophes_of(model: Model) -> tuple[Catastrophe, ...]:
    return model.catastrophes if offers(model, HasStep) else ()


def is_too_large_for_a_matrix(model: Model) -> bool:
    return offers(model, HasNetwork) and len(model.labels) > limits.DENSE_NETWORK


def is_managed(model: Model) -> bool:
    """Whether there is more to a step than its rates: actions, catastrophes or capacities."""
    return bool(actions_of(model) or catastrophes_of(model) or "capacity" in model.spec)


def is_uncertain(model: Model) -> bool:
    return offers(model, HasUncertainty) and model.is_uncertain


def with_sample_size(model: Model, sizes: Any) -> Model:
    return model.revised(
        lambda one: required_of(one, HasUncertainty, "rates").with_sample_size(sizes)
    )


def as_matrices(model: Model) -> Model:
    """The model that an analysis of matrices works on. Only a database differs from it."""
    return model.as_matrices() if offers(model, HasRecords) else model
