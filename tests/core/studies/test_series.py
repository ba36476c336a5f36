import numpy as np
import pandas as pd
import pytest
from count_series import RISK, TRUTHS, last_true_number, simulated, true_risk
from popterm.core import InputError, eigen, equilibrium, project, pva, show, sweep, trend
from popterm.data import load
from pytest import approx
from samples import read, said
from scipy import optimize, stats

ERROR = "observation-error"


def counts(truth, length=25, seed=1):
    return simulated(TRUTHS[truth].rates, length, np.random.default_rng(seed))[0]


def log_likelihood(frame, sigma2, tau2, *, restricted):
    """From the whole covariance matrix of the changes, and with the best μ."""
    changes, gaps = np.diff(np.log(frame["count"])), np.diff(frame["year"])
    differences = np.diff(np.eye(len(frame)), axis=0)
    covariance = sigma2 * np.diag(gaps) + tau2 * differences @ differences.T
    weights = np.linalg.solve(covariance, gaps)
    mu = weights @ changes / (weights @ gaps)
    fit = stats.multivariate_normal.logpdf(changes, mu * gaps, covariance)
    return fit - restricted * np.log(weights @ gaps) / 2, mu


def best_fit(frame, *, restricted):
    def loss(logs):
        return -log_likelihood(frame, *np.exp(logs), restricted=restricted)[0]

    starts = ([-2, -8], [-8, -2], [-4, -4])
    ends = (
        optimize.minimize(loss, one, method="L-BFGS-B", bounds=[(-25, 2)] * 2) for one in starts
    )
    best = min(ends, key=lambda one: one.fun)
    return np.exp(best.x), -best.fun


@pytest.mark.parametrize("seed", range(6))
def test_the_fit_with_error_is_that_of_the_whole_covariance_matrix(seed):
    frame = counts("some error", seed=seed).drop([3, 4, 11])
    report = trend(load(frame, model=ERROR), threshold=150, steps=20)
    (sigma2, tau2), _ = best_fit(frame, restricted=True)
    mu = log_likelihood(frame, sigma2, tau2, restricted=True)[1]
    rates = {"mu": mu, "sigma2": sigma2, "tau2": tau2}
    assert {name: report.values[name] for name in rates} == approx(rates, abs=2e-4)
    assert report.values[RISK] == approx(true_risk(rates, frame, 150, None, 20), abs=2e-3)
    aicc = -2 * best_fit(frame, restricted=False)[1] + 6 + 24 / (21 - 4)
    assert report.tables["models"][ERROR, "aicc"] == approx(aicc, abs=2e-3)
    mean, _ = last_true_number(np.log(frame["count"].to_numpy()), frame["year"].to_numpy(), rates)
    assert report.tables["true_numbers"]["estimate"][-1] == approx(np.exp(mean), rel=1e-3)


def test_with_no_real_variation_the_true_numbers_are_the_regression_line():
    years = np.arange(20)
    logs = 5 - 0.03 * years + 0.3 * (-1.0) ** years
    report = trend(load(pd.DataFrame({"year": years, "count": np.exp(logs)}), model=ERROR))
    line = np.polyval(np.polyfit(years, logs, 1), years)
    assert report.tables["true_numbers"]["estimate"] == approx(np.exp(line))
    assert (
        report.values["sigma2"] == 0 == report.values["sigma2_low"] < report.values["sigma2_high"]
    )
    assert "σ² is estimated at 0" in said(report, "warning")


def test_the_ricker_model_is_a_regression_on_the_counts_that_adjoin():
    frame = counts("strong regulation").drop(7)
    report = trend(load(frame, model="ricker"), threshold=320, steps=30)
    adjoin = np.diff(frame["year"]) == 1
    numbers, growth = frame["count"][:-1][adjoin], np.diff(np.log(frame["count"]))[adjoin]
    line = stats.linregress(numbers, growth)
    sigma2 = np.var(growth - line.slope * numbers, ddof=2)
    rates = {"r": line.intercept, "capacity": -line.intercept / line.slope, "sigma2": sigma2}
    assert {name: report.values[name] for name in rates} == approx(rates)
    half = stats.t.ppf(0.975, len(growth) - 2) * line.intercept_stderr
    assert report.values["r_high"] == approx(line.intercept + half, abs=0.02)
    wanted = true_risk(rates, frame, 320, np.random.default_rng(0))
    assert report.values[RISK] == approx(wanted, abs=0.025) and 0.1 < wanted < 0.9
    assert np.isnan(report.tables["models"]["ricker", "aicc"])
    simulation = pva(load(frame, model="ricker"), threshold=320, steps=30, seed=1)
    assert simulation.values[RISK] == approx(wanted, abs=0.03)
    assert equilibrium(load(frame, model="ricker")).values["total"] == approx(rates["capacity"])


