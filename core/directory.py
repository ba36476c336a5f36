"""Every analysis by its name, the sweep that repeats the others among them."""

from .analyses.analysis import Analysis
from .analyses.lookup import single_analysis
from .catalogue import ANALYSES, SINGLE_ANALYSES
from .errors import unknown
from .models.model import Model


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise unknown("analysis", name, ANALYSES)
    if name in SINGLE_ANALYSES:
        return single_analysis(name)
    from .repeats.sweep import ANALYSIS

    return ANALYSIS


def analyses_for(model: Model) -> list[Analysis]:
    """Those that have a pane for this model, in order."""
    return [analysis for name in ANALYSES if (analysis := analysis_named(name)).fits(model)]


def check_defaults(model: Model) -> None:
    """Refuse a model whose tables of options hold an unknown key or a bad value."""
    for name in ANALYSES:
        if model.option_tables(name):
            analysis_named(name).resolve(model, {})
