"""Several models as the fields of one set, with nothing that they say lost on the way."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from ....catalogue import ANALYSES
from ....errors import InputError, listed, located
from ....fields import Fields, table_field
from ....report.notes import Note
from ...life_cycle_model import LifeCycleModel
from ...settings import LISTS
from ..cohort import UNRECORDED_LIFE
from ..life_table import LifeTableModel
from ..matrix import MatrixModel
from .members import require_same_stages

AnyModel = TypeVar("AnyModel", bound=LifeCycleModel)
_MOST_NOTES = 12
_SAID_BY_THE_SET = ("name", "stages", "notes", "warnings", "step_doubt", "about")


def set_of(names: Sequence[str], models: Sequence[LifeCycleModel]) -> Fields:
    """Stages are matched by name. What all the models agree on becomes the set's own."""
    models = _to_the_oldest_age(models)
    require_same_stages(names, models)
    stages = first_named(models).labels
    members: dict[str, LifeCycleModel] = {}
    for name, model in zip(names, models, strict=True):
        members[name if name not in members else f"{name} {len(members) + 1}"] = model
    entries = {}
    for name, model in members.items():
        with located(name):
            entries[name] = _entry(model, stages)
    shared = {key: _hoisted(key, entries) for key in ("initial", "start", "time_unit", "census")}
    for key in LISTS:
        first, *others = (entry.get(key) for entry in entries.values())
        if all(other == first for other in others):
            shared[key] = first
            entries = {
                name: {k: v for k, v in one.items() if k != key} for name, one in entries.items()
            }
    return {
        "kind": "set",
        "stages": stages,
        **shared,
        "step_doubt": _step_doubt(members),
        "matrices": {
            name: entry["matrix"] if set(entry) == {"matrix"} else entry
            for name, entry in entries.items()
        },
        "about": {k: v for one in models for k, v in table_field(one.spec, "about").items()}
        or None,
        "notes": _notes(members),
    }


def first_named(models: Sequence[AnyModel]) -> AnyModel:
    """The model whose order of stages the others take: the first that names them."""
    return next((model for model in models if "stages" in model.spec), models[0])


def require_joinable(members: Mapping[str, LifeCycleModel]) -> None:
    require_same_stages(list(members), _to_the_oldest_age(list(members.values())))


def have_same_stages(models: Sequence[LifeCycleModel]) -> bool:
    """Whether `set_of` can match their stages."""
    try:
        require_joinable(dict(zip(map(str, range(len(models))), models, strict=True)))
    except InputError:
        return False
    return True


def _to_the_oldest_age(models: Sequence[LifeCycleModel]) -> Sequence[LifeCycleModel]:
    """Life tables that end at different ages, each continued with nobody alive."""
    keys = {"kind", "lx", "mx", "census", "time_unit", "age_width", *_SAID_BY_THE_SET}
    if not all(isinstance(one, LifeTableModel) and set(one.spec) <= keys for one in models):
        return models
    oldest = max(len(model.spec["lx"]) for model in models)

    def continued(model: LifeCycleModel, field: str) -> tuple[Any, ...]:
        entry = model.spec[field]
        return (*entry, *(0,) * (oldest - len(entry))) if isinstance(entry, tuple) else entry

    return [one.updated(lx=continued(one, "lx"), mx=continued(one, "mx")) for one in models]


def _entry(model: LifeCycleModel, stages: Sequence[str]) -> Fields:
    """A model with parameters, variation or uncertainty stays whole, and so does a life table,
    which can then change its census. Another is its numbers."""
    if model.study and isinstance(model, MatrixModel):
        model = MatrixModel(model.study.estimated_fields)
    cycle, in_place = model.life_cycle, list(range(len(stages)))
    order = list(map(cycle.stages.index, stages)) if "stages" in model.spec else in_place
    is_life_table = isinstance(model, LifeTableModel) and model.labels == tuple(stages)
    if is_life_table or {"parameters", "variation", "uncertainty"} & set(model.spec):
        entry = dict(model.spec) if order == in_place else _reordered(model, order)
    else:
        cells = np.ix_(order, order)
        parts = {key: part[cells] for key, part in cycle.parts._asdict().items()}
        entry = parts if cycle.split == "given" else {"matrix": cycle.matrix[cells]}
        entry |= {key: model.spec[key] for key in ("start", *LISTS, *ANALYSES) if key in model.spec}
    own = {
        "initial": None if cycle.initial is None else tuple(cycle.initial[order].tolist()),
        "time_unit": model.step_length.text if _tells_its_step(model) else None,
        "census": model.stated_census,
    }
    fields = (entry | own).items()
    return {
        key: value for key, value in fields if value is not None and key not in _SAID_BY_THE_SET
    }


def _reordered(model: LifeCycleModel, order: Sequence[int]) -> Fields:
    varied = (*table_field(model.spec, "variation"), *table_field(model.spec, "uncertainty"))
    by_position = [name for name in varied if "[" in name]
    if not isinstance(model, MatrixModel) or by_position:
        raise InputError(
            f"its stages are in another order ({listed(model.labels)}), and its formulas or "
            "[variation] depend on that. List the stages in one order in every file."
        )
    return {
        **model.spec,
        **model.reshaping.reshaped_fields(lambda items, _: tuple(items[k] for k in order)),
    }


def _hoisted(key: str, entries: Mapping[str, Fields]) -> Any:
    """The value that every member with this field has, taken out of them; else None."""
    values = {entry[key] for entry in entries.values() if key in entry}
    if len(values) != 1:
        return None
    for entry in entries.values():
        # A life table's classes follow from its census, so it cannot do without it.
        if key != "census" or entry.get("kind") not in ("life-table", "cohort"):
            entry.pop(key, None)
    return values.pop()


def _tells_its_step(model: LifeCycleModel) -> bool:
    return "time_unit" in model.spec or model.implied_step is not None


def _step_doubt(members: Mapping[str, LifeCycleModel]) -> str | None:
    silent = [name for name, model in members.items() if not _tells_its_step(model)]
    for name, model in members.items():
        if silent and _tells_its_step(model) and model.step_length.years != 1:
            return (
                f"No step is given for {listed(silent, 3)}, so it was taken to be that of {name}, "
                f"{model.step_length.span(1)}."
            )
    return next(filter(None, (model.spec.get("step_doubt") for model in members.values())), None)


def _notes(members: Mapping[str, LifeCycleModel]) -> list[Note]:
    """Warnings first. A note that only some members have names them."""
    owners: dict[Note, list[str]] = {}
    for name, model in members.items():
        # What a cohort lacks is said only for as long as it does lack it.
        own = (one for one in model.notes if one.kind != UNRECORDED_LIFE)
        remarks = (*own, *model.life_cycle.remarks)
        for note in dict.fromkeys(one for one in remarks if one != model.spec.get("step_doubt")):
            owners.setdefault(note, []).append(name)
    notes = [
        note if len(names) == len(members) else note.after(f"{listed(names, 3)}: ")
        for note, names in owners.items()
    ]
    notes.sort(key=lambda note: not note.is_warning)
    if (more := len(notes) - _MOST_NOTES) > 0:
        text = (
            f"There are {more:,} more notes on single matrices. Open a matrix by itself to see its "
            "notes."
        )
        notes[_MOST_NOTES:] = [Note(text, "source", notes[_MOST_NOTES].level)]
    return notes
