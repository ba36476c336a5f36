"""The values of an analysis at every combination of some numbers."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..monitor import Monitor
from ..report import Report
from ..words import brief
from .ranges import Axis, Subject

_CELLS_AT_ONCE = 150_000


class Outcome(NamedTuple):
    """A column per varied name and per value, the first name changing slowest."""

    points: dict[str, Array]
    values: dict[str, Array]
    notes: list[str]


def vary(
    subject: Subject,
    axes: Sequence[Axis],
    monitor: Monitor,
    run: Callable[[Subject, Monitor], Report] = Subject.run,
) -> Outcome:
    """A combination that is impossible gets undefined values, and a note."""
    if len({axis.name for axis in axes}) < len(axes):
        raise InputError("a name is varied twice. Give each name one --vary.")
    count = math.prod(len(axis.values) for axis in axes)
    limits.at_most(count, limits.COMBINATIONS, "combinations", "Take fewer values.")
    grids = np.meshgrid(*(axis.values for axis in axes), indexing="ij")
    points = {axis.name: grid.ravel() for axis, grid in zip(axes, grids, strict=True)}
    batched = _at_once(subject, points, monitor) if run is Subject.run else None
    values, failed, notes = batched or _one_by_one(subject, points, monitor, run)
    if failed.any():
        point = {name: column[failed.argmax()] for name, column in points.items()}
        where = ", ".join(f"{name} = {brief(value)}" for name, value in point.items())
        try:
            run(subject.at(point), monitor)
        except InputError as fault:
            if failed.all():
                raise InputError(f"at {where}: {fault}") from None
            notes.insert(0, f"{failed.sum():,} of {count:,} have no result. At {where}: {fault}")
    return Outcome(points, {k: v for k, v in values.items() if k not in points}, notes)


def _at_once(
    subject: Subject, points: dict[str, Array], monitor: Monitor
) -> tuple[dict[str, Array], Array, list[str]] | None:
    """Whole arrays through the formulas, where the analysis and the model allow it."""
    model, batch = subject.model, subject.analysis.batch
    if batch is None or not model.varies_at_once(points) or any(map(subject.option_named, points)):
        return None
    if not all(math.isfinite(subject.current(name)) for name in points):
        return None
    model, stand_ins = model.with_stand_ins(points)
    given = dict(zip(stand_ins, points.values(), strict=True))
    count, step = len(next(iter(points.values()))), max(1, _CELLS_AT_ONCE // model.size)
    failed = np.zeros(count, dtype=bool)
    values: dict[str, Array] = {}
    for start in range(0, count, step):
        monitor.step(start / count)
        usable = model.usable(
            {name: column[start : start + step] for name, column in given.items()}
        )
        failed[start : start + step] = ~usable
        rows = start + np.flatnonzero(usable)
        found = (
            batch(model, {name: column[rows] for name, column in given.items()})
            if len(rows)
            else {}
        )
        for name, column in found.items():
            if name not in values and name not in given:
                values[name] = (
                    np.full(count, None) if column.dtype == bool else np.full(count, np.nan)
                )
            if name in values:
                values[name][rows] = column
    return values, failed, list(subject.model.notes)


def _one_by_one(
    subject: Subject,
    points: dict[str, Array],
    monitor: Monitor,
    run: Callable[[Subject, Monitor], Report],
) -> tuple[dict[str, Array], Array, list[str]]:
    """The notes kept are those that hold at every combination."""
    count = len(next(iter(points.values())))
    failed = np.zeros(count, dtype=bool)
    columns: dict[str, Array] = {}
    notes: list[str] | None = None
    for k in range(count):
        monitor.step(k / count)
        try:
            point = {name: column[k] for name, column in points.items()}
            report = run(subject.at(point), monitor.part(k, count))
        except InputError:
            failed[k] = True
            continue
        notes = [note for note in report.notes if notes is None or note in notes]
        for name, value in report.values.items():
            if name not in columns:
                columns[name] = np.full(count, None)
            columns[name][k] = value
    for name, column in columns.items():
        if not any(isinstance(value, bool | str) for value in column):
            columns[name] = column.astype(float)
    return columns, failed, notes or []
