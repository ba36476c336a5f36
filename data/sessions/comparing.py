"""What an LTRE compares a single matrix with: its pinned baseline, or another open model."""

from dataclasses import replace

from ...core.building import build_model
from ...core.errors import InputError
from ...core.models.life_cycle_model import LifeCycleModel
from ...core.models.model import Model
from .session import Entry, Session


def rivals_of(session: Session, entry: Entry) -> list[Entry]:
    """The other open models with the same stages, of which the nearest before it comes first."""
    at = next(k for k, other in enumerate(session.entries) if other is entry)
    others = (*reversed(session.entries[:at]), *session.entries[at + 1 :])
    return [other for other in others if _are_comparable(other.model, entry.model)]


def as_compared(session: Session, entry: Entry) -> Entry:
    """The entry with a set as its model, whose first member is the reference. A set stays itself.

    Refuses where there is nothing to compare with, and says how to get it.
    """
    model, pinned = entry.model, entry.baseline
    if model.ensemble:
        return entry
    if not isinstance(model, LifeCycleModel):
        raise InputError(
            f"An LTRE compares the matrices of two populations, and '{model.name}' is not one "
            "matrix over stages. Press o to open one, or n to type one in."
        )
    rivals = rivals_of(session, entry)
    if pinned and pinned.model != model and _are_comparable(pinned.model, model):
        reference = pinned.model
    elif rivals:
        reference = rivals[0].model
    else:
        raise InputError(_advice(session, entry))
    name = "baseline" if reference.name == model.name else reference.name
    own = "changed" if reference.name == model.name else model.name
    return replace(entry, model=_joined({name: reference, own: model}), baseline=None, origin=None)


def _advice(session: Session, entry: Entry) -> str:
    if entry.baseline and entry.baseline.model == entry.model:
        return (
            "The model is still the same as its pinned baseline. Press 1 and change some rates, "
            "and this pane will show which change mattered most."
        )
    unlike = " The other open models have different stages." * (len(session.entries) > 1)
    return (
        f"An LTRE shows which rates make two matrices differ in growth, so it needs a second one "
        f"with the same stages.{unlike} Press n to type it in, o to open it, or d to change a "
        "copy of this one."
    )


def _are_comparable(one: Model, other: Model) -> bool:
    from ...core.models.kinds.matrix_set.joining import have_same_stages  # kept out of start-up

    if not (isinstance(one, LifeCycleModel) and isinstance(other, LifeCycleModel)):
        return False
    if one.ensemble or other.ensemble or bool(one.kernel) != bool(other.kernel):
        return False
    return bool(one.kernel) or have_same_stages([one, other])


def _joined(members: dict[str, Model]) -> Model:
    from ...core.models.kinds.ipm.joining import joined_kernels
    from ...core.models.kinds.matrix_set.joining import set_of

    name = " against ".join(reversed(members))
    cycles = {key: one for key, one in members.items() if isinstance(one, LifeCycleModel)}
    if any(one.kernel for one in cycles.values()):
        return build_model(joined_kernels(cycles), name=name)
    return build_model(set_of(list(cycles), list(cycles.values())), name=name)
