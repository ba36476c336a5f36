"""The changes of the log count from one census to the next, which all three models explain."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError

_FEWEST_COUNTS = 6
# A variance of log counts below this is rounding.
NO_SCATTER = 1e-20


class Changes(NamedTuple):
    """`logs` has the log counts, and `gaps` the steps between them."""

    logs: Array
    gaps: Array

    @property
    def values(self) -> Array:
        return np.diff(self.logs)

    @property
    def drift(self) -> float:
        """Σ changes / total time."""
        return float(self.values.sum() / self.gaps.sum())

    @property
    def scatter(self) -> float:
        """Σ (change - drift × gap)² / gap."""
        return float(((self.values - self.drift * self.gaps) ** 2 / self.gaps).sum())

    def require_enough(self, model: str) -> None:
        """The refusals that the two models with three parameters share."""
        if len(self.logs) < _FEWEST_COUNTS:
            raise InputError(
                f"the {model} model needs at least {_FEWEST_COUNTS} counts above 0, and there are "
                f"{len(self.logs)}. Until there are more, use --model diffusion."
            )
        if self.scatter < NO_SCATTER:
            how = "change at an exactly steady rate" if self.values.any() else "never change"
            raise InputError(
                f"the counts {how}, so the {model} model has no scatter to explain. Check that "
                "they are real counts, or use --model diffusion."
            )


def normal_log_likelihood(squares: Array | float, count: int) -> Array:
    """-n/2 (ln(2π S/n) + 1): that of n normal residuals whose squares sum to S, at the best
    variance. It is infinite where the fit is exact."""
    with np.errstate(divide="ignore"):
        variance = np.where(np.less(squares, NO_SCATTER), 0, squares) / count
        return -count / 2 * (np.log(2 * np.pi * variance) + 1)
