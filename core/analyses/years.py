"""The options that say how the matrices of a set follow one another."""

from typing import Any

from ..options import option


def weights_option(group: str = "") -> Any:
    return option(
        "text",
        None,
        "the probability of each matrix in a random environment",
        otherwise="equal",
        metavar="A,B,...",
        needs="members",
        group=group,
    )


def markov_option(group: str = "") -> Any:
    return option(
        "text",
        None,
        "Markov chain of environments: the probability of each matrix (row) after each (column)",
        metavar="MATRIX",
        needs="members",
        group=group,
    )
