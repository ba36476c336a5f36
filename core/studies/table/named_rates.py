"""A table with a row per rate, and its sd or standard error, as one matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError, listed, located, unknown
from ...fields import freeze
from ...formulas.scope import names_in
from ...formulas.typed_matrix import typed_matrix
from ...models.kinds.matrix import MatrixModel
from ...models.parts.spreads import SPREADS
from ...report.notes import note, warning
from ...tables.cleaning import levels_of, numbers, rows_named
from ...tables.conditions import matching
from ...tables.headers import columns_for
from ..rows import RowStudy

_HANDED_ON = (
    *("name", "description", "source", "about"),
    *("stages", "initial", "census", "time_unit", "start"),
)


def _column(study: RowStudy, role: str) -> str | None:
    columns = list(study.frame.columns)
    return next((columns[j] for j in columns_for(role, columns)), None)


def _naming_column(study: RowStudy) -> str | None:
    worded = (name for name, profile in study.profiles.items() if not profile.is_numeric)
    named = _column(study, "name")
    return named if named and not study.profiles[named].is_numeric else next(worded, None)


def names_rates(study: RowStudy) -> list[str]:
    """The rates of a table whose headers say that it has a mean and a spread for each."""
    naming, spread = _naming_column(study), _column(study, "sd") or _column(study, "se")
    return study.profiles[naming].levels if naming and spread and _column(study, "mean") else []


def matrix_of_named_rates(
    study: RowStudy, template: Any, reproduction: Sequence[str]
) -> MatrixModel | None:
    """None where the template's names are columns, or none of them names a row."""
    with located("matrix"):
        rows = freeze(typed_matrix(template) if isinstance(template, str) else template)
        used = [
            name for name in dict.fromkeys(names_in(rows)) if name not in study.parameter_entries
        ]
    frame, naming = study.frame, _naming_column(study)
    if naming is None or all(matching(name, list(frame.columns)) for name in used):
        return None
    codes, levels = levels_of(frame[naming])  # pyright: ignore[reportArgumentType]
    if not any(matching(name, levels) for name in used):
        return None
    figures = _figures(study)
    found: dict[str, dict[str, float]] = {}
    for name in used:
        if (level := matching(name, levels)) is None:
            raise unknown("rate", name, levels)
        own = np.flatnonzero(codes == levels.index(level))
        where = rows_named(frame.index[own].tolist()) if len(own) else "the rows that are kept"
        if len(own) != 1 or np.isnan(figures["mean"][own[0]]):
            raise InputError(
                f"{name} needs exactly one row with a value; see {where}. Use --where to choose "
                "among the rows."
            )
        found[name] = {role: float(column[own[0]]) for role, column in figures.items()}
    notes = list(study.model.notes)
    if unused := [one for one in levels if not any(matching(n, levels) == one for n in used)]:
        notes.append(note("left-out", f"Rates that the matrix does not use: {listed(unused)}."))
    for role, key in SPREADS.items():
        if lacking := [name for name, own in found.items() if np.isnan(own.get(role, 0))]:
            notes.append(
                warning(
                    "left-out",
                    f"No {role} is given for {listed(lacking)}, so no {key} is added there.",
                )
            )
    matrix = MatrixModel(
        {
            **{key: study.spec[key] for key in _HANDED_ON if key in study.spec},
            "matrix": rows,
            "reproduction": tuple(reproduction) or None,
            "parameters": {
                **study.parameter_entries,
                **{n: own["mean"] for n, own in found.items()},
            },
            "notes": notes,
        }
    )
    for name, own in found.items():
        for role in SPREADS:
            if not np.isnan(own.get(role, np.nan)):
                matrix = matrix.with_value(f"{name}.{role}", own[role])
    return matrix


def _figures(study: RowStudy) -> dict[str, Any]:
    roles = {role: column for role in ("mean", *SPREADS) if (column := _column(study, role))}
    if "mean" not in roles:
        numeric = [n for n, p in study.profiles.items() if p.is_numeric and n not in roles.values()]
        if len(numeric) != 1:
            raise InputError(
                f"it is not clear which of {listed(numeric)} holds the rates' values. Name that "
                "column with --column mean=NAME, and a spread with --column sd=NAME or --column "
                "se=NAME."
            )
        roles["mean"] = numeric[0]
    return {role: numbers(study.frame, column) for role, column in roles.items()}
