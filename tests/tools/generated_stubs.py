"""The type stubs of the public functions, from their own signatures. `make docs` rewrites them."""

import inspect
import subprocess
import sys
import textwrap
from pathlib import Path

from popterm import core, data
from popterm.core import api as core_api
from popterm.data import api as data_api

ROOT = Path(__file__).resolve().parents[2]
_NOTICE = "# Written by `make docs` from the declared options. Change those, not this file.\n"
_CORE = """
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from numpy.random import Generator
from numpy.typing import ArrayLike

from .models.model import Model
from .monitor import Monitor
from .report.report import Report

ModelLike: TypeAlias = Model | Mapping[str, Any] | Sequence[Sequence[float | str]] | ArrayLike

def run(
    analysis: str, model: ModelLike, /, *, monitor: Monitor | None = None, **options: Any
) -> Report: ...
"""
_DATA = """
from collections.abc import Iterable
from os import PathLike
from typing import Literal, TypeAlias

from ..core.models.model import Model

Source: TypeAlias = str | PathLike[str] | Iterable[object]
"""


def _stub(function):
    signature = inspect.signature(function)
    parameters = [
        one.replace(default=_Ellipsis()) if one.default == float("inf") else one
        for one in signature.parameters.values()
    ]
    text = textwrap.indent(f'"""{function.__doc__}\n"""', "    ")
    return f"def {function.__name__}{signature.replace(parameters=parameters)}:\n{text}\n"


class _Ellipsis:
    def __repr__(self):
        return "..."


def _module(head, api):
    functions = (_stub(getattr(api, name)) for name in api.__all__ if name != "run")
    source = "\n".join((_NOTICE + head, f"__all__ = {sorted(api.__all__)}", *functions))
    words = [
        sys.executable,
        "-m",
        "ruff",
        "format",
        "--no-cache",
        "--stdin-filename",
        ROOT / "api.pyi",
    ]
    return subprocess.run(
        words, input=source, capture_output=True, encoding="utf-8", check=True
    ).stdout


def _library():
    """`import popterm` offers all that its two packages export."""
    lines = [
        f"from popterm.{package.__name__.rpartition('.')[2]} import {name} as {name}\n"
        for package in (core, data)
        for name in sorted(package.__all__)
    ]
    return "".join((_NOTICE, "\n", *lines, "\n__version__: str\n"))


def stubs():
    return {
        ROOT / "tui/library/__init__.pyi": _library(),
        ROOT / "core/api.pyi": _module(_CORE, core_api),
        ROOT / "data/api.pyi": _module(_DATA, data_api),
    }


if __name__ == "__main__":
    for path, text in stubs().items():
        path.write_text(text, encoding="utf-8")
