"""What the header says of the model in view."""

import math
from contextlib import suppress
from typing import NamedTuple

from ...core.directory import analysis_named
from ...core.errors import InputError
from ...core.formulas.scope import NUMBERS, TIME
from ...core.matrix.intervals import interval
from ...core.models.model import Model
from ...core.models.needs import drivers_of, required_of
from ...core.models.population import PopulationModel
from ...core.monitor import Monitor
from ...core.report.durations import StepLength
from ...core.report.words import brief, percent
from ...data.sessions.session import Entry
from ..render.text import Line, clean
from ..render.values import change


class Headline(NamedTuple):
    """λ now and at the baseline, and the ends of its 95% interval; None for what there is not.
    `words` stand in place of a λ that does not last, and `when` follows one that lasts a while.
    `symbol` is λs for the growth of a typical run, where the mean's would mislead."""

    growth: float | None = None
    before: float | None = None
    ends: tuple[float, float] | None = None
    words: str = ""
    when: str = ""
    symbol: str = "λ"


def headline_of(entry: Entry, monitor: Monitor) -> Headline:
    drivers = drivers_of(entry.model)
    when = f" at time {brief(entry.model.start, 6)}" if TIME in drivers else ""
    if NUMBERS in drivers:
        return _long_run(entry, monitor)._replace(when=when)
    if typical := _typical_growth(entry.model):
        before = _typical_growth(entry.baseline.model) if entry.baseline else None
        return Headline(typical, before, when=when, symbol="λs")
    growth, ends = entry.model.growth(), None
    if growth is not None and entry.draws and entry.model.is_uncertain:
        with suppress(InputError):  # the panes say why
            draws = entry.run(analysis_named("eigen"), None, monitor).draws["lambda"]
            ends = tuple(interval(draws).tolist())
    earlier = entry.baseline and entry.baseline.model
    before = earlier.growth() if earlier and NUMBERS not in drivers_of(earlier) else None
    return Headline(growth, before, ends, when=when)


def _typical_growth(model: Model) -> float | None:
    growth = model.log_growth if isinstance(model, PopulationModel) else None
    return math.exp(growth.mu) if growth and NUMBERS not in drivers_of(model) else None


def _long_run(entry: Entry, monitor: Monitor) -> Headline:
    from ...core.analyses.equilibrium.long_run import single  # kept out of start-up
    from ...core.analyses.equilibrium.wording import in_brief

    analysis, model = (
        analysis_named("equilibrium"),
        required_of(entry.model, PopulationModel, "a step"),
    )
    try:
        found = single(model, analysis.resolve(model, entry.options_for(analysis)), monitor)[1]
    except InputError:
        return Headline(words="no equilibrium: see its pane")
    words = in_brief(found)
    return Headline(words=words) if words else Headline(float(found.growth[0]))


def headline_text(headline: Headline, step: StepLength) -> Line:
    now, before, ends, words, when, symbol = headline
    if now is None:
        return [(" · ", "dim"), (words, ""), (when, "dim")] if words else []
    line: Line = [(" · ", "dim"), (clean(f"{symbol} {_rate(now, 4)} "), "")]
    if ends:
        line.append((f"[{_rate(ends[0], 3)}, {_rate(ends[1], 3)}] ", ""))
    if ends and ends[0] < 1 < ends[1]:
        line.append(("▲ or ▼", "warn"))
    elif abs(now - 1) < 1e-9:
        line.append(("steady", ""))
    elif now < 100:
        line.append((f"▲{percent(now - 1)}", "up") if now > 1 else (f"▼{percent(1 - now)}", "down"))
    if step.years != 1:
        line.append((clean(f" {step.per}"), "dim"))
    line += [(when, "dim")] if when else []
    if before is not None:
        moved = change(now, before)
        line += [(" ·", "dim"), moved, (" from baseline" if moved[0] else " as baseline", "dim")]
    return line


def _rate(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}" if value < 1000 else brief(value)
