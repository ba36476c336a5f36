"""From a file, standard input, an example or typed text to a model."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core.directory import check_defaults
from ..core.errors import InputError, listed, located
from ..core.fields import Fields
from ..core.formulas.typed_matrix import is_typed, transposed, typed_matrix
from ..core.models.abilities import HasLifeCycle, HasMembers, as_matrices, offers, required_of
from ..core.models.building import build_model
from ..core.models.model import Model
from ..core.monitor import Monitor
from .changes import changed
from .examples import example_text
from .files import read_bytes
from .formats.encoding import decode, encoding_notes
from .formats.packing import is_packed, unpacked
from .model_files import looks_like_toml, read_toml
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
    fields = _text_fields(decode(text.encode("utf-8", "replace"))[0], "", reading, guesses)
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
    if (is_typed(source) or source.lstrip().startswith("[")) and not os.path.exists(source):
        with located("the typed matrix"):
            return _built({"name": "Typed matrix", "matrix": typed_matrix(source)}, reading)
    path = Path(source)
    with located("standard input" if source == "-" else source):
        fields = _file_fields(read_bytes(source), path, reading, guesses, monitor)
        return _built({"name": "Input" if source == "-" else path.stem, **fields}, reading)


def _file_fields(
    content: bytes, path: Path, reading: Reading, guesses: dict[str, str], monitor: Monitor
) -> Fields:
    """The format is told by the content, since names mislead."""
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        from .layouts.sheets import workbook_fields

        return workbook_fields(content, reading, guesses)
    if is_packed(content):
        content, path = unpacked(content), Path(path.stem)
    if content.startswith((b"RD", b"X\n", b"B\n", b"A\n")):
        from .formats.r_serial import is_r_file

        if is_r_file(content):
            from .layouts.r_objects import r_fields

            return r_fields(content, reading, guesses, monitor.step)
    text, guesses["encoding"] = decode(content, reading.encoding)
    fields = _text_fields(text, path.suffix.lower(), reading, guesses)
    if fields.get("kind") == "table" and "file" in fields:
        fields = _with_file(fields, path.parent, reading, guesses)
    if notes := encoding_notes(guesses["encoding"]) if reading.encoding is None else []:
        earlier = fields.get("notes") or []
        fields["notes"] = [*(earlier if isinstance(earlier, list) else [earlier]), *notes]
    return fields


def _with_file(fields: Fields, folder: Path, reading: Reading, guesses: dict[str, str]) -> Fields:
    """A table's rows are taken into the model, so that a session does not need their file."""
    path = folder / os.path.expanduser(str(fields.pop("file")))
    with located(str(path)):
        if path.suffix.lower() in (".toml", ".json") or "rows" in fields:
            raise InputError("'file' must name a file of rows, and stands in place of 'rows'.")
        if "file" in guesses:
            raise InputError("it names another file in turn. It should hold the rows.")
        rows = _file_fields(
            read_bytes(path),
            path,
            replace(reading, layout="table"),
            guesses | {"file": ""},
            Monitor(),
        )
    return rows | fields


def _text_fields(text: str, suffix: str, reading: Reading, guesses: dict[str, str]) -> Fields:
    if not text.strip():
        raise InputError("it is empty. It should hold a matrix, a table or a model.")
    if suffix == ".json" or text.lstrip().startswith("{"):
        from .sessions.files import json_fields

        return json_fields(text)
    if suffix == ".toml" or looks_like_toml(text):
        return read_toml(text)
    if not is_typed(text) and re.fullmatch(r"[^;\n]+ [^;\n]+(;[^;\n]+ [^;\n]+)+", text.strip()):
        text = f"[{text}]"  # MATLAB's rows, without the brackets
    if is_typed(text):
        return {"matrix": typed_matrix(text)}
    from .formats.grid import split_text
    from .layouts.choosing import grid_fields

    grid = split_text(text, reading)
    guesses["separator"] = {"\t": "tab", " ": "space"}.get(grid.separator, grid.separator)
    guesses["decimal"] = grid.decimal or "unclear"
    return grid_fields(grid, reading, guesses)


def _built(fields: Fields, reading: Reading) -> Model:
    if reading.transpose:
        fields = _transposed(fields)
    if fields.get("kind") == "database" and not isinstance(
        fields.get("records", ()), list | tuple | dict | str
    ):
        from ..core.models.kinds.database.model import Database

        return Database({"kind": "database", "name": fields["name"]}, fields["records"])
    model = build_model(fields)
    check_defaults(model)
    return model


def _transposed(fields: Fields) -> Fields:
    def is_matrix(value: Any) -> bool:
        return isinstance(value, list) and bool(value) and all(isinstance(r, list) for r in value)

    keys = ("matrix", "survival", "fertility", "clonal")
    flipped: Fields = {key: transposed(fields[key]) for key in keys if is_matrix(fields.get(key))}
    if isinstance(members := fields.get("matrices"), dict):
        flipped["matrices"] = {
            name: _transposed(rows) if isinstance(rows, dict) else transposed(list(rows))
            for name, rows in members.items()
        }
    if not flipped:
        raise InputError("--transpose needs a matrix, and this holds none. Leave it out.")
    return fields | flipped