@pytest.mark.parametrize("model", ["diffusion", ERROR, "ricker"])
def test_the_unit_of_the_counts_and_the_order_of_the_rows_change_nothing(model):
    frame = counts("strong regulation")
    scaled = frame.assign(count=frame["count"] * 1000, year=frame["year"] + 13)[::-1]
    one, other = (
        trend(load(table, model=model), threshold=level).values
        for table, level in ((frame, 200), (scaled, 200_000))
    )
    same = [name for name in one if not name.startswith("capacity")]
    assert [one[name] for name in same] == approx([other[name] for name in same], abs=1e-6)


def test_a_shorter_step_gives_the_same_risk_over_the_same_time():
    frame = counts("some error")
    yearly = trend(load(frame, model=ERROR), threshold=150, steps=10).values
    monthly = trend(load(frame, model=ERROR, time_unit="month"), threshold=150, steps=120).values
    assert (12 * monthly["mu"], monthly["tau2"]) == approx((yearly["mu"], yearly["tau2"]), rel=1e-5)
    assert monthly[RISK] == approx(yearly[RISK], abs=1e-5)


@pytest.mark.parametrize("header", ["year", "t"])
def test_the_advice_on_counts_that_are_several_steps_apart_works(header, command):
    frame = counts("strong regulation")
    wanted = trend(load(frame, model="ricker")).values["r"]
    frame.assign(year=5 * frame.index).to_csv("n.csv", index=False, header=[header, "count"])
    refusal = command("trend", "n.csv", "--model", "ricker")[2]
    advice = {"time_unit": "5 years"}
    if header == "t":
        advice = {"rate": "step=t/5", "column": "time=step"}
    assert all(value in refusal for value in advice.values())
    assert trend(load("n.csv", model="ricker", **advice)).values["r"] == approx(wanted)


@pytest.mark.parametrize(
    ("numbers", "model", "words"),
    [
        ([9, 8, 9, 7, 8], ERROR, "at least 6 counts"),
        ([9] * 8, ERROR, "never change"),
        ([9] * 8, "ricker", "never change"),
        ([100, 99, 96, 90, 80, 60, 30], "ricker", "slope"),
        ([100, 50, 30, 20, 15, 11, 9], "ricker", "grows when it is rare"),
    ],
)
@pytest.mark.parametrize("analysis", [trend, project, pva])
def test_a_model_that_cannot_be_fitted_is_refused_and_never_replaced(
    numbers, model, words, analysis
):
    with pytest.raises(InputError, match=words):
        analysis(load({"year": range(len(numbers)), "count": numbers}, model=model))


def test_counts_that_never_change_are_warned_of():
    assert "never change" in said(trend(load({"year": range(12), "count": [9] * 12})), "warning")


def test_model_is_refused_for_what_is_no_series():
    with pytest.raises(InputError, match="needs a series of counts"):
        load("example:loggerhead", model="ricker")


@pytest.mark.parametrize("analysis", [trend, pva])
def test_counting_error_is_warned_of_and_the_advice_ends_the_warning(analysis):
    assert "observation-error model fits" in said(analysis(load("example:plover")), "warning")
    assert "model fits" not in said(analysis(load("example:plover", model=ERROR)), "warning")


def test_a_series_is_a_lognormal_count_model_from_its_last_count():
    frame = counts("exact counts")
    changes, last = np.diff(np.log(frame["count"])), frame["count"].iloc[-1]
    mu, sigma2 = changes.mean(), changes.var(ddof=1)
    total = project(load(frame), steps=10).tables["total"]
    assert total[2004, "total"] == approx(last * np.exp(10 * (mu + sigma2 / 2)))
    assert total[2004, "median"] == approx(last * np.exp(10 * mu))
    risk = pva(load(frame), steps=1, threshold=0.8 * last, seed=1).values[RISK]
    assert risk == approx(stats.norm.cdf(np.log(0.8), mu, sigma2**0.5), abs=0.015)
    with pytest.raises(InputError, match="holds no matrix"):
        eigen(load(frame))


def test_draws_of_a_series_give_the_t_distribution_of_its_next_change():
    frame = counts("exact counts", 6)
    changes, last = np.diff(np.log(frame["count"])), frame["count"].iloc[-1]
    scale = changes.std(ddof=1) * (1 + 1 / 5) ** 0.5
    threshold = last * np.exp(changes.mean() + scale * stats.t.ppf(0.1, 4))
    report = pva(load(frame), steps=1, threshold=threshold, draws=400, runs=100, seed=1)
    assert report.values[RISK] == approx(0.1, abs=0.025)


def test_a_harvest_from_a_series_can_be_swept():
    model = load("example:plover", model=ERROR, action="harvest number=5")
    risks = sweep(model, vary="action[1].number=0,3,6", seed=1).tables["sweep"][RISK]
    assert risks[0] < 0.1 < risks[1] < risks[2]


def test_what_is_set_by_hand_moves_a_projection_and_not_the_trend():
    model = load("example:plover", set={"mu": 0, "sigma2": 0}, initial=70)
    assert project(model).values["final_total"] == approx(70)
    assert "leaves out the mu, sigma2, initial" in said(trend(model), "warning")


