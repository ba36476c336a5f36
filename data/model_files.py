"""Model files: TOML in, TOML out."""

import json
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..core.building import build_model
from ..core.errors import InputError
from ..core.fields import Fields, freeze, text_list
from ..core.models.model import Model
from ..core.models.needs import as_matrices

_ASSIGNMENT = re.compile(r"^\s*(kind|matrix|survival|fertility|stages|name)\s*=\s*\S", re.M)
_AS_IN_0_2 = {"lost": "none", "survival_column": "none"}
_OLD_STAGES = (
    "λ is likely wrong, because lost tags or unmeasured survivors are still read as a stage. The "
    "numbers in this file were saved for stages that include them. To correct this, open the "
    "original file of records again."
)


def saved_model(fields: Fields) -> Model:
    """The model of a file or a session. Release 0.2.0 read a lost tag or an unmeasured survivor as
    a stage, so a census that it saved may have numbers for that stage, and is then read as it
    was."""
    try:
        return build_model(fields)
    except InputError:
        if fields.get("kind") == "census" and not _AS_IN_0_2.keys() & fields.keys():
            with suppress(InputError):
                earlier = text_list(freeze({"warnings": fields.get("warnings")}), "warnings")
                return build_model(fields, **_AS_IN_0_2, warnings=(*earlier, _OLD_STAGES))
        raise


def looks_like_toml(text: str) -> bool:
    """Whether text with no telling file name sets at least one field of a model."""
    return bool(_ASSIGNMENT.search(text[:100_000]))


def read_toml(text: str) -> dict[str, Any]:
    fenced = re.fullmatch(r"\s*```\w*\n(.*)```\s*", text, re.S)
    text = fenced[1] if fenced else text
    # No-break spaces come with text pasted from a page. Inside quotes they are kept.
    text = (
        re.sub(r"(\"[^\"\n]*\"|'[^'\n]*')|\xa0", lambda match: match[1] or " ", text)
        if "\xa0" in text
        else text
    )
    try:
        return tomllib.loads(text)
    except (RecursionError, ValueError) as error:
        problem = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        place = re.search(r"at line (\d+)", problem)
        line = text.split("\n")[int(place[1]) - 1].strip()[:70] if place else ""
        mend = 'Put text and formulas in "quotes", and commas between the items of a list.'
        if re.search("[“”‘’]", line):
            mend = 'Replace the curly quotes with straight ones: ".'
        elif re.search(r"(?<![\w.])\.\d", line):
            mend = "Write a 0 before the decimal point: 0.5, not .5."
        shown = f" in: {line}" if line else ""
        raise InputError(f"it is not valid TOML: {problem}{shown}\n{mend}") from None


def model_text(model: Model) -> str:
    """The model as a model file. One that was changed carries, as options, the figures that it
    takes from its baseline, so that the file gives the same results."""
    return exported_text(model, {})


def exported_text(model: Model, given: Mapping[str, Mapping[str, Any]]) -> str:
    """As `model_text`, where `given` has options that the analyses were run with."""
    if model.baseline != model:
        from ..core.analyses.carrying import standing_alone  # kept out of start-up

        model = standing_alone(model, given)
    return fields_text(model)


def fields_text(model: Model) -> str:
    """Just the model's own fields."""
    return "\n".join(_table(as_matrices(model).spec, "")) + "\n"


def _table(table: Mapping[str, Any], path: str) -> list[str]:
    lines, later = [], []
    for name, value in table.items():
        key = _key(name)
        if isinstance(value, Mapping) and (not path or _holds_deep_tables(table)):
            inner = f"{path}.{key}" if path else key
            later += ["", f"[{inner}]", *_table(value, inner)]
        elif isinstance(value, tuple) and value and isinstance(value[0], Mapping) and not path:
            for item in value:
                later += ["", f"[[{key}]]", *_table(item, key)]
        elif isinstance(value, tuple) and value and isinstance(value[0], tuple):
            lines += [f"{key} = [", *(f"    {_inline(row)}," for row in value), "]"]
        else:
            lines.append(f"{key} = {_inline(value)}")
    return lines + later


def _holds_deep_tables(table: Mapping[str, Any]) -> bool:
    """Members with parameters are too much for a line each. They get headers only if all can have
    one, since that keeps their order."""
    return all(isinstance(item, Mapping) for item in table.values()) and any(
        isinstance(value, Mapping) for item in table.values() for value in item.values()
    )


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return _string(value) if isinstance(value, str) else json.dumps(value)


def _string(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return re.sub("[\x7f-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", quoted)
