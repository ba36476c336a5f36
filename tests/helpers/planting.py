"""popterm's estimates from many simulated field studies, held against their known truth."""

from typing import NamedTuple

import numpy as np
from field_studies import LAYOUTS, LIVES, simulated, true_growth, written
from popterm.core import eigen
from popterm.data import load
from scipy.stats import t

# The warning that leads to the option which a complication needs.
LEADING = {"late": "doubtful-newcomers", "plots": "unvisited"}


class Recovered(NamedTuple):
    """`coverage` is of λ ± 1.96 se; or, where years differ, of the t interval between years, and
    `as_warned` of that only where a warning gives it. `warned` is the share of studies with any
    warning, `warned_otherwise` with one other than that years differ, and `led` that with a warning
    for each option needed, when those are not given."""

    bias: float
    bias_error: float
    coverage: float
    as_warned: float
    warned: float
    warned_otherwise: float
    led: float


def recovered(kind, complications, studies, seed=0, **size):
    """The studies are written in each layout in turn."""
    life, rows = LIVES[kind], []
    needed = {LEADING[name] for name in complications if name in LEADING}
    for number in range(studies):
        study = simulated(life, np.random.default_rng([seed, number]), complications, **size)
        layout = LAYOUTS[number % len(LAYOUTS)]
        report = analysed(study, layout)
        values, warnings = report.values, {note.kind for note in report.warnings}
        untold = analysed(study, layout, told=False).warnings if needed else ()
        between = t.ppf(0.975, study.state.shape[1] - 2) * values["lambda_se_years"]
        within = 1.96 * values["lambda_se"]
        half = between if "years" in complications else within
        offered = between if "years-differ" in warnings else within
        led = needed <= {note.kind for note in untold}
        rows.append(
            (
                values["lambda"],
                half,
                offered,
                bool(warnings),
                bool(warnings - {"years-differ"}),
                led,
            )
        )
    growth, half, offered, warned, otherwise, led = np.array(rows).T
    misses = growth - true_growth(life, complications)
    error = misses.std(ddof=1) / studies**0.5
    covered = (np.mean(np.abs(misses) <= own) for own in (half, offered))
    return Recovered(misses.mean(), error, *covered, warned.mean(), otherwise.mean(), led.mean())


def analysed(study, layout, told=True):
    frame, options = written(study, layout, told=told)
    return eigen(load(frame, **options))
