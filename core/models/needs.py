"""What an analysis or an option can need of a model, and questions that suit any model."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from .. import limits
from ..errors import InputError
from ..fields import typed_entry
from ..report.words import with_article
from .actions import Action
from .catastrophes import Catastrophe
from .life_cycle_model import LifeCycleModel
from .model import Model
from .population import PopulationModel

if TYPE_CHECKING:
    from ..simulation.community.community import Community
    from .parts.ensemble import Ensemble
    from .uncertainty import Uncertainty

Kind = TypeVar("Kind", bound=Model)
Need = Literal[
    "anything", "numbers", "matrix", "structure", "life cycle", "members", "choice", "listing",
    "patches", "series", "community", "uncertainty", "growth rate", "lives", "histories",
]  # fmt: skip

_TESTS: dict[Need, Callable[[Model], object]] = {
    "anything": lambda _: True,
    "numbers": lambda model: model.numeric,
    "matrix": lambda model: isinstance(model, PopulationModel),
    # Under lognormal growth, the λ of the mean matrix is far above that of the long run.
    "growth rate": lambda model: isinstance(model, PopulationModel) and not model.log_growth,
    # A matrix over stages or patches, whose shares and transients mean something.
    "structure": lambda model: isinstance(model, LifeCycleModel) or model.patch_names,
    "life cycle": lambda model: isinstance(model, LifeCycleModel),
    "members": lambda model: model.ensemble,
    "choice": lambda model: model.choice,
    "listing": lambda model: model.choice or isinstance(model, LifeCycleModel) or model.age_table,
    "lives": lambda model: model.age_table or model.members_by_name,
    "patches": lambda model: model.patch_names,
    "series": lambda model: model.study and model.study.series_in_words,
    "histories": lambda model: model.takes("survival_by"),
    "community": lambda model: model.community,
    "uncertainty": lambda model: isinstance(model, PopulationModel) or model.community,
}


def meets(model: Model, need: Need) -> bool:
    return bool(_TESTS[need](model))


def required_of(model: Model, kind: type[Kind], what: str) -> Kind:
    """The model as one of that class; else a refusal, which calls such a model `what`."""
    if not isinstance(model, kind):
        raise InputError(model.lacks("matrix", what))
    return model


def ensemble_of(model: Model, what: str = "several matrices") -> "Ensemble":
    if not model.ensemble:
        raise InputError(model.lacks("members", what))
    return model.ensemble


def community_of(model: Model) -> "Community":
    if not model.community:
        raise InputError(model.lacks("community", "a spatial community"))
    return model.community


def member_of(model: Model, name: str) -> Model:
    """One of several matrices as a model of its own; `mean` is the mean of them all."""
    if not model.choice:
        raise InputError(model.lacks("choice", "several matrices"))
    return model.choice.member(name)


def uncertainty_of(model: Model) -> "Uncertainty":
    if not meets(model, "uncertainty"):
        raise InputError(model.lacks("uncertainty", "rates that may be uncertain"))
    return model.uncertainty()


def drivers_of(model: Model) -> frozenset[str]:
    return model.drivers if isinstance(model, PopulationModel) else frozenset()


def actions_of(model: Model) -> tuple[Action, ...]:
    return model.management.actions if isinstance(model, PopulationModel) else ()


def catastrophes_of(model: Model) -> tuple[Catastrophe, ...]:
    return model.management.catastrophes if isinstance(model, PopulationModel) else ()


def standing_harvests(model: Model) -> list[int]:
    """The positions of the harvests that take place in every step for good."""
    if not isinstance(model, PopulationModel):
        return []
    harvests = (k for k, one in enumerate(model.management.actions) if one.do == "harvest")
    return list(filter(model.management.is_standing, harvests))


def is_too_large_for_a_matrix(model: Model) -> bool:
    return bool(model.patch_cycles) and len(model.labels) > limits.DENSE_NETWORK


def is_managed(model: Model) -> bool:
    """Whether there is more to a step than its rates: actions, catastrophes or capacities."""
    return bool(actions_of(model) or catastrophes_of(model) or "capacity" in model.spec)


def with_sample_size(model: Model, sizes: Any) -> Model:
    def sized(one: Model) -> Model:
        if not meets(one, "uncertainty"):
            raise InputError(one.lacks("uncertainty", "rates"))
        if meets(one, "series"):
            raise InputError("a series of counts has its own uncertainty. Just give --draws.")
        if not isinstance(one, LifeCycleModel):
            raise InputError(
                f"{with_article(one.kind)} model has no stages to sample. Give [uncertainty]."
            )
        changed = one.updated(sample_size=typed_entry(sizes) or None)
        _ = changed.sample_sizes
        return changed

    return model.revised(sized)


def as_matrices(model: Model) -> Model:
    """The model that an analysis of matrices works on. Only a database differs from it."""
    return model.choice.as_matrices() if model.choice else model
