"""From the content of a file to the fields of a model."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.errors import InputError, located
from ..core.fields import Fields
from ..core.formulas.typed_matrix import is_typed, transposed, typed_matrix
from ..core.monitor import Monitor
from .files import read_bytes
from .formats.encoding import decode, encoding_notes
from .formats.packing import is_packed, unpacked
from .model_files import looks_like_toml, read_toml
from .source_options import Reading


def file_fields(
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
    fields = text_fields(text, path.suffix.lower(), reading, guesses)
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
        rows = file_fields(
            read_bytes(path),
            path,
            replace(reading, layout="table"),
            guesses | {"file": ""},
            Monitor(),
        )
    return rows | fields


def text_fields(text: str, suffix: str, reading: Reading, guesses: dict[str, str]) -> Fields:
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


def transposed_fields(fields: Fields) -> Fields:
    def is_matrix(value: Any) -> bool:
        return isinstance(value, list) and bool(value) and all(isinstance(r, list) for r in value)

    keys = ("matrix", "survival", "fertility", "clonal")
    flipped: Fields = {key: transposed(fields[key]) for key in keys if is_matrix(fields.get(key))}
    if isinstance(members := fields.get("matrices"), dict):
        flipped["matrices"] = {
            name: transposed_fields(rows) if isinstance(rows, dict) else transposed(list(rows))
            for name, rows in members.items()
        }
    if not flipped:
        raise InputError("--transpose needs a matrix, and this holds none. Leave it out.")
    return fields | flipped
