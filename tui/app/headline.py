"""What the header says of the model in view."""

from contextlib import suppress
from typing import NamedTuple

from ...core.directory import analysis_named
from ...core.errors import InputError
from ...core.matrix.intervals import interval
from ...core.models.abilities import growth_of, is_uncertain
from ...core.monitor import Monitor
from ...core.report.durations import StepLength
from ...core.report.words import brief, percent
from ...data.sessions.session import Entry
from ..render.text import Line, clean
from ..render.values import change


class Headline(NamedTuple):
    """λ now and at the baseline, and the ends of its 95% interval; None for what there is not."""

    growth: float | None = None
    before: float | None = None
    ends: tuple[float, float] | None = None


def headline_of(entry: Entry, monitor: Monitor) -> Headline:
    growth, ends = growth_of(entry.model), None
    if growth is not None and entry.draws and is_uncertain(entry.model):
        with suppress(InputError):  # the panes say why
            draws = entry.run(analysis_named("eigen"), None, monitor).draws["lambda"]
            ends = tuple(interval(draws).tolist())
    return Headline(growth, entry.baseline and growth_of(entry.baseline.model), ends)


def headline_text(headline: Headline, step: StepLength) -> Line:
    now, before, ends = headline
    if now is None:
        return []
    line: Line = [(" · ", "dim"), (clean(f"λ {_rate(now, 4)} "), "bold")]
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
    if before is not None:
        moved = change(now, before)
        line += [(" · baseline", "dim"), moved if moved[0] else (" =", "dim")]
    return line


def _rate(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}" if value < 1000 else brief(value)
