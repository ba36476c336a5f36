"""The matrices that a script defines, as one model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...core import limits
from ...core.errors import InputError, listed
from ...core.fields import Fields, as_entry
from ...core.formulas.scope import Scope
from ...core.report.notes import note
from ..formats.scripts.choosing import Choice, choose
from ..formats.scripts.following import Followed, follow
from ..formats.scripts.history import Version
from ..formats.scripts.projections import Projecting
from ..formats.scripts.recognising import code_in, language_of
from ..formats.scripts.shapes import is_sum
from ..formats.scripts.terms import Formulas
from ..formats.scripts.values import Cells, Unknown, as_array, vector_in
from ..formats.variables import Frame, Numeric, Typed, Unread, Variable
from ..survey import Survey
from .amending import with_notes
from .member_names import MemberName
from .script_messages import Labels, not_followed, notes_on, refusal
from .script_start import script_start
from .workspace import workspace_fields


def script_fields(text: str, suffix: str, survey: Survey) -> Fields:
    """--sheet and --pick reach every matrix, and --layout all that the script writes out."""
    limits.at_most(len(text), limits.SCRIPT_LENGTH, "characters in a script")
    followed = follow(code_in(text), language_of(text, suffix), _numbers_set(survey))
    survey.supplied = followed.supplied
    choice = choose(followed.versions, lambda name: MemberName.of(name).spread in ("sd", "se"))
    labels = Labels(choice)
    if survey.changes.pick in labels.by_label and not survey.reading.sheet:
        survey.reading = replace(survey.reading, sheet=survey.changes.pick)
        survey.changes = replace(survey.changes, pick=None)
    if wanted := survey.reading.sheet:
        variables = _tables(followed.versions)
        variables |= {label: _variable(one, choice) for label, one in labels.by_label.items()}
        taken = [one for label, one in labels.by_label.items() if label in wanted.split(",")]
        return _with_start(workspace_fields(variables, survey), followed, taken)
    notes = []
    if survey.reading.layout in (None, "seasons") and (year := _seasons(followed, choice)):
        survey.reading = replace(survey.reading, layout="seasons")
        others = [one for one in (*choice.chosen, *choice.unrelated) if one not in year.in_turn]
        choice = choice._replace(chosen=year.in_turn, unrelated=others)
        text = (
            f"The loop at line {year.line} applies {listed(map(labels.of, year.in_turn))} in turn, "
            "so they are the seasons of one step. --sheet NAME opens one alone."
        )
        notes.append(note("script", text))
    elif survey.reading.layout in ("set", "parts", "seasons"):
        choice = _as_written(choice, is_set=survey.reading.layout == "set")
    known = [one for one in choice.chosen if one.matrices]
    if not choice.chosen or survey.reading.asks_for_records:
        tables = _tables(followed.versions)
        if tables and not followed.stopped:
            return workspace_fields(tables, survey)
        for one in followed.versions if not choice.chosen else ():
            if isinstance(one.value, Unknown) and any(isinstance(h, dict) for h in one.value.holds):
                raise InputError(not_followed(one))
    if fault := refusal(choice, labels, followed.stopped):
        raise fault
    fields = workspace_fields({labels.of(one): _variable(one, choice) for one in known}, survey)
    notes += notes_on(choice, labels, followed)
    return with_notes(_with_start(fields, followed, known), notes)


def _seasons(followed: Followed, choice: Choice) -> Projecting | None:
    """The first loop that projects, if it takes several of the script's own matrices in turn."""
    own = [one for one in (*choice.chosen, *choice.unrelated) if "" in one.matrices]
    loop = next(iter(followed.loops), None)
    is_a_year = loop and 1 < len(set(loop.in_turn)) == len(loop.in_turn)
    return loop if loop and is_a_year and set(loop.in_turn) <= set(own) else None


def _with_start(fields: Fields, followed: Followed, model: Sequence[Version]) -> Fields:
    start, notes = script_start(followed.versions, model)
    if start is None or fields.get("kind", "matrix") not in ("matrix", "set"):
        return fields
    return with_notes(fields | {"initial": start.tolist()}, notes)


