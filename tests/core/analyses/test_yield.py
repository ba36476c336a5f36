"""Harvested equilibria, against the closed forms of logistic growth."""

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, equilibrium, pva
from pytest import approx
from reports import kinds, the_warning

R, K = 0.4, 20_000
STOCK = build_model(kind="count", initial=K, growth=f"1 + {R} * (1 - N / {K})")


def fished(amount):
    return STOCK.with_action(f"harvest {amount}")


def roots(quota):
    return K / 2 * (1 + np.array([-1, 1]) * np.sqrt(1 - 4 * quota / (R * K)))


@pytest.mark.parametrize("quota", [1, 100, 1500, 1999])
def test_a_quota_is_borne_at_the_upper_root(quota):
    values = equilibrium(fished(f"number={quota}")).values
    assert (values["outcome"], values["yield"]) == ("point", approx(quota))
    assert values["total"] == approx(roots(quota)[1])


@pytest.mark.parametrize("quota", [2000.001, 2100, 1e9])
def test_a_quota_past_the_greatest_growth_yields_nothing(quota):
    values = equilibrium(fished(f"number={quota}")).values
    assert (values["outcome"], values["yield"]) == ("extinction", 0)


def test_a_start_below_the_lower_root_is_told_what_it_needs():
    report = equilibrium(fished("number=1500").with_value("initial", 4000))
    assert (report.values["outcome"], report.values["yield"]) == ("extinction", approx(1500))
    assert f"from a total of {roots(1500)[0]:.0f}" in the_warning(report, "unreached-equilibrium")


def test_the_maximum_sustainable_yield_by_quota_and_by_share():
    quota = equilibrium(fished("number=1"), maximise="action[1].number=0:5000", target="yield")
    assert R * K / 4 - 2.5 <= quota.values["solution"] <= R * K / 4
    assert "no margin" in quota.reading
    share = equilibrium(fished("share=0"), maximize="action[1].share=0:1", target="yield")
    assert share.values["solution"] == approx(R / (2 + R), abs=1 / 2000)
    assert share.values["yield"] == approx(R * K / 4, rel=1e-5)
    assert "margin" not in share.reading


def test_solving_finds_the_fold():
    report = equilibrium(
        fished("number=1"), solve="action[1].number=0:5000", target="dominant_modulus=1"
    )
    assert report.values["solution"] == approx(R * K / 4, rel=1e-6)
    assert "vanishes" in report.reading


def test_the_yield_of_a_cycle_is_its_mean():
    model = build_model(kind="count", initial=50, growth="exp(2.4 * (1 - N / 100))")
    numbers, taken = 50.0, []
    for _ in range(2000):
        numbers *= np.exp(2.4 * (1 - numbers / 100))
        taken.append(0.1 * numbers)
        numbers *= 0.9
    values = equilibrium(model.with_action("harvest share=0.1")).values
    assert (values["period"], values["yield"]) == (2, approx(np.mean(taken[-2:])))


@pytest.mark.parametrize(("share", "expected"), [(0.1, None), (0.2, 25), (0.3, 0)])
def test_without_a_limit_a_yield_lasts_only_at_replacement(share, expected):
    model = build_model(kind="count", initial=100, growth=1.25).with_action(
        f"harvest share={share}"
    )
    assert equilibrium(model).values["yield"] == approx(expected)


def test_two_sexes_that_outgrow_a_quota_are_unbounded():
    model = build_model(
        stages=["male", "female"],
        initial=[100, 100],
        survival=[[0.6, 0], [0, 0.6]],
        fertility=[[0, "n(male) / N"], [0, "n(male) / N"]],
    )
    assert (
        equilibrium(model.with_action("harvest number=1 stages=male")).values["outcome"]
        == "unbounded"
    )


def test_the_lowest_of_equals_is_taken_and_a_flat_target_refused():
    model = build_model(matrix=[["min(x, 2)"]], parameters={"x": 1, "idle": 0})
    report = eigen(model, maximise="x=0:7", target="lambda")
    assert report.values["solution"] == approx(2, abs=7 / 2000)
    assert "end-of-range" in kinds(eigen(model, minimise="x=1:7", target="lambda").warnings)
    with pytest.raises(InputError, match="λ never changes: with idle from 0 to 1 it is 1"):
        eigen(model, maximise="idle=0:1", target="lambda")
    with pytest.raises(InputError, match="solve= and maximise="):
        eigen(model, maximise="x=0:1", solve="x=0:1")


