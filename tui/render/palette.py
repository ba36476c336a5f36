"""The look of each style name.

Text keeps the terminal's own colours. The rest are mid-tones near Okabe and Ito's palette for
colour-blind readers, so they show on light and dark backgrounds alike.
"""

import os
import sys

from .glyphs import cell_for_cell
from .text import Line

SERIES = 8
# Each colour as a number among 256, and among the 8 that every terminal has.
_COLOURS = {
    **dict(
        zip(
            (f"c{k}" for k in range(SERIES)),
            ((32, 4), (172, 1), (36, 2), (169, 5), (98, 6), (166, 1), (74, 4), (100, 2)),
            strict=True,
        )
    ),
    "accent": (32, 6),
    "title": (36, 2),
    "up": (32, 6),
    "down": (166, 1),
    "warn": (166, 1),
}
# A band is a dark background on any terminal, so what crosses it takes a light tone.
BANDS = ("band0", "band1")
_BACKGROUNDS = {"band0": (67, 6), "band1": (25, 4)}
_COLOURS |= {f"{name}-half": colour for name, colour in _BACKGROUNDS.items()}
_ON_A_BAND = {"c1": (222, 3), "warn": (216, 3)}
_WHITE = (231, 7)
# The bars above and below the screen are dark too. Without colour they are drawn in reverse.
_BAR = (24, 4)
_ON_THE_BAR = {
    "accent": (222, 3),
    "up": (159, 6),
    "down": (216, 3),
    "warn": (216, 3),
    "dim": (152, 7),
}
_ATTRIBUTES = {"bold": 1, "dim": 2, "underline": 4, "reverse": 7}


def series_style(index: int) -> str:
    return f"c{index % SERIES}"


def has_colour() -> bool:
    return not os.environ.get("NO_COLOR")


def colours_of(style: str) -> tuple[int | None, int | None]:
    """The colour numbers of the text and the background in a style such as 'bold warn band0', as
    this terminal can show them."""
    words = style.split()
    ink = next((word for word in words if word in _COLOURS), "")
    text, background = _COLOURS.get(ink), next(filter(None, map(_BACKGROUNDS.get, words)), None)
    if background and not ink.endswith("-half"):
        text = _ON_A_BAND.get(ink, _WHITE)
    if "bar" in words:
        text, background = next(filter(None, map(_ON_THE_BAR.get, words)), _WHITE), _BAR
    if not has_colour():
        return None, None
    many = "256" in os.environ.get("TERM", "") or os.environ.get("COLORTERM")
    depth = 0 if many or sys.platform == "win32" else 1
    return text and text[depth], background and background[depth]


def attributes_of(style: str) -> list[str]:
    words = style.split()
    if "bar" in words:
        return ["reverse"] if ("reverse" in words) == has_colour() else []
    if "title" in words and not has_colour():
        return ["underline"]
    return [word for word in words if word in _ATTRIBUTES]


def printable(line: Line, styled: bool) -> str:
    """A line for printing, with escape codes if `styled`."""
    pieces = []
    for text, style in line:
        codes = [str(_ATTRIBUTES[name]) for name in attributes_of(style)] if styled else []
        for layer, colour in zip("34", colours_of(style) if styled else (), strict=False):
            if colour is not None:
                codes.append(f"{layer}{colour}" if colour < 8 else f"{layer}8;5;{colour}")
        shows = text.strip() or any(name in style for name in BANDS)
        pieces.append(f"\x1b[{';'.join(codes)}m{text}\x1b[0m" if codes and shows else text)
    return cell_for_cell("".join(pieces)).rstrip()
