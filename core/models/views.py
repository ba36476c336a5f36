"""The views that every kind of model has."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..report.blocks import Prose, Table, View
from ..report.words import exact

if TYPE_CHECKING:
    from .model import Model


def parameter_table(model: Model) -> Table:
    entries, values = model.parameter_entries, model.parameters
    varying = f"by {model.scope.axis.removeprefix('the ')}"
    return Table.of(
        "Parameters",
        tuple(entries),
        {
            "value": np.array([values.get(name, varying) for name in entries], dtype=object),
            "formula": np.array([formula_text(entry) for entry in entries.values()], dtype=object),
        },
        corner="parameter",
        edits=("{row}",),
    )


def formula_text(entry: object) -> str:
    """An entry's formula or list; nothing for a plain number."""
    if isinstance(entry, tuple):
        return ", ".join(item if isinstance(item, str) else exact(item) for item in entry)
    return entry if isinstance(entry, str) else ""


def closing_views(model: Model) -> tuple[View, ...]:
    """The parameters, and what the model's file says about it."""
    views = [View("Parameters", (parameter_table(model),), printed=bool(model.parameter_entries))]
    source = model.spec.get("source")
    about = [model.spec.get("description"), source and f"Source: {source}"]
    if any(about):
        views.append(View("About", (Prose("About", tuple(str(text) for text in about if text)),)))
    return tuple(views)
