"""A figure that keeps popterm's style wherever it is drawn, and changes nobody else's."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

_SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "popterm",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


@contextmanager
def styled() -> Iterator[None]:
    with rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):
        yield


class StyledFigure(Figure):
    """Ticks are made as it is drawn, so the style must hold then too: else a stage's name with
    dollar signs would be read as mathematics. pyplot does not keep it, so a loop leaks none."""

    def draw(self, renderer: Any) -> None:
        with styled():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """So that a notebook shows it, whether or not pyplot is in use."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
