"""A model and options as a scenario for the engine."""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import located
from ...fields import position
from ...models.abilities import HasKernel, HasPatches, HasStep, offers
from ...models.stepping import Conditions, Stepping
from ...simulation.viability.scenario import Scenario
from ...simulation.viability.tally import LARGEST
from .options import Options


class Setup(NamedTuple):
    scenario: Scenario
    stepping: Stepping


def set_up(model: HasStep, options: Options, *, is_draw: bool = False) -> Setup:
    shared = (one.name for one in fields(Conditions) if hasattr(options, one.name))
    stepping = model.stepping(
        Conditions(**{name: getattr(options, name) for name in shared}, is_draw=is_draw)
    )
    initial, patches = stepping.initial, offers(model, HasPatches)
    if patches:
        limits.at_most(
            len(initial) * options.steps, limits.TABLE_CELLS // 10, "patches times steps"
        )
    times = model.timeline.times(options.steps)
    schedule = model.schedule(times, {})
    scenario = Scenario(
        stepping.dynamics,
        np.minimum(
            _whole(initial, offers(model, HasKernel)) if stepping.demographic else initial, LARGEST
        ).astype(float),
        times,
        _stages(model, options.counted, "counted"),
        _stages(model, options.cull_stages, "cull-stages"),
        options.threshold,
        stepping.demographic,
        options.cull,
        options.ceiling,
        options.catastrophe_probability,
        options.catastrophe_survival,
        options.patch_threshold if patches else None,
        len(model.patch_names) or 1,
        schedule.actions,
        schedule.capacities,
        options.catastrophe_extent == "local",
    )
    return Setup(scenario, stepping._replace(notes=[*stepping.notes, *schedule.notes]))


def _whole(initial: Array, is_smooth: bool) -> Array:
    """On a mesh most cells hold less than one, so it is the running total that is rounded."""
    return np.diff(np.rint(initial.cumsum()), prepend=0) if is_smooth else np.rint(initial)


def _stages(model: HasStep, text: str | None, name: str) -> Array:
    if text is None:
        return np.arange(len(model.labels))
    names = [text] if text in model.labels else [part.strip() for part in text.split(",")]
    with located(name):
        return np.unique(np.concatenate([_rows(model, stage) for stage in names]))


def _rows(model: HasStep, name: str) -> Array:
    """Among patches with stages, a stage stands for itself in every patch, and a patch for all its
    stages."""
    patches, stages = model.patch_names, model.stage_names
    if not patches:
        return model.stage_rows(name)
    if not stages or name in model.labels:
        return np.array([position(name, model.labels)])
    grid = np.arange(len(model.labels)).reshape(len(patches), -1)
    return grid[patches.index(name)] if name in patches else grid[:, position(name, stages)]
