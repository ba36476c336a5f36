"""Movement between patches."""

import numpy as np

from ..arrays import Array


def movement(dispersal: Array) -> Array:
    """Where the members of each patch (column) are after dispersal: the rest stay."""
    home = np.eye(dispersal.shape[-1], dtype=bool)
    leaving = np.where(home, 0, dispersal)
    staying = 1 - leaving.sum(axis=-2, keepdims=True)
    return np.where(
        home, np.where(np.real(staying) < 0, staying - np.real(staying), staying), leaving
    )
