import subprocess
import sys

import numpy as np
import pytest
from popterm.core import pva
from popterm.core.simulation.viability import engine
from popterm.core.simulation.viability.chains import FateChain
from popterm.core.simulation.viability.inverses import tabled_poisson
from popterm.core.simulation.viability.layers import Layers
from popterm.core.simulation.viability.streams import RandomStreams
from popterm.core.simulation.viability.tuned import tuned_poisson
from scipy import stats

RUNS = 200_000


def assert_follows(drawn, law):
    """Pearson's test, over the law's percentiles and both of its far tails."""
    shares = [1e-4, 1e-3, *np.linspace(0.01, 0.99, 50), 0.999, 0.9999]
    edges = np.unique(law.ppf(shares))
    expected = np.diff(law.cdf(edges), prepend=0, append=1) * len(drawn)
    found = np.bincount(np.searchsorted(edges, drawn), minlength=len(expected))
    possible = expected > 1e-6
    assert not found[~possible].any()
    assert (
        stats.chi2.sf(
            ((found - expected)[possible] ** 2 / expected[possible]).sum(),
            max(1, possible.sum() - 1),
        )
        > 1e-4
    )


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("factor", [None, 0.7])
@pytest.mark.parametrize(
    ("count", "fates"),
    [
        (1, (0.3, 0.2)),
        (33, (0.001, 0.6)),
        (255, (0.5, 0.5)),
        (256, (0.97, 0.01)),
        (700, (0.1, 0.3)),
        (5000, (0.2, 0.1)),
    ],
)
def test_fates_are_multinomial(count, fates, factor, compiled):
    chain = FateChain.of(Layers(np.array(fates).reshape(1, 2, 1)), lasting=True)
    factors = factor and np.full((1, RUNS), factor)
    after, survivors = chain.drawn(
        RandomStreams(count, 0, True, compiled, tabled=True),
        np.full((1, RUNS), float(count)),
        None,
        factors,
    )
    assert (after.sum(axis=0) == survivors[0]).all()
    for drawn, chance in zip((*after, survivors[0]), (*fates, sum(fates)), strict=True):
        assert_follows(drawn, stats.binom(count, chance * (factor or 1)))
    assert abs(np.corrcoef(after[0, 1:], after[0, :-1])[0, 1]) < 0.01


@pytest.mark.parametrize("mean", [0.004, 0.9, 17.33, 127.99, 128, 300.2, 700.5, 3000])
@pytest.mark.parametrize("poisson", [tabled_poisson, tuned_poisson])
def test_births_are_poisson(mean, poisson):
    assert_follows(poisson(np.random.default_rng(1), np.full(RUNS, mean)), stats.poisson(mean))


@pytest.mark.parametrize("cv", [None, 0.3])
def test_one_seed_gives_one_tuned_result_on_any_threads(cv, monkeypatch):
    monkeypatch.setattr(engine, "WORTH_COMPILING", 0)
    one, three = (
        pva([[0, 1.2], [0.3, 0.6]], runs=6000, steps=20, seed=5, cv=cv, threads=threads).values
        for threads in (1, 3)
    )
    assert one == three


def test_a_small_job_loads_no_compiler():
    code = (
        "import sys; from popterm.core import pva; from popterm.data import load;"
        "[pva(load(f'example:{name}')) for name in ('rhino', 'shark')];"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
