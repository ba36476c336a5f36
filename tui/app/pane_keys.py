"""The number and the letter of each pane, which are the same for every model."""

from string import ascii_lowercase

from ...core.analyses.analysis import Analysis
from ...core.catalogue import ANALYSES
from ...core.directory import analysis_named

_NUMBERED = ("show", "project", "eigen", "perturb", "transient", "life", "pva", "sweep", "ltre")
PANE_NUMBERS = {name: str(number) for number, name in enumerate(_NUMBERED, 1)}
_LETTERS = {
    "show": "m",
    "trend": "d",
    "recapture": "c",
    "screen": "s",
    "ltre": "l",
    "simulate": "a",
    "project": "p",
    "equilibrium": "q",
    "eigen": "e",
    "perturb": "u",
    "transient": "t",
    "life": "f",
    "pva": "v",
    "growth": "r",
    "sweep": "w",
}


def panes_in_order() -> list[Analysis]:
    return [analysis_named(name) for name in sorted(ANALYSES, key=lambda name: name == "ltre")]


def pane_letters() -> dict[str, Analysis]:
    """An analysis that has no letter here takes the first free one of its name."""
    letters = {}
    for name in ANALYSES:
        free = (c for c in name + ascii_lowercase if c not in (*_LETTERS.values(), *letters, "g"))
        letters[_LETTERS.get(name) or next(free)] = analysis_named(name)
    return letters


def keys_to(name: str) -> str:
    """A pane's number, or else g and its letter."""
    letters = (letter for letter, analysis in pane_letters().items() if analysis.name == name)
    return PANE_NUMBERS.get(name) or f"g{next(letters)}"
