"""From the content of a file to the fields of a model."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ..core.errors import InputError, located
from ..core.fields import Fields
from ..core.formulas.typed_matrix import is_typed, typed_matrix
from ..core.monitor import Monitor
from .files import read_bytes
from .formats.encoding import decode, encoding_notes
from .formats.foreign import refuse_foreign
from .formats.packing import is_packed, unpacked
from .formats.scripts.recognising import SUFFIXES, is_script
from .layouts.amending import as_asked, with_notes
from .model_files import looks_like_toml, read_toml
from .survey import Survey


def file_fields(content: bytes, path: Path, survey: Survey, monitor: Monitor) -> Fields:
    """The format is told by the content, since names mislead."""
    if is_packed(content):
        content, path = unpacked(content), Path(path.stem)
    refuse_foreign(content)
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        from .layouts.workbook import workbook_fields

        return workbook_fields(content, survey)
    if content.startswith((b"RD", b"X\n", b"B\n", b"A\n")):
        from .formats.r_serial import is_r_file

        if is_r_file(content):
            from .layouts.r_file import r_fields

            return r_fields(content, survey, monitor.step)
    if content.startswith(b"MATLAB") or path.suffix.lower() == ".mat":
        from .formats.matlab import is_mat_file, mat_variables
        from .layouts.workspace import workspace_fields

        if is_mat_file(content, path.suffix.lower()):
            return workspace_fields(mat_variables(content), survey)
    text, survey.guesses["encoding"] = decode(content, survey.reading.encoding)
    if path.suffix.lower() == ".mp" or re.search(r"Metapopulation\sinput\sfile", text[:80]):
        from .layouts.ramas.fields import ramas_fields

        return as_asked(ramas_fields(text.lstrip(), path.parent), survey)
    fields = text_fields(text, path.suffix.lower(), survey)
    if fields.get("kind") in ("table", "census", "ipm", "recapture") and "file" in fields:
        fields = _with_file(fields, path.parent, survey)
    is_guessed = survey.reading.encoding is None and fields.get("kind") != "database"
    return with_notes(fields, encoding_notes(survey.guesses["encoding"]) if is_guessed else [])


def _with_file(fields: Fields, folder: Path, survey: Survey) -> Fields:
    """A table's rows are taken into the model, so that a session does not need their file."""
    path = folder / os.path.expanduser(str(fields.pop("file")))
    with located(str(path)):
        if path.suffix.lower() in (".toml", ".json") or "rows" in fields:
            raise InputError(
                "'file' must name a file of rows, and cannot be given together with 'rows'."
            )
        if "file" in survey.guesses:
            raise InputError("it names another file in turn. It should hold the rows.")
        layout = "recapture" if fields["kind"] == "recapture" else "table"
        inner = Survey(replace(survey.reading, layout=layout), guesses={"file": ""})
        rows = file_fields(read_bytes(path), path, inner, Monitor())
    survey.guesses |= {key: one for key, one in inner.guesses.items() if key == "groups"}
    return rows | fields


def text_fields(text: str, suffix: str, survey: Survey) -> Fields:
    if not text.strip():
        raise InputError("it is empty. It should hold a matrix, a table or a model.")
    if suffix == ".json" or text.lstrip().startswith("{"):
        from .sessions.files import json_fields

        fields, survey.baseline = json_fields(text)
        return as_asked(fields, survey)
    if suffix == ".toml" or (suffix not in SUFFIXES and looks_like_toml(text)):
        return as_asked(read_toml(text), survey)
    if ";" in text and suffix not in SUFFIXES and (fields := _mark_fields(text, suffix, survey)):
        return fields
    if is_script(text, suffix):
        from .layouts.script import script_fields

        return script_fields(text, suffix, survey)
    is_one_line = "\n" not in text.strip()
    if is_one_line and re.fullmatch(r"[^;[]+ [^;]+(;[^;]+ [^;]+)+", text.strip()):
        text = text if is_typed(text) else f"[{text}]"  # MATLAB's rows, without the brackets
    if is_typed(text):
        return as_asked({"matrix": typed_matrix(text)}, survey)
    from .formats.delimited import split_text
    from .layouts.several import one_model
    from .layouts.sheet import found_on

    grid = split_text(text, survey.reading)
    survey.guesses["separator"] = {"\t": "tab", " ": "space"}.get(grid.separator, grid.separator)
    survey.guesses["decimal"] = grid.decimal or "unclear"
    return one_model(found_on(grid, survey), survey)


def _mark_fields(text: str, suffix: str, survey: Survey) -> Fields | None:
    from .formats.mark import is_mark_file, mark_fields  # kept out of start-up

    if not is_mark_file(text, suffix):
        return None
    names = [name.strip() for name in (survey.reading.groups or "").split(",") if name.strip()]
    survey.guesses |= {"layout": "recapture", "groups": ",".join(names) or "1, 2, ..."}
    return mark_fields(text, names)
