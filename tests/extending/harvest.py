from dataclasses import dataclass

from popterm.core.analyses.analysis import Analysis
from popterm.core.options import option
from popterm.core.report.blocks import Figures, View
from popterm.core.report.report import Report


@dataclass(frozen=True)
class Options:
    aim: float = option("number", 1, "the growth rate to leave", low=1e-9)


def compute(model, options, monitor):
    values = {"share": 1 - options.aim / max(model.growth(), options.aim)}
    reading = f"{values['share']:.0%} of every stage can be taken each step."
    return Report(reading, values, {}, (View("Harvest", (Figures(values),)),))


ANALYSIS = Analysis("harvest", "Harvest", Options, compute, {"": "The share is 1 - aim / λ."})
