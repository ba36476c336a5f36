"""Saying how a kernel is fitted: its terms and its scale."""

from functools import partial
from typing import cast

from .....core.studies.kernel_fit.checks import CHECKED
from .....core.studies.kernel_fit.fitting import FAMILIES
from .....core.studies.kernel_fit.study import KernelFit
from ...command import Command
from ...state import Workspace


def commands(workspace: Workspace, title: str, row: int) -> list[Command]:
    fit = cast(KernelFit, workspace.model.study)
    scale = "use sizes as they are" if fit.takes_logs else "take logarithms of size"
    own = [Command(("z",), scale, partial(_toggle_logs, workspace, fit), "Log size")]
    spread = partial(_toggle_spread, workspace, fit)
    if title.lower() in FAMILIES:
        toggle = partial(_toggle_quadratic, workspace, fit, title.lower())
        own.append(Command(("Q",), "add or drop a quadratic term", toggle, "Quadratic"))
    if title == "Growth":
        own.append(Command(("G",), "an sd of growth that changes with size", spread, "Sd trend"))
    if title == "Checks":
        rate = CHECKED[row]
        freer = spread if rate == "growth_sd" else partial(_toggle_quadratic, workspace, fit, rate)
        own.insert(0, Command(("enter",), "take or drop this freer fit", freer, "Take"))
    return own


def _toggle_logs(workspace: Workspace, fit: KernelFit) -> None:
    words = "went back to plain sizes" if fit.takes_logs else "took logarithms of size"
    workspace.edit_model(workspace.model.with_value("log_size", not fit.takes_logs), words)


def _toggle_quadratic(workspace: Workspace, fit: KernelFit, rate: str) -> None:
    rates = [one for one in FAMILIES if (one in fit.quadratic) != (one == rate)]
    words = f"{'added' if rate in rates else 'dropped'} a quadratic term in {rate}"
    workspace.edit_model(workspace.model.with_value("quadratic", ",".join(rates)), words)


def _toggle_spread(workspace: Workspace, fit: KernelFit) -> None:
    by_size = not fit.says_yes("sd_by_size")
    words = "fitted the sd of growth to size" if by_size else "went back to one sd of growth"
    workspace.edit_model(workspace.model.with_value("sd_by_size", by_size), words)
