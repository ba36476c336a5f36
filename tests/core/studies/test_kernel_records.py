"""A fitted kernel held against its records, and summed up by vital rate."""

import numpy as np
import pandas as pd
import pytest
from field_studies import BySize, long, simulated, transitions, true_growth
from kernels import census
from popterm.core import InputError, eigen, life, ltre, screen, show
from popterm.data import load
from pytest import approx
from reports import kinds, the_warning
from scipy.optimize import approx_fprime, minimize
from scipy.special import expit
from scipy.stats import chi2, norm


def fit(frame, **options):
    return load(frame, layout="ipm", **options)


def logistic_fit(x, y, terms):
    design = np.vander(x, terms, increasing=True)
    return minimize(lambda b: np.logaddexp(0, (1 - 2 * y) * (design @ b)).sum(), np.zeros(terms))


def starters(rows):
    return rows.dropna(subset="size")


def test_where_breeding_is_fatal_survival_is_that_of_the_others():
    rows = census(1500)
    rows["size_next"] = rows["size_next"].mask(rows["breeding"] == 1)
    model, others = fit(rows), starters(rows).query("breeding == 0")
    expected = logistic_fit(others["size"], others["size_next"].notna().to_numpy(), 2).x
    assert [model.value("survival_0"), model.value("survival_1")] == approx(expected, abs=1e-4)
    table = show(model).tables["rates"]
    breeds = expit(model.value("breeding_0") + model.value("breeding_1") * table.index)
    lives = expit(expected[0] + expected[1] * table.index)
    assert table["survival"] == approx((1 - breeds) * lives, abs=1e-4)
    rows.loc[rows.index[rows["breeding"] == 1][0], "size_next"] = 2
    assert "fatal_breeding=yes" in the_warning(eigen(fit(rows)), "fatal-breeding")
    told = eigen(fit(rows, set="fatal_breeding=yes"))
    assert told.values["lambda"] == approx(eigen(model).values["lambda"], abs=0.005)
    assert "fatal-breeding" not in kinds(told.notes)


def test_a_column_of_breeding_with_only_ones_has_blanks_for_no():
    rows = census()
    sparse = rows.assign(breeding=rows["breeding"].where(rows["breeding"] == 1))
    assert fit(sparse).parameters == approx(fit(rows).parameters)


def test_an_uncounted_breeder_has_its_fitted_number():
    rows = census()
    rows.loc[::3, "seeds"] = np.nan
    model, breeders = fit(rows), rows.query("breeding == 1")
    fitted = np.exp(model.value("offspring_0") + model.value("offspring_1") * breeders["size"])
    total = breeders["seeds"].fillna(fitted).sum()
    assert model.value("establishment") == approx(rows["size"].isna().sum() / total)


def test_recruits_can_be_given_where_the_rows_have_none():
    whole = fit(census())
    given = {
        name: whole.value(name) for name in ("establishment", "offspring_mean", "offspring_sd")
    }
    with pytest.raises(InputError, match=r"establishment=.*offspring_mean=.*offspring_sd="):
        eigen(fit(starters(census())))
    model = fit(starters(census()), set=given)
    assert eigen(model).values["lambda"] == approx(eigen(whole).values["lambda"], abs=1e-4)
    assert show(model).values["observed_growth"] is None
    assert "overruled-cell" not in kinds(model.notes)


def test_the_limits_make_room_for_recruits_that_are_given():
    given = {"establishment": 0.1, "offspring_mean": -6, "offspring_sd": 0.05}
    sizes = show(fit(starters(census()), set=given)).tables["rates"].index
    assert sizes[0] < -6.1 and sizes[1] - sizes[0] <= 0.05


def humped(seed=1):
    rng, rows = np.random.default_rng(seed), census(3000)
    return rows.assign(
        size_next=rows["size_next"].mask(rng.random(len(rows)) < (rows["size"] - 1.5))
    )


def test_a_check_is_the_likelihood_ratio_and_its_advice_works():
    rows = humped()
    x, y = starters(rows)["size"], starters(rows)["size_next"].notna().to_numpy()
    drop = 2 * (logistic_fit(x, y, 2).fun - logistic_fit(x, y, 3).fun)
    report = show(fit(rows))
    assert np.log(report.tables["checks"]["survival", "p"]) == approx(chi2.logsf(drop, 1), rel=1e-5)
    assert "--set quadratic=survival" in the_warning(report, "bad-fit")
    mended = eigen(fit(rows, set="quadratic=survival"))
    assert mended.values["lambda"] == approx(report.tables["checks"]["survival", "lambda"])
    assert "bad-fit" not in kinds(mended.notes)


