"""Eigenvalues as a table and as a chart."""

import numpy as np

from ..arrays import Array
from .blocks import Table
from .charts import LineChart, Series


def eigenvalue_table(eigenvalues: Array) -> Table:
    parts = {"real": np.real, "imaginary": np.imag, "modulus": np.abs}
    columns = {name: part(eigenvalues) for name, part in parts.items()}
    return Table.of("Eigenvalues", range(1, len(eigenvalues) + 1), columns)


def complex_plane(eigenvalues: Array, circle: str, radius: float) -> LineChart:
    angles = np.linspace(0, 2 * np.pi, 73)
    return LineChart(
        "Eigenvalues: imaginary against real part",
        (
            Series(circle, radius * np.cos(angles), radius * np.sin(angles), "faint"),
            Series("eigenvalue", np.real(eigenvalues), np.imag(eigenvalues), "points"),
        ),
        "real part",
        equal_axes=True,
    )
