"""What must hold of any life: in its table, its vital rates, and when stages are merged."""

import numpy as np
import pytest
from popterm.core import InputError, eigen, life, perturb, screen
from popterm.core.merging import merged
from pytest import approx
from samples import read
from situations import for_kinds, for_seeds

_STAGED = ("matrix", "whole_matrix", "leslie", "stage_durations", "life_table", "cohort", "census")
_OF_A_LIFE = ("R0", "generation_time", "life_expectancy", "longevity", "entropy", "iteroparity")


@for_kinds(*_STAGED, "set_of_years", "seasons", "kernel")
def test_everyone_in_a_life_table_dies_once(situation):
    report = life(situation.model, ages=400)
    rows, is_open = report.tables["life_table"], "final_survival" in situation.model.spec
    assert rows["lx"][1:] == approx((rows["lx"] - rows["dx"])[:-1])
    assert rows["Tx"][:-1] - rows["Tx"][1:] == approx(rows["Lx"][:-1], abs=1e-9)
    first_counted = int(bool(situation.model.age_table) and situation.model.census == "pre")
    assert rows["ex"][first_counted] == approx(report.values["life_expectancy"] - 0.5)
    assert is_open or rows["dx"].sum() == approx(1)


@for_kinds(*_STAGED, "kernel")
def test_a_screen_gives_the_figures_of_life(situation):
    rows, values = screen(situation.model).tables["matrices"], life(situation.model).values
    assert [rows[name][0] for name in _OF_A_LIFE] == approx([values[n] for n in _OF_A_LIFE])


@for_kinds(*_STAGED)
def test_merging_keeps_growth_and_the_stable_shares(situation, rng):
    model = situation.but(actions=[], catastrophes=[]).model
    joined = sorted(rng.permutation(len(model.labels))[:2])
    smaller = merged(model, "both", [model.labels[k] for k in joined])
    before, after = (eigen(one) for one in (model, smaller))
    assert after.values["lambda"] == approx(before.values["lambda"])
    assert after.tables["stages"]["both", "stable"] == approx(
        before.tables["stages"]["stable"][joined].sum()
    )


@for_seeds
def test_the_elasticity_of_a_vital_rate_is_a_finite_difference(rng):
    census, rates = str(rng.choice(["pre", "post"])), rng.uniform(0.1, 0.45, (4, 4))
    rates[-1, 1] = rates[0, 2] = 0

    def model(rates):
        alive, up, down, born = rates.T
        fates = np.diag(1 - up - down) + np.diag(up[:-1], -1) + np.diag(down[1:], 1)
        fertility = np.outer([0.7, 0.3, 0, 0], born * (alive if census == "post" else 1))
        return {"survival": fates * alive, "fertility": fertility, "census": census}

    def slope(change):
        high, low = (eigen(model(rates * (1 + sign * change))).values["lambda"] for sign in (1, -1))
        return np.log(high / low) / 2e-6

    tables = perturb(model(rates)).tables
    assert tables["vital_rates"].data == approx(rates)
    slopes = [slope(1e-6 * one.reshape(4, 4)) for one in np.eye(16)]
    assert tables["vital_rate_elasticity"].data.ravel() == approx(slopes, abs=1e-7)


@for_seeds
def test_a_newborn_is_the_mean_of_the_stages_that_are_born_into(rng):
    survival, share = rng.uniform(0, 0.3, (3, 3)), rng.uniform(0.1, 0.9)
    model = {"survival": survival, "fertility": np.outer([share, 1 - share, 0], [0, 1, 4])}
    mixed, *each = (life(model, start=start, ages=9) for start in ("newborn", 1, 2))
    for figure in (lambda r: r.values["life_expectancy"], lambda r: r.tables["life_table"]["lx"]):
        assert figure(mixed) == approx(share * figure(each[0]) + (1 - share) * figure(each[1]))


@for_seeds
def test_planted_females_give_their_net_reproductive_rate(rng):
    """Each lives a day more with the chance 0.8, and lays 6 eggs a day."""
    covered, truth = 0, 6 / (1 - 0.8)
    for _ in range(20):
        days = enumerate(rng.geometric(0.2, 60))
        rows = [f"f{k},{day + 1},{rng.poisson(6)}" for k, life in days for day in range(life)]
        model = read("\n".join(["female,day,eggs", *rng.permutation(rows)]))
        low, high = np.percentile(life(model, draws=100, seed=1).draws["R0"], [2.5, 97.5])
        covered += low < truth < high
    assert covered >= 14


@for_kinds("matrix", "leslie")
def test_no_name_outlasts_a_merge_and_does_nothing(situation):
    model = situation.but(actions=[], catastrophes=[]).with_fields(sweep={"vary": "s=0:1"}).model
    assert not merged(model, "both", model.labels[:2]).parameters
    with pytest.raises(InputError, match="both in the matrix and in an action"):
        merged(model.with_action("harvest share=s/10"), "both", model.labels[:2])
