"""Each regression of a fitted kernel, tried against a freer one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...report.blocks import Table
from ...report.notes import Note, warning
from ...report.words import brief
from ...tables.census.events import Faulty
from .fits import Fits, Fitter

CHECKED = ("survival", "growth", "growth_sd", "breeding", "offspring")
_UNLIKELY = 0.01


class Check(NamedTuple):
    """The likelihood-ratio `p`, the `freer` fit, and the `setting` that takes it."""

    p: float
    freer: Fits
    setting: str


def checks_of(fitter: Fitter, fits: Fits) -> dict[str, Check]:
    """A rate that is not fitted, is in its freer form already, or cannot take that has no check.

    The drop in deviance is χ² with one degree of freedom for each group. For offspring it is first
    divided by Pearson's dispersion, where that is over 1.
    """
    from scipy.special import chdtrc

    form, checks = fits.form, {}
    for name in CHECKED:
        rate = name.removesuffix("_sd")
        if name == rate and form.terms.get(rate) == 2:
            freer_form = form._replace(terms={**form.terms, rate: 3})
            quadratic = (one for one, terms in freer_form.terms.items() if terms == 3)
            setting = f"quadratic={','.join(quadratic)}"
        elif name != rate and not form.sd_by_size:
            freer_form, setting = form._replace(sd_by_size=True), "sd_by_size=yes"
        else:
            continue
        try:
            freer = fitter.fits(freer_form)
        except Faulty:
            continue
        drop = 0.0
        for group, own in fits.groups.items():
            before, after = own.fits[rate], freer.groups[group].fits[rate]
            scale = max(1, after.dispersion) if rate == "offspring" else 1
            drop += max(0, before.deviance - after.deviance) / scale
        checks[name] = Check(float(chdtrc(len(fits.groups), drop)), freer, setting)
    return checks


def checks_table(checks: dict[str, Check], growth_of: Callable[[Fits], float]) -> Table:
    own = [checks.get(name) for name in CHECKED]
    columns = {
        "p": [one.p if one else np.nan for one in own],
        "lambda": [growth_of(one.freer) if one else np.nan for one in own],
        "freer fit": np.array([one.setting if one else "" for one in own], dtype=object),
    }
    marks = {
        (i, 0): ("!", "the freer fit is clearly better")
        for i, one in enumerate(own)
        if one and one.p < _UNLIKELY
    }
    title = "Each regression against a freer one, and λ under that"
    return Table.of(title, CHECKED, columns, corner="rate", marks=marks)


def check_notes(
    checks: dict[str, Check],
    growth_of: Callable[[Fits], float],
    as_fitted: Callable[[], tuple[float, float]],
) -> Iterator[Note]:
    """`as_fitted` gives λ and its standard error, which are needed only where a check fails."""
    failed = {name: one for name, one in checks.items() if one.p < _UNLIKELY}
    growth, error = as_fitted() if failed else (np.nan, np.nan)
    for name, check in failed.items():
        if abs((freer := growth_of(check.freer)) - growth) > error:
            fault = (
                "The spread of growth changes with size"
                if name == "growth_sd"
                else f"A straight line in size fits {name} badly"
            )
            p = f"= {brief(check.p, 2)}" if check.p > 1e-4 else "< 0.0001"
            text = (
                f"{fault} (p {p}), and that changes the result: λ is {brief(freer)} with --set "
                f"{check.setting}, not {brief(growth)}."
            )
            yield warning("bad-fit", text)
