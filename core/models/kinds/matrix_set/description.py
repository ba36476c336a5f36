"""A set: its members' cells side by side, and their mean."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....report.blocks import Table, View
from ....report.notes import warning
from ....report.report import Report
from ....report.words import counted
from ...model import Model
from ...parts.describing import describe_life_cycle
from ...parts.ensemble import Ensemble


def describe_set(ensemble: Ensemble, parameters: Mapping[str, Mapping[str, float]]) -> Report:
    """`parameters` holds those of each member."""
    model, members = ensemble.model, ensemble.members
    used = (members.rates.max(axis=0) > 0) | (len(model.labels) <= 3)
    cells = Table(
        "The cells of each matrix",
        [name for name, keep in zip(members.rate_names, used, strict=True) if keep],
        members.names,
        members.rates[:, used].T,
        corner="cell",
        edits=tuple(f"{name}.{{row}}" for name in members.names),
    )
    count = counted(len(members.names), "matrix")
    if members.mismatch:
        why = warning("mismatch", f"{members.mismatch[0].upper()}{members.mismatch[1:]}")
        views = (View("Members", (cells,)),)
        return Report(f"A set of {count}.", tables={"members": cells}, views=views, notes=(why,))
    report = describe_life_cycle(model)
    views = [View("Members", (cells,))]
    if own := _own_parameters(model, parameters):
        views.append(View("Their parameters", (own,)))
    views += [replace(v, title="Mean") if v.title == "Matrix" else v for v in report.views]
    return replace(
        report,
        reading=f"A set of {count}. {report.reading}",
        tables={**report.tables, "members": cells, **({"parameters": own} if own else {})},
        views=tuple(views),
        notes=(
            *(one for one in report.notes if one.kind != "mean-matrix"),
            *ensemble.member_notes(),
        ),
    )


def _own_parameters(model: Model, each: Mapping[str, Mapping[str, float]]) -> Table | None:
    names = [name for name in model.parameters if name not in model.parameter_entries]
    if not names:
        return None
    return Table.of(
        "The parameters of each matrix",
        names,
        {member: [own.get(name, np.nan) for name in names] for member, own in each.items()},
        corner="parameter",
        edits=tuple(f"{member}.{{row}}" for member in each),
    )
