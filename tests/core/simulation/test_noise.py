import numpy as np
import pytest
from popterm.core import build_model, pva
from popterm.core.simulation.viability.distributions import BetaChances
from pytest import approx
from reports import frame, kinds, the_warning
from scipy import stats

SCORES = np.linspace(-8, 8, 400_001)
MASS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()


def lasting(survival, **fields):
    return build_model(survival=[[survival]], fertility=[[0]], initial=[1000], **fields)


def one_step(model, **options):
    return pva(model, demographic=False, steps=1, runs=100_000, seed=1, **options)


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("cv", [1e-4, 0.3, 0.9, 5, 100])
@pytest.mark.parametrize("mean", [0, 1e-9, 0.002, 0.31, 0.5, 0.9, 1 - 1e-6, 1])
def test_beta_chances_keep_their_mean_and_their_bounds(mean, cv, known):
    drawn = BetaChances(cv, [mean] if known else None)(np.array([mean]), SCORES)
    room = min(mean, 1 - mean)
    assert drawn.min() >= 0 and drawn.max() <= 1 and (np.diff(drawn) >= -1e-15).all()
    assert MASS @ (drawn - mean) == approx(0, abs=1e-4 * room + 1e-15)
    if cv < 1:
        assert np.sqrt(MASS @ (drawn - mean) ** 2) == approx(cv * room, rel=0.005)


def test_bounded_noise_is_beta_for_survival_and_lognormal_for_reproduction():
    columns = ["q05", "median", "q95"]
    weight = 0.3 * 0.7 / 0.12**2 - 1
    beta = stats.beta(0.3 * weight, 0.7 * weight).ppf([0.05, 0.5, 0.95])
    found = frame(one_step(lasting(0.3), cv=0.4), "abundance").loc[1, columns]
    assert found.tolist() == approx(1000 * beta, rel=0.015)
    sigma = np.sqrt(np.log(1.16))
    lognormal = stats.lognorm(sigma, scale=2 / np.sqrt(1.16)).ppf([0.05, 0.5, 0.95])
    breeding = {"survival": [[0]], "fertility": [[2]], "initial": [1]}
    found = frame(one_step(breeding, cv=0.4), "abundance").loc[1, columns]
    assert found.tolist() == approx(lognormal, rel=0.015)


def test_a_cv_that_no_beta_can_have_is_capped():
    report = one_step(lasting(0.5), cv=3)
    row = frame(report, "realised").loc["survival"]
    assert (row["realised_mean"], row["realised_sd"]) == approx((0.5, 0.495), abs=0.007)
    assert "stage 1" in the_warning(report, "capped-noise")


def test_normal_noise_is_clipped_on_both_sides_and_says_so():
    model = build_model(kind="count", initial=100, growth=1.2, growth_sd=1.2)
    report = one_step(model)
    inside = stats.truncnorm(-1, 1).var() * (1 - 2 * stats.norm.sf(1))
    assert report.values["final_mean"] == approx(120, abs=1.2)
    assert report.values["final_sd"] == approx(
        120 * np.sqrt(inside + 2 * stats.norm.sf(1)), rel=0.01
    )
    assert "32%" in the_warning(report, "clipped-noise") and report.options["noise"] == "normal"
    bounded = one_step(model, noise="bounded")
    assert bounded.values["final_sd"] == approx(120, rel=0.04)
    assert "clipped-noise" not in kinds(bounded.notes) + kinds(one_step(model, cv=0.3).notes)


def test_a_normal_rate_that_would_leave_its_range_keeps_its_mean():
    report = one_step(lasting("s", parameters={"s": 0.9}, variation={"s": {"sd": 0.2}}))
    assert report.values["final_mean"] == approx(900, abs=1.5)
    assert frame(report, "abundance").loc[1, ["q05", "q95"]].tolist() == approx(
        [800, 1000], abs=0.01
    )
    assert "62%" in the_warning(report, "clipped-variation")


def test_fates_that_overflow_report_the_mean_that_was_drawn():
    spread = {"distribution": "beta", "sd": np.sqrt(1 / 12)}  # uniform
    model = build_model(
        survival=[["stay", 0], ["grow", 0]],
        fertility=np.zeros((2, 2)),
        initial=[1, 0],
        parameters={"stay": 0.5, "grow": 0.5},
        variation={"stay": spread, "grow": spread},
    )
    report = one_step(model)
    assert frame(report, "realised")["realised_mean"].tolist() == approx([5 / 12] * 2, abs=0.004)
    assert "in 50% of the draws" in (warning := the_warning(report, "cut-back"))
    assert "have a mean of 0.83" in warning and "where 1 was asked for" in warning


@pytest.mark.parametrize(("first", "second"), [(0.6, 0.6), (-0.5, 0.3)])
def test_autocorrelation_is_stationary_from_the_first_step(first, second):
    model = build_model(
        kind="count",
        initial=1,
        growth="exp(a + b)",
        parameters={"a": 0, "b": 0},
        variation={
            "a": {"sd": 0.1, "autocorrelation": first},
            "b": {"sd": 0.1, "autocorrelation": second},
            "correlation": [["a", "b", 0.5]],
        },
    )
    table = frame(pva(model, steps=6, runs=60_000, seed=1), "abundance")
    for steps in (1, 6):
        lags = np.abs(np.subtract.outer(range(steps), range(steps)))
        sd = 0.1 * np.sqrt(1.5 * (first**lags + second**lags).sum())
        assert np.log(table.loc[steps, "q95"]) == approx(stats.norm.ppf(0.95) * sd, rel=0.025)


def test_noise_falls_on_the_fertility_cell_after_breeding():
    model = build_model(
        survival=[[0, 0], [0.4, 0]], fertility=[[0.6, 0], [0, 0]], census="post", initial=[1e8, 0]
    )
    values = pva(model, cv=0.3, counted="1", steps=1, runs=50_000, seed=1).values
    assert (values["final_mean"], values["final_sd"]) == approx((6e7, 1.8e7), rel=0.015)
