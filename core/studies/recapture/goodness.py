"""The tests for transients (3.SR) and for trap dependence (2.CT), as Pradel et al. made them."""

from collections.abc import Iterable, Iterator
from math import lgamma
from typing import NamedTuple

import numpy as np

from ...arrays import Array

# With an expected count under this, Pearson's χ² does not follow its distribution.
_LEAST_EXPECTED = 2


class FitTest(NamedTuple):
    """The sum of χ² over 2×2 tables, with a degree of freedom for each. `direction` is the sum of
    its signed roots, which is positive where the first cell has more than is expected."""

    statistic: float
    freedom: int
    direction: float

    @classmethod
    def of(cls, tables: Iterable[Array]) -> "FitTest":
        """Tables with an empty row or column say nothing, and are left out."""
        full = (one for one in tables if one.sum(axis=0).all() and one.sum(axis=1).all())
        roots = np.array([_signed_root(table) for table in full])
        return cls(float(roots @ roots), len(roots), float(roots.sum()))

    @property
    def p(self) -> float:
        from scipy.special import chdtrc  # kept out of start-up

        return float(chdtrc(self.freedom, self.statistic)) if self.freedom else np.nan


def transients_test(m_arrays: Array) -> FitTest:
    """At each occasion and in each group: new animals and marked ones, by whether they were never
    seen again. The direction is positive where more of the new ones vanish."""
    never, again = m_arrays[..., -1], m_arrays[..., :-1].sum(axis=-1)
    tables = np.stack([never, again], axis=-1).swapaxes(1, 2)
    return FitTest.of(tables.reshape(-1, 2, 2))


def trap_test(m_arrays: Array) -> FitTest:
    """Among the marked animals that are seen after an occasion: those caught at it and those
    missed, by whether they are seen at the very next one. The direction is positive where being
    caught makes that more likely."""

    def tables() -> Iterator[Array]:
        for cells in m_arrays.sum(axis=1):
            for occasion in range(1, len(cells) - 2):
                rows = cells[occasion], cells[:occasion].sum(axis=0)
                yield np.array([[r[occasion + 1], r[occasion + 2 : -1].sum()] for r in rows])

    return FitTest.of(tables())


def _signed_root(table: Array) -> float:
    """The root of Pearson's χ², uncorrected, or for a sparse table that of the χ²₁ quantile of
    Fisher's p."""
    from scipy.special import chdtri  # kept out of start-up

    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    if expected.min() < _LEAST_EXPECTED:
        statistic = chdtri(1, max(_fisher_p(table), 1e-300))
    else:
        statistic = ((table - expected) ** 2 / expected).sum()
    return float(np.copysign(np.sqrt(statistic), table[0, 0] - expected[0, 0]))


def _fisher_p(table: Array) -> float:
    """Two-sided: the chance, given the margins, of a table that is no more likely than this."""
    (a, b), (c, d) = table.astype(int).tolist()
    shifts = range(-min(a, d), min(b, c) + 1)
    logs = -np.array([sum(lgamma(n + 1) for n in (a + k, b - k, c - k, d + k)) for k in shifts])
    chances = np.exp(logs - logs.max())
    own = chances[shifts.index(0)]
    return min(1.0, chances[chances <= own * (1 + 1e-7)].sum() / chances.sum())
