"""Each analysis as a function, made from its declaration when first asked for.

Editors and type checkers read `api.pyi`, which `make docs` writes from these functions.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from inspect import Parameter
from typing import Any

from .building import build_model
from .catalogue import ANALYSES
from .directory import analysis_named
from .errors import InputError, listed, unknown
from .keyword_errors import naming_keywords
from .keywords import analysis_keywords, keyword_value
from .models.model import Model
from .monitor import Monitor
from .options import Option, option_name
from .repeats.running import REPEAT_OPTIONS, run_repeated
from .report.report import Report
from .signatures import Annotation, documented, keyword, keywords

__all__ = ["run", *ANALYSES]  # pyright: ignore[reportUnsupportedDunderAll]

_ARGUMENTS = (
    "`model` is a Model, the fields of one, or a square matrix. An option that is left out takes "
    "its value from the model's own file, else its default. `monitor` follows long work, and can "
    "cancel it. Bad input raises InputError."
)
_BASELINE = (
    "`baseline` is the model that sets the strength of density and other yardsticks. By default it "
    "is `model` as it was before any `with_value`."
)


def run(analysis: str, model: Any, /, *, monitor: Monitor | None = None, **options: Any) -> Report:
    """Run the analysis of that name, with the options of the function of that name."""
    with naming_keywords(_every_option, rest_belong_to="load()"):
        declared, built = analysis_named(analysis), build_model(model)
        if declared.has_a_baseline and (baseline := options.pop("baseline", None)) is not None:
            built = _on_baseline(built, build_model(baseline))
        _require_known(options, declared.declared | REPEAT_OPTIONS)
        members = built.ensemble.members.names if built.ensemble else ()
        typed = analysis_keywords(options, built.labels, members)
        report = run_repeated(declared, built, typed, monitor)
    if any(isinstance(keyword_value(n, options.get(n)), dict) for n in ("weights", "markov")):
        # Given by name, they do not go by the file's order.
        return replace(report, notes=tuple(n for n in report.notes if n.kind != "years-order"))
    return report


def _require_known(options: dict[str, Any], known: dict[str, Option]) -> None:
    for name in (name for name in options if option_name(name) not in known):
        if options[name] is not None:
            raise InputError(
                f"{unknown('option', name, known)} Options that read or change a model, such as "
                "set= or initial=, belong to load()."
            )


def _every_option() -> dict[str, Option]:
    declared = (analysis_named(name).declared for name in ANALYSES)
    return {name: option for own in (*declared, REPEAT_OPTIONS) for name, option in own.items()}


def _on_baseline(model: Model, baseline: Model) -> Model:
    if baseline.labels != model.labels:
        raise InputError(
            "baseline must have the stages of the model, in their order: "
            f"{listed(model.labels, 4)}. It has {listed(baseline.labels, 4) or 'none'}."
        )
    return model.with_baseline(baseline)


@cache
def _function_for(name: str) -> Callable[..., Report]:
    def function(model: Any, /, **options: Any) -> Report:
        return run(name, model, **options)

    function.__name__ = function.__qualname__ = name
    analysis, summary = analysis_named(name), ANALYSES[name]
    options = analysis.declared | REPEAT_OPTIONS
    model = Parameter("model", Parameter.POSITIONAL_ONLY, annotation=Annotation("ModelLike"))
    baseline = [keyword("baseline", "ModelLike | None")] if analysis.has_a_baseline else []
    arguments = f"{_ARGUMENTS} {_BASELINE}" if baseline else _ARGUMENTS
    return documented(
        function,
        [model, *keywords(options), *baseline, keyword("monitor", "Monitor | None")],
        "Report",
        [f"{summary[0].upper()}{summary[1:]}.", arguments, analysis.explanation[""]],
        options,
    )


def __getattr__(name: str) -> Callable[..., Report]:
    if name not in ANALYSES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _function_for(name)
