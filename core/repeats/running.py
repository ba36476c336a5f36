"""Run an analysis once, over ranges, or to a target, as its options ask."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..analyses.analysis import Analysis
from ..errors import InputError
from ..models.abilities import as_matrices
from ..models.model import Model
from ..monitor import Monitor
from ..options import declared, option, read_options
from ..report.report import Report


@dataclass(frozen=True)
class Repeat:
    vary: tuple[str, ...] = option(
        "texts", (), "repeat over values of a parameter, vital rate, cell or option",
        metavar="NAME=LOW:HIGH:COUNT|NAME=A,B,C",
    )  # fmt: skip
    solve: str | None = option(
        "text",
        None,
        "find the break-even value in this range that meets --target",
        metavar="NAME=LOW:HIGH",
    )
    target: str | None = option(
        "text", None, "the result to chart or solve for, such as lambda=1", metavar="VALUE=LEVEL"
    )


REPEAT_OPTIONS = declared(Repeat)


def run_repeated(
    analysis: Analysis, model: Model, given: Mapping[str, Any], monitor: Monitor | None = None
) -> Report:
    """With both `vary` and `solve`, the solution is found at each combination."""
    own = {name: value for name, value in given.items() if name not in REPEAT_OPTIONS}
    asked = {name: value for name, value in given.items() if name in REPEAT_OPTIONS and value}
    model = model if analysis.fits(model) and not asked else as_matrices(model)
    if not asked or "vary" in analysis.declared:
        return analysis.run(model, given if asked else own, monitor)
    from .presenting import sweep_report
    from .ranges import Subject, Target, read_axis, read_bracket, read_target
    from .solve import solve
    from .vary import vary

    repeat: Repeat = read_options(Repeat, asked, model.number)
    if not (repeat.vary or repeat.solve):
        raise InputError("--target needs --vary or --solve beside it.")
    analysis.require_fit(model)
    monitor = monitor or Monitor()
    subject = Subject(analysis, model, analysis.seeded(model, own))
    axes = [read_axis(text, subject) for text in repeat.vary]
    target = read_target(repeat.target, model)
    bracket = read_bracket(repeat.solve, subject) if repeat.solve else None
    if bracket and not axes:
        report = solve(subject, bracket, target, monitor)
    elif bracket:
        outcome = vary(subject, axes, monitor, lambda at, part: solve(at, bracket, target, part))
        report = sweep_report(
            subject, axes, outcome, Target("solution", None), f"Break-even {bracket.name}"
        )
    else:
        report = sweep_report(subject, axes, vary(subject, axes, monitor), target)
    options = {
        **asdict(analysis.resolve(model, subject.options)),
        **report.options,
        **asdict(repeat),
    }
    return replace(report, analysis=analysis.name, model=model.name, options=options)
