import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from marked_animals import Truth, histories, slow_fit, slow_log_likelihood
from popterm.core import InputError, eigen, perturb, pva, recapture
from popterm.core.studies.recapture import surface
from popterm.data import load, model_text
from pytest import approx
from reports import kinds, the_warning
from scipy import stats
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit

CONSTANT = {"survival_by": "constant", "detection_by": "constant"}
BY_YEAR = {"survival_by": "time", "detection_by": "constant"}


def tallies(**counts):
    return pd.DataFrame({"ch": [name[1:] for name in counts], "freq": list(counts.values())})


def sample(seed=1, **truth):
    return histories(
        replace(Truth(marked=25, intervals=(1,) * 4), **truth), np.random.default_rng(seed)
    )


def with_traits(frame, seed=1):
    rng = np.random.default_rng(seed)
    return frame.assign(
        sex=rng.choice(["F", "M"], len(frame)), mass=rng.integers(900, 1500, len(frame))
    )


def estimate(report, name, column="estimate"):
    return report.tables["estimates"][name, column]


THREE = tallies(h111=20, h110=25, h101=10, h100=45, h011=30, h010=30)


def test_three_occasions_have_the_closed_form_of_cormack():
    report = recapture(load(THREE, survival_by="time", detection_by="time"))
    marked_and_alive = 45 + 10 * 105 / 50
    assert estimate(report, "survival.1") == approx(marked_and_alive / 100, abs=1e-5)
    assert estimate(report, "detection.2") == approx(45 / marked_and_alive, abs=1e-5)
    assert np.isnan([estimate(report, "survival.2"), estimate(report, "detection.3")]).all()
    assert report.values["parameter_count"] == 3 and "undefined" in kinds(report.notes)
    releases, fit = 205, -2 * report.values["log_likelihood"]
    assert report.values["aicc"] == approx(fit + 6 + 24 / (releases - 4))
    m_array = report.tables["m_array"]
    assert (m_array[1, 2], m_array[1, 3], m_array[2, 3], m_array[2, "never"]) == (45, 10, 50, 55)


def test_an_additive_design_with_age_a_covariate_losses_and_uneven_intervals():
    lengths = (1, 0.5, 2, 1)
    frame = with_traits(sample(losses=0.1, intervals=lengths, marked=16))
    designs = {"survival_by": "age+mass", "detection_by": "sex"}
    report = recapture(load(frame, intervals=list(lengths), **designs))
    mean = frame.mass.mean()

    def log_likelihood(b):
        def survival(row, t, first):
            return expit(b[int(t > first)] + b[2] * (row.mass - mean) / 100) ** lengths[t]

        return slow_log_likelihood(frame, survival, lambda row, *_: expit(b[3 + (row.sex == "M")]))

    best, highest = slow_fit(log_likelihood, 5)
    names = ("survival.first", "survival.later", "detection.F", "detection.M")
    assert [estimate(report, name) for name in names] == approx(expit(best[[0, 1, 3, 4]]), abs=1e-3)
    assert report.values["log_likelihood"] == approx(highest, abs=1e-4)
    assert report.tables["coefficients"]["survival.mass", "estimate"] == approx(
        best[2] / 100, rel=0.01
    )


def test_the_gradient_is_that_of_the_log_likelihood():
    model = load(with_traits(sample()), survival_by="age*sex+mass*time", detection_by="sex*mass")
    surface = model.study.fits.surface(*(own[0] for own in model.study.designs))
    point = np.random.default_rng(1).normal(0, 0.5, surface.size)
    steps = 1e-6 * np.eye(surface.size)
    differences = [(surface.at(point + h)[0] - surface.at(point - h)[0]) / 2e-6 for h in steps]
    assert surface.at(point)[1] == approx(differences, abs=1e-5)


