"""Several stages joined into one, so that λ and the stable shares stay as they were."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .arrays import Array
from .building import build_model
from .catalogue import ANALYSES
from .errors import InputError, listed
from .fields import Fields, position
from .models.life_cycle import LifeCycle
from .models.life_cycle_model import LifeCycleModel
from .models.model import Model
from .models.needs import as_matrices, required_of
from .report.notes import Note, note, warning

# A sweep names rates, which do not outlast a merge.
_OPTIONS = tuple(name for name in ANALYSES if name != "sweep")
_KEPT = ("name", "description", "source", "start", "step_doubt", *_OPTIONS)


def merged(model: Model, name: str, stages: Sequence[str]) -> Model:
    """The model with `name` in the place of the first of `stages`. In each part of the matrix their
    rows are added, and their columns averaged by the stable distribution. The members of a set are
    merged one by one. The baseline is merged too."""
    return as_matrices(model).revised(lambda one: _merged(one, name.strip(), stages))


def _merged(source: Model, name: str, stages: Sequence[str]) -> Model:
    model = required_of(source, LifeCycleModel, "a matrix of ages or stages")
    if model.kernel or model.season_stages or model.drivers:
        raise InputError(
            "only the stages of a fixed matrix can be merged, and not those of a kernel, of "
            "seasons or of rates that depend on numbers or time."
        )
    rows = sorted({position(stage.strip(), model.labels) for stage in stages})
    old = [model.labels[row] for row in rows]
    if len(rows) < 2 or not name:
        raise InputError("give a new name and two stages or more, as in big=medium,large.")
    if name in set(model.labels) - set(old):
        raise InputError(f"another stage is called {name}. Choose a new name.")
    labels = list(dict.fromkeys(name if one in old else one for one in model.labels))
    sums = 1.0 * (np.array(labels)[:, None] == [name if s in old else s for s in model.labels])
    members = {key: _cells(cycle, sums) for key, cycle in model.life_cycles.items()}
    fields: Fields = {
        **{key: model.spec.get(key) for key in _KEPT},
        "stages": labels,
        "census": model.stated_census,
        "time_unit": model.step_length.text if model.implied_step else model.spec.get("time_unit"),
        "initial": None if model.initial is None else sums @ model.initial,
        "sample_size": None if model.sample_sizes is None else sums @ model.sample_sizes,
        "actions": _renamed(model.management.actions, old, name, model),
        "catastrophes": _renamed(model.management.catastrophes, old, name, model),
        "parameters": _still_used(model),
        "notes": _notes(model, name, old),
    }
    if not model.ensemble:
        return build_model(fields, **members[""])
    own = model.ensemble.members
    factors = dict(zip(own.factors, zip(*own.levels, strict=True), strict=False))
    return build_model(fields, kind="set", matrices=members, factors=factors, pooled=own.pooled)


def _cells(cycle: LifeCycle, sums: Array) -> Fields:
    stable = cycle.spectrum.stable
    if stable is None:
        raise InputError(
            "the matrix has no single stable distribution, by which to weigh the stages. Check "
            "that its stages form one life cycle."
        )
    # Stages that a stable population does not reach count alike.
    weights = np.where(sums.T @ (sums @ stable) > 0, stable, 1)
    means = (sums * weights).T / (sums @ weights)
    parts = {key: sums @ part @ means for key, part in cycle.parts._asdict().items()}
    cells = parts if cycle.split_known else {"matrix": sums @ cycle.matrix @ means}
    if not np.isclose(build_model(cells).growth() or 0, cycle.spectrum.growth, rtol=1e-7):
        raise InputError(
            "that would change λ, because a stable population has nobody in those stages. Merge "
            "other stages."
        )
    return {key: one for key, one in cells.items() if key != "clonal" or one.any()}


def _renamed(
    plans: Sequence[Any], old: Sequence[str], name: str, model: Model
) -> list[Mapping[str, Any]] | None:
    """Actions or catastrophes, each of which must take all of the merged stages or none."""
    renamed = []
    for plan in plans:
        named = set(plan.stages) & set(old)
        if (named and named != set(old)) or (named and getattr(plan, "mix", ())):
            raise InputError(
                f"an action or a catastrophe of '{model.name}' treats {listed(old)} differently. "
                "Delete it, merge the stages, and give it again."
            )
        stages = list(dict.fromkeys(name if one in old else one for one in plan.stages))
        renamed.append({**plan.fields, "stages": stages or None})
    return renamed or None


def _still_used(model: LifeCycleModel) -> Mapping[str, float] | None:
    """The cells become plain numbers, so a parameter stays only if a plan or an option names it.
    One that is behind the cells too would then do only half of what it did."""
    others = repr([model.spec.get(key) for key in ("actions", "catastrophes", "start", *_OPTIONS)])
    words = set(re.findall(r"\w+", others))
    used = {name: one for name, one in model.parameters.items() if name in words}
    for name, value in used.items():
        with suppress(InputError):
            if np.array_equal(model.with_value(name, 0.99 * value or 1e-6).matrix, model.matrix):
                continue
        raise InputError(
            f"{name} is used both in the matrix and in an action or an option, and merging would "
            "cut it off from the matrix. Give the action or the option a number instead."
        )
    return used or None


def _notes(model: LifeCycleModel, name: str, old: Sequence[str]) -> list[Note]:
    text = (
        f"The stages {listed(old, 6)} were merged into {name}. That keeps λ and the stable shares, "
        "but no other figure: R0, life spans, elasticities and risks all change."
        + " The cells are now plain numbers."
        * bool(model.parameters)
    )
    cycle = model.life_cycle
    notes = [*model.notes, *cycle.split_notes(decisive=True), note("merged", text)]
    owners = (model, *model.members_by_name.values())
    lost = ["variation from year to year"] * any(one.spreads("variation") for one in owners)
    lost += ["uncertainty"] * (model.is_uncertain and model.sample_sizes is None)
    if lost:
        text = (
            f"The merged model has lost the {' and the '.join(lost)} of its rates. For a risk or "
            "an interval, use the model as it was."
        )
        notes.append(warning("merged", text))
    return [one for one in notes if one != model.spec.get("step_doubt")]
