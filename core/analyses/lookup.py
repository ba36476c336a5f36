"""The analyses in this folder, each imported when first used to keep start-up quick."""

from importlib import import_module

from ..catalogue import SINGLE_ANALYSES
from ..errors import unknown
from .analysis import Analysis


def single_analysis(name: str) -> Analysis:
    if name not in SINGLE_ANALYSES:
        raise unknown("analysis", name, SINGLE_ANALYSES)
    return import_module(f".{name}", __package__).ANALYSIS