def test_a_maximum_at_each_value_of_another_name():
    model = build_model(matrix=[["2 - (x - top)^2"]], parameters={"x": 0.5, "top": 0.5})
    report = eigen(model, maximise="x=0:1", vary="top=0.3,0.71", target="lambda")
    assert report.tables["sweep"].column("solution") == approx([0.3, 0.71], abs=1 / 2000)


def test_a_simulation_is_searched_on_one_seed_over_whole_numbers():
    model = build_model(kind="count", initial=100, growth="1.5 - 0.1 * time", growth_sd=0.01)
    report = pva(model, maximise="steps=1:14", target="final_mean", runs=200, seed=1)
    assert report.values["solution"] in (5, 6)  # the factor is 1 in the sixth step


def test_a_target_just_before_the_fold_is_found():
    report = equilibrium(fished("number=1"), solve="action[1].number=0:3000", target="total=10500")
    assert report.values["solution"] == approx(R * 10500 * (1 - 10500 / K))


def test_the_greatest_yield_is_found_in_a_range_that_is_far_too_wide():
    report = equilibrium(fished("number=1"), maximise="action[1].number=0:1e6", target="yield")
    assert report.values["yield"] == approx(R * K / 4, rel=3e-3) and "no margin" in report.reading


@pytest.mark.parametrize("start", [[5000, 1500, 1000, 800], [100, 0, 0, 0], [1e6] * 4])
def test_the_greatest_quota_on_spawners_does_not_depend_on_the_start(start):
    """Spawners go by S' = 5.04 S exp(-cS) - quota, and the surplus is found on a fine grid."""
    salmon = build_model(
        stages=["a", "b", "c", "spawner"],
        initial=start,
        survival=np.diag([0.3, 0.7, 0.8], -1),
        fertility=np.diag([30], 3),
    ).with_action("harvest number=1 stages=spawner")
    limits = {"density": "ricker", "capacity": 1000, "crowding": "spawner"}
    report = equilibrium(salmon, **limits, maximise="action[1].number=0:2000", target="yield")
    spawners = np.arange(1000)
    surplus = spawners * (5.04 ** (1 - spawners / 1000) - 1)
    assert report.values["yield"] == approx(surplus.max(), abs=1)


def test_a_greatest_quota_that_only_the_start_limits_says_so():
    reserve = build_model(
        kind="metapopulation",
        patches=["reserve", "open"],
        initial=[500, 500],
        growth=1.3,
        capacity=1000,
        dispersal=[[0, 0.1], [0.1, 0]],
    ).with_action("harvest number=1 patch=open")
    asked = {"maximise": "action[1].number=0:600", "target": "yield"}
    assert "of 2000" in the_warning(equilibrium(reserve, **asked), "limited-by-the-start")
    full = equilibrium(reserve.with_value("initial", [1000, 1000]), **asked)
    assert full.values["yield"] == approx(0.3 * 1000, abs=0.3)
    assert "limited-by-the-start" not in kinds(full.warnings)


def test_a_slow_breeder_is_told_the_true_least_start():
    """It takes far more than the 2,000 steps that are followed to come near its equilibrium."""
    whale = build_model(kind="count", initial=100, growth="1 + 0.002 * (1 - N / 1000)")
    report = equilibrium(whale.with_action("harvest number=0.48"))
    assert "from a total of 400" in the_warning(report, "unreached-equilibrium")


def test_the_elasticity_of_a_cell_that_holds_survival_and_a_crowded_fertility():
    """With a factor c on the cell, N = 100 (0.5 c / (1 - 0.8 c) - 1), whose elasticity is 25/3."""
    model = build_model(initial=[30], survival=[[0.8]], fertility=[["0.5 / (1 + N / 100)"]])
    report = equilibrium(model)
    assert report.tables["rates"].column("elasticity") == approx([25 / 3], rel=1e-4)
    assert "surviving as, and producing," in report.reading


def test_draws_in_which_the_stock_collapses_are_counted():
    """A quota of 2,000 is the most that r = 0.4 bears, and half of the draws lie below that."""
    growth = f"1 + r * (1 - N / {K})"
    stock = build_model(kind="count", initial=K, growth=growth, parameters={"r": 0.4001})
    model = stock.with_action("harvest number=2000").with_value("r.se", 0.02)
    report = equilibrium(model, draws=60, seed=1)
    share = np.isnan(report.draws["total"]).mean()
    assert share == approx(0.5, abs=0.2)
    assert any(f"In {share:.0%} of the draws there is no positive" in n for n in report.warnings)
