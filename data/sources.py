"""From a file, standard input, an example or typed text to a model."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core.directory import check_defaults
from ..core.errors import InputError, listed, located
from ..core.fields import Fields
from ..core.models.abilities import HasLifeCycle, HasMembers, as_matrices, offers, required_of
from ..core.models.building import build_model
from ..core.models.model import Model
from ..core.monitor import Monitor
from .changes import changed
from .examples import example_text
from .files import read_bytes
from .model_files import read_toml
from .source_options import Reading, split_options


@dataclass(frozen=True)
class Loaded:
    """A model, the model as it was before any changes, and how its file was understood."""

    model: Model
    original: Model
    guesses: Mapping[str, str]


def load_sources(
    sources: Sequence[str], options: Mapping[str, Any], monitor: Monitor | None = None
) -> Loaded:
    reading, changes = split_options(options)
    if not sources:
        raise InputError("give a source: a file, example:NAME or a typed matrix.")
    if reading.layout is None and (changes.matrix or changes.by or changes.rate or changes.recode):
        reading = replace(reading, layout="table")
    guesses: dict[str, str] = {}
    models = [_read(source, reading, guesses, monitor or Monitor()) for source in sources]
    original = models[0] if len(models) == 1 else _joined(sources, models)
    return Loaded(changed(original, changes), original, guesses)


def load_text(text: str, options: Mapping[str, Any]) -> Loaded:
    """The model in typed or pasted text."""
    reading, changes = split_options(options)
    guesses: dict[str, str] = {}
    from .contents import text_fields
    from .formats.encoding import decode

    fields = text_fields(decode(text.encode("utf-8", "replace"))[0], "", reading, guesses)
    original = _built({"name": "New model", **fields}, reading)
    return Loaded(changed(original, changes), original, guesses)


def _joined(sources: Sequence[str], models: Sequence[Model]) -> Model:
    """Several sources as one set. A source that is a set gives all its members."""
    from ..core.models.kinds.matrix_set.joining import set_of

    names, members = [], []
    for number, (source, model) in enumerate(zip(sources, models, strict=True), 1):
        with located(f"{source}: a set cannot take it"):
            model = required_of(as_matrices(model), HasLifeCycle, "a matrix")
        if offers(model, HasMembers):
            names += model.members.names
            members += map(model.member, model.members.names)
        else:
            names.append(f"matrix {number}" if model.name == "Typed matrix" else model.name)
            members.append(model)
    return build_model(set_of(names, members), name=listed(names, 3))


def _read(source: str, reading: Reading, guesses: dict[str, str], monitor: Monitor) -> Model:
    if source.startswith("example:"):
        return _built(read_toml(example_text(source.removeprefix("example:"))), reading)
    from ..core.formulas.typed_matrix import is_typed, typed_matrix  # kept out of start-up
    from .contents import file_fields

    if (is_typed(source) or source.lstrip().startswith("[")) and not os.path.exists(source):
        with located("the typed matrix"):
            return _built({"name": "Typed matrix", "matrix": typed_matrix(source)}, reading)
    path = Path(source)
    with located("standard input" if source == "-" else source):
        fields = file_fields(read_bytes(source), path, reading, guesses, monitor)
        return _built({"name": "Input" if source == "-" else path.stem, **fields}, reading)


def _built(fields: Fields, reading: Reading) -> Model:
    if reading.transpose:
        from .contents import transposed_fields

        fields = transposed_fields(fields)
    if fields.get("kind") == "database" and not isinstance(
        fields.get("records", ()), list | tuple | dict | str
    ):
        from ..core.models.kinds.database.model import Database

        return Database({"kind": "database", "name": fields["name"]}, fields["records"])
    model = build_model(fields)
    check_defaults(model)
    return model
