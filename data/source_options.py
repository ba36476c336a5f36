"""The options that say how to read a source, and what to change in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..core.errors import unknown
from ..core.fields import freeze
from ..core.models.series_fits import SERIES_MODELS, zeros_option
from ..core.options import declared, option, read_options, sample_size_option


@dataclass(frozen=True)
class Reading:
    """How a file is understood. What is left out is detected."""

    layout: str | None = option(
        "choice",
        None,
        "how the file is laid out",
        otherwise="detected",
        choices=(
            *("matrix", "table", "transitions", "life-table", "stage-table"),
            *("series", "set", "parts", "census", "rates", "seasons", "ipm", "cohort", "recapture"),
        ),
    )
    separator: str | None = option("text", None, "the column delimiter: , ; | tab or space")
    decimal: str | None = option("choice", None, "the decimal mark", choices=(".", ","))
    transpose: bool = option("flag", False, 'the rows are "from" and the columns "to"')
    sheet: str | None = option(
        "text",
        None,
        "the sheet of a workbook, or the variable in an R or MATLAB file",
        metavar="NAME",
    )
    range: str | None = option(
        "text", None, "read only these cells; in a text file, lines are rows", metavar="B4:C5"
    )
    encoding: str | None = option("text", None, "the text encoding, such as utf-8 or cp1250")
    date_order: str | None = option(
        "choice", None, "day or month first in dates", choices=("dmy", "mdy")
    )
    spread: str | None = option(
        "choice",
        None,
        "what the second number is in cells such as 0.4 (0.05)",
        otherwise="as the sheet says, or unused",
        choices=("sd", "se", "none"),
    )
    groups: str | None = option(
        "text",
        None,
        "the names of the groups in an .inp file, one for each column of frequencies",
        otherwise="1, 2, ...",
        metavar="A,B",
    )
    column: tuple[str, ...] = option(
        "texts",
        (),
        "which column, by name or number, plays a role such as age, lx, mx, survival, duration, "
        "fertility, time or count; in a table of rates name, mean, sd or se; in a census stage, "
        "fate or count; for a kernel size or size_next; for either of those survival, alive, "
        "breeding, offspring or plot; among columns of typed matrices, matrix; for recaptures "
        "history, count or time",
        metavar="ROLE=NAME",
    )

    @property
    def asks_for_records(self) -> bool:
        """Whether the options say that the numbers are rows of a table, and no matrix."""
        return bool(self.column) or self.layout not in (None, "matrix", "set", "parts", "seasons")


@dataclass(frozen=True)
class Changes:
    """Changes to the model that was read, applied in this order."""

    recode: tuple[str, ...] = option(
        "texts", (), "replace a value in a column", metavar="COLUMN:OLD=NEW"
    )
    where: tuple[str, ...] = option(
        "texts",
        (),
        "keep only these rows or matrices; also != > < and ~ for contains",
        metavar="COLUMN=A,B",
    )
    rate: tuple[str, ...] = option(
        "texts",
        (),
        "a vital rate computed from columns; next(x) is x at the following census",
        metavar="NAME=FORMULA",
    )
    id: str | None = option(
        "text", None, "the columns that identify one plot, culture or individual", metavar="COLUMNS"
    )
    time_column: str | None = option(
        "text", None, "the column that orders the censuses", metavar="COLUMN"
    )
    by: str | None = option(
        "text",
        None,
        "the columns of factors; vital rates are averaged per treatment",
        metavar="COLUMNS",
    )
    matrix: str | None = option(
        "text",
        None,
        "the matrix in terms of columns or of estimates, such as '[0 F; Pj Pa]'",
        metavar="TEMPLATE",
    )
    classes: str | None = option(
        "text",
        None,
        "a census's stages from a size, each with its lower bound",
        metavar="COLUMN:small=1,large=6",
    )
    stages: str | None = option(
        "text", None, "a census's stages in order, or names for a matrix's", metavar="A,B,C"
    )
    dead: str | None = option(
        "text", None, "a census's word for death; NA for a blank", metavar="WORD"
    )
    lost: str | None = option(
        "text", None, "a census's word for an unknown fate; NA for a blank", metavar="WORD"
    )
    newborn: str | None = option(
        "text",
        None,
        "the stages or the sizes at which true recruits are first seen; others were tagged late",
        otherwise="all newcomers are recruits",
        metavar="STAGES|LOW:HIGH",
    )
    recruits: str | None = option(
        "text",
        None,
        "the stage that a census's offspring enter",
        otherwise="the first, or where each was first seen",
        metavar="STAGE",
    )
    parents: str | None = option(
        "text",
        None,
        "the stages that share a census's recruits, where no column says who bred",
        metavar="STAGES",
    )
    model: str | None = option(
        "choice",
        None,
        "how a series of counts is fitted",
        otherwise="diffusion",
        choices=tuple(SERIES_MODELS),
    )
    zeros: str | None = zeros_option()
    survival_by: str | None = option(
        "text",
        None,
        "what survival depends on in recaptures: constant, or time, age and columns, with + or *",
        otherwise="the best of constant, time and any group",
        metavar="DESIGN",
    )
    detection_by: str | None = option(
        "text",
        None,
        "what detection depends on in recaptures, in the same way",
        otherwise="the best of constant, time and any group",
        metavar="DESIGN",
    )
    intervals: str | None = option(
        "text",
        None,
        "the steps between the occasions of recaptures",
        otherwise="as their labels say, or 1",
        metavar="T,T,...",
    )
    c_hat: float | None = option(
        "number", None, "the overdispersion of recaptures, which widens their intervals",
        otherwise="1", low=1, high=1000,
    )  # fmt: skip
    pick: str | None = option(
        "text", None, "take one matrix of a set, or their mean", metavar="NAME"
    )
    census: str | None = option(
        "choice",
        None,
        "a pre-breeding or a post-breeding census",
        otherwise="pre, or post for a life table",
        choices=("pre", "post"),
    )
    time_unit: str | None = option("text", None, "the length of a step, such as month or '5 years'")
    fertility: tuple[str, ...] = option(
        "texts",
        (),
        "the cells that are reproduction, not survival; * is any row or column",
        metavar="ROW,COLUMN",
    )
    set: tuple[str, ...] = option(
        "texts", (), "change a parameter, a numeric field or a cell", metavar="NAME=VALUE"
    )
    merge: tuple[str, ...] = option(
        "texts", (), "join stages into one, which keeps λ", metavar="NEW=A,B"
    )
    sample_size: str | None = sample_size_option()
    initial: str | None = option(
        "text", None, "the initial abundance of each stage", metavar="N,N,..."
    )
    action: tuple[str, ...] = option(
        "texts",
        (),
        "add a harvest, release or move, with number= or share=, and any of stages= patch= to= "
        "first= last= every= above= keep= mix= survival=",
        metavar="'DO KEY=VALUE ...'",
    )
    catastrophe: tuple[str, ...] = option(
        "texts",
        (),
        "add a catastrophe, with probability= and any of survival= stages= reproduction= extent= "
        "patch= name=",
        metavar="'KEY=VALUE ...'",
    )


SOURCE_OPTIONS = declared(Reading) | declared(Changes)


def split_options(options: Mapping[str, Any]) -> tuple[Reading, Changes]:
    given = {name.replace("-", "_"): value for name, value in options.items()}
    for name, value in given.items():
        if name not in SOURCE_OPTIONS:
            raise unknown("option", name, SOURCE_OPTIONS)
        if isinstance(value, Mapping):
            from ..core.tables.conditions import recipe_texts

            given[name] = recipe_texts(freeze({name: value}), name)

    def part(kind: type) -> Any:
        own = {name: value for name, value in given.items() if name in declared(kind)}
        return read_options(kind, own, lambda entry, _: float(entry))

    return part(Reading), part(Changes)
