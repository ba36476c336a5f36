"""The regressions that make a kernel of the individuals in a census."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...fields import Fields
from ...matrix.regression import Family, Fit, expected, regression, regression_with_spread
from ...report.notes import Note, note, warning
from ...report.words import brief, counted, exact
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


class Form(NamedTuple):
    """What is fitted. `terms` has the rates, each with its number of coefficients. Where breeding
    `is_fatal`, survival is that of those who did not breed. Where it comes `after_surviving`, only
    survivors breed. Without `has_recruits`, the rows say nothing of those."""

    terms: Mapping[str, int]
    sd_by_size: bool
    is_fatal: bool
    after_surviving: bool
    has_recruits: bool


class Fitted(NamedTuple):
    """One group's. `data` has the sizes and outcomes behind each regression, and `fits` has
    those."""

    estimates: dict[str, Estimate]
    correlations: list[tuple[str, str, float]]
    data: dict[str, tuple[Array, Array]]
    fits: dict[str, Fit]
    notes: list[Note]


def samples(rows: Individuals, is_fatal: bool) -> dict[str, tuple[Array, Array]]:
    outcomes = {
        "survival": np.where(rows.breeding == 0, rows.survival, np.nan)
        if is_fatal
        else rows.survival,
        "growth": rows.size_next,
        "breeding": rows.breeding,
        "offspring": np.where(rows.breeding == 1, rows.offspring, np.nan),
    }
    known = {rate: ~np.isnan(rows.size + outcome) for rate, outcome in outcomes.items()}
    return {rate: (rows.size[kept], outcomes[rate][kept]) for rate, kept in known.items()}


class Group:
    """One group's individuals. It keeps each regression, since the checks ask for most again."""

    def __init__(self, rows: Individuals, is_fatal: bool) -> None:
        self.rows, self.data = rows, samples(rows, is_fatal)
        self._kept: dict[tuple[str, int], tuple[Fit, list[Note]]] = {}

    def _fit(self, rate: str, terms: int) -> tuple[Fit, list[Note]]:
        if (rate, terms) not in self._kept:
            notes: list[Note] = []
            self._kept[rate, terms] = _regression(rate, *self.data[rate], terms, notes), notes
        return self._kept[rate, terms]

    def fitted(self, form: Form, all_recruits: Array) -> Fitted:
        """A group with too few recruits takes the sizes of `all_recruits`."""
        found = Fitted({}, [], {rate: self.data[rate] for rate in form.terms}, {}, [])
        for rate, terms in form.terms.items():
            found.fits[rate], notes = self._fit(rate, terms)
            found.notes.extend(notes)
            if rate == "growth" and form.sd_by_size:
                found.fits[rate], spread = _with_spread(*self.data[rate], terms)
                _add_coefficients(found, rate, found.fits[rate])
                _add_coefficients(found, "growth_sd", spread)
                continue
            _add_coefficients(found, rate, fit := found.fits[rate])
            if rate == "growth":
                found.estimates["growth_sd"] = _spread(fit.dispersion**0.5, fit.degrees_of_freedom)
        if form.has_recruits:
            total = _all_offspring(self.rows, found, form)
            _add_recruits(found, self.rows, total, all_recruits)
        return found


def _with_spread(x: Array, y: Array, terms: int) -> tuple[Fit, Fit]:
    fits = regression_with_spread(x, y, terms) if len(x) >= terms + 2 + _SPARE_ROWS else None
    if fits is None:
        raise Faulty(
            f"the sd of growth cannot be fitted to size from these {len(x)} rows. Give --set "
            "sd_by_size=no, or pool groups."
        )
    return fits


def _add_coefficients(found: Fitted, rate: str, fit: Fit) -> None:
    errors = np.sqrt(fit.covariances.diagonal()).tolist()
    names = [f"{rate}_{k}" for k in range(len(errors))]
    found.estimates.update(
        zip(names, map(Estimate, fit.coefficients.tolist(), errors), strict=True)
    )
    found.correlations.extend(
        (names[i], names[j], fit.covariances.item(i, j) / (errors[i] * errors[j]))
        for i, j in combinations(range(len(names)), 2)
    )


def _all_offspring(rows: Individuals, found: Fitted, form: Form) -> float:
    """Those of all starters, whatever their fates. One that was not counted has what the fits
    expect of its size, and without a size, what they expect of the others on average."""
    has_size = ~np.isnan(rows.size)

    def by_size(rate: str) -> Array:
        if rate not in found.fits:
            return np.ones(len(has_size))
        line = np.polyval(found.fits[rate].coefficients[::-1], rows.size)
        return expected(FAMILIES[rate], line)

    chance, brood = by_size("breeding"), by_size("offspring")
    if form.after_surviving:
        chance = chance * np.where(np.isnan(rows.survival), by_size("survival"), rows.survival)
    usual = (chance * brood)[has_size].mean()
    of_a_breeder = np.where(has_size, brood, usual / chance[has_size].mean())
    guessed = np.where(rows.breeding == 1, of_a_breeder, np.where(has_size, chance * brood, usual))
    counts = np.where(rows.breeding == 0, 0, rows.offspring)
    if (uncounted := np.isnan(counts) & (guessed > 0)).any():
        text = (
            f"The offspring of {counted(int(uncounted.sum()), 'individual')} were not counted, so "
            "the number that the fit predicts for their size is used."
        )
        found.notes.append(note("uncounted-offspring", text))
    return float(np.where(np.isnan(counts), guessed, counts).sum())