def test_zeros_are_settled_once_for_every_analysis():
    text = "year,count\n2001,40\n2002,31\n2003,22\n2004,9\n2005,0\n"
    with pytest.raises(InputError, match="zeros"):
        pva(read(text))
    assert pva(read(text, zeros="extinct"), runs=10).values[RISK] == 1
    assert project(read(text, zeros="missed")).tables["total"][2004, "total"] == 9


def test_two_columns_of_counts_are_not_taken_for_times_and_counts():
    model = read("north,south\n120,31\n95,44\n133,29\n101,52\n87,40\n")
    assert "series" not in show(model).reading
    rising = trend(read("north,south\n12,31\n25,44\n33,59\n61,82\n87,140\n"))
    assert "north was taken for the times" in said(rising, "warning")


def test_a_sweep_of_the_risk_takes_the_analysis_that_feels_what_is_varied():
    model = load("example:plover")
    risks = sweep(model, vary="mu=-0.2,0.2", target=RISK, seed=1).tables["sweep"][RISK]
    assert risks[0] > 0.9 > 0.1 > risks[1]
    with pytest.raises(InputError, match="Use pva"):
        trend(model, vary="mu=-0.2,0.2")


def test_a_solution_comes_with_that_of_a_rival_fit():
    model = load("example:plover", action="release number=1")
    found = pva(model, solve="action[1].number=0:60", target=f"{RISK}=0.02", runs=2000, seed=1)
    assert "--model observation-error" in said(found, "warning")
    assert "its answer is action[1].number" in said(found, "warning")
    assert "exactly known" in said(found, "warning")


def test_a_date_in_an_action_is_not_a_subtraction():
    with pytest.raises(InputError, match="is a date"):
        pva(load("example:plover", action="harvest number=1 first=2030-01-01"))


def test_dated_counts_start_at_their_calendar_year():
    rows = "".join(f"{2000 + k}-12-26,{n}\n" for k, n in enumerate((50, 61, 55, 70, 64)))
    model = read("date,count\n" + rows, action="release number=1 first=2006")
    assert project(model, steps=3).tables["total"].index[0] == 2004


def test_no_yield_is_promised_of_a_series_that_mostly_falls():
    model = load("example:plover", set={"mu": -0.01, "sigma2": 0.1}, action="harvest share=0.01")
    with pytest.raises(InputError, match="no harvest from it is sustainable"):
        equilibrium(model, ceiling=500)
    with pytest.raises(InputError, match="no harvest from it is sustainable"):
        equilibrium(model, ceiling=500, maximise="action[1].share=0:0.1", target="yield")


def test_blank_counts_at_the_end_are_a_warning_since_they_move_the_horizon():
    text = "year,count\n2001,40\n2002,31\n2003,\n2004,35\n2005,38\n"
    assert "starts at the last count" not in said(trend(read(text)), "warning")
    assert "last count, of 2005" in said(trend(read(text + "2006,\n")), "warning")


_COUNTS = (140, 135, 117, 122, 98, 100)


@pytest.mark.parametrize(
    ("times", "unit"),
    [
        ([201010, 201011, 201012, 201101, 201102, 201103], "month"),
        ([2010 + k / 12 for k in range(6)], "month"),
        (range(1900, 1960, 10), "10 years"),
    ],
)
def test_times_that_are_one_step_apart(times, unit):
    rows = "".join(f"{time},{count}\n" for time, count in zip(times, _COUNTS, strict=True))
    mu = trend(read("time,count\n" + rows, time_unit=unit)).values["mu"]
    assert mu == approx(np.log(100 / 140) / 5, rel=0.01)


def _regulated():
    rng, counts = np.random.default_rng(1), [300]
    for _ in range(29):
        counts.append(
            round(counts[-1] * np.exp(0.9 * (1 - counts[-1] / 500) + rng.normal(0, 0.15)))
        )
    return [f"{2000 + k},{count}" for k, count in enumerate(counts)]


def test_another_r_leaves_the_interval_of_the_capacity():
    text = "\n".join(["year,count", *_regulated()])
    models = (read(text, model="ricker", set=one) for one in ({}, {"r": 0.2}))
    fitted, slower = (project(one, steps=200, draws=20, seed=1) for one in models)
    assert slower.draws["final_total"] == approx(fitted.draws["final_total"], rel=1e-3)


def test_a_missing_year_does_not_hide_density_dependence():
    rows = _regulated()
    model = read("\n".join(["year,count", *rows[:9], *rows[10:]]))
    assert "--model ricker" in said(trend(model, threshold=200), "warning")


def test_a_mistyped_year_brings_a_warning():
    text = "year,count\n2014,40\n2015,31\n2016,35\n2071,30\n"
    assert "from 2016 to 2071" in said(trend(read(text)), "warning")
