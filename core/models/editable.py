"""Ways in which some kinds of model can be changed, beyond their numbers. The app offers keys for
those that a model has."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from ..arrays import Array
from .abilities import HasCommunity
from .model import Model

if TYPE_CHECKING:  # these bring in pandas, which start-up does without
    import pandas

    from ..tables.census.classes import Classes
    from ..tables.inspection import Finding, Profile


class CanReshape(Model):
    """Stages or patches, called `part`, that can be added, removed and renamed."""

    part: ClassVar[str] = "stage"

    @abstractmethod
    def with_stage(self, position: int, name: str) -> Self:
        """The model with a new, unconnected stage at `position`, counted from 0."""

    @abstractmethod
    def without_stage(self, position: int) -> Self: ...

    @abstractmethod
    def with_stage_named(self, position: int, name: str) -> Self: ...


class CanMarkReproduction(Model):
    @abstractmethod
    def with_reproduction(self, patterns: Iterable[str]) -> Self:
        """The model with just these cells as reproduction, such as `1,3` or `*,6`."""


class CanToggleCells(CanMarkReproduction):
    @cached_property
    @abstractmethod
    def reproduction(self) -> Array:
        """Which cells are reproduction."""

    @abstractmethod
    def with_cell_toggled(self, row: int, column: int) -> Self:
        """The model with one cell switched between survival and reproduction."""


class CanMarkSeasons(Model):
    @abstractmethod
    def with_season_cell_toggled(self, name: str) -> Self:
        """The model with `spring.a[1,2]` or the like switched between survival and reproduction."""


class HasInteractions(HasCommunity):
    """Neighbours that act on one another, within an arena's boundary."""

    @abstractmethod
    def actors(self) -> list[str]:
        """The names that an interaction can be by, or on."""

    @abstractmethod
    def interactions_in_words(self) -> list[str]: ...


class RecipeStep(NamedTuple):
    """`position` is the step's place in its list, or None for a key that holds one value."""

    key: str
    position: int | None
    text: str


class HasRecipe(Model):
    """Rows as they were read, and steps that make something of them."""

    @cached_property
    @abstractmethod
    def columns(self) -> tuple[str, ...]:
        """Those of the file, before any was derived."""

    @property
    @abstractmethod
    def frame(self) -> "pandas.DataFrame":
        """The rows that are kept, with the derived columns."""

    @cached_property
    @abstractmethod
    def factors(self) -> tuple[str, ...]: ...

    @cached_property
    @abstractmethod
    def profiles(self) -> dict[str, "Profile"]: ...

    @abstractmethod
    def suspects(self) -> list["Finding"]:
        """What looks wrong, with the levels that could be recoded first."""

    @abstractmethod
    def recipe(self) -> list[RecipeStep]: ...

    @abstractmethod
    def with_steps(self, key: str, steps: Iterable[str]) -> Self:
        """The model with more steps at the end of `recode`, `where` or `rates`."""


class HasTemplate(HasRecipe):
    @abstractmethod
    def with_template(
        self, template: Any, reproduction: Sequence[str] = (), **fields: Any
    ) -> Model:
        """The model with this matrix of names. Names of columns give a matrix per treatment. Names
        of rows, in a table of rates, give one matrix, whose cells of `reproduction` may be known.
        `fields` are changed along with it."""


class HasIndividuals(HasRecipe):
    """A census: rows in which individuals, their stages and their fates can be found."""

    @property
    @abstractmethod
    def settings(self) -> dict[str, str]:
        """The fields that say how, each as it was given or guessed; empty where it is neither."""

    @property
    @abstractmethod
    def classes(self) -> "Classes | None": ...

    @abstractmethod
    def with_classes(self, classes: "Classes") -> Self: ...


class HasFits(HasRecipe):
    """Rows of sizes, to which vital rates are fitted. `quadratic` and `log_size` are changed as
    values."""

    @cached_property
    @abstractmethod
    def role_columns(self) -> dict[str, str]:
        """The column of each role, as given or guessed; empty where it is neither."""

    @property
    @abstractmethod
    def quadratic(self) -> tuple[str, ...]:
        """The rates that have a quadratic term."""

    @property
    @abstractmethod
    def takes_logs(self) -> bool: ...
