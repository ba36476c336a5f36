"""The model itself."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..arrays import Array
from ..models.model import Model
from ..models.needs import drivers_of
from ..models.parts.entries import Given
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..report.blocks import Table, View
from ..report.notes import note, warning
from ..report.report import Report
from . import managed
from .analysis import Analysis, drivers_in_words

EXPLANATION = {
    "": "A column is where individuals come from, and a row is where they go. The cell "
    "a[row,column] is how many individuals of the row's stage there are next step for each one of "
    "the column's stage now: by surviving, or, where marked *, as offspring. So n(t+1) = A n(t).",
    "Start": "The starting numbers are where projections and simulations begin. A stage's "
    "survival is the sum of its column without reproduction, and should not pass 1.",
    "Life cycle": "Each arrow is a cell of the matrix that is not zero. ↺ is staying in a stage, "
    "and * marks reproduction.",
    "Records": "Every record is in exactly one class, by the fate that follows it. Survival is of "
    "those that survived or died. Growth in the records is survivors over known fates, plus "
    "recruits over all starters. The model's is what it expects of the same starters in one step. "
    "The two agree almost by construction, so that is no evidence for the model; a gap is "
    "evidence against it.",
    "Checks": "Each regression is tried against a freer one: with a quadratic term, or for "
    "growth_sd with a trend in size. A small likelihood-ratio p says that the freer one fits "
    "better, and lambda is the growth rate under it. Where both differ clearly, take the freer "
    "fit.",
    "Rates": "The matrix is put together from these. Over ages, fertility is the first row and "
    "survival the diagonal beneath. A stage with survival p that lasts d steps passes on "
    "p^d (1 - p) / (1 - p^d) and keeps the rest of p. In a life table, survival is l(x+1) / l(x); "
    "fertility is that times m(x+1) just after breeding, and l(1) m(x) just before.",
    **managed.EXPLANATIONS,
    "Parameters": "Any number in the model may be a formula in these parameters, and they may use "
    "each other in any order. Formulas have + - * / ^, comparisons (worth 0 or 1), exp, log, "
    "log10, sqrt, abs, min, max, round, clip, ifelse and logistic. A rate may also use N (the "
    "total), n(STAGE, ...) and time, each as it is at the start of a step.",
}


@dataclass(frozen=True)
class Options:
    pass


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    undefined = [name for name, value in model.parameters.items() if not math.isfinite(value)]
    notes = [
        warning("undefined-parameter", f"The formula of {name} gives no finite number.")
        for name in undefined
    ]
    if drivers_of(model):
        text = f"The rates depend on {drivers_in_words(model)}, and are shown as they start."
        notes.append(note("frozen-rates", text))
    report = model.describe().noting(notes)
    if not isinstance(model, PopulationModel):
        return report
    own = [View(managed.ACTIONS, (managed.timeline(model),))] if model.management.actions else []
    own += managed.catastrophe_views(model)
    tables = {
        view.title.lower(): view.blocks[0] for view in own if isinstance(view.blocks[0], Table)
    }
    views = *report.views[:1], *own, *report.views[1:]
    return replace(report, tables={**report.tables, **tables}, views=views)


def batch(model: PopulationModel, given: Given) -> Mapping[str, Array]:
    return model.entries.scope_with(given).scalars()


ANALYSIS = Analysis(
    "show", "", Options, compute, EXPLANATION, needs=("anything",), batch=batch, frozen=False
)
