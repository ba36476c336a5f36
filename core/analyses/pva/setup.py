"""A model and options as a scenario for the engine."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...models.population import PopulationModel
from ...models.releases import stage_shares, unnamed_stage_notes
from ...models.stepping import Stepping
from ...report.notes import Note
from ...report.words import brief
from ...simulation.viability.actions import Act, constant
from ...simulation.viability.catastrophes import Hazard
from ...simulation.viability.scenario import Scenario
from ...simulation.viability.tally import LARGEST
from ...simulation.viability.threshold import Threshold
from ..baseline import baseline_of, stable_shares
from ..scenarios import rows_named, rows_of, scenario_of, split_names, stepping_of
from .generation import generation_steps
from .options import Options

_CONDITIONS = ("cv", "noise", "demographic", "poaching", "weights", "markov")


class Setup(NamedTuple):
    """`generation` is the generation length in steps, where there is one."""

    scenario: Scenario
    threshold: Threshold
    stepping: Stepping
    generation: float | None

    @property
    def starts_below(self) -> bool:
        return bool(self.threshold.total(self.scenario.initial) < self.threshold.level)

    @property
    def judged_from(self) -> float:
        """The time of the first census that is judged, on the model's own axis."""
        return self.scenario.times.item(self.threshold.judged_from)


def set_up(model: PopulationModel, options: Options) -> Setup:
    stepping = stepping_of(model, options, **{name: getattr(options, name) for name in _CONDITIONS})
    initial, has_patches = stepping.initial, model.patch_names
    if has_patches:
        limits.at_most(
            len(initial) * options.steps, limits.TABLE_CELLS // 10, "patches times steps"
        )
    scenario, notes = scenario_of(model, options, stepping, model.timeline.times(options.steps))
    initial = _whole(initial, bool(model.kernel)) if stepping.demographic else initial
    culls, on_the_cull = _cull(model, options)
    scenario = replace(
        scenario,
        initial=np.minimum(initial, LARGEST).astype(float),
        actions=(*scenario.actions, *culls),
        catastrophes=(*scenario.catastrophes, *_catastrophe(scenario, options)),
    )
    counted = np.isin(np.arange(len(initial)), rows_named(model, options.counted, "counted"))
    threshold = Threshold(
        level=options.threshold or 1,
        counted=scenario.by_patch(counted),
        patch_level=(options.patch_threshold or 1) if has_patches else None,
    )
    first = judged_step(scenario.times, options.judge_from)
    if options.judge_from is None and threshold.total(scenario.initial) < threshold.level:
        first = scenario.last_release
    return Setup(
        scenario,
        replace(threshold, judged_from=first),
        stepping._replace(notes=[*notes, *on_the_cull]),
        generation_steps(model, options),
    )


def judged_step(times: Array, judge_from: float | None) -> int:
    """The first census at or after that time."""
    if judge_from is None:
        return 0
    slack = 1e-6 * (times[1] - times[0])
    if not times[0] - slack <= judge_from <= times[-1] + slack:
        longer = ", or take more --steps" if judge_from > times[-1] else ""
        raise InputError(
            f"judge-from is {brief(judge_from, 9)}, but must be a time within the run, from "
            f"{brief(times[0], 9)} to {brief(times[-1], 9)}. Change it{longer}."
        )
    return int(np.searchsorted(times, judge_from - slack))


def _whole(initial: Array, is_kernel: bool) -> Array:
    """On a mesh most cells hold less than one, so it is the running total that is rounded."""
    return np.diff(np.rint(initial.cumsum()), prepend=0) if is_kernel else np.rint(initial)


def _cull(model: PopulationModel, options: Options) -> tuple[list[Act], list[Note]]:
    """`--cull` as a harvest or a release in every step, from all the patches together."""
    rows = rows_named(model, options.cull_stages, "cull-stages")
    if not options.cull:
        return [], []
    act = Act(
        do="harvest",
        patch_rows=np.arange(len(model.labels))[None],
        stages=rows,
        due=np.ones(options.steps, dtype=bool),
        amount=constant(abs(options.cull)),
    )
    if options.cull > 0:
        return [act], []
    stable = partial(stable_shares, baseline_of(model))
    names = split_names(model, options.cull_stages) if options.cull_stages else []
    spread, notes = np.zeros(len(model.labels)), []
    is_kernel = bool(model.kernel)
    if is_kernel or not names:
        spread = np.tile(stage_shares(model, names, (), stable), len(model.patch_names) or 1)
    for name in () if is_kernel else names:
        is_a_patch = bool(model.stage_names) and name in model.patch_names
        spread[rows_of(model, name)] = stable() * len(model.stage_names) if is_a_patch else 1
    if all(name in model.patch_names for name in names):
        notes = unnamed_stage_notes(model, "The negative cull", "--cull-stages", stable)
    return [replace(act, do="release", spread=spread[rows])], notes


def _catastrophe(scenario: Scenario, options: Options) -> list[Hazard]:
    """The options `--catastrophe-*` as one more catastrophe."""
    hazard = Hazard(
        exposed=scenario.by_patch(np.ones(len(scenario.initial), dtype=bool)),
        probability=constant(options.catastrophe_probability),
        survival=constant(options.catastrophe_survival),
        is_local=options.catastrophe_extent == "local",
    )
    return [hazard] if options.catastrophe_probability else []
