"""The regressions that make a kernel of the individuals in a census."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...fields import Fields
from ...matrix.regression import Family, Fit, regression
from ...report.notes import Note, note, warning
from ...report.words import brief, counted
from ...tables.census.events import Faulty
from .individuals import Individuals

FAMILIES: dict[str, Family] = {
    "survival": "logistic",
    "growth": "normal",
    "breeding": "logistic",
    "offspring": "poisson",
}
_SPARE_ROWS = 3
# Under this many of the rarer outcome for each coefficient, a logistic fit is unsteady.
_FEW_EVENTS = 5
_OVERDISPERSED = 2


class Estimate(NamedTuple):
    value: float
    se: float
    distribution: str = "normal"


class Fitted(NamedTuple):
    """One group's. `data` has the sizes and outcomes behind each regression."""

    estimates: dict[str, Estimate]
    correlations: list[tuple[str, str, float]]
    data: dict[str, tuple[Array, Array]]
    notes: list[Note]


def samples(rows: Individuals) -> dict[str, tuple[Array, Array]]:
    outcomes = {
        "survival": rows.survival,
        "growth": rows.size_next,
        "breeding": rows.breeding,
        "offspring": np.where(rows.breeding == 1, rows.offspring, np.nan),
    }
    known = {rate: ~np.isnan(rows.size + outcome) for rate, outcome in outcomes.items()}
    return {rate: (rows.size[kept], outcomes[rate][kept]) for rate, kept in known.items()}


def fitted(rows: Individuals, terms: Mapping[str, int], all_recruits: Array) -> Fitted:
    """`terms` has the rates to fit, each with its number of coefficients. A group with too few
    recruits takes the sizes of `all_recruits`."""
    found, data = Fitted({}, [], {}, []), samples(rows)
    for rate, count in terms.items():
        fit = _regression(rate, *data[rate], count, found.notes)
        names, errors = [f"{rate}_{k}" for k in range(count)], np.sqrt(fit.covariances.diagonal())
        found.data[rate] = data[rate]
        found.estimates.update(
            zip(names, map(Estimate, fit.coefficients.tolist(), errors.tolist()), strict=True)
        )
        for i, j in combinations(range(count), 2):
            found.correlations.append(
                (names[i], names[j], fit.covariances.item(i, j) / (errors.item(i) * errors.item(j)))
            )
        if rate == "growth":
            found.estimates["growth_sd"] = _spread(fit.dispersion**0.5, fit.degrees_of_freedom)
    recruits = rows.size_next[rows.is_recruit]
    breeders = (rows.breeding == 1) & ~np.isnan(rows.size)
    counts = rows.offspring[breeders]
    total = float(np.nansum(counts))
    if np.isnan(counts).any():
        found.notes.append(
            warning(
                "uncounted-offspring",
                f"Offspring were not counted for {np.isnan(counts).sum():,} of {len(counts):,} "
                "breeders, but "
                "their recruits were, so establishment is too high.",
            )
        )
    if not total:
        raise Faulty(
            "there are recruits, but no offspring that they could come from. Check --column."
        )
    share = len(recruits) / total
    found.estimates["establishment"] = Estimate(share, len(recruits) ** 0.5 / total, "lognormal")
    if len(recruits) < 2 or not np.ptp(recruits):
        few = counted(len(recruits), "recruit")
        text = f"With {few}, their sizes are those of all groups together."
        found.notes.append(warning("few-recruits", text))
        recruits = all_recruits
    sd = float(recruits.std(ddof=1))
    found.estimates["offspring_mean"] = Estimate(float(recruits.mean()), sd / len(recruits) ** 0.5)
    found.estimates["offspring_sd"] = _spread(sd, len(recruits) - 1)
    found.data["recruits"] = recruits, recruits
    return found


def _spread(sd: float, degrees_of_freedom: int) -> Estimate:
    return Estimate(sd, sd / (2 * degrees_of_freedom) ** 0.5, "lognormal")


def _regression(rate: str, x: Array, y: Array, terms: int, notes: list[Note]) -> Fit:
    family = FAMILIES[rate]
    if len(x) < terms + _SPARE_ROWS or len(np.unique(x)) < terms:
        raise Faulty(
            f"too few rows to fit {rate}: {len(x)} can be used, with "
            f"{counted(len(np.unique(x)), 'distinct size')}, and it takes {terms + _SPARE_ROWS} or "
            "more. Check --column, or pool groups."
        )
    if (family == "logistic" and not np.ptp(y)) or (family == "poisson" and not y.any()):
        nobody = {
            "survival": ("nobody survived", "nobody died"),
            "breeding": ("nobody bred", "all bred"),
        }
        words = nobody.get(rate, ("no breeder had any",))[int(y[0])]
        raise Faulty(f"{rate} cannot be fitted, since {words}. Check --column, or pool groups.")
    if (fit := regression(family, x, y, terms)) is None:
        mend = (
            "Drop the quadratic term, or pool groups."
            if terms > 2
            else "Pool groups, or write the formula by hand."
        )
        raise Faulty(
            f"{rate} cannot be fitted, because of complete separation: size alone parts those with "
            f"it from those without, so the slope has no finite estimate. {mend}"
        )
    if family == "normal" and not fit.dispersion > 1e-18 * y.var():
        raise Faulty(
            "the next sizes follow exactly from the first, so growth has no sd. Check --column."
        )
    if (
        family == "logistic"
        and (rarer := int(min(y.sum(), len(y) - y.sum()))) < _FEW_EVENTS * terms
    ):
        text = f"The fit of {rate} rests on {rarer} of its rarer outcome, so its errors are rough."
        notes.append(warning("few-events", text))
    if (
        family == "poisson"
        and fit.dispersion > 1 + _OVERDISPERSED * (2 / fit.degrees_of_freedom) ** 0.5
    ):
        text = (
            f"The offspring are overdispersed: they vary {brief(fit.dispersion, 2)} times as much "
            "as "
            "Poisson counts. Their standard errors are widened to match."
        )
        notes.append(note("overdispersed", text))
        return fit._replace(covariances=fit.covariances * fit.dispersion)
    return fit


def formulas(terms: Mapping[str, int], breeds_after_surviving: bool) -> Fields:
    def line(rate: str) -> str:
        powers = ("", " * size", " * size^2")[: terms[rate]]
        return " + ".join(f"{rate}_{k}{power}" for k, power in enumerate(powers))

    survival = f"logistic({line('survival')})"
    factors = (
        survival if breeds_after_surviving else "",
        f"logistic({line('breeding')})" if "breeding" in terms else "",
        f"exp({line('offspring')})" if "offspring" in terms else "",
        "establishment",
    )
    own = {name: name for name in ("growth_sd", "offspring_mean", "offspring_sd")}
    return {
        "survival": survival,
        "growth_mean": line("growth"),
        "offspring": " * ".join(filter(None, factors)),
        **own,
    }
