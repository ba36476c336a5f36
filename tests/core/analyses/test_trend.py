from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, trend
from popterm.data import load
from pytest import approx
from scipy import stats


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
