"""The variables of an R or MATLAB file, or of a script, as one model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import InputError, listed, located, unknown
from ...core.fields import Fields
from ...core.report.notes import note, warning
from ...core.tables.headers import names_no_stage
from ..formats.grid import cell_text, grid_of
from ..formats.variables import Frame, Numeric, Typed, Unread, Variable
from ..survey import Survey
from .amending import with_notes
from .layout import Found
from .member_names import MemberName
from .several import one_model
from .sheet import found_on
from .words import is_start

_MOST_MEMBERS = 20_000
_OF_ROWS = ("table", "census", "ipm", "recapture")


class Opened(NamedTuple):
    """What one variable gives, and how it was read. `unused` names the rest of a list."""

    found: list[Found]
    survey: Survey
    unused: list[str]

    @property
    def is_one_matrix(self) -> bool:
        return len(self.found) == 1 and self.found[0].fields.get("kind", "matrix") == "matrix"


def workspace_fields(variables: Mapping[str, Variable], survey: Survey) -> Fields:
    """Loose matrices are taken together. Among unlike things, one is asked for."""
    chosen = _chosen(variables, survey)
    opened, faults = {}, {}
    for name, variable in chosen.items():
        try:
            with located(name):
                opened[name] = _opened(name, variable, survey, len(chosen) == 1)
        except InputError as fault:
            faults[name] = fault
    opened = {name: one for name, one in opened.items() if one.found}
    if faults and (not opened or survey.reading.sheet):
        raise next(iter(faults.values()))
    if not opened:
        raise InputError("it holds no square matrix, list of matrices or table.")
    loose = [name for name, one in opened.items() if one.is_one_matrix]
    if len(opened) > max(1, len(loose)) and not survey.reading.sheet:
        raise _which(opened, loose)
    first = next(iter(opened.values()))
    survey.take_over(first.survey)
    survey.guesses["sheet"] = listed(opened)
    found = [
        Found(f"{name}/{one.title}".strip("/") if len(opened) > 1 else one.title, one.fields)
        for name, own in opened.items()
        for one in own.found
    ]
    fields = one_model(found, survey, loose=len(opened) > 1 and not survey.reading.sheet)
    rest: dict[str, Variable] = {
        n: v for n, v in variables.items() if v is not None and n not in (*opened, *faults)
    }
    fields = _with_start(fields, rest)
    unused = [*rest, *(name for one in opened.values() for name in one.unused)]
    notes = [warning("left-out", f"Left out: {fault}") for fault in list(faults.values())[:3]]
    if unused:
        notes.append(note("left-out", f"Variables that were not used: {listed(unused)}."))
    return fields if fields.get("kind") == "database" else with_notes(fields, notes)


def _chosen(variables: Mapping[str, Variable], survey: Survey) -> dict[str, Variable]:
    """--sheet takes a name, a path into a list such as `sites/north`, or several with commas."""
    if not (wanted := survey.reading.sheet):
        return {name: one for name, one in variables.items() if one is not None}
    known = {path: one for name, top in variables.items() for path, one in _paths(name, top)}
    names = [wanted] if wanted in known else [name.strip() for name in wanted.split(",")]
    for name in names:
        if known.get(name) is None:
            offered = [path for path, one in known.items() if path and _opens(path, one, survey)]
            raise unknown("variable (--sheet)", name, offered)
    return {name: known[name] for name in names}


def _opens(name: str, variable: Variable, survey: Survey) -> bool:
    try:
        return _may_open(variable) and bool(_opened(name, variable, survey, False).found)
    except InputError:
        return False


def _paths(path: str, variable: Variable) -> Iterator[tuple[str, Variable]]:
    yield path, variable
    if isinstance(variable, dict):
        limits.at_most(len(variable), _MOST_MEMBERS, "matrices")
        for name, item in _with_shared_labels(variable).items():
            yield from _paths(f"{path}/{name}".strip("/"), item)


def _is_square(variable: Variable) -> bool:
    if not isinstance(variable, Numeric) or variable.array.ndim not in (2, 3):
        return False
    return variable.array.shape[0] == variable.array.shape[1] > 0


def _may_open(variable: Variable) -> bool:
    if isinstance(variable, dict):
        return any(map(_may_open, variable.values()))
    if isinstance(variable, Numeric):
        return (_is_square(variable) and len(variable.array) > 1) or bool(variable.axis(1))
    return isinstance(variable, Frame | Typed)


def _with_shared_labels(items: dict[str, Variable]) -> dict[str, Variable]:
    """COMPADRE calls the columns of its parts U1, U2 and F1, F2. They take survival's labels."""
    squares = {n: v for n, v in items.items() if isinstance(v, Numeric) and _is_square(v)}
    parts = {name: MemberName.of(name).part for name in squares} if len(squares) < 6 else {}
    if not {"survival", "fertility"} <= set(parts.values()):
        return items
    like = next(squares[name] for name, part in parts.items() if part == "survival")
    unlike = {
        name: Numeric(one.array, like.labels)
        for name, one in squares.items()
        if parts[name] and like.labels and not {*one.axis(1)} & {*like.axis(1)}
    }
    return items | unlike


