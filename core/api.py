"""Each analysis as a function, made from its declaration when first asked for.

Editors and type checkers read `api.pyi`, which `make docs` writes from these functions.
"""

from collections.abc import Callable
from functools import cache
from inspect import Parameter
from typing import Any

from .catalogue import ANALYSES
from .directory import analysis_named
from .models.building import build_model
from .monitor import Monitor
from .repeats.running import REPEAT_OPTIONS, run_repeated
from .report.report import Report
from .signatures import Annotation, documented, keyword, keywords

__all__ = ["run", *ANALYSES]  # pyright: ignore[reportUnsupportedDunderAll]

_ARGUMENTS = (
    "`model` is a Model, the fields of one, or a square matrix. An option that is left out takes "
    "its value from the model's own file, else its default. `monitor` follows long work, and can "
    "cancel it. Bad input raises InputError."
)


def run(analysis: str, model: Any, /, *, monitor: Monitor | None = None, **options: Any) -> Report:
    """Run the analysis of that name, with the options of the function of that name."""
    return run_repeated(analysis_named(analysis), build_model(model), options, monitor)


@cache
def _function_for(name: str) -> Callable[..., Report]:
    def function(model: Any, /, **options: Any) -> Report:
        return run(name, model, **options)

    function.__name__ = function.__qualname__ = name
    analysis, summary = analysis_named(name), ANALYSES[name]
    options = analysis.declared | REPEAT_OPTIONS
    model = Parameter("model", Parameter.POSITIONAL_ONLY, annotation=Annotation("ModelLike"))
    return documented(
        function,
        [model, *keywords(options), keyword("monitor", "Monitor | None")],
        "Report",
        [f"{summary[0].upper()}{summary[1:]}.", _ARGUMENTS, analysis.explanation[""]],
        options,
    )


def __getattr__(name: str) -> Callable[..., Report]:
    if name not in ANALYSES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _function_for(name)