def test_where_none_is_missed_survival_is_a_binomial_share():
    frame = tallies(h111=30, h110=20, h100=50, h011=24, h010=16)
    report, (alive, trials) = recapture(load(frame, **CONSTANT)), (104, 190)
    share = alive / trials
    assert estimate(report, "survival") == approx(share, abs=1e-4)
    assert estimate(report, "survival", "se") == approx(
        (share * (1 - share) / trials) ** 0.5, rel=1e-3
    )
    assert estimate(report, "detection") == 1 and np.isnan(estimate(report, "detection", "se"))

    def profile(p):
        def cost(s):
            return -slow_log_likelihood(frame, lambda *_: s, lambda *_: p)

        return -minimize_scalar(cost, bounds=(0.1, 0.99), method="bounded").fun

    low = brentq(lambda p: 2 * (profile(1) - profile(p)) - stats.chi2.ppf(0.95, 1), 0.5, 0.9999)
    assert estimate(report, "detection", "low") == approx(low, abs=3e-4)


def test_overdispersion_scales_the_errors_and_the_criterion():
    plain, wide = (recapture(load(sample(), c_hat=c, **CONSTANT)) for c in (None, 4))
    assert estimate(wide, "survival", "se") == approx(2 * estimate(plain, "survival", "se"))
    fit = -2 * plain.values["log_likelihood"]
    assert wide.values["aicc"] == approx(plain.values["aicc"] - 0.75 * fit)


def test_the_length_of_a_step_only_changes_the_power_of_survival():
    yearly, daily = (recapture(load(sample(), intervals=[t] * 4, **CONSTANT)) for t in (1, 3650))
    assert estimate(daily, "survival") ** 3650 == approx(estimate(yearly, "survival"), rel=1e-3)
    assert estimate(daily, "survival", "high") < 1


def test_the_tests_of_fit_are_those_of_their_two_by_two_tables():
    frame = tallies(h1111=9, h1110=20, h1101=14, h1100=30, h1011=3, h1001=1, h0110=8, h0100=50)
    report = recapture(load(frame, **CONSTANT))
    pearson = stats.chi2_contingency([[8, 50], [43, 30]], correction=False).statistic
    assert report.tables["fit"]["transients", "chi2"] == approx(pearson)
    assert report.values["transients_p"] == approx(stats.chi2.sf(pearson, 1))
    assert report.values["trap_p"] == approx(stats.fisher_exact([[37, 14], [3, 1]]).pvalue)
    assert "--survival-by age" in the_warning(report, "transients")
    assert "transients" not in kinds(recapture(load(frame, survival_by="age")).warnings)


def test_the_advice_on_transients_works_beside_a_column_called_age():
    frame = sample(transients=0.6, marked=200).assign(age="adult")
    assert "since_marking" in the_warning(recapture(load(frame)), "transients")
    assert "transients" not in kinds(recapture(load(frame, survival_by="since_marking")).warnings)


def test_animals_marked_as_young_are_led_to_a_first_interval_of_their_own():
    young, old = sample(1, transients=0.6, marked=200), sample(2, marked=200)
    frame = pd.concat([young.assign(age="chick"), old.assign(age="adult")], ignore_index=True)
    for design in ("constant", "age", "since_marking"):
        warnings = recapture(load(frame, survival_by=design, detection_by="constant")).warnings
        assert any("'since_marking*age'" in one for one in warnings)
    report = recapture(load(frame, survival_by="since_marking*age", detection_by="constant"))
    assert estimate(report, "survival.first.chick") == approx(0.7 * 0.4, abs=0.05)
    assert not report.warnings


def test_the_seasons_of_a_year_multiply():
    frame, shares = years_without_misses()
    model = load(frame, intervals="1/3,2/3,1/3,2/3,1/3,2/3", **BY_YEAR)
    yearly = shares[::2] * shares[1::2]
    assert recapture(model).values["survival_mean"] == approx(yearly.mean(), abs=0.005)


def test_a_year_in_which_none_survived_stays_in_the_mean_and_the_risk():
    frame, shares = years_without_misses()
    frame.loc[4, "freq"], shares[2] = 0, 0
    report = recapture(load(frame, **BY_YEAR))
    assert report.values["survival_mean"] == approx(shares.mean(), abs=0.01)
    assert report.values["survival_sd"] == approx(shares.std(ddof=1), abs=0.01)
    assert "--catastrophe" in the_warning(report, "crash")


