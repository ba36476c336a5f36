"""What reports say of a model's actions and catastrophes: their tables, their marks on a chart,
and the individuals that were handled."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..models.actions import VERBS, Action, action_text
from ..models.catastrophes import CHANCES
from ..models.model import Model
from ..models.population import PopulationModel
from ..report.blocks import Block, Table, View
from ..report.charts import LineChart, Mark
from ..report.notes import warning
from ..report.printing import is_number
from ..report.report import Report
from ..report.words import brief

if TYPE_CHECKING:  # kept out of start-up
    from ..simulation.viability.ledger import Ledger
    from ..simulation.viability.scenario import Scenario

ACTIONS = "Actions"
CATASTROPHES = "Catastrophes"
EXPLANATIONS = {
    ACTIONS: "An action takes place just before the censuses first, first + every, and so on up to "
    "last, after dispersal and in the order of the rows. A share is each individual's chance. A "
    "number is taken from the stages as they stand, and a release goes evenly to its patches and "
    "stages unless it has a mix. A harvest or a move leaves each patch at least 'keep' of its own "
    "stages, and at least 'above' of all together. H adds an action, Enter changes one, and D "
    "deletes it.",
    CATASTROPHES: "Each catastrophe comes with its probability in every step, whatever the others "
    "do. When it comes, offspring are multiplied by its reproduction, and after births and deaths "
    "each individual that it strikes lives with the chance survival. A projection takes the mean "
    "over all that can come, and a PVA draws them. ! adds one, Enter changes it, and D deletes it.",
}
_SIGNS = {"harvest": "▼", "release": "▲", "move": "▶"}
_TIMELINE_WIDTH = 24
_FALLS_SHORT = 0.99


def timeline(
    model: PopulationModel, times: Array | None = None, individuals: Array | None = None
) -> Table:
    """A row per action, and a mark per step: over the first steps, or where an action begins or
    ends later than those, with several steps to a mark. `times` are those of a run."""
    timings = [model.management.timing(k) for k in range(len(model.management.actions))]
    (start, second), ends = (
        model.timeline.times(1),
        [t for one in timings for t in one[:2] if t < np.inf],
    )
    needed = min(
        (max(ends) - start) / (second - start), limits.STEPS if times is None else len(times) - 1
    )
    stride = max(1, math.ceil(needed / _TIMELINE_WIDTH - 1e-9))
    goes_on = times is None or len(times) > stride * _TIMELINE_WIDTH + 1
    times = model.timeline.times(stride * _TIMELINE_WIDTH)[: None if times is None else len(times)]
    columns: dict[str, Any] = {"action": [action.words for action in model.management.actions]}
    columns["amount"] = [model.value(f"action[{k}].amount") for k in range(1, len(timings) + 1)]
    if individuals is not None:
        columns["in all"] = individuals
    heading = f"{brief(times[min(1, len(times) - 1)], 9)} to {brief(times[-1], 9)}"
    heading += ", and on" * (goes_on and any(last > times[-1] for _, last, _ in timings))
    columns[heading] = [
        _strip(model.management.due(k, times), _SIGNS[action.do], stride)
        for k, action in enumerate(model.management.actions)
    ]
    if individuals is None:
        columns["settings"] = [_settings(action) for action in model.management.actions]
    return Table.of(
        f"Actions, with a mark for each {model.step_length.span(stride).removeprefix('1 ')}",
        range(1, len(timings) + 1),
        {name: np.array(column, dtype=object) for name, column in columns.items()},
        edits=("", "action[{i}].amount", "", ""),
    )


def _strip(due: Array, sign: str, stride: int) -> str:
    return "".join(sign if due[k : k + stride].any() else "·" for k in range(0, len(due), stride))


def _settings(action: Action) -> str:
    shown = (
        "stages",
        "patch",
        "to",
        *(k for k in ("number", "share") if is_number(action.fields.get(k))),
    )
    kept = {key: entry for key, entry in action.fields.items() if key not in shown}
    return action_text(kept).partition(" ")[2]


def marks(model: Model, times: Array) -> tuple[Mark, ...]:
    """The times of each kind of action, for a chart."""
    if not isinstance(model, PopulationModel):
        return ()
    due: dict[str, Any] = {}
    for position, action in enumerate(model.management.actions):
        due[action.do] = due.get(action.do, False) | model.management.due(position, times)
    return tuple(Mark(do, _SIGNS[do], times[1:][steps]) for do, steps in due.items() if steps.any())


def with_marks(views: Iterable[View], model: Model, times: Array) -> tuple[View, ...]:
    """The charts over time gain the marks of the actions."""
    own, unit = marks(model, times), model.timeline.unit

    def marked(block: Block) -> Block:
        is_over_time = isinstance(block, LineChart) and block.x_label == unit
        return replace(block, marks=own) if is_over_time else block

    return tuple(replace(v, blocks=tuple(map(marked, v.blocks))) if own else v for v in views)


def catastrophe_views(model: PopulationModel) -> tuple[View, ...]:
    """A table with a row per catastrophe, where there are any."""
    if not model.management.catastrophes:
        return ()
    numbers = range(1, len(model.management.catastrophes) + 1)
    chances = {key: [model.value(f"catastrophe[{k}].{key}") for k in numbers] for key in CHANCES}
    waits = [model.step_length.span(1 / p) if p else "never" for p in chances["probability"]]
    columns = {
        "name": np.array([one.name for one in model.management.catastrophes], dtype=object),
        **chances,
        "strikes": np.array([one.victims for one in model.management.catastrophes], dtype=object),
        "once in": np.array(waits, dtype=object),
    }
    edits = ("", *(f"catastrophe[{{i}}].{key}" for key in CHANCES), "", "")
    title = f"Catastrophes, with the probability of each per {model.step_length}"
    return (View(CATASTROPHES, (Table.of(title, numbers, columns, edits=edits),)),)


def handled(model: PopulationModel, scenario: "Scenario", ledger: "Ledger", runs: int) -> Report:
    """The individuals that the actions and any cull after them handled, as means over the runs."""
    times, each = scenario.times, [ledger.handled(k) for k in range(len(scenario.actions))]
    done, asked = np.reshape([counts.sum(axis=1) for counts in each], (-1, 2)).T / runs
    totals: dict[str, float] = dict.fromkeys(VERBS, 0.0)
    for act, count in zip(scenario.actions, done.tolist(), strict=True):
        totals[act.do] += count
    done, asked = done[: len(model.management.actions)], asked[: len(model.management.actions)]
    values = {"harvested": totals["harvest"], "released": totals["release"]}
    if not model.management.actions:
        return Report("", values)
    notes = [
        warning(
            "action-short",
            f"Action {k + 1} ({model.management.actions[k].words}) finds too few individuals: it "
            f"gets {brief(done[k])} of the {brief(asked[k])} asked for.",
        )
        for k in np.flatnonzero(done < _FALLS_SHORT * asked).tolist()
    ]
    words = {"harvest": "harvested", "release": "released", "move": "moved"}
    said = [f"{brief(count, 3)} {words[do]}" for do, count in totals.items() if count]
    columns = {
        "action": np.array(
            [action_text(one.fields) for one in model.management.actions], dtype=object
        ),
        "times": [model.management.due(k, times).sum() for k in range(len(done))],
        "individuals": done,
    }
    return Report(
        f" In all, {', '.join(said)}." if said else "",
        values,
        {"actions": Table.of(ACTIONS, range(1, len(done) + 1), columns)},
        (View(ACTIONS, (timeline(model, times, done),)),),
        tuple(notes),
    )
