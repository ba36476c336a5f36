"""An R file as a database, or as a workspace."""

import gc
from collections.abc import Callable
from typing import Any

from ...core.errors import InputError
from ...core.fields import Fields
from ..formats.r_serial import read_r
from ..formats.r_variables import variable
from ..formats.variables import Typed, Variable
from ..source_options import Reading
from ..survey import Survey
from .r_database import database_in


def _variable(value: Any) -> Variable:
    records = database_in(value)
    return Typed({"kind": "database", "records": records}) if records else variable(value)


def r_fields(content: bytes, survey: Survey, on_progress: Callable[[float], None]) -> Fields:
    collecting = gc.isenabled()
    gc.disable()  # a million small objects would set off the collector again and again
    try:
        variables = {name: _variable(one) for name, one in read_r(content, on_progress).items()}
        match list(variables.values()):
            case [Typed(fields={"kind": "database"}) as only] if survey.reading == Reading():
                return only.fields
        from .workspace import workspace_fields  # a database opens sooner without it

        return workspace_fields(variables, survey)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, KeyError, AttributeError, OverflowError):
        raise InputError(
            "it is damaged: the parts of an R object in it do not fit together."
        ) from None
    finally:
        if collecting:
            if not gc.get_freeze_count():  # This makes them old, without a look at each.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