def _numbers_set(survey: Survey) -> dict[str, float]:
    """Those of --set that give a name a plain number. The others are for the model."""
    numbers = {}
    for setting in survey.changes.set:
        name, _, value = setting.partition("=")
        with suppress(InputError):
            entry = as_entry(value)
            number = float(Scope({}).number(entry, name))
            numbers[name.strip()] = entry if isinstance(entry, int) else number
    return numbers


def _as_written(choice: Choice, *, is_set: bool) -> Choice:
    """The ingredients in place of what is made of them. A set takes the what-ifs too."""
    if len(choice.ingredients) > 1 and not (is_set and (choice.what_ifs or choice.unrelated)):
        chosen = [one for one in choice.chosen if not one.sources & {*choice.ingredients}]
        choice = choice._replace(chosen=[*choice.ingredients, *chosen], ingredients=[])
    if not is_set:
        return choice
    return choice._replace(
        chosen=[
            *choice.chosen,
            *choice.unrelated,
            *(one for one in choice.what_ifs if one.matrices),
        ],
        unrelated=[],
        what_ifs=[one for one in choice.what_ifs if not one.matrices],
    )


def _tables(versions: Sequence[Version]) -> dict[str, Variable]:
    """Data frames and arrays that are not square, each as it stood at its first use."""
    tables: dict[str, Variable] = {}
    for version in (one for one in versions if not one.replaced_on):
        value, cells = version.value, as_array(version.value)
        if isinstance(value, dict) and len(value) > 1:
            columns = {key: vector_in(item) for key, item in value.items()}
            if len({one and one.array.size for one in columns.values()} | {None}) == 2 and all(
                columns.values()
            ):
                frame = {key: one.values().ravel().tolist() for key, one in columns.items() if one}
                tables.setdefault(version.name, Frame(frame))
        elif cells and cells.array.ndim == 2 and min(cells.array.shape) > 1 and not cells.is_text:
            labels = cells.labels.get(0, ()), cells.labels.get(1, ())
            if np.nan_to_num(cells.values()).any():
                tables.setdefault(version.name, Numeric(cells.values(), labels))
    return tables


def _variable(version: Version, choice: Choice) -> Variable:
    if isinstance(version.value, Unknown):
        return Unread(not_followed(version))
    typed = {path: _typed({"matrix": one}, one) for path, one in version.matrices.items()}
    return _split(version, choice) or typed.get("") or dict(typed)


def _split(version: Version, choice: Choice) -> Variable:
    """A sum of matrices that are named as survival and fertility keeps that split."""
    sources = [one for one in choice.ingredients if one in version.sources]
    parts = {MemberName.of(one.name).part: one for one in sources}
    is_split = {"survival", "fertility"} <= parts.keys() <= {"survival", "fertility", "clonal"}
    if not is_split or not is_sum(version, list(parts.values())):
        return None
    cells = {part: one.matrices[""] for part, one in parts.items()}
    can_survive = cells["survival"].values().sum(axis=0).max() <= 1 + 1e-9
    return _typed(cells, version.matrices[""]) if can_survive else None


def _typed(matrices: dict[str, Cells], labelled: Cells) -> Typed | Unread:
    for cells in matrices.values():
        limits.at_most(len(cells.array), limits.STAGES, "stages")
        for row, column in np.argwhere(~np.isfinite(cells.values())).tolist():
            return Unread(
                f"the script leaves a[{row + 1},{column + 1}] without a number. Give that cell "
                "one, or start from a matrix of zeros."
            )
    formulas = Formulas(cell for one in matrices.values() for cell in one.array.flat)
    fields: Fields = {
        key: [[formulas.entry(cell) for cell in row] for row in one.array.tolist()]
        for key, one in matrices.items()
    }
    names = [own for _, own in sorted(labelled.labels.items()) if all(own)]
    stages = next((own for own in names if len(set(own)) == len(own)), None)
    return Typed(fields | {"stages": stages, "parameters": formulas.parameters or None})
