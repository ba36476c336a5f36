"""The sheets of a workbook as one model."""

import re
from dataclasses import replace

from ...core.errors import InputError, listed, located
from ...core.fields import Fields
from ...core.report.notes import note
from ..formats.grid import NUMBER, Grid
from ..formats.workbooks import sheet_grids
from ..survey import Survey
from .amending import with_notes
from .layout import Found
from .member_names import MemberName
from .several import one_model
from .sheet import found_on


def _has_numbers(grid: Grid) -> bool:
    return any(row.kinds.count(NUMBER) > 1 for row in grid.rows)


def workbook_fields(content: bytes, survey: Survey) -> Fields:
    """Sheets that each hold matrices are taken together; otherwise the first that can be read."""
    grids, notes = sheet_grids(content, survey.reading)
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise InputError("it is empty. It should hold a matrix or a table.")
    found: dict[str, list[Found]] = {}
    surveys = {grid.name: replace(survey, guesses={}) for grid in grids}
    faults: dict[str, InputError] = {}
    for grid in grids:
        try:
            with located(f"sheet {grid.name}"):
                found[grid.name] = found_on(grid, surveys[grid.name])
        except InputError as fault:
            if _has_numbers(grid) or len(grids) == 1:
                faults[grid.name] = fault
    numeric = [grid.name for grid in grids if grid.name in found and _has_numbers(grid)]
    numeric = numeric or list(found)
    joinable = ["matrix"]
    if survey.reading.layout in ("set", "seasons"):
        joinable += ["life-table", "stage-table", "transitions"]
    matrices = [name for name in numeric if surveys[name].guesses["layout"] in joinable]
    taken = matrices if len(matrices) > 1 or matrices == numeric[:1] else numeric[:1]
    is_refused = not numeric or bool(faults and matrices)
    shown = next(iter(faults if is_refused else taken), grids[0].name)
    survey.take_over(surveys[shown])
    if is_refused:
        mend = f" Or choose a sheet with --sheet: {listed(numeric)}." if numeric else ""
        raise InputError(f"{faults.get(shown, 'no sheet holds numbers.')}{mend}")
    survey.guesses["sheet"] = listed(taken)
    if others := [grid for grid in grids if grid.name not in taken]:
        text = f"Read sheet {listed(taken)}, not {listed(g.name for g in others)}. See --sheet."
        notes.append(note("left-out", text, warn=any(map(_has_numbers, others))))
    named = [
        Found(_member_name(name, one.title, len(found[name]), len(taken)), one.fields)
        for name in taken
        for one in found[name]
    ]
    return with_notes(one_model(named, survey), notes)


def _member_name(sheet: str, title: str, on_the_sheet: int, sheets: int) -> str:
    if sheets == 1:
        return title
    is_unnamed = re.fullmatch(r"(Sheet|Hoja|Planilha|Feuil|Tabelle) ?\d+", sheet)
    if on_the_sheet == 1:
        return title if is_unnamed and MemberName.of(title).has_role else sheet
    return f"{sheet}/{title}".rstrip("/")
