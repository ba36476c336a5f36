import numpy as np
import pytest
from popterm.core import InputError, growth, pva
from pytest import approx

SCALARS = {"kind": "set", "matrices": {"good": [[2]], "bad": [[0.25]]}, "initial": [1]}


def test_growth_of_scalars_is_their_mean_logarithm():
    values = growth(SCALARS, weights="3,1", steps=100_000, seed=1).values
    error = np.log(8) * np.sqrt(3 / 16 / 100_000)
    assert values["log_lambda_s"] == approx(np.log(2) / 4, abs=4 * error)
    assert values["standard_error"] == approx(error, rel=0.25)
    assert values["tuljapurkar"] == approx(np.log(1.5625) - 3 / 16 * 1.75**2 / 2 / 1.5625**2)


def test_the_standard_error_allows_for_spells():
    values = growth(SCALARS, markov="[0.95 0.05; 0.05 0.95]", steps=400_000, seed=1).values
    error = np.log(8) / 2 * np.sqrt(1.9 / 0.1 / 400_000)
    assert values["standard_error"] == approx(error, rel=0.25)
    assert values["log_lambda_s"] == approx(np.log(0.5) / 2, abs=4 * error)


def test_stochastic_elasticities_match_finite_differences_on_the_same_years():
    years = np.array([[[0.1, 2.2], [0.45, 0.8]], [[0, 0.3], [0.15, 0.55]]])

    def run(stack):
        return growth({"kind": "set", "matrices": dict(zip("ab", stack, strict=True))}, seed=1)

    elasticity = run(years).tables["elasticity"].data
    raised = years * [[1, 1], [1.0001, 1]]
    change = run(raised).values["log_lambda_s"] - run(years).values["log_lambda_s"]
    assert (elasticity[1, 0], elasticity.sum()) == approx((change / 1e-4, 1), rel=1e-3)


def test_a_deadly_year_leaves_growth_undefined():
    report = growth({"kind": "set", "matrices": {"good": [[2]], "deadly": [[0]]}}, steps=100)
    assert report.values["log_lambda_s"] is None and "kills the whole population" in report.notes[0]


def test_pva_follows_the_weights_and_the_chain():
    options = {"demographic": False, "steps": 2, "runs": 40_000, "threshold": 0.1, "seed": 1}
    assert pva(SCALARS, weights="3,1", **options).values["extinction_probability"] == approx(
        1 / 16, abs=0.005
    )
    spells = pva(SCALARS, markov="[0.9 0.3; 0.1 0.7]", **options)
    assert spells.values["extinction_probability"] == approx(0.25 * 0.7, abs=0.008)
    with pytest.raises(InputError, match="transpose"):
        pva(SCALARS, markov="[0.9 0.1; 0.3 0.7]")
