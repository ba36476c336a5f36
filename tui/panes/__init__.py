"""The panes of the workbench. Most analyses need only the general one."""

from importlib import import_module
from typing import TYPE_CHECKING

from .base import Pane

if TYPE_CHECKING:
    from ..bench import Bench

_SPECIAL = {
    "start": ("start", "StartPane"),
    "show": ("model", "ModelPane"),
    "perturb": ("perturb", "PerturbPane"),
    "sweep": ("sweep", "SweepPane"),
    "screen": ("screen", "ScreenPane"),
    "pva": ("pva", "PvaPane"),
    "simulate": ("space", "SpacePane"),
}


def make_pane(name: str, bench: "Bench") -> Pane:
    module, kind = _SPECIAL.get(name, ("report", "ReportPane"))
    return getattr(import_module(f".{module}", __name__), kind)(name, bench)
