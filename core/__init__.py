"""Population models and their analyses: no files, no terminal, no global state.

The names exported here are the public interface; the modules beneath are not.
"""

from .api import (
    eigen,
    growth,
    life,
    ltre,
    perturb,
    project,
    pva,
    run,
    screen,
    show,
    simulate,
    sweep,
    transient,
    trend,
)
from .errors import InputError
from .models.building import build_model
from .models.model import Model
from .monitor import Cancelled, Monitor
from .report.blocks import Table
from .report.report import Report

__all__ = [
    "Cancelled",
    "InputError",
    "Model",
    "Monitor",
    "Report",
    "Table",
    "build_model",
    "eigen",
    "growth",
    "life",
    "ltre",
    "perturb",
    "project",
    "pva",
    "run",
    "screen",
    "show",
    "simulate",
    "sweep",
    "transient",
    "trend",
]
