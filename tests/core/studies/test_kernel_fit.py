import numpy as np
import pandas as pd
import pytest
from kernels import TRUTH, census, saved
from popterm.core import InputError, eigen, ltre, pva, show
from popterm.data import load
from scipy.optimize import minimize
from scipy.stats import linregress


@pytest.fixture
def fit(tmp_path):
    return lambda frame, **options: load(
        saved(frame, tmp_path / "plants.csv"), layout="ipm", **options
    )


def coefficients(model):
    return show(model).tables["coefficients"].to_pandas()


def test_known_coefficients_are_recovered(fit):
    found = coefficients(fit(census(6000)))
    assert set(found.index) == set(TRUTH)
    for name, value in TRUTH.items():
        assert abs(found["estimate"][name] - value) < 3 * found["se"][name] < 0.25, name


def test_the_fits_are_those_of_scipy(fit):
    rows = census()
    found, grown = (
        coefficients(fit(rows, set={"quadratic": "survival"})),
        rows.dropna(subset=["size", "size_next"]),
    )
    line = linregress(grown["size"], grown["size_next"])
    assert found.loc[["growth_0", "growth_1"]].to_numpy() == pytest.approx(
        np.array([[line.intercept, line.intercept_stderr], [line.slope, line.stderr]])
    )
    rows = rows.dropna(subset="size")
    design, signs = (
        np.vander(rows["size"], 3, increasing=True),
        np.where(rows["size_next"].isna(), 1, -1),
    )
    best = minimize(lambda b: np.logaddexp(0, signs * (design @ b)).sum(), np.zeros(3)).x
    assert found["estimate"][["survival_0", "survival_1", "survival_2"]].tolist() == pytest.approx(
        best, abs=1e-5
    )


def test_the_standard_error_of_growth_is_that_between_censuses(fit):
    found = [eigen(fit(census(500, seed=seed), set={"mesh": 40})).values for seed in range(40)]
    spread = np.std([one["lambda"] for one in found], ddof=1)
    assert np.mean([one["lambda_se"] for one in found]) == pytest.approx(spread, rel=0.3)


def test_every_census_layout_gives_one_fit(fit):
    rows = census(300, years=3)
    last = rows[rows["year"] == 2022].dropna(subset="size_next")
    last = pd.DataFrame({"id": last["id"], "size": last["size_next"], "year": 2023})
    long = pd.concat([rows.dropna(subset="size").drop(columns="size_next"), last])
    wide = long.pivot(index="id", columns="year")
    wide.columns = [f"{name}_{year}" for name, year in wide.columns]
    expected = fit(rows).parameters
    assert fit(long).parameters == pytest.approx(expected)
    assert fit(wide.reset_index()).parameters == pytest.approx(expected)


def test_columns_with_any_names_can_be_given_their_roles(fit):
    rows = census()
    names = {"size": "a", "size_next": "b", "breeding": "c", "offspring": "d"}
    named = fit(rows.rename(columns=names | {"seeds": "d"}), column=names)
    assert eigen(named).values == pytest.approx(eigen(fit(rows)).values)


def test_logarithms_undo_exponentials(fit):
    rows = census()
    raw = rows.assign(size=np.exp(rows["size"]), size_next=np.exp(rows["size_next"]))
    assert "uneven-growth" in [one.kind for one in fit(raw).notes]
    assert fit(raw, set={"log_size": "yes"}).parameters == pytest.approx(fit(rows).parameters)


def test_only_survivors_breed_where_the_dead_were_not_scored(fit):
    rows = census()
    rows.loc[rows["size_next"].isna(), ["breeding", "seeds"]] = np.nan
    model = fit(rows)
    assert (
        model.names.entry("offspring").startswith(model.names.entry("survival"))
        and model.stated_census == "post"
    )


def test_overdispersed_counts_widen_their_errors(fit):
    rows = census()
    plain, tenfold = fit(rows), fit(rows.assign(seeds=10 * rows["seeds"]))
    assert "overdispersed" in [one.kind for one in tenfold.notes]
    assert coefficients(tenfold)["se"]["offspring_1"] == pytest.approx(
        coefficients(plain)["se"]["offspring_1"], rel=0.15
    )


def test_a_kernel_per_year(fit):
    rows = census(500, years=3)
    model, alone = fit(rows, by="year"), fit(rows[rows["year"] == 2021])
    assert model.choice.member("2021").parameters == pytest.approx(alone.parameters)
    assert eigen(model.choice.member("2021")).values["lambda_se"] == pytest.approx(
        eigen(alone).values["lambda_se"], rel=1e-3
    )
    assert set(ltre(model).tables["contributions"].columns) == set(TRUTH)
    assert pva(model, draws=3, runs=20, steps=3, seed=1).draws["final_mean"].std() > 0


def test_a_coefficient_set_by_hand_says_so(fit):
    model = fit(census()).with_value("survival_0", 1)
    assert model.parameters["survival_0"] == 1 and any("by hand" in one for one in model.notes)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda rows: rows.assign(breeding=(1 * (rows["size"] > 1)).where(rows["size"].notna())),
            "breeding cannot be fitted, because of complete separation",
        ),
        (lambda rows: rows.drop(index=range(4, 600)), "too few rows to fit survival: 4"),
        (lambda rows: rows.dropna(subset="size"), "no recruits"),
        (lambda rows: rows.dropna(subset="size_next"), "nobody died"),
        (lambda rows: rows.assign(breeding=2), "must be 1 or 0"),
        (lambda rows: rows.assign(survival=0), "says dead, but there is a next size"),
        (lambda rows: rows.rename(columns={"size": "a", "size_next": "b"}), "size=NAME"),
    ],
)
def test_what_cannot_be_fitted_names_its_cause(fit, spoil, message):
    model = fit(spoil(census()))
    assert message in show(model).reading
    with pytest.raises(InputError, match=message):
        eigen(model)
