"""What an analysis knows of a series of counts. The fits are in core/studies/series."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..options import option
from ..report.notes import Note

if TYPE_CHECKING:  # this brings in pandas
    from ..tables.series import Counts

# The ways to fit a series, each with what it takes the scatter of the counts to be.
SERIES_MODELS = {
    "diffusion": "every count is exact, and growth does not depend on numbers",
    "observation-error": "the counts have errors, and growth does not depend on numbers",
    "ricker": "every count is exact, and growth falls as numbers rise",
}
ZEROS = ("missed", "extinct")
# A model this close to another in AICc fits about as well. Errors in counting look like density
# dependence, so the Ricker model has to be clearly better.
_AS_GOOD, _CLEARLY_BETTER = 2, 4
# The logarithm of a number that can still be stored.
_LARGEST_LOG = 600


class Walks(NamedTuple):
    """Each step, log N changes by intercept + slope × N, plus normal noise of variance `sigma2`.
    Each array has an entry for every draw of what the rates and the last true number could be."""

    intercept: Array
    slope: Array
    sigma2: Array
    log_start: Array

    def onward(self, steps: int, runs: int, rng: np.random.Generator) -> Iterator[Array]:
        """log N at each census from the start, with a row for each draw and a column for each
        run."""
        intercept, slope, sigma2, start = (one[:, None] for one in self)
        logs, sd = np.repeat(start, runs, axis=1), np.sqrt(sigma2)
        yield logs
        for _ in range(steps):
            crowding = slope * np.exp(np.minimum(logs, _LARGEST_LOG)) if slope.any() else 0
            logs = logs + intercept + crowding + sd * rng.standard_normal(logs.shape)
            yield logs


class SeriesFit(ABC):
    """One model of a series. `estimates` has some of mu, sigma2, tau2, r and capacity, all per
    step. `log_start` is the logarithm of the true number at the last count. `aicc` is NaN where the
    model cannot be ranked. `interval_caveat` says where its intervals are too narrow. One that
    leaves out the changes across gaps has a `lead_on_pairs`: how much lower its AICc is than the
    diffusion's on the changes that both use."""

    interval_caveat: str = ""
    lead_on_pairs: float = np.nan
    estimates: Mapping[str, float]
    log_start: float
    aicc: float

    @abstractmethod
    def intervals(self, seed: int) -> Mapping[str, Array]:
        """The two ends of the 95% interval of each estimate."""

    @abstractmethod
    def risk(self, threshold: float, steps: int, seed: int) -> Array:
        """The chance of having fallen below the threshold, at each step from 0."""

    @abstractmethod
    def risk_band(self, threshold: float, times: Array, seed: int) -> Array:
        """The two ends of the 95% interval of that chance, at each of these rising steps."""

    @abstractmethod
    def walks(self, count: int, rng: np.random.Generator) -> Walks:
        """Draws of what the rates could be, given the counts."""

    def true_numbers(self) -> Array | None:
        """The estimate of the true number at each count, unless the counts are taken as exact."""
        return None

    def true_number_band(self, seed: int) -> Array | None:
        """The two ends of the 95% interval of those."""
        return None


class FittedSeries(ABC):
    """`elapsed` is the time of each count in steps from the first, and `steps_per_unit` turns the
    file's times into steps."""

    counts: Counts
    elapsed: Array
    steps_per_unit: float
    notes: tuple[Note, ...]

    @abstractmethod
    def fit(self, name: str) -> SeriesFit:
        """One of SERIES_MODELS. A refusal says what that model needs."""

    def fault(self, name: str) -> str:
        """Why that model cannot be fitted; else nothing."""
        try:
            self.fit(name)
        except InputError as error:
            return str(error)
        return ""

    def _standing(self, name: str) -> float:
        """The AICc, or for a model with gaps what it would be with the same lead."""
        fit = self.fit(name)
        return self.fit("diffusion").aicc - fit.lead_on_pairs if np.isnan(fit.aicc) else fit.aicc

    def rivals(self, chosen: str) -> list[str]:
        """The other models that the counts support about as well as the chosen one, or better."""
        own = self._standing(chosen)
        others = (name for name in SERIES_MODELS if name != chosen and not self.fault(name))
        return [
            name
            for name in others
            if self._standing(name) - own <= (-_CLEARLY_BETTER if name == "ricker" else _AS_GOOD)
        ]

    def support(self, rival: str, chosen: str) -> str:
        """The start of a sentence on how a rival compares."""
        lead = self._standing(chosen) - self._standing(rival)
        how = "better" if lead > _AS_GOOD else "about as well"
        doubt = " (though counting error can look like that)" * (rival == "ricker")
        return f"The {rival} model fits these counts {how}{doubt}"


def aicc_of(log_likelihood: float, *, parameters: int, observations: float) -> float:
    """-2 ln L + 2k + 2k(k + 1)/(n - k - 1). NaN where n is k + 1 or less, or the fit is exact."""
    spare = observations - parameters - 1
    if spare <= 0 or not np.isfinite(log_likelihood):
        return np.nan
    return float(-2 * log_likelihood + 2 * parameters * (1 + (parameters + 1) / spare))


def zeros_option() -> Any:
    text = "what a count of 0 means: the population was missed, or has died out"
    return option("choice", None, text, choices=ZEROS)
