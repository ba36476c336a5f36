"""An analysis over draws of a model's uncertain rates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..analyses.analysis import Analysis
from ..analyses.drawn import EachDraw
from ..building import build_model
from ..errors import InputError
from ..models.model import Model
from ..models.needs import uncertainty_of
from ..models.uncertainty import Sample
from ..monitor import Monitor
from ..report.notes import Note, warning
from ..report.report import Report
from ..report.words import percent
from .collecting import Collection
from .intervals import with_intervals

# Past this many stages, each matrix needs the care that a single analysis gives it.
_MOST_STAGES_IN_A_STACK = 60
_CELLS_AT_ONCE = 2_000_000
_MOST_REFUSED = 0.1
# Unless the runs are given, the draws of a simulation share about so many.
_RUNS_IN_ALL, _FEWEST_RUNS, _MOST_RUNS = 100_000, 100, 10_000


@dataclass(frozen=True)
class Drawing:
    """`target` names the value whose spread is shared out among the rates."""

    count: int
    seed: int
    target: str | None = None


def run_drawn(
    analysis: Analysis, model: Model, given: Mapping[str, Any], drawing: Drawing, monitor: Monitor
) -> Report:
    analysis.require_fit(model)
    sample, count = _sample_of(model, drawing), drawing.count
    given = {name: value for name, value in given.items() if value is not None}
    if analysis.pooled and "runs" not in {**analysis.defaults(model), **given}:
        given["runs"] = min(max(_RUNS_IN_ALL // count, _FEWEST_RUNS), _MOST_RUNS)
    collection, noise, notes = Collection(count), {}, list(sample.notes)

    def each(run: Callable[[int, Any, Any, Monitor], Report]) -> None:
        has_baseline = analysis.has_a_baseline and not analysis.resolve(model, given).recalibrate
        drawn = _drawn_models(model if has_baseline else model.with_baseline(None), sample, drawing)
        settled = analysis.settled(model, given)
        notes.extend(_one_by_one(analysis, settled, drawn, run, collection, monitor))

    def pooled(model: Model, options: Any, monitor: Monitor) -> Report:
        assert analysis.pooled is not None
        found = analysis.pooled(model, options, EachDraw(count, each), monitor)
        noise.update(found.noise)
        collection.charts = {title: collection.charts[title] for title in found.charts}
        return found.report

    if analysis.pooled:
        report = replace(analysis, compute=pooled).run(model, given, monitor)
    else:
        report = analysis.run(model, given, monitor.part(0, count))
        collection = Collection(count, report)
        if not _in_stacks(analysis, model, given, sample, collection, monitor):
            each(lambda _, drawn, options, part: analysis.compute(drawn, options, part))
    report = with_intervals(
        report, collection.drawn(), sample, analysis, model, drawing.target, noise
    )
    options = {**report.options, "draws": count, "seed": drawing.seed}
    return replace(report, notes=(*notes, *report.notes), options=options)


def _sample_of(model: Model, drawing: Drawing) -> Sample:
    uncertainty = uncertainty_of(model)
    return uncertainty.sample(drawing.count, drawing.seed)


def _drawn_models(model: Model, sample: Sample, drawing: Drawing) -> Callable[[int], Model]:
    """Each draw has a baseline of its own, from the same random scores around the baseline's own
    means, and likewise a model that stands in for it."""
    earlier = model.baseline, model.lineage.stand_in
    samples = [
        _sample_of(one, drawing) if one and one != model and one.is_uncertain else None
        for one in earlier
    ]

    def drawn_model(number: int) -> Model:
        drawn = build_model(sample.fields(number))
        baseline, stand_in = (
            build_model(own.fields(number)) if own else drawn if one == model else one
            for one, own in zip(earlier, samples, strict=True)
        )
        return drawn.with_baseline(baseline, stand_in, estimate=model)

    return drawn_model


def _in_stacks(
    analysis: Analysis,
    model: Model,
    given: Mapping[str, Any],
    sample: Sample,
    collection: Collection,
    monitor: Monitor,
) -> bool:
    """False where the draws must go one by one."""
    estimate, options = collection.like, analysis.resolve(model, given)
    is_small = len(model.labels) <= _MOST_STAGES_IN_A_STACK
    if not (analysis.stacked and sample.stack and estimate and is_small):
        return False
    cells = len(model.labels) ** 2 + sum(table.data.size for table in estimate.tables.values())
    step = max(1, _CELLS_AT_ONCE // cells)
    for first in range(0, collection.count, step):
        monitor.step(first / collection.count, "drawing")
        stack = sample.stack(slice(first, first + step))
        drawn = analysis.stacked(model, options, estimate, stack)
        if drawn is None:
            return False
        collection.add_stack(first, drawn)
    return True


def _one_by_one(
    analysis: Analysis,
    given: Mapping[str, Any],
    drawn_model: Callable[[int], Model],
    run: Callable[[int, Any, Any, Monitor], Report],
    collection: Collection,
    monitor: Monitor,
) -> list[Note]:
    """Draws that are refused are seldom like the others, so many of them are a refusal."""
    count, faults = collection.count, []
    for number in range(count):
        monitor.step(number / count, "drawing")
        try:
            drawn = drawn_model(number)
            options = analysis.resolve(drawn, given)
            collection.add(number, run(number, drawn, options, Monitor(stop=monitor.stop)))
        except InputError as fault:
            faults.append(fault)
            if len(faults) > _MOST_REFUSED * count:
                raise InputError(
                    f"over {percent(_MOST_REFUSED)} of the draws have no result. One failed "
                    f"because: {fault}"
                ) from None
    if not faults:
        return []
    text = (
        f"{len(faults):,} of {count:,} draws have no result, and are left out. One failed because: "
        f"{faults[0]}"
    )
    return [warning("refused-draws", text)]
