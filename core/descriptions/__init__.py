"""What `show` says of each kind of model. Tables carry the names under which they are edited."""

from importlib import import_module

from ..models.base import Model
from ..report.report import Report

_MODULES = {
    "matrix": "matrix",
    "leslie": "rates",
    "stages": "rates",
    "life-table": "rates",
    "set": "members",
    "table": "table",
    "count": "count",
    "database": "database",
    "community": "community",
    "metapopulation": "metapopulation",
}


def describe(model: Model) -> Report:
    return import_module(f".{_MODULES[model.kind]}", __name__).describe(model)
