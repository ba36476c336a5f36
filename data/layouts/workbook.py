"""The sheets of a workbook as one model."""

from ...core.errors import InputError, listed, located
from ...core.fields import Fields
from ...core.report.notes import note
from ..formats.workbooks import sheet_grids
from ..source_options import Reading
from .choosing import grid_fields
from .several import joined_fields


def workbook_fields(content: bytes, reading: Reading, guesses: dict[str, str]) -> Fields:
    """Sheets that each hold a matrix make a set. Otherwise the first that can be read is taken."""
    grids = [grid for grid in sheet_grids(content, reading) if any(row.cells for row in grid.rows)]
    if not grids:
        raise InputError("it is empty. It should hold a matrix or a table.")
    found: dict[str, Fields] = {}
    layouts: dict[str, dict[str, str]] = {}
    faults: list[InputError] = []
    for grid in grids:
        try:
            with located(f"sheet {grid.name}"):
                found[grid.name] = grid_fields(grid, reading, layouts.setdefault(grid.name, {}))
        except InputError as fault:
            if grid.has_numbers or len(grids) == 1:
                faults.append(fault)
    numeric = [grid.name for grid in grids if grid.name in found and grid.has_numbers] or list(
        found
    )
    matrices = [name for name in numeric if layouts[name].get("layout") == "matrix"]
    if not numeric or (faults and matrices):
        fault = faults[0] if faults else "no sheet holds numbers."
        mend = " Or choose one with --sheet." if len(grids) > 1 else ""
        raise InputError(f"{fault}{mend}")
    taken = matrices if len(matrices) > 1 or matrices == numeric[:1] else numeric[:1]
    guesses |= {**layouts[taken[0]], "sheet": listed(taken)}
    fields = joined_fields({name: found[name] for name in taken})
    if others := [grid.name for grid in grids if grid.name not in taken]:
        numbers_left = any(grid.has_numbers for grid in grids if grid.name in others)
        text = f"Read sheet {listed(taken)}, not {listed(others)}. See --sheet."
        fields["notes"] = [*fields.get("notes", ()), note("left-out", text, warn=numbers_left)]
    return fields
