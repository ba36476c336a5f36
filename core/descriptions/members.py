"""A set: its members' cells side by side, and their mean."""

from dataclasses import replace

from ..models.matrix_set import SetModel
from ..report import Report, Table, View
from ..words import counted
from . import matrix


def describe(model: SetModel) -> Report:
    report, members = matrix.describe(model), model.members
    used = (members.rates.max(axis=0) > 0) | (len(model.labels) <= 3)
    cells = Table(
        "The cells of each matrix",
        [name for name, keep in zip(members.rate_names, used, strict=True) if keep],
        members.names,
        members.rates[:, used].T,
        corner="cell",
        edits=tuple(f"{name}.{{row}}" for name in members.names),
    )
    views = [
        replace(view, title="Mean") if view.title == "Matrix" else view for view in report.views
    ]
    return replace(
        report,
        reading=f"A set of {counted(len(members.names), 'matrix')}. {report.reading}",
        tables={**report.tables, "members": cells},
        views=(View("Members", (cells,)), *views),
    )
