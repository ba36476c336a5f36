"""The range over which a harvest's yield is worth drawing."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..models.model import Model
from ..models.needs import actions_of, standing_harvests
from ..monitor import Monitor
from ..report.words import brief
from .ranges import Axis, Subject
from .vary import vary

# Close together at first, since a slow breeder bears only a small share.
_SHARES = np.geomspace(1e-3, 1, 19)


def amount_name(model: Model, position: int) -> str:
    """How much an action does: the parameter that says so, or the action's own number."""
    action = actions_of(model)[position]
    entry = action.fields[action.amount_key]
    return entry if entry in model.parameters else f"action[{position + 1}].{action.amount_key}"


def harvest_in_words(model: Model, name: str) -> str:
    """Words with a place for the amount, if that name is the amount of a standing harvest."""
    for position in standing_harvests(model):
        if amount_name(model, position) == name:
            is_share = actions_of(model)[position].amount_key == "share"
            return "a share of {} is" if is_share else "a quota of {} is"
    return ""


def yield_range(subject: Subject, position: int) -> str:
    """NAME=0:HIGH for the harvest at that position, under a subject's `equilibrium`. A share runs
    to where the yield has fallen to nothing, and a quota to half as much again as the best share
    yields."""
    name, share = amount_name(subject.model, position), f"action[{position + 1}].share"
    is_share = actions_of(subject.model)[position].amount_key == "share"
    high = 1.0 if is_share else 2 * subject.current(name) or 100
    with suppress(InputError):  # the sweep itself will say what is wrong
        by_share = replace(subject, model=subject.model.with_value(share, 0))
        found = vary(by_share, [Axis(share, _SHARES)], Monitor()).values["yield"]
        yields = np.nan_to_num(found.astype(float))
        if yields.any():
            last = np.flatnonzero(yields > 0.01 * yields.max())[-1]
            high = np.append(_SHARES, 1).item(last + 1) if is_share else 1.5 * float(yields.max())
    return f"{name}=0:{brief(high, 2)}"
