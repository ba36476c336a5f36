"""Survival and detection from encounter histories. The fits are in core/studies/recapture."""

from dataclasses import dataclass

from ..models.model import Model
from ..monitor import Monitor
from ..report.report import Report
from .analysis import Analysis

EXPLANATION = {
    "": "An animal that is not seen may be dead, or may have been missed. The Cormack–Jolly–Seber "
    "model tells the two apart by the animals that were missed and turned up later (Lebreton et "
    "al. 1992). Survival is the chance of living through a step and staying in the study area. "
    "Detection is the chance that a living animal is seen at an occasion. Both are fitted by "
    "maximum likelihood. The model assumes that animals of one group are alike, keep their marks, "
    "and are caught in a time that is short beside the intervals.",
    "Estimates": "A name is the rate, then its level of each factor. The time of a survival is the "
    "occasion at which its interval starts. Under age, first is the interval after marking, and "
    "later is all the others. A matrix can use these names. Intervals are made on the logit scale, "
    "so they stay between 0 and 1.",
    "Models": "AICc rewards a close fit and penalises each rate that is estimated. Δ is the "
    "distance from the best model, and those within 2 fit about equally well. The weight is each "
    "model's share of the support. Intervals hold for the model in use, and leave out the doubt "
    "about which model is right.",
    "M-array": "Each row is an occasion of release. Its columns count those animals by the next "
    "occasion at which they were seen. An animal that is recaptured is released again in a later "
    "row. Numbers far to the right of the diagonal mean that detection is low.",
    "Fit": "Test 3.SR asks whether newly marked animals are seen again as often as those marked "
    "earlier. Test 2.CT asks whether being caught changes the chance of being caught the next "
    "time. A p under 0.01 is a warning. With few animals, a test can miss a real fault. χ² per "
    "degree of freedom is near 1 for a sound model; if it is well above that, give it as c-hat.",
}


@dataclass(frozen=True)
class Options:
    """The designs say what the model is, so they are options of its source."""


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    assert model.study
    return model.study.fit_report(monitor)


ANALYSIS = Analysis(
    "recapture", "Recapture", Options, compute, EXPLANATION, ("histories",), "encounter histories",
    frozen=False, has_own_intervals=True,
)  # fmt: skip
