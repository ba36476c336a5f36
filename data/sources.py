"""From a file, standard input, an example, typed text or a data frame to a model."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core.building import build_model
from ..core.directory import check_defaults
from ..core.errors import InputError, listed, located
from ..core.fields import Fields
from ..core.models.life_cycle_model import LifeCycleModel
from ..core.models.model import Model
from ..core.models.needs import as_matrices, required_of
from ..core.monitor import Monitor
from .changes import OF_RECAPTURES, changed
from .examples.__init__ import example_text
from .files import read_bytes
from .model_files import read_toml, saved_model
from .source_options import Changes, split_options
from .survey import Survey

_TYPED, _GIVEN = "Typed matrix", "Data"
_ESTIMATE = re.compile(r"\bsurvival\b")


@dataclass(frozen=True)
class Loaded:
    """A model, the model as it was before any changes, and how its file was understood."""

    model: Model
    original: Model
    guesses: Mapping[str, str]


def load_sources(
    sources: Sequence[object],
    options: Mapping[str, Any],
    monitor: Monitor | None = None,
    surveys: list[Survey] | None = None,
) -> Loaded:
    """A source is a path or other text, or else something that Python holds, such as a data frame.
    `surveys` gains what was found in each source, also where it is then refused."""
    if not sources:
        raise InputError("give a source: a file, example:NAME or a typed matrix.")
    own = [_survey(options, surveys) for _ in sources]
    if (
        len(sources) > 1
    ):  # --pick and --layout set, parts or seasons are then for all of them together
        together = _survey(options, None)
        for survey in own:
            survey.changes = replace(survey.changes, pick=None)
            if survey.reading.layout in ("parts", "seasons"):
                survey.reading = replace(survey.reading, layout=None)
        models = [_read(*pair, monitor or Monitor()) for pair in zip(sources, own, strict=True)]
        together.take_over(own[0])
        return _loaded(_joined(sources, models, together), together)
    return _loaded(_read(sources[0], own[0], monitor or Monitor()), own[0])


def load_together_or_apart(
    sources: Sequence[str], options: Mapping[str, Any], monitor: Monitor | None = None
) -> tuple[list[tuple[Sequence[str], Loaded]], str]:
    """Models with their sources: one of them all, or else one of each, and why."""
    try:
        return [(sources, load_sources(sources, options, monitor))], ""
    except InputError as refusal:
        if (
            len(sources) < 2
            or "-" in sources
            or options.get("pick")
            or options.get("layout") in ("set", "parts", "seasons")
        ):
            raise
        return [([one], load_sources([one], options, monitor)) for one in sources], str(refusal)


def load_text(text: str, options: Mapping[str, Any], surveys: list[Survey] | None = None) -> Loaded:
    """The model in typed or pasted text."""
    from .contents import text_fields
    from .formats.encoding import decode

    survey = _survey(options, surveys)
    fields = text_fields(decode(text.encode("utf-8", "replace"))[0], "", survey)
    return _loaded(_built(fields, "New model"), survey)


def _loaded(original: Model, survey: Survey) -> Loaded:
    if survey.reading.groups and "groups" not in survey.guesses:
        raise InputError(
            "--groups names the columns of frequencies in an .inp file, and this is none. To "
            "compare the groups in a column, use --survival-by."
        )
    if survey.reading.layout == "seasons":
        from ..core.as_seasons import as_seasons  # kept out of start-up

        with located("--layout seasons"):
            original = as_seasons(original)
    return Loaded(changed(original, survey.remaining), original, survey.guesses)


def _survey(options: Mapping[str, Any], surveys: list[Survey] | None) -> Survey:
    reading, changes = split_options(options)
    roles = _names_in(reading.column)
    survey = Survey(reading, changes)
    is_fitted = any(getattr(changes, key) for key in OF_RECAPTURES)
    if reading.layout is None and (is_fitted or "history" in roles):
        survey.reading = replace(reading, layout="recapture")
    elif reading.layout is None and "breeding" in roles:
        survey.reading = replace(reading, layout="ipm")
    elif reading.layout is None and not changes.matrix and _asks_for_a_census(roles, changes):
        survey.reading = replace(reading, layout="census")
    elif reading.layout is None and _asks_for_a_table(roles, changes):
        survey.reading = replace(reading, layout="table")
        survey.may_be_a_census = not changes.matrix
        suits_recaptures = not changes.matrix or _ESTIMATE.search(changes.matrix)
        survey.may_be_recaptures = bool(suits_recaptures and not (changes.by and changes.rate))
    if surveys is not None:
        surveys.append(survey)
    return survey


def _names_in(assignments: Sequence[str]) -> set[str]:
    if not assignments:
        return set()
    from ..core.tables.conditions import made_columns  # kept out of start-up

    return set(made_columns(assignments))


def _asks_for_a_census(roles: set[str], changes: Changes) -> bool:
    settings = (
        changes.classes,
        changes.dead,
        changes.lost,
        changes.newborn,
        changes.recruits,
        changes.parents,
    )
    return any(settings) or bool(roles & {"fate", "offspring"})


def _asks_for_a_table(roles: set[str], changes: Changes) -> bool:
    """A recipe does, unless its columns play roles in a life table or a stage table."""
    names = roles | _names_in(changes.rate)
    has_roles = names & {"age", "lx", "mx", "survival", "duration", "fertility", "stage"}
    has_roles = has_roles or roles & {"mortality", "stasis"} or "asfr" in names
    is_recipe = (changes.rate or changes.recode) and not has_roles
    return bool(changes.matrix or changes.by or is_recipe)


def _joined(sources: Sequence[object], models: Sequence[Model], survey: Survey) -> Model:
    """Several sources as one model. A source that is a set gives all its members."""
    from ..core.models.kinds.matrix_set.joining import require_joinable
    from .layouts.several import joined

    members: dict[str, Any] = {}
    for number, (source, model) in enumerate(zip(sources, models, strict=True), 1):
        place = source if isinstance(source, str) else f"source {number}"
        with located(f"{place}: it cannot be part of a set"):
            if not model.age_table:
                model = required_of(as_matrices(model), LifeCycleModel, "a matrix")
        own = {f"matrix {number}" if model.name in (_TYPED, _GIVEN) else model.name: model}
        if model.ensemble:
            own = {name: model.ensemble.member(name) for name in model.ensemble.members.names}
        for name, member in own.items():
            members[name if name not in members else f"{name} {len(members) + 1}"] = member
    if any(member.kernel for member in members.values()):
        from ..core.models.kinds.ipm.joining import joined_kernels

        return build_model(joined_kernels(members), name=listed(members, 3))
    if not all(member.age_table for member in members.values()):
        require_joinable(members)
    return build_model(joined(members, survey), name=listed(members, 3))


def _read(source: object, survey: Survey, monitor: Monitor) -> Model:
    if not isinstance(source, str):
        from .formats.python_values import variable_of  # kept out of start-up
        from .layouts.workspace import workspace_fields

        return _built(workspace_fields({"": variable_of(source)}, survey), _GIVEN)
    is_example = source.startswith("example:")
    if is_example and not (survey.reading.transpose or survey.reading.range):
        return _built(read_toml(example_text(source.removeprefix("example:"))), source)
    from ..core.formulas.typed_matrix import is_typed, typed_matrix  # kept out of start-up
    from .contents import file_fields
    from .layouts.amending import as_asked

    if is_example:
        return _built(
            as_asked(read_toml(example_text(source.removeprefix("example:"))), survey), source
        )
    if (is_typed(source) or source.lstrip().startswith("[")) and not os.path.exists(source):
        with located("the typed matrix"):
            return _built(as_asked({"matrix": typed_matrix(source)}, survey), _TYPED)
    path = Path(source)
    with located("standard input" if source == "-" else source):
        fields = file_fields(read_bytes(source), path, survey, monitor)
        model = _built(fields, "Input" if source == "-" else path.stem)
    return model.with_baseline(survey.baseline) if survey.baseline else model


def _built(fields: Fields, name: str) -> Model:
    if fields.get("kind") == "database" and not isinstance(
        fields.get("records", ()), list | tuple | dict | str
    ):
        from ..core.models.kinds.database.model import Database

        return Database({"kind": "database", "name": name}, records=fields["records"])
    model = saved_model({"name": name, **fields})
    check_defaults(model)
    return model
