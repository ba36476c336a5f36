from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, growth, perturb, project, pva, trend
from popterm.data import load
from pytest import approx
from scipy import stats

SCALARS = {"kind": "set", "matrices": {"good": [[2]], "bad": [[0.25]]}, "initial": [1]}
PATCHES = {
    "kind": "metapopulation",
    "patches": ["north", "south"],
    "initial": [100, 100],
    "growth": [1.2, 0.5],
    "dispersal": [[0, 0.1], [0.25, 0]],
}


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
    assert report.values["log_lambda_s"] is None and "kills everyone" in report.notes[0]


def test_pva_follows_the_weights_and_the_chain():
    options = {"demographic": False, "steps": 2, "runs": 40_000, "threshold": 0.1, "seed": 1}
    assert pva(SCALARS, weights="3,1", **options).values["extinction_probability"] == approx(
        1 / 16, abs=0.005
    )
    spells = pva(SCALARS, markov="[0.9 0.3; 0.1 0.7]", **options)
    assert spells.values["extinction_probability"] == approx(0.25 * 0.7, abs=0.008)
    with pytest.raises(InputError, match="transpose"):
        pva(SCALARS, markov="[0.9 0.1; 0.3 0.7]")


def test_growth_comes_before_dispersal_in_every_analysis():
    assert project(PATCHES, steps=1).tables["abundance"].data[1] == approx([95, 75])
    for demographic, error in ((False, 1e-9), (True, 0.3)):
        report = pva(
            PATCHES, steps=1, runs=30_000, seed=1, demographic=demographic, patch_threshold=85
        )
        assert report.tables["patch_abundance"].data[1] == approx([95, 75], abs=error)
    plain = pva(PATCHES, steps=1, runs=2, patch_threshold=85).tables
    assert plain["patches"].column("extinction_probability").tolist() == [0, 1]
    assert plain["occupancy"].column("occupied").tolist() == [2, 1]


@pytest.mark.parametrize(
    ("fields", "correlation"),
    [
        ({}, 0),
        ({"x": [0, 3], "y": [0, 4], "correlation_distance": 5}, np.exp(-1)),
        ({"x": [1, 1], "correlation_distance": 0}, 1),
        ({"x": [0, 9], "correlation_distance": np.inf}, 1),
        ({"correlation": 1}, 1),
    ],
)
def test_patches_are_correlated_by_distance(fields, correlation):
    sd = pva(PATCHES | fields, cv=0.1, steps=1, runs=40_000, seed=1).values["final_sd"]
    assert sd == approx(np.sqrt(12**2 + 5**2 + 2 * correlation * 60), rel=0.02)


def test_patch_and_link_sensitivities_match_finite_differences():
    model = build_model(PATCHES)
    tables = perturb(model).tables
    found = {"growth[2]": tables["patches"].column("sensitivity")[1]}
    found |= tables["links"].to_pandas()["sensitivity"].to_dict()
    for name, slope in found.items():
        assert slope == approx(
            (model.with_value(name, model.value(name) + 1e-7).growth() - model.growth()) / 1e-7,
            rel=1e-4,
        )


def test_dispersal_is_swept_over_the_links_and_too_much_is_refused():
    growths = eigen(PATCHES, vary="dispersal=0,0.5").tables["sweep"].column("lambda")
    assert growths.astype(float) == approx([1.2, 0.85])
    with pytest.raises(InputError, match=r"more than everyone leaves p4 \(1.2\)"):
        load("example:seven-patches", set="dispersal=0.2")


def series(text, **options):
    Path("n.csv").write_text(text)
    return load("n.csv", **options)


def test_trend_matches_a_regression_through_the_origin():
    years, counts = np.array([2001, 2002, 2005, 2006, 2010]), np.array([120, 110, 118, 96, 90])
    text = "Year;Population\n2003;\n" + "\n".join(
        f"{y};{n}" for y, n in zip(years, counts, strict=True)
    )
    x = np.sqrt(np.diff(years))
    (mu,), (residual,), *_ = np.linalg.lstsq(x[:, None], np.diff(np.log(counts)) / x)
    values = trend(series(text), threshold=30, steps=40).values
    sigma2, distance = residual / 3, np.log(3)
    assert (values["mu"], values["sigma2"]) == approx((mu, sigma2))
    assert values["mu_high"] == approx(mu + stats.t.ppf(0.975, 3) * np.sqrt(sigma2 / 9))
    assert values["sigma2_low"] == approx(residual / stats.chi2.ppf(0.975, 3))
    shape = distance**2 / sigma2
    risk = stats.invgauss.cdf(40, distance / -mu / shape, scale=shape)
    assert values["extinction_probability"] == approx(risk)
    assert values["extinction_probability_low"] < risk < values["extinction_probability_high"]


def test_the_band_matches_a_parametric_bootstrap():
    rng = np.random.default_rng(1)
    counts = 500 * np.exp(np.cumsum(rng.normal(-0.03, 0.15, 40)))
    text = "\n".join(f"{1970 + k} {n}" for k, n in enumerate(counts))
    values = trend(series(text), threshold=counts[-1] / 5, steps=30).values
    sigma = np.sqrt(38 * values["sigma2"] / rng.chisquare(38, 200_000) * 30)
    drift = 30 * values["mu"] + rng.normal(size=200_000) * sigma * np.sqrt(30 / 39)
    mirror = np.exp(-2 * drift * np.log(5) / sigma**2) * stats.norm.cdf((drift - np.log(5)) / sigma)
    risks = stats.norm.cdf((-np.log(5) - drift) / sigma) + mirror
    band = [values["extinction_probability_low"], values["extinction_probability_high"]]
    assert band == approx(np.percentile(risks, [2.5, 97.5]), abs=0.01)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,5\n2,0\n3,4\n", "row 3 .*zero count"),
        ("1,5\n2,6\n2,4\n", "repeated, in rows 3 and 4"),
        ("1,5\n2,6\n", "at least 3"),
    ],
)
def test_bad_counts_name_the_row(rows, words):
    with pytest.raises(InputError, match=words):
        trend(series("year,count\n" + rows))


def test_columns_by_name_and_steady_decline():
    model = series("a,b,c\n1,x,80\n2,x,40\n3,x,20\n", column=["time=a", "count=c"])
    assert trend(model, threshold=4, steps=3).tables["extinction"].column(
        "cumulative"
    ).tolist() == [0, 0, 0, 1]
