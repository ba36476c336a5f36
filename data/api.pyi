# Written by `make docs` from the declared options. Change those, not this file.

from collections.abc import Iterable
from os import PathLike
from typing import Literal, TypeAlias

from ..core.models.model import Model

Source: TypeAlias = str | PathLike[str] | Iterable[object]

__all__ = ["load"]

def load(
    *sources: Source,
    layout: Literal[
        "matrix",
        "table",
        "transitions",
        "life-table",
        "stage-table",
        "series",
        "set",
        "parts",
        "census",
        "rates",
        "seasons",
        "ipm",
        "cohort",
        "recapture",
    ]
    | None = None,
    separator: str | float | Iterable[object] | None = None,
    decimal: Literal[".", ","] | None = None,
    transpose: bool | None = False,
    sheet: str | float | Iterable[object] | None = None,
    range: str | float | Iterable[object] | None = None,
    encoding: str | float | Iterable[object] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    spread: Literal["sd", "se", "none"] | None = None,
    groups: str | float | Iterable[object] | None = None,
    column: str | Iterable[object] | None = (),
    recode: str | Iterable[object] | None = (),
    where: str | Iterable[object] | None = (),
    rate: str | Iterable[object] | None = (),
    id: str | float | Iterable[object] | None = None,
    time_column: str | float | Iterable[object] | None = None,
    by: str | float | Iterable[object] | None = None,
    matrix: str | float | Iterable[object] | None = None,
    classes: str | float | Iterable[object] | None = None,
    stages: str | float | Iterable[object] | None = None,
    dead: str | float | Iterable[object] | None = None,
    lost: str | float | Iterable[object] | None = None,
    newborn: str | float | Iterable[object] | None = None,
    recruits: str | float | Iterable[object] | None = None,
    parents: str | float | Iterable[object] | None = None,
    model: Literal["diffusion", "observation-error", "ricker"] | None = None,
    zeros: Literal["missed", "extinct"] | None = None,
    survival_by: str | float | Iterable[object] | None = None,
    detection_by: str | float | Iterable[object] | None = None,
    intervals: str | float | Iterable[object] | None = None,
    c_hat: float | None = None,
    pick: str | float | Iterable[object] | None = None,
    census: Literal["pre", "post"] | None = None,
    time_unit: str | float | Iterable[object] | None = None,
    fertility: str | Iterable[object] | None = (),
    set: str | Iterable[object] | None = (),
    merge: str | Iterable[object] | None = (),
    sample_size: str | float | Iterable[object] | None = None,
    initial: str | float | Iterable[object] | None = None,
    action: str | Iterable[object] | None = (),
    catastrophe: str | Iterable[object] | None = (),
) -> Model:
    """The model in a file, in `example:NAME`, in a typed matrix, or in a data frame or an
    array, which is read as a file of the same cells would be. Several sources make a set.

    An option that is repeatable takes a list or a dictionary. Bad input raises InputError.

    Options:
        layout: how the file is laid out (default: detected)
        separator: the column delimiter: , ; | tab or space
        decimal: the decimal mark
        transpose: the rows are "from" and the columns "to"
        sheet: the sheet of a workbook, or the variable in an R or MATLAB file
        range: read only these cells; in a text file, lines are rows
        encoding: the text encoding, such as utf-8 or cp1250
        date_order: day or month first in dates
        spread: what the second number is in cells such as 0.4 (0.05) (default: as the sheet
            says, or unused)
        groups: the names of the groups in an .inp file, one for each column of frequencies
            (default: 1, 2, ...)
        column: which column, by name or number, plays a role such as age, lx, mx, survival,
            duration, fertility, time or count; in a table of rates name, mean, sd or se; in
            a census stage, fate or count; for a kernel size or size_next; for either of
            those survival, alive, breeding, offspring or plot; among columns of typed
            matrices, matrix; for recaptures history, count or time (repeatable)
        recode: replace a value in a column (repeatable)
        where: keep only these rows or matrices; also != > < and ~ for contains (repeatable)
        rate: a vital rate computed from columns; next(x) is x at the following census
            (repeatable)
        id: the columns that identify one plot, culture or individual
        time_column: the column that orders the censuses
        by: the columns of factors; vital rates are averaged per treatment
        matrix: the matrix in terms of columns or of estimates, such as '[0 F; Pj Pa]'
        classes: a census's stages from a size, each with its lower bound
        stages: a census's stages in order, or names for a matrix's
        dead: a census's word for death; NA for a blank
        lost: a census's word for an unknown fate; NA for a blank
        newborn: the stages or the sizes at which true recruits are first seen; others were
            tagged late (default: all newcomers are recruits)
        recruits: the stage that a census's offspring enter (default: the first, or where
            each was first seen)
        parents: the stages that share a census's recruits, where no column says who bred
        model: how a series of counts is fitted (default: diffusion)
        zeros: what a count of 0 means: the population was missed, or has died out
        survival_by: what survival depends on in recaptures: constant, or time, age and
            columns, with + or * (default: the best of constant, time and any group)
        detection_by: what detection depends on in recaptures, in the same way (default: the
            best of constant, time and any group)
        intervals: the steps between the occasions of recaptures (default: as their labels
            say, or 1)
        c_hat: the overdispersion of recaptures, which widens their intervals (default: 1)
        pick: take one matrix of a set, or their mean
        census: a pre-breeding or a post-breeding census (default: pre, or post for a life
            table)
        time_unit: the length of a step, such as month or '5 years'
        fertility: the cells that are reproduction, not survival; * is any row or column
            (repeatable)
        set: change a parameter, a numeric field or a cell (repeatable)
        merge: join stages into one, which keeps λ (repeatable)
        sample_size: uncertainty: how many individuals are behind each stage's rates
        initial: the initial abundance of each stage
        action: add a harvest, release or move, with number= or share=, and any of stages=
            patch= to= first= last= every= above= keep= mix= survival= (repeatable)
        catastrophe: add a catastrophe, with probability= and any of survival= stages=
            reproduction= extent= patch= name= (repeatable)
    """
