# Written by `make docs` from the declared options. Change those, not this file.

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal

from ..core.models.model import Model

__all__ = ["load"]

def load(
    *sources: str | PathLike[str],
    layout: Literal["matrix", "table", "transitions", "life-table", "stage-table"] | None = None,
    separator: str | float | Sequence[object] | None = None,
    decimal: Literal[".", ","] | None = None,
    transpose: bool | None = False,
    sheet: str | float | Sequence[object] | None = None,
    encoding: str | float | Sequence[object] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    column: str | Sequence[str] | Mapping[str, object] | None = (),
    recode: str | Sequence[str] | Mapping[str, object] | None = (),
    where: str | Sequence[str] | Mapping[str, object] | None = (),
    rate: str | Sequence[str] | Mapping[str, object] | None = (),
    id: str | float | Sequence[object] | None = None,
    time_column: str | float | Sequence[object] | None = None,
    by: str | float | Sequence[object] | None = None,
    matrix: str | float | Sequence[object] | None = None,
    pick: str | float | Sequence[object] | None = None,
    census: Literal["pre", "post"] | None = None,
    time_unit: str | float | Sequence[object] | None = None,
    fertility: str | Sequence[str] | Mapping[str, object] | None = (),
    set: str | Sequence[str] | Mapping[str, object] | None = (),
    initial: str | float | Sequence[object] | None = None,
) -> Model:
    """The model in a file, in `example:NAME`, or in a typed matrix; several make a set.

    An option that is repeatable takes a list or a dictionary. Bad input raises InputError.

    Options:
        layout: what the file holds
        separator: what parts the cells: , ; | tab or space
        decimal: the decimal mark
        transpose: the file has rows as "from"
        sheet: the sheet of a workbook, or the object in an R file
        encoding: the text encoding, such as utf-8 or cp1250
        date_order: day or month first in dates
        column: which column is the age, lx, mx, survival, duration, fertility, time or
            count (repeatable)
        recode: replace a value in a column (repeatable)
        where: keep rows or members; also != > < and ~ (contains) (repeatable)
        rate: a new column; next(x) is x at the following census (repeatable)
        id: the columns that name one unit
        time_column: the column that orders the censuses
        by: the factors: rates are averaged per treatment
        matrix: the template, such as '[0 F; Pj Pa]'
        pick: one member of a set, or mean
        census: counted just before or just after breeding; else pre, or post for a life
            table
        time_unit: the length of a step, such as month or '5 years'
        fertility: cells that are reproduction; * is any row or column (repeatable)
        set: change a parameter, a numeric field or a cell (repeatable)
        initial: starting numbers
    """
