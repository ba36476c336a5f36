"""Charts over size: curves, and a kernel's matrices as shaded maps."""

from collections.abc import Mapping

from ..arrays import Array
from .charts import LineChart, MapChart, Series


def kernel_map(title: str, sizes: Array, matrix: Array, axis: str) -> MapChart:
    """Per unit of size, so that the mesh does not change it. A seed bank has no place on it."""
    density = matrix[: len(sizes), : len(sizes)] / (sizes[1] - sizes[0])
    return MapChart(title, sizes, sizes, density, axis, f"next {axis}", None, None)


def over_size(title: str, sizes: Array, curves: Mapping[str, Array], axis: str) -> LineChart:
    series = (Series(name, sizes, values[: len(sizes)]) for name, values in curves.items())
    return LineChart(title, tuple(series), axis, from_zero=True, peaks=True)
