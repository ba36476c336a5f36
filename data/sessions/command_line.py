"""The command line that reproduces what a pane shows."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.models.addresses import cell_name
from ...core.models.base import Model
from ...core.options import Option, as_text
from ...core.tables.conditions import recipe_texts
from ..changes import REPEATED_STEPS, SINGLE_STEPS, changed
from ..model_files import model_text
from ..source_options import SOURCE_OPTIONS, split_options
from .session import Origin

_MOST_CHANGES = 12


def option_words(declared: Mapping[str, Option], given: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in given.items():
        flag, kind = "--" + name.replace("_", "-"), declared[name].kind
        if kind == "flag":
            words.append(flag if as_text(value) == "yes" else f"--no-{flag[2:]}")
            continue
        for item in value if kind == "texts" and isinstance(value, list | tuple) else [value]:
            text = as_text(item)
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def command_line(analysis: str, model: Model, origin: Origin | None, options: list[str]) -> str:
    """The source with flags for the edits where those give this very model; else the whole
    model on standard input."""
    edits = _edits(origin.model, model) if origin else None
    if origin and edits is not None:
        source = [*origin.words, *option_words(SOURCE_OPTIONS, edits)]
        return shlex.join(["popterm", analysis, *source, *options])
    return f"{shlex.join(['popterm', analysis, '-', *options])} <<'END'\n{model_text(model)}END"


def _edits(first: Model, model: Model) -> dict[str, Any] | None:
    if first.kind != model.kind:
        return None
    edits: dict[str, Any] = {}
    for key in ("reproduction", "initial", "census", "time_unit"):
        if key in model.spec and model.spec[key] != first.spec.get(key):
            edits["fertility" if key == "reproduction" else key] = model.spec[key]
    if "where" in model.fields:
        edits |= _recipe_edits(first, model)
    settings = []
    for name in _differing(first, model):
        settings.append(f"{name}={as_text(model.entry(name))}")
        if len(settings) > _MOST_CHANGES:
            return None
    edits |= {"set": settings} if settings else {}
    try:
        rebuilt = changed(first, split_options(edits)[1])
    except InputError:
        return None
    return edits if _essence(rebuilt) == _essence(model) else None


def _essence(model: Model) -> dict[str, Any]:
    """The fields without the name, and with a recipe's lists as the flags write them."""
    written = {key: as_text(model.spec.get(key)) for key in SINGLE_STEPS if model.kind == "table"}
    return {**model.spec, **written, "name": ""}


def _recipe_edits(first: Model, model: Model) -> dict[str, Any]:
    edits: dict[str, Any] = {}
    for key, flag in REPEATED_STEPS.items():
        if added := recipe_texts(model.spec, key)[len(recipe_texts(first.spec, key)) :]:
            edits[flag] = added
    changed = (key for key in SINGLE_STEPS if model.spec.get(key) != first.spec.get(key))
    return edits | {key: as_text(model.spec.get(key)) for key in changed}


def _differing(first: Model, model: Model) -> Iterator[str]:
    for name, entry in model.parameter_entries.items():
        if entry != first.parameter_entries.get(name):
            yield name
    yield from (
        name for name in model.spec.get("cells", {}) if name not in first.spec.get("cells", {})
    )
    for key, rank in model.numeric.items():
        before, after = first.spec.get(key), model.spec.get(key)
        if key == "initial" or after is None or before == after:
            continue
        if rank < 2 or before is None or len(before) != len(after):
            yield key
            continue
        for i, j in np.argwhere(np.array(before, object) != np.array(after, object)).tolist():
            cell = cell_name(i, j)
            yield cell if model.kind == "matrix" else key + cell[1:]