def test_a_break_even_value_has_no_error_from_its_own_estimate():
    model = load(sample(), matrix="[F F; survival survival]", set=["F=0.4"], **CONSTANT)
    asked = {"solve": {"survival": (0.3, 0.9)}, "target": "lambda=1", "draws": 400, "seed": 1}
    assert "certain-solution" in kinds(eigen(model, **asked).notes)
    solved = eigen(model.with_value("F.se", "normal 0.02"), **asked).tables["intervals"]
    assert solved["solution", "se"] == approx(0.02, rel=0.15)


def years_without_misses():
    """Each year's 200 new animals are seen once more or never, and are then not released."""
    alive, rows = np.array([100, 140, 120, 160, 90, 130]), []
    for year, count in enumerate(alive.tolist()):
        rows += [("0" * year + "11" + "0" * (5 - year), -count)]
        rows += [("0" * year + "1" + "0" * (6 - year), 200 - count)]
    return pd.DataFrame(rows, columns=["ch", "freq"]), alive / 200


def test_the_variation_between_years_leaves_out_sampling_error():
    frame, shares = years_without_misses()
    variances = shares * (1 - shares) / 200

    def excess(sd):
        weights = 1 / (sd**2 + variances)
        return weights @ (shares - np.average(shares, weights=weights)) ** 2 - 5

    report = recapture(load(frame, **BY_YEAR))
    assert report.values["survival_sd"] == approx(brentq(excess, 0, 1), abs=1e-4)
    model = load(frame, matrix="[0 1; survival 0.5]", initial="50,50", **BY_YEAR)
    drawn = pva(model, runs=300, steps=20, seed=1).tables["realised"]
    assert drawn["survival", "sd"] == approx(report.values["survival_sd"], rel=0.05)
    steady = model.with_value("survival.sd", 0)
    assert not steady.spreads("variation") and eigen(steady, draws=20, seed=1).draws["lambda"].std()


def test_lambda_has_the_error_of_its_estimates_with_their_covariance():
    frame = sample(marked=150)
    report = recapture(load(frame, **CONSTANT))
    alone = eigen(load(frame, matrix="[survival]", **CONSTANT), draws=4000, seed=1)
    assert alone.values["lambda_se"] == approx(estimate(report, "survival", "se"))
    ends = [alone.tables["intervals"]["lambda", end] for end in ("low", "high")]
    assert ends == approx([estimate(report, "survival", end) for end in ("low", "high")], abs=0.004)
    assert "emigration" in kinds(alone.warnings)
    distinct = frame.groupby("ch", as_index=False).freq.sum()

    def log_likelihood(survival, product):
        return slow_log_likelihood(distinct, lambda *_: survival, lambda *_: product / survival)

    product = eigen(load(frame, matrix="[survival * detection]", **CONSTANT)).values
    peak, steps = np.array([alone.values["lambda"], product["lambda"]]), 1e-4 * np.eye(2)
    signs = ((1, 1), (1, -1), (-1, 1), (-1, -1))
    hessian = [
        [sum(i * j * log_likelihood(*peak + i * a + j * b) for i, j in signs) / 4e-8 for a in steps]
        for b in steps
    ]
    assert product["lambda_se"] == approx((-np.linalg.inv(hessian)[1, 1]) ** 0.5, rel=1e-3)


def test_an_estimate_of_one_is_still_uncertain():
    model = load(sample(survival=1, seed=2), matrix="[survival]", **CONSTANT)
    low = estimate(recapture(model), "survival", "low")
    drawn = eigen(model, draws=4000, seed=1).tables["intervals"]
    assert model.growth() == 1 == drawn["lambda", "high"]
    assert drawn["lambda", "low"] == approx(low, abs=0.1 * (1 - low))


def test_a_rate_that_is_set_keeps_its_uncertainty_and_a_fertility_adds_its_own():
    options = {"matrix": "[F F; survival survival]", "fertility": "1,*", **CONSTANT}
    model = load(sample(), set=["F=0.4"], **options)
    error = eigen(model).values["lambda_se"]
    assert eigen(model.with_value("F.se", 0.1)).values["lambda_se"] == approx(np.hypot(error, 0.1))
    raised = model.with_value("survival", 0.9)
    assert raised.growth() == approx(1.3) and 0 < eigen(raised).values["lambda_se"] < error
    assert perturb(model).tables["parameters"]["survival", "sensitivity"] == approx(1)
    assert "survival" not in model.with_value("F", 0.5).spec["parameters"]


