"""Words on a worksheet that say what some numbers are."""

import re

from ...core.tables.conditions import plain

_RESULT = re.compile(
    r"(grand)?totals?|(col|column|row)?sums?|mean|average|gesamt|summe|suma|soma|somme|σ|∑"
    r"|lambda|λ|r0|ro|r₀|generationtime|growthrate|netreproductiverate"
)
_START = re.compile(
    r"(initial|start|starting)(numbers?|abundances?|population|vector|size|n)?|n0|n₀|nt0|inicial"
)
_FROM = re.compile(r"from(stage|age|class)?|(stage)?(thisyear|attimet|yeart|timet)")
_TO = re.compile(r"to(stage|age|class)?|(stage)?(nextyear|attimet1|yeart1|timet1)")


def is_result(label: str) -> bool:
    return bool(_RESULT.fullmatch(plain(label) or label))


def is_start(label: str) -> bool:
    return bool(_START.fullmatch(plain(label)))


def says_from(caption: str) -> bool:
    return bool(_FROM.fullmatch(plain(caption)))


def says_to(caption: str) -> bool:
    return bool(_TO.fullmatch(plain(caption)))


def is_caption(text: str) -> bool:
    """Whether text names an axis of a matrix, and so is no title."""
    return says_from(text) or says_to(text)


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(1[89]|20)\d\d([-/–]\d\d(\d\d)?)?", cell))


def key(label: str) -> str:
    """A label without what R, case or spacing may have changed in it."""
    return re.sub(r"^x(?=\d)", "", plain(label) or label)