def _opened(name: str, variable: Variable, survey: Survey, is_alone: bool) -> Opened:
    """A list gives its matrices and life tables. A table is opened only by itself."""
    leaves = [(path, one) for path, one in _paths("", variable) if not isinstance(one, dict)]
    models, tables, unused, own = [], {}, [], replace(survey, guesses={})
    for path, leaf in leaves:
        is_wanted = _may_open(leaf) or (is_alone and not path) or isinstance(leaf, Unread)
        is_wanted |= is_alone and _is_square(leaf) and not any(_may_open(v) for _, v in leaves)
        if not is_wanted or (isinstance(leaf, Numeric) and leaf.array.ndim < 2):
            unused += [f"{name}/{path}".strip("/")] if leaf is not None and path else []
            continue
        try:
            with located(path):
                found = _found(leaf, own)
        except InputError:
            if path and MemberName.of(path).is_result:
                unused.append(path)
                continue
            if (
                not path
                or not isinstance(leaf, Frame)
                or own.guesses.get("layout") not in (None, *_OF_ROWS)
            ):
                raise
            found = []
        if found and found[0].fields.get("kind") not in (*_OF_ROWS, "database"):
            models += [Found(f"{path}/{one.title}".strip("/"), one.fields) for one in found]
        else:
            tables[f"{name}/{path}".strip("/")] = found
    readable = {path: found for path, found in tables.items() if found}
    if models or not readable:
        return Opened(models, own, [*unused, *tables])
    if len(readable) > 1:
        raise InputError(f"it holds several tables: {listed(readable)}. Choose one with --sheet.")
    return Opened(next(iter(readable.values())), own, unused)


def _which(opened: dict[str, Opened], loose: list[str]) -> InputError:
    """Parts are offered together, since one alone gives a wrong answer."""
    parts = [name for name in loose if MemberName.of(name).part or MemberName.of(name).spread]
    together = [",".join(parts)] if len(parts) > 1 else []
    names = [*together, *(name for name in opened if not (together and name in parts))]
    return InputError(
        f"it holds several objects: {'; '.join(names[:12])}. Choose with --sheet, such as --sheet "
        f"{names[0]}."
    )


def _found(variable: Variable, survey: Survey) -> list[Found]:
    if isinstance(variable, Unread):
        raise InputError(variable.reason)
    if isinstance(variable, Typed):
        return [Found("", variable.fields)]
    if isinstance(variable, Frame):
        return _in_frame(variable, survey)
    assert isinstance(variable, Numeric)
    array = variable.array
    if array.ndim == 3 and _is_square(variable):
        limits.at_most(array.shape[2], _MOST_MEMBERS, "matrices")
        names = variable.axis(2) or map(str, range(1, array.shape[2] + 1))
        return [Found(name, _matrix(variable, array[:, :, k])) for k, name in enumerate(names)]
    if array.ndim != 2:
        raise InputError(f"an array of {' by '.join(map(str, array.shape))} is no matrix.")
    if _is_square(variable) and not _could_be_a_table(variable, survey):
        return [Found("", _matrix(variable, array))]
    header = variable.axis(1)
    columns = dict(zip(header or map(str, range(array.shape[1])), array.T.tolist(), strict=True))
    return _in_frame(Frame(columns, variable.axis(0), has_header=bool(header)), survey)


def _could_be_a_table(square: Numeric, survey: Survey) -> bool:
    reading, first = survey.reading, square.array[:, 0]
    is_asked = reading.asks_for_records or reading.range
    rows, columns = square.axis(0), square.axis(1)
    if rows and set(rows) == set(columns):
        return bool(is_asked)
    counts_up = (
        len(first) > 2 and len(set(np.diff(first).tolist())) == 1 and first[1] >= first[0] + 1
    )
    return bool(is_asked or counts_up or any(map(names_no_stage, (*rows, *columns))))


def _in_frame(frame: Frame, survey: Survey) -> list[Found]:
    columns = {"": list(frame.row_names), **frame.columns} if frame.row_names else frame.columns
    limits.at_most(max(map(len, columns.values()), default=0), limits.ROWS, "rows")
    rows = (
        ["NA" if cell is None else cell_text(cell) for cell in row]
        for row in zip(*columns.values(), strict=True)
    )
    survey.levels = dict(frame.levels)
    lines = enumerate([list(columns) if frame.has_header else [], *rows])
    found = found_on(grid_of(lines, survey.reading), survey, whole=True)
    text = f"Columns that are not plain vectors were left out: {listed(frame.lost)}."
    notes = [warning("left-out", text)] if frame.lost else []
    return [Found(title, with_notes(fields, notes)) for title, fields in found]


def _matrix(variable: Numeric, cells: Any) -> Fields:
    limits.at_most(len(cells), limits.STAGES, "stages")
    for row, column in np.argwhere(np.isnan(cells)).tolist():
        raise InputError(f"a[{row + 1},{column + 1}] is missing (NA). Fill it in.")
    for row, column in np.argwhere(cells < 0).tolist():
        raise InputError(f"a[{row + 1},{column + 1}] is negative. A rate must be 0 or more.")
    rows, columns = variable.axis(0), variable.axis(1)
    if rows and set(rows) == set(columns) and len(set(rows)) == len(rows):
        cells = cells[:, [columns.index(name) for name in rows]]
    names = rows or columns
    return {
        "stages": names if all(names) and len(set(names)) == len(cells) else None,
        "matrix": cells.tolist(),
    }


def _with_start(fields: Fields, rest: dict[str, Variable]) -> Fields:
    """A vector such as `n0` gives the starting numbers, and leaves `rest`."""
    size = len(fields.get("matrix", fields.get("survival", ())))
    for name, one in rest.items():
        if is_start(name) and isinstance(one, Numeric) and "initial" not in fields:
            start = one.array.ravel()
            if len(start) == max(one.array.shape) == size and (start >= 0).all():
                del rest[name]
                said = note("start", f"{name} gave the starting numbers.")
                return with_notes(fields | {"initial": start.tolist()}, [said])
    return fields
