"""`load`, with its options in its signature. `make docs` writes `api.pyi` from it."""

import os
from inspect import Parameter
from typing import Any

from ..core.models.model import Model
from ..core.signatures import Annotation, documented, keywords
from .source_options import SOURCE_OPTIONS
from .sources import load_sources

__all__ = ["load"]


def load(*sources: str | os.PathLike[str], **options: Any) -> Model:
    return load_sources([os.fspath(source) for source in sources], options).model


documented(
    load,
    [
        Parameter(
            "sources", Parameter.VAR_POSITIONAL, annotation=Annotation("str | PathLike[str]")
        ),
        *keywords(SOURCE_OPTIONS),
    ],
    "Model",
    [
        "The model in a file, in `example:NAME`, or in a typed matrix; several make a set.",
        "An option that is repeatable takes a list or a dictionary. Bad input raises InputError.",
    ],
    SOURCE_OPTIONS,
)
