"""Saying how a kernel is fitted: its columns, its terms and its scale."""

from functools import partial
from typing import Any

from .....core.models.editable import HasFits
from .....core.options import Option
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
_RATES = ("survival", "growth", "breeding", "offspring")


def commands(workspace: Workspace, model: HasFits, title: str) -> list[Command]:
    scale = "use sizes as they are" if model.takes_logs else "take logarithms of size"
    own = [
        Command(
            ("C",), "the columns of the fit", partial(_ask_columns, workspace, model), "Columns"
        ),
        Command(("z",), scale, partial(_toggle_logs, workspace, model), "Log size"),
    ]
    if title.lower() in _RATES:
        toggle = partial(_toggle_quadratic, workspace, model, title.lower())
        own.append(Command(("Q",), "add or drop a quadratic term", toggle, "Quadratic"))
    return own


def _toggle_logs(workspace: Workspace, model: HasFits) -> None:
    words = "went back to plain sizes" if model.takes_logs else "took logarithms of size"
    workspace.edit_model(model.with_value("log_size", not model.takes_logs), words)


def _toggle_quadratic(workspace: Workspace, model: HasFits, rate: str) -> None:
    rates = [one for one in _RATES if (one in model.quadratic) != (one == rate)]
    words = f"{'added' if rate in rates else 'dropped'} a quadratic term in {rate}"
    workspace.edit_model(model.with_value("quadratic", ",".join(rates)), words)


def _ask_columns(workspace: Workspace, model: HasFits) -> None:
    keys = {row: f"{row}_column" if row in model.role_columns else row for row in _ROWS}
    columns = tuple(model.frame.columns)
    options = {
        row: Option("text", None, text, choices=() if row == "dead" else columns)
        for row, text in _ROWS.items()
    }
    values = {row: model.spec.get(key) for row, key in keys.items()}

    def submit(given: dict[str, Any]) -> None:
        changed = model.updated(**{key: given.get(row) for row, key in keys.items()})
        workspace.edit_model(changed, "changed the columns of the fit")

    workspace.host.ask(Form("The columns of the fit", options, values, model.role_columns, submit))
