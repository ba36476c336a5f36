"""Run an analysis once, over draws, over ranges, or to a target, as its options ask."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import limits
from ..analyses.analysis import Analysis, new_seed
from ..analyses.meanings import with_meanings
from ..errors import InputError, located
from ..models.model import Model
from ..models.needs import as_matrices, with_sample_size
from ..monitor import Monitor
from ..options import (
    RECALIBRATE,
    declared,
    option,
    option_name,
    read_options,
    sample_size_option,
    seed_option,
)
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief

if TYPE_CHECKING:  # kept out of start-up
    from .ranges import Subject, Target

# The options that look for one value in a range, each with the words for what it finds.
SEARCHES = {"solve": "Break-even", "maximise": "Best", "minimise": "Best"}
# Solutions that differ by more than this share would lead to different plans.
_ANOTHER_SOLUTION = 0.2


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
    maximise: str | None = option(
        "text", None, "find where in this range --target is highest", metavar="NAME=LOW:HIGH"
    )
    minimise: str | None = option(
        "text", None, "find where in this range --target is lowest", metavar="NAME=LOW:HIGH"
    )
    target: str | None = option(
        "text",
        None,
        "the result to chart, to solve for, to make best or to rank rates by, such as lambda=1",
        metavar="VALUE=LEVEL",
    )

    @property
    def search(self) -> tuple[str, str] | None:
        """Which of SEARCHES is asked for, if any, and its range."""
        asked = [(name, text) for name in SEARCHES if (text := getattr(self, name))]
        if len(asked) > 1:
            raise InputError(
                f"--{asked[0][0]} and --{asked[1][0]} cannot be used together, because each "
                "searches for one value. Keep one."
            )
        return asked[0] if asked else None


@dataclass(frozen=True)
class Uncertain:
    draws: int | None = option(
        "integer",
        None,
        "repeat over so many draws of the uncertain rates, for 95% intervals",
        low=2,
        high=limits.RESAMPLES,
    )
    sample_size: str | None = sample_size_option()
    seed: int | None = seed_option()


REPEAT_OPTIONS = declared(Repeat) | declared(Uncertain) | {"recalibrate": RECALIBRATE}


def run_repeated(
    analysis: Analysis, model: Model, given: Mapping[str, Any], monitor: Monitor | None = None
) -> Report:
    """With `vary` beside one of SEARCHES, the solution is found at each combination."""
    return with_meanings(_run(analysis, model, given, monitor), model)


def _run(
    analysis: Analysis, model: Model, given: Mapping[str, Any], monitor: Monitor | None
) -> Report:
    given = {option_name(name): value for name, value in given.items() if value is not None}
    own = {n: v for n, v in given.items() if n not in REPEAT_OPTIONS or n in analysis.declared}
    asked = {n: v for n, v in given.items() if n in declared(Repeat) and v}
    unsure = {name: value for name, value in given.items() if name in declared(Uncertain)}
    uncertain: Uncertain = read_options(Uncertain, unsure, model.number)
    if uncertain.draws and analysis.has_own_intervals:
        raise InputError(
            f"the intervals of {analysis.name} come from the records themselves. Leave out --draws."
        )
    is_plain = not (asked or uncertain.draws or uncertain.sample_size)
    model = model if analysis.fits(model) and is_plain else as_matrices(model)
    if uncertain.sample_size:
        with located("--sample-size"):
            model = with_sample_size(model, uncertain.sample_size)
    if "vary" in analysis.declared:
        inner = {
            "draws": uncertain.draws,
            "seed": uncertain.seed,
            "recalibrate": given.get("recalibrate"),
        }
        return replace(analysis, compute=partial(analysis.compute, inner=inner)).run(
            model, own, monitor
        )
    if uncertain.seed is not None and not (uncertain.draws or "seed" in analysis.declared):
        raise InputError(
            f"--seed needs --draws beside it: nothing else in {analysis.name} is random."
        )
    if not (asked or uncertain.draws):
        return analysis.run(model, own, monitor).noting(_without_draws(analysis, model))
    return _repeated(
        analysis,
        model,
        own,
        read_options(Repeat, asked, model.number),
        uncertain,
        monitor or Monitor(),
    )


def _without_draws(analysis: Analysis, model: Model) -> list[Note]:
    if not model.is_uncertain or analysis.name == "show" or analysis.has_own_intervals:
        return []
    if analysis.pooled:
        text = (
            "This risk treats the rates as exactly known, so use --draws 200 to get its interval."
        )
        return [warning("unused-uncertainty", text)]
    return [
        note(
            "unused-uncertainty",
            "These results use the estimated rates, without their uncertainty. Use --draws 1000 to "
            "get intervals.",
        )
    ]


def _repeated(
    analysis: Analysis,
    model: Model,
    own: Mapping[str, Any],
    repeat: Repeat,
    uncertain: Uncertain,
    monitor: Monitor,
) -> Report:
    from .draws import Drawing  # these are kept out of start-up
    from .presenting import sweep_report
    from .ranges import Subject, Target, read_axis, read_target
    from .vary import vary

    search = repeat.search
    if not (repeat.vary or search or uncertain.draws):
        raise InputError(
            "--target needs --vary, --solve, --maximise, --minimise or --draws beside it."
        )
    analysis.require_fit(model)
    own, target, drawing = analysis.seeded(model, own), read_target(repeat.target, model), None
    if uncertain.draws:
        seed = analysis.resolve(model, own).seed if "seed" in analysis.declared else uncertain.seed
        drawing = Drawing(
            uncertain.draws, new_seed() if seed is None else seed, target and target.name
        )
    subject = Subject(analysis, model, own, drawing=drawing)
    if not (repeat.vary or search):
        return subject.run(monitor)
    axes = [read_axis(text, subject) for text in repeat.vary]
    if search:
        name, seek = _seeking(subject, *search, target)
        if axes:
            what, outcome = f"{SEARCHES[search[0]]} {name}", vary(subject, axes, monitor, seek)
            report = sweep_report(subject, axes, outcome, Target("solution", None), what)
        else:
            report = seek(subject, monitor)
            report = report.noting(_rival_solutions(subject, name, seek, report, monitor))
    else:
        report = sweep_report(subject, axes, vary(subject, axes, monitor), target)
    report = report if drawing else report.noting(_without_draws(analysis, model))
    options = {
        **asdict(analysis.resolve(model, subject.options)),
        **report.options,
        **asdict(repeat),
        **({"draws": drawing.count, "seed": drawing.seed} if drawing else {}),
    }
    return replace(report, analysis=analysis.name, model=model.name, options=options)


def _rival_solutions(
    subject: "Subject",
    name: str,
    seek: Callable[["Subject", Monitor], Report],
    report: Report,
    monitor: Monitor,
) -> Iterator[Note]:
    """Two fits can give much the same risk at a solution, and yet have solutions far apart."""
    from .solve import Unreached  # kept out of start-up

    own = float(report.values["solution"] or 0)
    for support, flag, rival in subject.model.rivals():
        try:
            other = seek(replace(subject, model=rival), Monitor(stop=monitor.stop))
            found = float(other.values["solution"] or 0)
        except Unreached:
            outcome = "under it no value in this range meets the target"
        except InputError:  # The other fit lacks that name, or the options do not suit it.
            continue
        else:
            if abs(found - own) <= _ANOTHER_SOLUTION * max(abs(found), abs(own)):
                continue
            outcome = f"its answer is {name} = {brief(found, 3)}"
        yield warning("rival-solution", f"{support}, and {outcome}. To see it, use {flag}.")


def _seeking(
    subject: "Subject", search: str, text: str, target: "Target | None"
) -> tuple[str, Callable[["Subject", Monitor], Report]]:
    """The name whose value is sought, and what finds it."""
    from .optimise import optimise  # these are kept out of start-up
    from .ranges import read_bracket
    from .solve import solve

    bracket = read_bracket(text, subject, search)
    if search == "solve":
        return bracket.name, lambda at, monitor: solve(at, bracket, target, monitor)
    sign = 1 if search == "maximise" else -1
    return bracket.name, lambda at, monitor: optimise(at, bracket, sign, target, monitor)
