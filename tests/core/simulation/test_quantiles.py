import numpy as np
import pytest
from popterm.core.simulation.viability.quantiles import binomial_at, poisson_at
from scipy import stats

SCORES = np.random.default_rng(1).standard_normal(2000) * 1.5


@pytest.mark.parametrize("trials", [0, 1, 7, 200, 50_000])
@pytest.mark.parametrize("chance", [0, 1e-4, 0.3, 0.999, 1])
def test_a_binomial_count_is_scipys_quantile(trials, chance):
    found = binomial_at(SCORES, np.array(float(trials)), np.array(float(chance)))
    assert (found == stats.binom.ppf(stats.norm.cdf(SCORES), trials, chance)).all()


@pytest.mark.parametrize("mean", [0, 0.01, 3, 400, 1e8])
def test_a_poisson_count_is_scipys_quantile(mean):
    expected = stats.poisson.ppf(stats.norm.cdf(SCORES), mean)
    assert np.abs(poisson_at(SCORES, np.array(float(mean))) - expected).max() <= (mean > 1e6)