def test_a_model_with_a_matrix_is_written_and_pickled_whole():
    model = load(sample(), matrix="[0 1.1; 0.4 survival]", c_hat=1.5, **BY_YEAR)
    with open("birds.toml", "w", encoding="utf-8") as file:
        file.write(model_text(model))
    for again in (load("birds.toml"), pickle.loads(pickle.dumps(model))):
        assert again == model and eigen(again).values == eigen(model).values


def test_a_fit_that_does_not_converge_has_no_estimates(monkeypatch):
    unfinished = surface.Peak(np.zeros(2), -1.0, False)
    monkeypatch.setattr(
        surface.Surface, "peak", lambda own, start, *_: unfinished._replace(coefficients=start)
    )
    report = recapture(load(sample(), **CONSTANT))
    assert np.isnan(report.tables["estimates"].data).all() and report.values["aicc"] is None
    assert "did not converge" in report.reading and "not-converged" in kinds(report.warnings)


def test_an_occasion_without_a_survey_is_pointed_out_and_the_advice_mends_it():
    frame = sample(marked=400, intervals=(1, 2, 1))
    truth = estimate(
        recapture(load(frame, intervals="1,2,1", survival_by="constant", detection_by="time")),
        "survival",
    )
    frame["ch"] = [text[:2] + "0" + text[2:] for text in frame.ch]
    assert "--detection-by time" in the_warning(
        recapture(load(frame, **CONSTANT)), "empty-occasion"
    )
    mended = recapture(load(frame, survival_by="constant", detection_by="time"))
    assert estimate(mended, "survival") == approx(truth, abs=1e-3) and not mended.warnings


def test_a_rival_with_another_survival_is_named():
    for seed in range(30):
        report = recapture(load(sample(seed, marked=60, yearly_sd=0.1), detection_by="constant"))
        is_close = report.tables["models"]["delta"][1] <= 2
        if is_close and report.tables["estimates"].index[0] == "survival":
            yearly = recapture(load(sample(seed, marked=60, yearly_sd=0.1), **BY_YEAR))
            assert yearly.tables["estimates"]["estimate"][:4].min() < estimate(
                report, "survival", "low"
            )
            assert "--survival-by time" in the_warning(report, "rival-design")
            return
    pytest.fail("no sample had a rival")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"survival_by": "sx"}, "Did you mean 'sex'"),
        ({"survival_by": "Time"}, "linear trend"),
        ({"survival_by": "sex+"}, "is not a design"),
        ({"intervals": "1,1,1"}, "Give 4 numbers"),
        ({"intervals": "1,0,1,1"}, "robust design"),
        ({"c_hat": 0.5}, "1 or more"),
        ({"by": "sex"}, "survival_by"),
        ({"groups": "a,b"}, ".inp file"),
        ({"survival_by": "sex", "matrix": "[survival]"}, "survival.F"),
        ({"matrix": "[0 F; 0.4 survival]"}, "F=0.5"),
        ({"survival_by": "time", "detection_by": "time", "matrix": "[survival.4]"}, "product"),
    ],
)
def test_a_refusal_names_its_mend(options, words):
    with pytest.raises(InputError, match=words):
        load(with_traits(sample()), **options)


def test_a_trait_that_some_lack_is_refused_and_the_advice_works():
    frame = with_traits(sample())
    frame.loc[3, "sex"] = None
    with pytest.raises(InputError, match=r"row 4\b.*sex=(F,M|M,F)"):
        load(frame, survival_by="sex")
    assert estimate(recapture(load(frame, survival_by="sex", where="sex=F,M")), "survival.F") > 0


def test_a_last_survival_that_rests_on_a_detection_at_its_bound_has_no_interval():
    for seed in range(4):
        frame = with_traits(sample(seed, marked=60))
        report = recapture(load(frame, survival_by="sex+time", detection_by="time"))
        low, high = (estimate(report, "survival.F.4", end) for end in ("low", "high"))
        assert np.isnan(low) or high - low > 0.5
        assert not np.isnan(estimate(report, "survival.F.2"))
