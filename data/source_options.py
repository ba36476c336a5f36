"""The options that say how to read a source, and what to change in it."""

from dataclasses import dataclass

from ..core.analyses.options import option


@dataclass(frozen=True)
class Reading:
    """How a file is understood. What is left out is detected."""

    transpose: bool = option("flag", False, 'the file has rows as "from"')
    column: tuple[str, ...] = option(
        "texts",
        (),
        "which column is the age, lx, mx, survival, duration, fertility, time or count",
        metavar="ROLE=NAME",
    )
    encoding: str | None = option("text", None, "the text encoding, such as utf-8 or cp1250")
    separator: str | None = option("text", None, "what parts the cells: , ; | tab or space")
    decimal: str | None = option("choice", None, "the decimal mark", choices=(".", ","))


@dataclass(frozen=True)
class Changes:
    """Changes to the model that was read, applied in this order."""

    census: str | None = option(
        "choice", None, "how a life table becomes a matrix; else post", choices=("pre", "post")
    )
    fertility: tuple[str, ...] = option(
        "texts", (), "cells that are reproduction; * is any row or column", metavar="ROW,COLUMN"
    )
    set: tuple[str, ...] = option(
        "texts", (), "change a parameter, a numeric field or a cell", metavar="NAME=VALUE"
    )
    initial: str | None = option("text", None, "starting numbers", metavar="N,N,...")
