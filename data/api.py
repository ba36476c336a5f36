"""`load`, with its options in its signature. `make docs` writes `api.pyi` from it."""

import os
from inspect import Parameter
from typing import Any

from ..core.errors import InputError, located
from ..core.keyword_errors import naming_keywords
from ..core.keywords import in_order, keyword_value, settings_as_text
from ..core.models.model import Model
from ..core.models.needs import as_matrices
from ..core.options import as_text, option_name
from ..core.signatures import Annotation, documented, keywords
from .changes import changed
from .source_options import SOURCE_OPTIONS, split_options
from .sources import load_sources

__all__ = ["load"]


# These take a mapping too, which has to wait until the stages are known.
_BY_STAGE = ("initial", "sample_size")


def load(*sources: Any, **options: Any) -> Model:
    with naming_keywords(lambda: SOURCE_OPTIONS, rest_belong_to="the analysis"):
        typed = {option_name(n): keyword_value(option_name(n), one) for n, one in options.items()}
        by_stage = {key: typed.pop(key) for key in _BY_STAGE if isinstance(typed.get(key), dict)}
        paths = [os.fspath(one) if isinstance(one, os.PathLike) else one for one in sources]
        model = load_sources(paths, {key: _typed(key, one) for key, one in typed.items()}).model
        for key, numbers in by_stage.items():
            with located(key):
                stages = as_matrices(model).labels
                ordered = in_order(numbers, stages, "stage", whole=key != "initial")
            model = changed(model, split_options({key: ordered})[1])
        return model


def _typed(name: str, value: Any) -> Any:
    """A keyword's value as the flag would have it, where a model file's way of writing differs."""
    if name in ("action", "catastrophe") and isinstance(value, dict | list):
        return list(map(settings_as_text, [value] if isinstance(value, dict) else value))
    if name == "fertility" and isinstance(value, list) and list(map(type, value)) == [int, int]:
        return [value]
    if not isinstance(value, dict):
        return value
    if (
        name == "classes"
        and len(value) == 1
        and isinstance(bounds := next(iter(value.values())), dict)
    ):
        return f"{next(iter(value))}:" + ",".join(f"{n}={as_text(b)}" for n, b in bounds.items())
    if name == "set":
        return [f"{key}={as_text(item)}" for key, item in value.items()]
    if name in SOURCE_OPTIONS and SOURCE_OPTIONS[name].kind != "texts":
        form = ', or one like {"size": {"small": 0, "large": 6}}' * (name == "classes")
        raise InputError(f"{name} takes a text or a list{form}, and not this mapping.")
    return value


documented(
    load,
    [
        Parameter("sources", Parameter.VAR_POSITIONAL, annotation=Annotation("Source")),
        *keywords(SOURCE_OPTIONS),
    ],
    "Model",
    [
        "The model in a file, in `example:NAME`, in a typed matrix, or in a data frame or an "
        "array, which is read as a file of the same cells would be. Several sources make a set.",
        "An option that is repeatable takes a list or a dictionary. Bad input raises InputError.",
    ],
    SOURCE_OPTIONS,
)
