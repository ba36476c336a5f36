"""Each analysis as a function.

`model` is a Model, the fields of one, or a square matrix. Options are keywords named like the
command's flags, `vary`, `solve` and `target` among them.
`monitor` follows and can cancel long work.
"""

from typing import Any

from .directory import analysis_named
from .models.building import build_model
from .monitor import Monitor
from .repeats.running import run_repeated
from .report.report import Report


def run(analysis: str, model: Any, /, *, monitor: Monitor | None = None, **options: Any) -> Report:
    """Run the analysis of that name."""
    return run_repeated(analysis_named(analysis), build_model(model), options, monitor)


def show(model: Any, /, **options: Any) -> Report:
    """The model's matrices and parameters."""
    return run("show", model, **options)


def eigen(model: Any, /, **options: Any) -> Report:
    """Growth rate, stable structure and reproductive value."""
    return run("eigen", model, **options)


def perturb(model: Any, /, **options: Any) -> Report:
    """Sensitivity and elasticity of the growth rate."""
    return run("perturb", model, **options)


def project(model: Any, /, **options: Any) -> Report:
    """Deterministic numbers through time."""
    return run("project", model, **options)


def transient(model: Any, /, **options: Any) -> Report:
    """Short-term dynamics relative to a stable population."""
    return run("transient", model, **options)


def life(model: Any, /, **options: Any) -> Report:
    """R0, generation times, life expectancy and maturity."""
    return run("life", model, **options)


def sweep(model: Any, /, **options: Any) -> Report:
    """A curve or a map of any value, as the model's `[sweep]` table sets it up."""
    return run("sweep", model, **options)


def screen(model: Any, /, **options: Any) -> Report:
    """One row of figures for each matrix of a set."""
    return run("screen", model, **options)


def ltre(model: Any, /, **options: Any) -> Report:
    """Which rates made the difference in growth between treatments."""
    return run("ltre", model, **options)


def pva(model: Any, /, **options: Any) -> Report:
    """The risk of falling below a threshold."""
    return run("pva", model, **options)


def growth(model: Any, /, **options: Any) -> Report:
    """The stochastic growth rate of a set of yearly matrices."""
    return run("growth", model, **options)


def trend(model: Any, /, **options: Any) -> Report:
    """Growth and risk from a series of counts."""
    return run("trend", model, **options)


def simulate(model: Any, /, **options: Any) -> Report:
    """A spatial plant community, event by event."""
    return run("simulate", model, **options)
