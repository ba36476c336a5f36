from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, life, perturb, project, pva
from popterm.data import load
from pytest import approx
from reports import frame

PLANT = load("example:annual-plant").updated(variation=None)
GERMINATED, BURIED = 0.15 * 0.3 * 25 * 0.55, 0.63 * 0.9 * 0.95 * 0.85


@pytest.mark.parametrize("first", range(4))
def test_lambda_is_the_same_from_any_season(first):
    seasons = PLANT.spec["seasons"]
    turned = PLANT.updated(seasons=seasons[first:] + seasons[:first], initial=None)
    assert eigen(turned).values["lambda"] == approx(GERMINATED + BURIED)


def test_each_seasons_sensitivity_is_that_of_the_whole_year():
    report = perturb(PLANT)
    for season in PLANT.spec["seasons"]:
        slopes = report.tables[f"sensitivity.{season['name']}"].data
        assert report.tables[f"elasticity.{season['name']}"].data.sum() == approx(1)
        for i, j in np.ndindex(slopes.shape):
            name = f"{season['name']}.a[{i + 1},{j + 1}]"
            moved = PLANT.with_value(name, PLANT.value(name) + 1e-7)
            assert slopes[i, j] == approx((moved.growth() - PLANT.growth()) / 1e-7, rel=1e-5)
    assert frame(report, "seasons").index[0] == "spring"


def test_survival_is_the_product_and_the_rest_is_reproduction():
    assert life(PLANT).values["R0"] == approx(GERMINATED / (1 - BURIED))


def test_numbers_within_the_year():
    first = frame(project(PLANT, steps=2), "seasons").iloc[0]
    assert list(first[["spring.seed", "summer.seedling", "winter.fresh"]]) == approx(
        [500, 75, 562.5]
    )


def test_a_pva_draws_each_season_in_turn():
    """A bird dies out in a year just when it dies in winter, however well it would have bred."""
    seasons = [{"survival": [[0.4]]}, {"survival": [[1]], "fertility": [[5]]}]
    model = build_model(kind="seasons", initial=[1], seasons=seasons)
    values = pva(model, steps=1, runs=20_000, seed=1).values
    assert (values["extinction_probability"], values["final_mean"]) == approx((0.6, 2.4), rel=0.03)


def test_a_varied_rate_is_drawn_once_a_year():
    seasons = [{"survival": [["s"]]}] * 2
    model = build_model(
        kind="seasons",
        initial=[100],
        seasons=seasons,
        parameters={"s": 0.5},
        variation={"s": {"distribution": "beta", "sd": 0.2}},
    )
    mean = pva(model, steps=1, runs=20_000, seed=1, demographic=False).values["final_mean"]
    assert mean == approx(100 * (0.5**2 + 0.2**2), rel=0.02)


def test_density_settles_at_the_capacity():
    assert project(PLANT, steps=500, density="ricker", capacity=900).values[
        "final_total"
    ] == approx(900)


def test_stacked_matrices_as_seasons_whose_split_is_never_guessed():
    Path("s.csv").write_text("summer\n0.2,2\n0.3,0.9\n\nwinter\n0.5,0\n0,0.8\n")
    model = load("s.csv", layout="seasons")
    assert model.life_cycle.matrix == approx(np.array([[0.1, 1], [0.24, 0.72]]))
    for analysis in (life, pva):
        with pytest.raises(InputError, match="which cells of summer, winter are reproduction"):
            analysis(model)


def test_a_season_of_the_wrong_shape_is_named():
    seasons = [{"name": "wet", "matrix": [[1], [1]]}, {"name": "dry", "matrix": [[1]]}]
    with pytest.raises(InputError, match=r"season wet: matrix has 2 rows.*next season"):
        build_model(kind="seasons", seasons=seasons)
