"""Array types, and read-only arrays for immutable values."""

from functools import cached_property
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]


class Numbers(tuple[float, ...]):
    """A row known to hold only finite numbers. An edit to a large matrix shares its other rows,
    so they are neither checked nor converted again."""

    @cached_property
    def array(self) -> Array:
        return read_only(np.array(self, dtype=float))


class Cells(tuple[tuple[Any, ...], ...]):
    """Rows known to hold only finite numbers and text, shared in the same way."""

    @cached_property
    def array(self) -> Array:
        return np.array(self, dtype=object)


def read_only(array: Array) -> Array:
    array.setflags(write=False)
    return array


def ratio(top: Any, bottom: Any) -> Array:
    """top / bottom, with NaN wherever that is not a finite number."""
    with np.errstate(all="ignore"):
        result = np.true_divide(top, bottom)
    return np.where(np.isfinite(result), result, np.nan)