def _add_recruits(found: Fitted, rows: Individuals, total: float, all_recruits: Array) -> None:
    if not total:
        raise Faulty(
            "there are recruits, but no offspring that they could come from. Check --column."
        )
    count, sizes = int(rows.is_recruit.sum()), recruit_sizes(rows)
    found.estimates["establishment"] = Estimate(count / total, count**0.5 / total, "lognormal")
    if len(sizes) < 2 or not np.ptp(sizes):
        text = (
            "The sizes of recruits were taken from all groups together, because "
            f"{counted(len(sizes), 'recruit')} cannot give a spread of sizes here."
        )
        found.notes.append(warning("few-recruits", text))
        sizes = all_recruits
    sd = float(sizes.std(ddof=1))
    found.estimates["offspring_mean"] = Estimate(float(sizes.mean()), sd / len(sizes) ** 0.5)
    found.estimates["offspring_sd"] = _spread(sd, len(sizes) - 1)
    found.data["recruits"] = sizes, sizes


def recruit_sizes(rows: Individuals) -> Array:
    return rows.size_next[rows.is_recruit & ~np.isnan(rows.size_next)]


def _spread(sd: float, degrees_of_freedom: int) -> Estimate:
    return Estimate(sd, sd / (2 * degrees_of_freedom) ** 0.5, "lognormal")


def _regression(rate: str, x: Array, y: Array, terms: int, notes: list[Note]) -> Fit:
    family = FAMILIES[rate]
    if len(x) < terms + _SPARE_ROWS or len(np.unique(x)) < terms:
        raise Faulty(
            f"there are too few rows to fit {rate}: {len(x)} can be used, with "
            f"{counted(len(np.unique(x)), 'distinct size')}, and at least {terms + _SPARE_ROWS} "
            "rows are needed. Check --column, or pool groups."
        )
    if (family == "logistic" and not np.ptp(y)) or (family == "poisson" and not y.any()):
        nobody = {
            "survival": ("nobody survived", "nobody died"),
            "breeding": ("no individual with a known size bred", "all bred"),
        }
        words = nobody.get(rate, ("no breeder had any offspring",))[int(y[0])]
        raise Faulty(f"{rate} cannot be fitted, since {words}. Check --column, or pool groups.")
    if (fit := regression(family, x, y, terms)) is None:
        mend = (
            "Drop the quadratic term, or pool groups."
            if terms > 2
            else "Pool groups, or write the formula by hand."
        )
        raise Faulty(
            f"{rate} cannot be fitted, because of complete separation: size alone predicts every "
            f"outcome, so the slope has no finite estimate. {mend}"
        )
    if family == "normal" and not fit.dispersion > 1e-18 * y.var():
        raise Faulty(
            "each next size follows exactly from the size before, so growth has no sd. Check "
            "--column."
        )
    if (
        family == "logistic"
        and (rarer := int(min(y.sum(), len(y) - y.sum()))) < _FEW_EVENTS * terms
    ):
        text = (
            f"The standard errors for {rate} are rough, because its rarer outcome was seen only "
            f"{counted(rarer, 'time')}."
        )
        notes.append(warning("few-events", text))
    if (
        family == "poisson"
        and fit.dispersion > 1 + _OVERDISPERSED * (2 / fit.degrees_of_freedom) ** 0.5
    ):
        text = (
            f"The offspring are overdispersed: they vary {brief(fit.dispersion, 2)} times as much "
            "as Poisson counts. Their standard errors are widened to match."
        )
        notes.append(note("overdispersed", text))
        return fit._replace(covariances=fit.covariances * fit.dispersion)
    return fit


def formulas(form: Form, grown_from: tuple[float, float]) -> Fields:
    """`grown_from` spans the sizes whose growth was seen. Beyond it, an sd by size stays level."""

    def line(rate: str) -> str:
        powers = ("", " * size", " * size^2")[: form.terms[rate]]
        return " + ".join(f"{rate}_{k}{power}" for k, power in enumerate(powers))

    survival = f"logistic({line('survival')})"
    breeding = f"logistic({line('breeding')})" if "breeding" in form.terms else ""
    factors = (
        survival if form.after_surviving else "",
        breeding,
        f"exp({line('offspring')})" if "offspring" in form.terms else "",
        "establishment",
    )
    least, most = map(exact, grown_from)
    by_size = f"exp(growth_sd_0 + growth_sd_1 * clip(size, {least}, {most}))"
    return {
        "survival": f"(1 - {breeding}) * {survival}" if form.is_fatal else survival,
        "growth_mean": line("growth"),
        "offspring": " * ".join(filter(None, factors)),
        "growth_sd": by_size if form.sd_by_size else "growth_sd",
        "offspring_mean": "offspring_mean",
        "offspring_sd": "offspring_sd",
    }