def test_an_sd_by_size_is_the_joint_maximum_and_stays_level_beyond_the_sizes_seen():
    rng, rows = np.random.default_rng(1), census(1000)
    grew = rows["size"].notna() & rows["size_next"].notna()
    x = rows.loc[grew, "size"]
    rows.loc[grew, "size_next"] = y = rng.normal(0.8 + 0.6 * x, np.exp(-0.5 - 0.3 * x))

    def misfit(b):
        return -norm.logpdf(y, b[0] + b[1] * x, np.exp(b[2] + b[3] * x)).sum()

    best = minimize(misfit, np.zeros(4))
    curvature = approx_fprime(best.x, lambda b: approx_fprime(b, misfit, 1e-5), 1e-4)
    report = show(fit(rows, set="sd_by_size=yes"))
    names = "growth_0", "growth_1", "growth_sd_0", "growth_sd_1"
    assert [report.values[name] for name in names] == approx(best.x, abs=1e-5)
    errors = [report.tables["coefficients"][name, "se"] for name in names]
    assert errors == approx(np.sqrt(np.linalg.inv(curvature).diagonal()), rel=0.1)
    ends = np.exp(best.x[2] + best.x[3] * np.array([x.min(), x.max()]))
    assert report.tables["rates"]["growth_sd"][[0, -1]] == approx(ends, rel=1e-4)


def test_the_error_between_years_leaves_out_one_year_at_a_time():
    rows = census(300, years=4)
    each = [eigen(fit(rows[rows["year"] != year])).values["lambda"] for year in range(2020, 2024)]
    expected = np.sqrt(3 / 4 * ((each - np.mean(each)) ** 2).sum())
    assert eigen(fit(rows)).values["lambda_se_years"] == approx(expected, rel=1e-3)


def test_screen_gives_the_life_expectancy_of_a_recruit_as_life_does():
    model = fit(census(400, years=2), by="year")
    lives = [life(model.choice.member(year)).values["life_expectancy"] for year in ("2020", "2021")]
    assert screen(model).tables["matrices"]["life_expectancy"].tolist() == approx(lives)


def test_new_tags_are_recruits_once_the_next_sizes_are_left_aside():
    study = simulated(BySize(), np.random.default_rng(1))
    rows = starters(transitions(study))
    with pytest.raises(InputError, match="size_next=none"):
        eigen(fit(rows))
    assert fit(rows, column="size_next=none").parameters == approx(fit(long(study)).parameters)


def test_tags_that_are_used_again_bring_a_warning():
    rows = long(simulated(BySize(), np.random.default_rng(1)))
    early = rows.groupby("id")["year"].max().loc[lambda last: last == 2015].index
    late = rows.groupby("id")["year"].min().loc[lambda first: first > 2017].index
    reused = rows.replace({"id": dict(zip(late, early, strict=False))})
    assert "used again" in the_warning(eigen(fit(reused)), "gaps")


def shifted(rows, by):
    return rows.assign(size=rows["size"] + by, size_next=rows["size_next"] + by)


def test_shares_by_vital_rate_are_the_delta_methods_from_any_origin():
    rows = census(2000)
    model = fit(rows, set={"mesh": 40})
    errors = show(model).tables["coefficients"]
    step = 1e-5
    slope = (
        model.with_value("establishment", model.value("establishment") + step).growth()
        - model.growth()
    ) / step
    expected = (slope * errors["establishment", "se"] / eigen(model).values["lambda_se"]) ** 2
    reports = [
        eigen(fit(shifted(rows, by), set={"mesh": 40}), draws=400, seed=1) for by in (0, -30)
    ]
    near, far = (report.tables["influence_by_rate"].to_pandas()["share"] for report in reports)
    assert near["establishment"] == approx(expected, abs=0.08) and near.sum() == approx(1)
    assert far[near.index].tolist() == approx(near.tolist(), abs=0.12)
    assert all(f"Best to measure: {near.idxmax()}" in report.reading for report in reports)


@pytest.mark.parametrize("design", ["one-way", "exact", "random"])
def test_an_ltre_by_vital_rate_finds_the_rate_that_was_changed_from_any_origin(design):
    rows = census(800).drop(columns="id")
    grew = rows["size"].notna()
    stunted = rows.assign(size_next=rows["size_next"].mask(grew, 0.8 * rows["size_next"]))
    both = pd.concat([rows.assign(site="open"), stunted.assign(site="shaded")])
    reports = [ltre(fit(shifted(both, by), by="site"), design=design) for by in (0, -30)]
    near, far = (report.tables["contributions_by_rate"] for report in reports)
    assert near.data == approx(far.data, abs=2e-4)
    assert near["growth"].sum() == approx(near.data.sum(), rel=1e-3)
    assert near.data.sum() == approx(reports[0].tables["contributions"].data.sum())
    assert all(
        report.reading.startswith("The rate that mattered most is growth.") for report in reports
    )


def test_late_tags_bring_a_warning_whose_advice_gives_the_truth():
    rows = transitions(simulated(BySize(), np.random.default_rng(1), ["late"], founders=3000))
    advice = the_warning(eigen(fit(rows)), "doubtful-newcomers")
    report = eigen(fit(rows, newborn=advice.rpartition("--newborn ")[2].rstrip(".")))
    assert f"it is {report.values['lambda']:.4g}." in advice and not report.warnings
    assert report.values["lambda"] == approx(
        true_growth(BySize()), abs=3 * report.values["lambda_se"]
    )
