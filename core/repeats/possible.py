"""Whether a change to a model asks for a survival that nobody can have."""

import numpy as np

from ..arrays import Array
from ..matrix.rounding import SURVIVAL_SLACK
from ..models.life_cycle import LifeCycle, guess_reproduction
from ..models.life_cycle_model import LifeCycleModel
from ..models.model import Model
from ..report.words import brief


def _cycles(model: Model) -> list[LifeCycle]:
    return list(model.life_cycles.values()) if isinstance(model, LifeCycleModel) else []


def raised_past_one(before: LifeCycle, survival: Array) -> Array:
    """For each stage, of one matrix or a stack: whether its survival now passes 1, and passes what
    it was. A stage whose split is unknown has no survival to go by."""
    was = before.parts.survival.sum(axis=0)
    raised = survival.sum(axis=-2) > np.maximum(was, 1) + SURVIVAL_SLACK
    if not before.split_known:
        raised[..., list(before.excess_survival)] = False
    return raised


def survival_past_one(before: Model, after: Model) -> str:
    """Words for the first stage that the change takes past 1; empty where there is none."""
    for old, new in zip(_cycles(before), _cycles(after), strict=False):
        if old.stages != new.stages:
            continue
        survival = new.parts.survival
        if old.split == "assumed":  # a new guess would explain the excess away as reproduction
            survival = np.where(guess_reproduction(old.matrix), 0, new.matrix)
        for j in np.flatnonzero(raised_past_one(old, survival)).tolist():
            return f"the survival of {old.stages[j]} would be {brief(survival[:, j].sum(), 3)}"
    return ""
