"""Saying how a kernel is fitted: its columns, its terms and its scale."""

from functools import partial
from typing import Any, cast

from .....core.options import Option
from .....core.studies.kernel_fit.fitting import FAMILIES
from .....core.studies.kernel_fit.study import KernelFit
from ...command import Command
from ...dialogs.form import Form
from ...state import Workspace

_ROWS = {
    "size": "the column of sizes",
    "size_next": "the size at the next census",
    "survival": "1 or 0; else one with no next size died",
    "breeding": "1 or 0; else those with offspring",
    "offspring": "each breeder's young, seeds or flowers",
    "id": "the columns that name an individual",
    "time_column": "the census, if a row is one sighting",
    "dead": "what stands in place of a size for death",
    "by": "a kernel for each of these, such as year",
}


def commands(workspace: Workspace, title: str) -> list[Command]:
    fit = cast(KernelFit, workspace.model.study)
    scale = "use sizes as they are" if fit.takes_logs else "take logarithms of size"
    own = [
        Command(("C",), "the columns of the fit", partial(_ask_columns, workspace, fit), "Columns"),
        Command(("z",), scale, partial(_toggle_logs, workspace, fit), "Log size"),
    ]
    if title.lower() in FAMILIES:
        toggle = partial(_toggle_quadratic, workspace, fit, title.lower())
        own.append(Command(("Q",), "add or drop a quadratic term", toggle, "Quadratic"))
    return own


def _toggle_logs(workspace: Workspace, fit: KernelFit) -> None:
    words = "went back to plain sizes" if fit.takes_logs else "took logarithms of size"
    workspace.edit_model(workspace.model.with_value("log_size", not fit.takes_logs), words)


def _toggle_quadratic(workspace: Workspace, fit: KernelFit, rate: str) -> None:
    rates = [one for one in FAMILIES if (one in fit.quadratic) != (one == rate)]
    words = f"{'added' if rate in rates else 'dropped'} a quadratic term in {rate}"
    workspace.edit_model(workspace.model.with_value("quadratic", ",".join(rates)), words)


def _ask_columns(workspace: Workspace, fit: KernelFit) -> None:
    keys = {row: f"{row}_column" if row in fit.role_columns else row for row in _ROWS}
    columns = tuple(fit.frame.columns)
    options = {
        row: Option("text", None, text, choices=() if row == "dead" else columns)
        for row, text in _ROWS.items()
    }
    values = {row: fit.spec.get(key) for row, key in keys.items()}

    def submit(given: dict[str, Any]) -> None:
        changed = workspace.model.updated(**{key: given.get(row) for row, key in keys.items()})
        workspace.edit_model(changed, "changed the columns of the fit")

    workspace.host.ask(Form("The columns of the fit", options, values, fit.role_columns, submit))
