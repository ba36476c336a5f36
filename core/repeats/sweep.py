"""A sweep that a model file or a pane sets up: which analysis, over what, toward what."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ..analyses.analysis import Analysis
from ..analyses.lookup import single_analysis
from ..catalogue import SINGLE_ANALYSES
from ..models.model import Model
from ..models.needs import actions_of, required_of
from ..monitor import Monitor
from ..options import option
from ..report.report import Report
from ..report.words import brief
from .ranges import Subject
from .running import Repeat, run_repeated
from .yields import amount_name

_USUAL_RANGES = {"cull": "0,1,2,3", "ceiling": "50,100,200,inf", "poaching": "0:0.1:6"}
_USUAL_ANALYSES = ("equilibrium", "eigen", "pva", "project", "show")

EXPLANATION = {
    "": "The analysis is run again at every value of one or two numbers, all else staying as it "
    "is. X and Y choose what varies, Z what is shown, w finds the break-even point exactly, and "
    "M the highest or the lowest. The arrows move a cursor that reads off values, and Enter "
    "applies them to the model.",
    "Map": "Darker is higher. The line of o marks where the value crosses its target, and ◆ is "
    "the model as it stands.",
}


@dataclass(frozen=True)
class Options(Repeat):
    analysis: str | None = option(
        "choice",
        None,
        "the analysis to repeat",
        otherwise="one that gives the target",
        choices=tuple(SINGLE_ANALYSES),
    )


def repeated_analysis(model: Model, options: Options) -> Analysis:
    if options.analysis:
        return single_analysis(options.analysis)
    wanted = (options.target or "").partition("=")[0].strip()
    if wanted in model.parameters:
        return single_analysis("show")
    having = (
        one
        for one in map(single_analysis, SINGLE_ANALYSES)
        if one.fits(model) and wanted in one.headlines and _answers(one, model, options)
    )
    usual = (one for one in map(single_analysis, _USUAL_ANALYSES) if one.fits(model))
    planned = single_analysis("pva") if actions_of(model) else None  # λ knows nothing of actions
    return next(having, None) or planned or next(usual)


def _answers(analysis: Analysis, model: Model, options: Options) -> bool:
    """An analysis of the records themselves knows nothing of the model's numbers or actions."""
    if not analysis.has_own_intervals:
        return True
    ranges = (*options.vary, *(options.search or ())[1:])
    names = [text.partition("=")[0].strip().replace("-", "_") for text in ranges]
    are_options = all(name in analysis.declared and not model.names.has(name) for name in names)
    return bool(names) and are_options and not actions_of(model)


def usual_count(subject: Subject) -> int:
    return 201 if subject.analysis.swept else 9 if subject.analysis.slow else 41


def usual_range(subject: Subject, name: str) -> str:
    """From 0 to twice the present value, or to 1 for what looks like a probability. A simulation
    gets few values, so they always have the present one in their middle."""
    now, slow = subject.current(name), subject.analysis.slow
    is_share = 0.1 <= abs(now) <= 1 and not slow and not name.startswith("growth")
    high = 1.0 if is_share or not 0 < abs(now) < math.inf else 2 * now
    if name in _USUAL_RANGES and subject.option_named(name):
        return f"{name}={_USUAL_RANGES[name]}"
    if name == "mu" and name in subject.model.numeric:  # a logarithm, which may be below 0
        return f"{name}={brief(now - 0.1, 2)}:{brief(now + 0.1, 2)}:{usual_count(subject)}"
    if subject.model.kernel and name in subject.model.parameters and now:
        ends = sorted((0.75 * now, 1.25 * now))  # a coefficient is no probability
        return f"{name}={brief(ends[0], 3)}:{brief(ends[1], 3)}:{min(21, usual_count(subject))}"
    if subject.is_whole(name):
        values = sorted({max(1, round(high * k / 8)) for k in range(1, 9)})
        return f"{name}={','.join(map(str, values))}"
    return f"{name}=0:{brief(high, 12 if slow else 2)}:{usual_count(subject)}"


def repeat_options(subject: Subject, options: Options) -> dict[str, Any]:
    """`vary`, any search, and `target`. With neither of the first two, one number is varied."""
    asked = {name: value for name, value in asdict(options).items() if name != "analysis" and value}
    if not (options.vary or options.search):
        model = required_of(subject.model, Model, "--vary to say what changes")
        name = amount_name(model, 0) if actions_of(model) else model.names.first_number()
        asked["vary"] = (usual_range(subject, name),)
    return asked


def sweep_with(
    model: Model, options: Options, inner: Mapping[str, Any], monitor: Monitor
) -> Report:
    """`inner` holds the options of the repeated analysis, and any draws."""
    analysis = repeated_analysis(model, options)
    subject = Subject(analysis, model, {n: v for n, v in inner.items() if n in analysis.declared})
    return run_repeated(
        subject.analysis, model, {**inner, **repeat_options(subject, options)}, monitor
    )


def compute(
    model: Model, options: Options, monitor: Monitor, inner: Mapping[str, Any] | None = None
) -> Report:
    return sweep_with(model, options, inner or {}, monitor)


ANALYSIS = Analysis(
    "sweep",
    "Sweep",
    Options,
    compute,
    EXPLANATION,
    ("matrix", "community"),
    pane_needs="numbers",
    frozen=False,
    slow=True,
)
