"""Charts that have a curve or a bar per stage."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .charts import BarChart, Chart, LineChart, Series

MOST_CURVES = 12
MOST_BARS = 40


def per_stage(
    title: str, labels: tuple[str, ...], values: Array, as_percent: bool = False
) -> Chart:
    """A bar per stage; upright columns where there are too many to label."""
    if len(labels) <= MOST_BARS:
        return BarChart(title, labels, values, as_percent=as_percent)
    return LineChart(title, (Series("", np.arange(len(labels)) + 1, values, "columns"),), "stage")


def stage_groups(count: int) -> list[Array]:
    """The stages that each curve adds up."""
    return np.array_split(np.arange(count), min(count, MOST_CURVES))


def by_stage(labels: Sequence[str], times: Array, values: Array) -> tuple[Series, ...]:
    """A curve per column. With too many to tell apart, neighbouring stages are added up."""
    curves = []
    for group in stage_groups(len(labels)):
        first, last = labels[int(group[0])], labels[int(group[-1])]
        with np.errstate(over="ignore"):
            total = values[:, group].sum(axis=1)
        curves.append(Series(first if first == last else f"{first}…{last}", times, total))
    return tuple(curves)


def are_shares(values: Array) -> bool:
    """Whether all lie from 0 to 1, as probabilities do, so that an axis should go no further."""
    return bool(values.size and values.min() >= 0 and values.max() <= 1 + 1e-12)
