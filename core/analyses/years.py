"""The options that say how the matrices of a set follow one another."""

from typing import Any

from ..models.abilities import HasMembers
from ..options import option


def weights_option() -> Any:
    return option(
        "text",
        None,
        "how often each matrix comes; else equally",
        metavar="A,B,...",
        needs=HasMembers,
    )


def markov_option() -> Any:
    return option(
        "text",
        None,
        "the chance of each next matrix (row) after each (column)",
        metavar="MATRIX",
        needs=HasMembers,
    )
