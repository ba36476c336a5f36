"""Apply the changes that a command line asks for."""

import re
from collections.abc import Sequence
from typing import Any, cast

from ..core.errors import InputError, located, quoted
from ..core.fields import Fields, assignment, freeze, table_field, typed_entry
from ..core.models.life_cycle_model import GIVEN_BY_CELL, LifeCycleModel
from ..core.models.model import Model
from ..core.models.needs import as_matrices, meets, member_of, required_of, with_sample_size
from ..core.report.words import with_article
from .source_options import Changes

# A recipe's fields: those that hold a list of steps, each with its flag, and those that hold one.
REPEATED_STEPS = {"recode": "recode", "where": "where", "rates": "rate"}
_OF_ANY_TABLE = ("id", "time_column", "by", "matrix")
_OF_A_CENSUS = ("classes", "stages", "dead", "lost", "newborn", "recruits", "parents")
_OF_A_SERIES = ("zeros", "model")
OF_RECAPTURES = ("survival_by", "detection_by", "intervals", "c_hat")
SINGLE_STEPS = (*_OF_ANY_TABLE, *_OF_A_CENSUS, *OF_RECAPTURES)
_OF_A_LIST = re.compile(r"\s*(action|catastrophe)s?\[")


def changed(model: Model, changes: Changes) -> Model:
    """The model after the changes. Its baseline has all of them but the values that are set, the
    actions and the catastrophes."""
    if changes == Changes():
        return model
    model = model.revised(lambda one: _as_understood(one, changes))
    # An action's times may rest on a start that is set, and its own numbers can be set too.
    of_lists = [text for text in changes.set if _OF_A_LIST.match(text)]
    model = _with_values(model, [text for text in changes.set if text not in of_lists])
    for text in changes.merge:
        from ..core.merging import merged  # kept out of start-up

        with located(f"--merge {text[:60]}"):
            name, stages = assignment(text, "big=medium,large")
            model = merged(model, name, stages.split(","))
    for text in changes.action:
        with located(f"--action {quoted(text)}"):
            model = model.with_action(text)
    for text in changes.catastrophe:
        with located(f"--catastrophe {quoted(text)}"):
            model = model.with_catastrophe(text)
    model = _with_values(model, of_lists)
    if changes.sample_size:
        with located("--sample-size"):
            model = with_sample_size(model, changes.sample_size)
    if changes.initial is not None:
        with located("--initial"):
            model = model.revised(lambda one: one.with_value("initial", changes.initial))
    return model


def _as_understood(model: Model, changes: Changes) -> Model:
    model = _with_recipe(model, changes)
    for key in _OF_A_SERIES:
        if choice := getattr(changes, key):
            if not meets(model, "series"):
                raise InputError(f"--{key}: {model.lacks('series', 'a series of counts')}")
            model = model.updated(**{key: choice})
    if changes.pick:
        with located("--pick"):
            model = member_of(model, changes.pick)
    numbers = changes.fertility, changes.set, changes.initial, changes.sample_size
    if any((*numbers, changes.action, changes.catastrophe, changes.census, changes.time_unit)):
        model = as_matrices(model)
    if changes.census:
        with located("--census"):
            if model.age_table and not isinstance(model, LifeCycleModel):
                model = model.updated(census=changes.census)  # It matters only to a matrix.
            else:
                model = required_of(model, LifeCycleModel, "stages").with_census(changes.census)
    if changes.time_unit:
        with located("--time-unit"):
            model = model.with_step_length(changes.time_unit)
    if changes.fertility:
        with located("--fertility"):
            model = required_of(model, LifeCycleModel, GIVEN_BY_CELL).with_reproduction(
                changes.fertility
            )
    return model


def _with_values(model: Model, settings: list[str]) -> Model:
    for text in settings:
        with located(f"--set {text[:60]}"):
            model = model.with_value(*assignment(text, "'a[2,1]=0.5'"))
    return model


def _with_recipe(model: Model, changes: Changes) -> Model:
    """Repeatable steps join the model's own; the others replace them."""
    steps = {key: getattr(changes, flag) for key, flag in REPEATED_STEPS.items()}
    single = {key: getattr(changes, key) for key in SINGLE_STEPS}
    fields: dict[str, Any] = {key: value for key, value in (steps | single).items() if value}
    if not fields:
        return model
    from ..core.tables.conditions import name_list, recipe_texts

    for key in fields:
        if key not in (model.study or model).fields:
            flag = REPEATED_STEPS.get(key, key).replace("_", "-")
            needed = "a census" if key in _OF_A_CENSUS else "a table"
            needed = "encounter histories" if key in OF_RECAPTURES else needed
            mend = " Use --survival-by." * (key == "by" and meets(model, "histories"))
            raise InputError(
                f"--{flag} needs {needed}, and '{model.name}' is {with_article(model.kind)} "
                f"model.{mend}"
            )
        if key in steps:
            fields[key] = (*recipe_texts(model.spec, key), *fields[key])
    if "stages" in fields:
        if "stages" in model.spec and model.kind != "census":
            raise InputError(f"--stages: the stages of '{model.name}' have names already.")
        fields["stages"] = name_list(fields, "stages")
    if "matrix" in fields and meets(model, "histories"):
        fields["parameters"] = _supplied(model, fields["matrix"], changes.set)
    elif "matrix" in fields and model.study:
        from ..core.studies.table.study import RateTable

        template = fields.pop("matrix")
        return cast(RateTable, model.study).with_template(template, changes.fertility, **fields)
    return model.updated(**fields)


def _supplied(model: Model, template: str, settings: Sequence[str]) -> Fields | None:
    """The model's parameters, with those names of a matrix that are no estimates and are set."""
    from ..core.formulas.scope import names_in  # these are kept out of start-up
    from ..core.formulas.typed_matrix import typed_matrix
    from ..core.studies.recapture.matrix_rates import names_an_estimate

    with located("--matrix"):
        used = [n for n in names_in(freeze(typed_matrix(template))) if not names_an_estimate(n)]
    pairs = (text.partition("=") for text in settings)
    given = {name.strip(): typed_entry(value) for name, _, value in pairs if name.strip() in used}
    return {**table_field(model.spec, "parameters"), **given} or None
