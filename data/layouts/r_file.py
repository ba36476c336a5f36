"""An R file as a database, or as a workspace."""

import gc
from collections.abc import Callable

from ...core.errors import InputError
from ...core.fields import Fields
from ..formats.r_serial import read_r
from ..formats.r_variables import variable
from ..formats.variables import Typed
from ..survey import Survey
from .r_database import database_in
from .workspace import workspace_fields


def r_fields(content: bytes, survey: Survey, on_progress: Callable[[float], None]) -> Fields:
    collecting = gc.isenabled()
    gc.disable()  # a million small objects would set off the collector again and again
    try:
        variables = {}
        for name, value in read_r(content, on_progress).items():
            records = database_in(value)
            database = records and Typed({"kind": "database", "records": records})
            variables[name] = database or variable(value)
        return workspace_fields(variables, survey)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, KeyError, AttributeError, OverflowError):
        raise InputError(
            "it is damaged: the parts of an R object in it do not fit together."
        ) from None
    finally:
        if collecting:
            gc.enable()
