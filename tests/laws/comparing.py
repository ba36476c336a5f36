"""When two reports give the same answer."""

import numpy as np
from pytest import approx

ANSWERS = {
    "project": ("final_total", "harvested", "released"),
    "equilibrium": ("outcome", "total", "lambda", "yield"),
    "pva": ("extinction_probability", "final_mean", "expected_minimum", "generation_length"),
}
# In standard errors. A long run of the laws makes many thousands of comparisons.
BY_CHANCE = 5


def answers(report):
    return {name: report.values.get(name) for name in ANSWERS[report.analysis]}


def assert_same(report, other):
    assert answers(report) == approx(answers(other), rel=1e-6, abs=1e-9)


def error_of_the_mean(report):
    return report.values["final_sd"] / np.sqrt(report.options["runs"])


def error_of_the_risks(*reports):
    """Of their difference. It never falls to 0, since a risk of 0 may be luck."""
    risks, runs = (
        [one.values["extinction_probability"] for one in reports],
        reports[0].options["runs"],
    )
    return np.sqrt(sum(risk * (1 - risk) + 1 / runs for risk in risks) / runs)


def assert_alike(report, other):
    """As `assert_same`, but two simulations may have drawn differently."""
    if report.analysis != "pva":
        return assert_same(report, other)
    errors = {
        "final_mean": np.hypot(error_of_the_mean(report), error_of_the_mean(other)),
        "extinction_probability": error_of_the_risks(report, other),
        "generation_length": 0,
    }
    for name, error in errors.items():
        assert report.values[name] == approx(other.values[name], abs=BY_CHANCE * error, rel=1e-6)
    return None
