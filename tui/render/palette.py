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
    "up": (32, 6),
    "down": (166, 1),
    "warn": (166, 1),
}
_ATTRIBUTES = {"bold": 1, "dim": 2, "underline": 4, "reverse": 7}


def series_style(index: int) -> str:
    return f"c{index % SERIES}"


def colour_of(style: str) -> int | None:
    """The colour number in a style such as 'bold warn', as this terminal can show it."""
    colour = next((_COLOURS[word] for word in style.split() if word in _COLOURS), None)
    if colour is None or os.environ.get("NO_COLOR"):
        return None
    many = "256" in os.environ.get("TERM", "") or os.environ.get("COLORTERM")
    many = many or sys.platform == "win32"
    return colour[0 if many else 1]


def attributes_of(style: str) -> list[str]:
    return [word for word in style.split() if word in _ATTRIBUTES]


def printable(line: Line, styled: bool) -> str:
    """A line for printing, with escape codes if `styled`."""
    pieces = []
    for text, style in line:
        codes = [str(_ATTRIBUTES[name]) for name in attributes_of(style)] if styled else []
        if styled and (colour := colour_of(style)) is not None:
            codes.append(f"3{colour}" if colour < 8 else f"38;5;{colour}")
        pieces.append(f"\x1b[{';'.join(codes)}m{text}\x1b[0m" if codes and text.strip() else text)
    return cell_for_cell("".join(pieces)).rstrip()
