"""What a viability analysis can say, and cannot say, of Red List criterion E."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...models.model import Model
from ...report.blocks import Figures, Prose, Table, View
from ...report.notes import Note, note, warning
from ...report.words import NOT_MET, brief
from ...simulation.viability import risk
from .options import Options
from .setup import Setup

_NAMES = {"CR": "Critically Endangered", "EN": "Endangered", "VU": "Vulnerable"}
_SCOPE = (
    "This is criterion E alone. A species that does not meet it may still be threatened under "
    "criteria A to D, by its decline, its range or its numbers."
)


class Verdict(NamedTuple):
    """`category` is None where the input cannot support one. `words` follow 'Red List: '."""

    category: str | None
    words: str
    generation_years: float | None
    table: Table
    notes: list[Note]

    @property
    def view(self) -> View:
        figures = Figures({"generation length (years)": self.generation_years})
        return View(
            "Red List", (self.table, figures, Prose("", (f"Red List: {self.words}.", _SCOPE)))
        )


def verdict(
    model: Model, options: Options, setup: Setup, cumulative: Array, runs: float
) -> Verdict:
    step = model.step_length
    if step.years is None:
        words = f"no category, since a step of {step.span(1)} cannot be converted to years"
        advice = note("red-list", "For a Red List category, give a step's length with --time-unit.")
        return Verdict(None, words, None, _table(*np.full((2, 3), np.nan)), [advice])
    generation = setup.generation * step.years if setup.generation else None
    found = risk.red_list(cumulative, step.years, generation)
    table, notes = _table(found.years, found.risks), []
    if setup.stepping.start_is_default:
        return Verdict(None, "no category without real starting numbers", generation, table, notes)
    if setup.starts_below or setup.threshold.judged_from:
        why = "start below the threshold" if setup.starts_below else "are not judged from the start"
        return Verdict(None, f"no category, since the runs {why}", generation, table, notes)
    if generation is None:
        text = (
            "The Red List category may be too low, because no generation length is known and the "
            "shortest time horizons were used. Give --generation, in steps."
        )
        if found.category == "CR":
            text = "No generation length is known, but the category is already the highest."
        notes.append(note("no-generation", text, warn=found.category != "CR"))
    notes += _doubts(found, options, runs)
    if found.category is None:
        needed = int(100 / step.years + 1e-9)
        text = (
            f"The Red List's longest time horizon is 100 years. Give --steps {needed} to cover it."
        )
        notes.append(note("red-list", text))
        words = "the runs are too short to tell"
        if found.at_least:
            words = f"at least {_NAMES[found.at_least]}; longer runs may raise it"
    elif found.category == NOT_MET:
        words = "criterion E not met"
    else:
        words = f"{_NAMES[found.category]} ({found.category}) by criterion E"
    return Verdict(found.category, words, generation, table, notes)


def _doubts(found: risk.Assessment, options: Options, runs: float) -> list[Note]:
    notes = []
    if found.at_least and (options.threshold > 1 or options.counted):
        counted = f" {options.counted}" if options.counted else ""
        text = (
            "The Red List category may be too high. Criterion E is about extinction, but this is "
            f"the risk of falling below {brief(options.threshold)}{counted}."
        )
        notes.append(warning("red-list-threshold", text))
    for (name, needed, *_), share in zip(risk.CRITERIA, found.risks, strict=True):
        low, high = risk.wilson(share, runs)
        if low < needed < high:
            text = (
                f"The risk is within simulation error of the boundary for the category {name}. Use "
                "more --runs to tell which side it is on."
            )
            notes.append(warning("red-list-margin", text))
        if name == found.at_least:
            break
    return notes


def _table(years: Array, risks: Array) -> Table:
    names, needed, *_ = zip(*risk.CRITERIA, strict=True)
    columns = {"years": years, "risk": risks, "needed": needed}
    return Table.of("The risk within each category's horizon", names, columns, corner="category")
