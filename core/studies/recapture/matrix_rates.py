"""The estimates that a matrix names, as parameters with their variation and their uncertainty."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from ...errors import InputError, listed, unknown
from ...fields import Fields
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import counted, plural
from .fit import Z95, Estimate, Fit
from .wording import WHY_UNDEFINED, rate_in_words
from .years import FEWEST_YEARS, Years, year_word, years_of

# A beta distribution's sd is below √(m (1 - m)). It is given at most this share of that.
_WIDEST = 0.98


def names_an_estimate(name: str) -> bool:
    return name.partition(".")[0] in ("survival", "detection")


class MatrixRates:
    """A name without a time, where survival varies with time, is the mean over the years."""

    def __init__(self, fit: Fit, names: Sequence[str]) -> None:
        self.fit, by_years = fit, years_of(fit)
        single = {one.name: one for one in fit.rough_estimates}
        for name in (name for name in names if name not in single and name not in by_years):
            mend = " For one survival, give --survival-by constant." * (name == "survival")
            known = listed((*by_years, *single), 6)
            if name in ("survival", "detection"):
                raise InputError(f"under {fit.name}, the estimates are {known}. Name one.{mend}")
            raise unknown(f"estimate of {fit.name}:", name, [*by_years, *single])
        self.years: dict[str, Years] = {n: by_years[n] for n in names if n in by_years}
        self.single: dict[str, Estimate] = {
            name: fit.settled(single[name]) for name in names if name not in by_years
        }
        for name, one in self.single.items():
            if not one.is_known:
                raise InputError(
                    f"{name} cannot be estimated, because {WHY_UNDEFINED[one.status]}. Take a "
                    "simpler design with --survival-by and --detection-by."
                )

    @cached_property
    def values(self) -> dict[str, float]:
        means = {name: own.mean for name, own in self.years.items()}
        return means | {name: one.value for name, one in self.single.items()}

    @cached_property
    def meanings(self) -> dict[str, str]:
        words = {name: rate_in_words(one.rate, one.levels) for name, one in self.single.items()}
        for name, own in self.years.items():
            rate = rate_in_words("survival", own.levels)
            words |= {name: f"mean {rate}", f"{name}.sd": f"the variation in {rate} over time"}
        return words

    @property
    def _varied(self) -> dict[str, Years]:
        return {name: own for name, own in self.years.items() if not np.isnan(own.sd)}

    def variation(self, now: Mapping[str, float]) -> Fields:
        """Groups share their good and bad years. `now` has the value that each name stands at."""
        table: Fields = {
            name: {"distribution": "beta", "sd": min(own.sd, _widest(now[name]))}
            for name, own in self._varied.items()
        }
        return table | {"correlation": [(*pair, 1) for pair in combinations(table, 2)]}

    def uncertainty(self, now: Mapping[str, float]) -> Fields:
        """Beta distributions with the estimates' standard errors and correlations. A rate that was
        changed keeps the error of its logit. One at or near a bound is drawn from a normal that
        reaches the end of its profile interval and is clipped at the bound, and so is each σ."""
        slopes = {name: own.weights for name, own in self.years.items()}
        table: Fields = {}
        for name, one in self.single.items():
            if one.status == "estimated":
                slopes[name] = one.value * (1 - one.value) * one.weights
            else:
                table[name] = _clipped(max(one.value - one.low, one.high - one.value))
        rows = np.array(list(slopes.values())).reshape(len(slopes), self.fit.surface.size)
        luck = np.array([self.years[name].luck if name in self.years else 0 for name in slopes])
        covariance = rows @ self.fit.covariance @ rows.T + np.outer(luck, luck)
        errors = np.sqrt(covariance.diagonal())
        for name, error in zip(slopes, errors.tolist(), strict=True):
            estimate, value = self.values[name], float(np.clip(now[name], 0, 1))
            error *= value * (1 - value) / (estimate * (1 - estimate))
            if 0 < error < _widest(value):
                table[name] = {"distribution": "beta", "se": error}
            elif error:
                table[name] = _clipped(Z95 * error)
        for name, own in self._varied.items():
            table[f"{name}.sd"] = _clipped(own.sd_interval[1] - own.sd)
        correlations = (covariance / np.outer(errors, errors)).clip(-1, 1)
        pairs = combinations(enumerate(slopes), 2)
        return table | {
            "correlation": [(a, b, correlations.item(i, j)) for (i, a), (j, b) in pairs]
        }

    def notes(self, step: StepLength) -> Iterator[Note]:
        unit = year_word(step)
        for name, own in self.years.items():
            if np.isnan(own.sd):
                text = (
                    f"{name} is the mean of {counted(len(own.used), unit)}, and does not vary. Its "
                    f"variation takes {FEWEST_YEARS} {plural(unit)} to measure, so a risk is "
                    f"likely too low. Supply it with --set '{name}.sd=0.1'."
                )
                yield warning("few-years", text)
            elif (usual := float(np.median([one.length for one in own.used]))) > 1.25:
                text = (
                    f"The sd of {name} was measured between spans of {counted(usual, unit)}, which "
                    f"vary less than single {plural(unit)} do. So a risk may be too low."
                )
                yield warning("variation-by-interval", text)
            yield from own.notes(name, step)
        if len(self._varied) > 1:
            text = f"{listed(self._varied, 4)} are taken to have their good and bad years together."
            yield note("shared-years", text)


def _widest(mean: float) -> float:
    return _WIDEST * max(0.0, mean * (1 - mean)) ** 0.5


def _clipped(reach: float) -> Fields:
    """`reach` is how far the 95% interval goes from the estimate."""
    return {"distribution": "clipped", "se": reach / Z95}
