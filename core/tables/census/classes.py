"""Stages made from a size, by lower bounds."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, quoted
from ...fields import as_entry
from ...report.words import exact

_EXAMPLE = "height:small=0,medium=10,large=40"
_USUAL_NAMES = {2: ("small", "large"), 3: ("small", "medium", "large")}


class Classes(NamedTuple):
    column: str
    names: tuple[str, ...]
    bounds: tuple[float, ...]

    @classmethod
    def parse(cls, text: str) -> "Classes":
        column, colon, listing = text.rpartition(":")
        items = [item.rpartition("=") for item in listing.split(",")]
        bounds = [as_entry(bound) for _, _, bound in items]
        if not (colon and column.strip()) or any(isinstance(bound, str) for bound in bounds):
            raise InputError(
                f"write a column, and each class with its lower bound, such as {_EXAMPLE}; "
                f"not {quoted(text)}."
            )
        names = (name.strip() or f"{bound.strip()}+" for name, _, bound in items)
        return cls(column.strip(), tuple(names), tuple(bounds)).checked()

    @classmethod
    def by_thirds(cls, column: str, sizes: Array) -> "Classes":
        """Up to three classes of about equal numbers, with round bounds. Zeros that stand beside
        larger sizes are taken for absences."""
        sizes = sizes[np.isfinite(sizes)]
        if sizes.size and sizes.min() == 0 < sizes.max():
            sizes = sizes[sizes > 0]
        if not sizes.size:
            raise InputError(f"{column} has no sizes. Choose another column.")
        least = float(sizes.min())
        digit = 10.0 ** math.floor(math.log10(abs(least)) - 1) if least else 1
        first = float(f"{math.floor(least / digit + 1e-9) * digit:.2g}")
        thirds = np.quantile(sizes, [1 / 3, 2 / 3], method="higher").tolist()
        later = {float(f"{bound:.2g}") for bound in thirds}
        bounds = (first, *sorted(bound for bound in later if least < bound <= sizes.max()))
        return cls(column, _USUAL_NAMES.get(len(bounds), ("all",)), bounds)

    def checked(self) -> "Classes":
        for k in np.flatnonzero(np.diff(self.bounds) <= 0).tolist():
            raise InputError(
                f"the bound of {self.names[k + 1]} ({exact(self.bounds[k + 1])}) must lie above "
                f"that of {self.names[k]} ({exact(self.bounds[k])})."
            )
        for name in self.names:
            if self.names.count(name) > 1 or not name or set(name) & set(",:"):
                raise InputError(
                    f"{quoted(name)} cannot name a class. Use a new word, without , or :"
                )
        return self

    @property
    def text(self) -> str:
        pairs = zip(self.names, self.bounds, strict=True)
        return f"{self.column}:" + ",".join(f"{name}={exact(bound)}" for name, bound in pairs)

    def of(self, sizes: Array) -> Array:
        """Each size's class; -1 for one that is missing or below the first bound."""
        return np.where(np.isnan(sizes), 0, np.searchsorted(self.bounds, sizes, "right")) - 1
