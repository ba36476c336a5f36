"""What all pictures share: colours, legends, and numbers that can be drawn."""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...arrays import Array
from ..printing import printable

# Okabe and Ito's palette for colour-blind readers. Dashes and markers tell series apart too.
BLUE, ORANGE, SKY, RED = "#0072b2", "#e69f00", "#56b4e9", "#d55e00"
_COLOURS = (BLUE, ORANGE, "#009e73", "#cc79a7", SKY, RED, "#999933", "#666666")
COLOURS = len(_COLOURS)


def colour(index: int) -> str:
    return _COLOURS[index % COLOURS]


def drawable(values: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values) < 1e250, values, np.nan)


def wrapped(text: object, width: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=4, placeholder="…")


def add_legend(axes: Any, entries: Iterable[tuple[str, Any]]) -> None:
    named = {name: handle for name, handle in entries if name and name != "cursor"}
    if len(named) > 1:
        # The names go in afterwards, since matplotlib drops one that begins with an underscore.
        legend = axes.legend(
            named.values(), ["-"] * len(named), loc="upper left", bbox_to_anchor=(1, 1),
            frameon=False, fontsize=8,
        )  # fmt: skip
        for text, name in zip(legend.get_texts(), named, strict=True):
            text.set_text(wrapped(name, 24))
