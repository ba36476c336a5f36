"""Each analysis as a function.

`model` is a Model, the fields of one, or a square matrix. Options are keywords named like the
command's flags. `monitor` follows and can cancel long work.
"""

from typing import Any

from .analyses import analysis_named
from .models import build_model
from .monitor import Monitor
from .report import Report


def run(analysis: str, model: Any, /, *, monitor: Monitor | None = None, **options: Any) -> Report:
    """Run the analysis of that name."""
    return analysis_named(analysis).run(build_model(model), options, monitor)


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
