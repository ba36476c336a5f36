from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, life, project, pva
from popterm.core.directory import analysis_named
from popterm.core.repeats.running import run_repeated
from popterm.data import load
from pytest import approx
from reports import frame, kinds, the_warning
from scipy import stats


def adding(se_of_f=0.03, **more):
    """λ = s + f, so it is normal with the summed variance."""
    return build_model(
        survival=[["s"]],
        fertility=[["f"]],
        initial=[100],
        parameters={"s": 0.6, "f": 0.35},
        uncertainty={"s": {"se": 0.04}, "f": {"se": se_of_f}, **more},
    )


def test_interval_standard_error_and_influence_of_a_sum():
    report = eigen(adding(), draws=20_000, seed=1)
    row = frame(report, "intervals").loc["lambda"]
    assert report.values["lambda"] == approx(0.95) and report.values["lambda_se"] == approx(0.05)
    assert [row["low"], row["high"]] == approx(stats.norm.interval(0.95, 0.95, 0.05), abs=0.003)
    assert dict(frame(report, "influence")["share"]) == approx({"s": 0.64, "f": 0.36}, abs=0.02)
    assert "growth cannot be told from decline" in report.reading


def test_correlated_errors():
    report = eigen(adding(correlation=[["s", "f", -1]]), draws=2000, seed=1)
    assert report.values["lambda_se"] == approx(0.01)
    assert "the decline is clear" in report.reading


def test_curves_get_bands():
    report = project(adding(), steps=10, draws=20_000, seed=1)
    high = 100 * stats.norm.ppf(0.975, 0.95, 0.05) ** 10
    assert frame(report, "total_high").loc[10, "total"] == approx(high, rel=0.03)
    assert report.charts[0].bands[0].high[-1] == approx(high, rel=0.03)


def test_a_sample_size_gives_binomial_and_poisson_error():
    model = build_model(survival=[[0.6]], fertility=[[0.5]])
    report, exact = eigen(model, sample_size=200, draws=8000, seed=1), (0.74 / 200) ** 0.5
    assert report.values["lambda_se"] == approx(exact)
    assert frame(report, "intervals").loc["lambda", "se"] == approx(exact, rel=0.03)


@pytest.mark.parametrize("name", ["eigen", "life", "project", "perturb"])
@pytest.mark.parametrize("source", ["gentian", "loggerhead"])
def test_stacks_of_draws_equal_one_by_one(name, source):
    model = load(f"example:{source}", **({"sample_size": "4000"} if source != "gentian" else {}))
    analysis, given = analysis_named(name), {"draws": 40, "seed": 1}
    if name == "life":
        given["ages"] = 30  # else each draw's schedule ends where its own survivors do
    quick = run_repeated(analysis, model, given)
    slow = run_repeated(replace(analysis, stacked=None), model, given)
    for table in (one for one in quick.tables if one.endswith(("_low", "_high", "intervals"))):
        ours, theirs = (report.tables[table].data for report in (quick, slow))
        assert ours == approx(theirs, rel=1e-5, abs=1e-8, nan_ok=True), table


def test_the_risk_includes_what_is_not_known():
    """Without chance a run falls below half in 10 steps just when λ is below 0.5^0.1."""
    options = {"steps": 10, "threshold": 50, "demographic": False, "runs": 1, "seed": 1}
    assert pva(adding(), **options).values["extinction_probability"] == 0
    assert the_warning(pva(adding(), **options), "unused-uncertainty")
    report = pva(adding(), draws=1000, **options)
    expected = stats.norm.cdf(0.5**0.1, 0.95, 0.05)
    assert report.values["extinction_probability"] == approx(expected, abs=0.04)
    assert report.values["extinction_low"] < expected < report.values["extinction_high"]
    assert frame(report, "influence").index[0] == "s"
    assert "95% interval of the risk" in report.reading and "simulation error" in str(report)


def test_varied_values_share_their_draws():
    sweep = frame(eigen(adding(), vary="f=0.35,0.36", draws=500, seed=1), "sweep")
    assert np.diff(sweep["lambda_low"]) == approx(0.01) and sweep["beats_first"].iloc[1] == 1


def test_a_solution_has_an_interval():
    report = eigen(adding(se_of_f=0), solve="f=0.1:0.7", draws=4000, seed=1)
    row = frame(report, "intervals").loc["solution"]
    assert report.values["solution"] == approx(0.4)
    assert [row["low"], row["high"]] == approx(stats.norm.interval(0.95, 0.4, 0.04), abs=0.005)


def test_impossible_draws_are_cut_back_with_a_warning():
    model = build_model(survival=[[0.95]], fertility=[[0]], uncertainty={"a[1,1]": {"se": 0.1}})
    report = eigen(model, draws=500, seed=1)
    assert report.draws["lambda"].max() <= 1 + 1e-6 and the_warning(report, "cut-back")


def test_a_model_without_uncertainty_says_how_to_give_some():
    with pytest.raises(InputError, match=r"\.se=0.05.*sample_size="):
        life(load("example:loggerhead"), draws=100)


@pytest.mark.parametrize(("column", "table"), [("se", "uncertainty"), ("sd", "variation")])
def test_a_table_of_rates_with_a_spread(column, table):
    Path("r.csv").write_text(f"rate,mean,{column}\nSj,0.3,0.03\nSa,0.8,0.02\nF,1.2,0.2\n")
    model = load("r.csv", matrix="[0 F; Sj Sa]")
    assert model.growth() == approx(0.4 + (0.16 + 0.36) ** 0.5)
    assert model.spec[table]["Sa"] == {"distribution": "beta", column: 0.02}
    assert model.spec[table]["F"]["distribution"] == "lognormal"
    assert ("unused-uncertainty" in kinds(eigen(model).notes)) == (column == "se")
