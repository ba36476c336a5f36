"""One file per analysis: its Options, and a function from a model and options to a Report."""

from collections.abc import Mapping
from importlib import import_module

from ..catalogue import ANALYSES
from ..errors import unknown
from ..models.base import Model
from .analysis import Analysis


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise unknown("analysis", name, ANALYSES)
    return import_module(f".{name}", __name__).ANALYSIS


def analyses_for(model: Model) -> list[Analysis]:
    return [analysis for name in ANALYSES if (analysis := analysis_named(name)).fits(model)]


def check_defaults(model: Model) -> None:
    """Refuse a model whose tables of options hold an unknown key or a bad value."""
    for name in ANALYSES:
        if isinstance(model.spec.get(name), Mapping):
            analysis_named(name).resolve(model, {})
