"""A community: the rates of each stage, its interactions in words, and its arena."""

import numpy as np

from ..models.community import PER_STAGE, CommunityModel
from ..report.blocks import Prose, Table, View
from ..report.notes import warning
from ..report.report import Report
from ..report.words import brief, counted
from .common import closing_views

_EDGES = {
    "reflect": "seeds bounce back from the edges",
    "absorb": "seeds that cross an edge are lost",
    "wrap": "opposite edges are joined",
}
_SPREAD = {
    "exponential": "at an exponential distance from the parent",
    "uniform": "anywhere in the arena",
}


def describe(model: CommunityModel) -> Report:
    edits = tuple(f"{{row}}.{key}" for key in PER_STAGE)
    rates = Table.of(
        "Rates per unit of time", model.labels, model.per_stage, corner="stage", edits=edits
    )
    listed = model.interactions
    interactions = Table.of(
        "Interactions, per neighbour within its radius. A positive effect helps.",
        range(1, len(listed) + 1),
        {
            "effect": [one.effect for one in listed],
            "in words": np.array([one.in_words() for one in listed], dtype=object),
        },
        edits=("effect[{i}]",),
    )
    arena = Table.of("Arena", ("width", "height"), {"value": model.arena}, edits=("{row}",))
    rules = [f"Boundary '{model.boundary}': {_EDGES[model.boundary]}."]
    rules += [f"Offspring of {one.name} land {_SPREAD[one.kernel]}." for one in model.species]
    idle = [
        one.by for one in listed if not model.per_stage["radius"][model.groups_named(one.by)].any()
    ]
    return Report(
        f"{counted(len(model.species), 'species')} with {counted(len(listed), 'interaction')}, in "
        f"an arena of {' by '.join(map(brief, model.arena))} where {_EDGES[model.boundary]}.",
        model.parameters,
        {"rates": rates, "interactions": interactions},
        (
            View("Rates", (rates,)),
            View("Interactions", (interactions,)),
            View("Arena", (arena, Prose("", tuple(rules)))),
            *closing_views(model),
        ),
        tuple(warning("no-effect", f"{name} has radius 0, so acts on nobody.") for name in idle),
    )
