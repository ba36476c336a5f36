"""The values of an analysis at every combination of some numbers."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..analyses.judging import unlike_judging_notes
from ..arrays import Array
from ..errors import InputError
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..options import option_name
from ..report.blocks import View
from ..report.notes import Note, warning
from ..report.report import Report
from ..report.words import brief
from .possible import raised_past_one
from .ranges import Axis, Subject

_CELLS_AT_ONCE = 150_000
# Some point of any long sweep lies near a Red List line; that says nothing of the sweep.
_OF_SINGLE_RESULTS = ("red-list-margin", "undefined-draws", "noisy-draws")


class Outcome(NamedTuple):
    """A column per varied name and per value, the first name changing slowest.

    `impossible` marks the combinations whose values rest on a survival above 1. `draws` has a row
    per combination for each value, where there were any. `diagram` is the analysis's own reading
    and view of one varied name.
    """

    points: dict[str, Array]
    values: dict[str, Array]
    impossible: Array
    notes: list[Note]
    draws: dict[str, Array]
    diagram: tuple[str, View] | None = None


class _Results(NamedTuple):
    values: dict[str, Array]
    failed: Array
    impossible: Array
    notes: list[Note]
    draws: dict[str, Array] = {}
    diagram: tuple[str, View] | None = None


def vary(
    subject: Subject,
    axes: Sequence[Axis],
    monitor: Monitor,
    run: Callable[[Subject, Monitor], Report] = Subject.run,
) -> Outcome:
    """A combination that is refused gets undefined values, and a warning."""
    if len({axis.name for axis in axes}) < len(axes):
        raise InputError("a name is varied twice. Give each name one --vary.")
    count = math.prod(len(axis.values) for axis in axes)
    limits.at_most(count, limits.COMBINATIONS, "combinations", "Take fewer values.")
    if subject.drawing:
        limits.at_most(
            count * subject.drawing.count, limits.RUNS // 5, "draws in all", "Take fewer."
        )
    grids = np.meshgrid(*(axis.values for axis in axes), indexing="ij")
    points = {axis.name: grid.ravel() for axis, grid in zip(axes, grids, strict=True)}
    batched = (
        _at_once(subject, points, monitor) if run is Subject.run and not subject.drawing else None
    )
    values, failed, impossible, notes, draws, diagram = batched or _one_by_one(
        subject, points, monitor, run
    )
    if impossible.any():
        text = (
            f"{impossible.sum():,} of {count:,} cases are impossible, because a stage's survival "
            f"would exceed 1. The first is at {_place(points, int(impossible.argmax()))}, and the "
            "table marks each with a !."
        )
        notes.insert(0, warning("impossible", text))
    if "judge_from" not in map(option_name, points):
        notes[:0] = unlike_judging_notes(values.get("judged_from", ()))
    if failed.any():
        first = int(failed.argmax())
        try:
            run(subject.at({name: column[first] for name, column in points.items()}), monitor)
        except InputError as fault:
            if failed.all():
                raise InputError(f"at {_place(points, first)}: {fault}") from None
            text = (
                f"{failed.sum():,} of {count:,} cases have no result. At {_place(points, first)}: "
                f"{fault}"
            )
            notes.insert(0, warning("no-result", text))
    return Outcome(
        points,
        {k: v for k, v in values.items() if k not in points},
        impossible,
        notes,
        draws,
        diagram,
    )


def _place(points: dict[str, Array], row: int) -> str:
    return ", ".join(f"{name} = {brief(column[row])}" for name, column in points.items())


def _at_once(subject: Subject, points: dict[str, Array], monitor: Monitor) -> _Results | None:
    """Whole arrays through the formulas, where the analysis and the model allow it."""
    model, batch, swept = subject.model, subject.analysis.batch, subject.analysis.swept
    if not (isinstance(model, PopulationModel) and model.names.varies_at_once(points)):
        return None
    if any(map(subject.option_named, points)):
        return None
    if not all(math.isfinite(subject.current(name)) for name in points):
        return None
    if swept:
        return _swept(subject, model, points, monitor)
    if batch is None or model.is_uncertain or not model.is_told_by_arrays:
        return None
    cycle = model.life_cycle
    model, stand_ins = model.names.with_stand_ins(points)
    given = dict(zip(stand_ins, points.values(), strict=True))
    count, step = len(next(iter(points.values()))), max(1, _CELLS_AT_ONCE // model.size)
    failed, impossible = np.zeros((2, count), dtype=bool)
    values: dict[str, Array] = {}
    for start in range(0, count, step):
        monitor.step(start / count)
        usable = model.usable(
            {name: column[start : start + step] for name, column in given.items()}
        )
        failed[start : start + step] = ~usable
        rows = start + np.flatnonzero(usable)
        if not len(rows):
            continue
        chosen = {name: column[rows] for name, column in given.items()}
        found = batch(model, chosen)
        impossible[rows] = raised_past_one(cycle, model.parts(chosen).survival).any(axis=-1)
        for name, column in found.items():
            if name not in values and name not in given:
                values[name] = (
                    np.full(count, None) if column.dtype == bool else np.full(count, np.nan)
                )
            if name in values:
                values[name][rows] = column
    return _Results(
        values,
        failed,
        impossible,
        [
            *subject.analysis.frozen_notes(subject.model),
            *subject.analysis.unmanaged_notes(subject.model),
            *cycle.notes,
            *subject.model.notes,
        ],
    )


def _swept(
    subject: Subject, model: PopulationModel, points: dict[str, Array], monitor: Monitor
) -> _Results | None:
    assert subject.analysis.swept is not None
    options = subject.analysis.resolve(model, subject.options)
    flexible, stand_ins = model.names.with_stand_ins(points)
    given = dict(zip(stand_ins, points.values(), strict=True))
    found = subject.analysis.swept(flexible, options, given, monitor)
    if found is None:
        return None
    diagram = (
        found.diagram(*next(iter(points.items()))) if found.diagram and len(points) == 1 else None
    )
    notes, possible = [*found.notes, *model.notes], np.zeros_like(found.failed)
    return _Results(dict(found.values), found.failed, possible, notes, {}, diagram)


def _one_by_one(
    subject: Subject,
    points: dict[str, Array],
    monitor: Monitor,
    run: Callable[[Subject, Monitor], Report],
) -> _Results:
    """Notes that hold at every combination are kept. So is the first warning of each other kind,
    with its place."""
    count = len(next(iter(points.values())))
    failed, impossible = np.zeros((2, count), dtype=bool)
    columns: dict[str, Array] = {}
    draws: dict[str, Array] = {}
    notes: list[Note] | None = None
    first_warnings: dict[tuple[str, int], tuple[Note, int]] = {}
    for k in range(count):
        monitor.step(k / count)
        try:
            point = {name: column[k] for name, column in points.items()}
            report = run(subject.at(point), monitor.part(k, count))
        except InputError:
            failed[k] = True
            continue
        notes = [note for note in report.notes if notes is None or note in notes]
        of_each_kind: Counter[str] = Counter()
        for one in report.warnings:
            first_warnings.setdefault((one.kind, of_each_kind[one.kind]), (one, k))
            of_each_kind[one.kind] += 1
            impossible[k] |= one.kind == "impossible"
        for name, value in report.values.items():
            if name not in columns:
                columns[name] = np.full(count, None)
            columns[name][k] = value
        for name, own in report.draws.items():
            if name not in draws:
                draws[name] = np.full((count, len(own)), np.nan)
            draws[name][k] = own
    for name, column in columns.items():
        if not any(isinstance(value, bool | str) for value in column):
            columns[name] = column.astype(float)
    always = [one for one in notes or () if one.kind != "impossible"]
    if not subject.model.spec.get("cells"):  # the sweep itself set any cell
        always = [one for one in always if one.kind != "overruled-cell"]
        first_warnings = {
            key: one for key, one in first_warnings.items() if key[0] != "overruled-cell"
        }
    sometimes = (
        one.after(f"At {_place(points, k)}: ")
        for one, k in first_warnings.values()
        if one not in always and one.kind not in ("impossible", *_OF_SINGLE_RESULTS)
    )
    return _Results(columns, failed, impossible, [*always, *sometimes], draws)
