"""Population models and their analyses: no files, no terminal, no global state.

The names exported here are the public interface; the modules beneath are not.
"""

from typing import TYPE_CHECKING

from .building import build_model
from .catalogue import ANALYSES as _ANALYSES
from .errors import InputError
from .models.model import Model
from .monitor import Cancelled, Monitor
from .report.blocks import Table
from .report.report import Report

__all__ = ["Cancelled", "InputError", "Model", "Monitor", "Report", "Table", "build_model"]

if TYPE_CHECKING:
    from . import api
    from .api import *  # noqa: F403

    __all__ += api.__all__
else:
    # A function needs its analysis's declaration, which start-up does without.
    __all__ += ["run", *_ANALYSES]  # noqa: F405

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
