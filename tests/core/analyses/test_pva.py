import numpy as np
import pytest
from popterm.core import Cancelled, InputError, Monitor, build_model, project, pva
from popterm.core.simulation.viability.risk import red_list, wilson
from popterm.data import load
from pytest import approx
from scipy.stats import binom, binomtest

HERD = {
    "stages": ["calf", "adult"],
    "survival": [[0.1, 0], [0.5, 0.7]],
    "fertility": [[0, 0.5], [0, 0]],
    "initial": [3, 4],
}
BIRD = {
    "survival": [[0, 0], ["s", "sa"]],
    "fertility": [["s * 2", "sa * 2"], [0, 0]],
    "initial": [40, 60],
    "parameters": {"s": 0.3, "sa": 0.8},
}


def count(**fields):
    return build_model(kind="count", **fields)


def within_error(share, runs):
    return approx(share, abs=4.5 * np.sqrt(share * (1 - share) / runs))


def test_count_model_against_a_markov_chain_on_its_size():
    birth, death, cv, poaching, cull, ceiling, threshold = 0.25, 0.1, 0.4, 0.03, 1, 25, 5
    chain = np.zeros((ceiling + 1, ceiling + 1))
    scores, weights = np.polynomial.hermite_e.hermegauss(41)
    for n in range(threshold, ceiling + 1):
        outcomes = np.arange(n + 1)
        for z, weight in zip(scores, weights / weights.sum(), strict=True):
            environment = np.clip(cv * z, -1, 1)
            born = binom.pmf(outcomes, n, birth * (1 + environment))
            stayed = binom.pmf(outcomes, n, (1 - death * (1 - environment)) * (1 - poaching))
            sizes = (np.arange(2 * n + 1) - cull).clip(0, ceiling)
            np.add.at(chain[:, n], sizes, weight * np.convolve(born, stayed))
    exact = 1 - np.linalg.matrix_power(chain, 20)[threshold:, 12].sum()
    values = pva(
        count(initial=12, birth=birth, death=death),
        cv=cv, poaching=poaching, cull=cull, ceiling=ceiling, threshold=threshold,
        steps=20, runs=40_000, seed=1,
    ).values  # fmt: skip
    assert 0.1 < exact < 0.9
    assert values["extinction_probability"] == within_error(exact, 40_000)


def test_matrix_against_the_generating_function_of_its_branching_process():
    survival, fertility = np.array(HERD["survival"]), np.array(HERD["fertility"])
    gone = np.zeros(2)
    for _ in range(25):
        gone = (1 - (1 - gone) @ survival) * np.exp(-(1 - gone) @ fertility)
    report = pva(HERD, steps=25, runs=40_000, seed=1)
    assert report.values["extinction_probability"] == within_error(np.prod(gone ** [3, 4]), 40_000)
    expected = project(HERD, steps=25).values["final_total"]
    assert report.values["final_mean"] == approx(
        expected, abs=4.5 * report.values["final_sd"] / 200
    )


@pytest.mark.parametrize(
    ("source", "options"),
    [("rhino", {}), ("loggerhead", {"cv": 0.1, "cull": 2}), ("mice", {}), ("seven-patches", {})],
)
def test_one_seed_gives_one_result_on_any_number_of_threads(source, options):
    model = load(f"example:{source}")
    one, many = (
        pva(model, runs=3000, steps=8, seed=5, threads=n, **options).to_dict() for n in (1, 4)
    )
    assert (one["values"], one["tables"]) == (many["values"], many["tables"])


def test_summaries_of_a_lognormal_like_product():
    report = pva(load("example:noisy-growth"), steps=5, runs=50_000, seed=1)
    assert report.values["final_mean"] == approx(10 * 1.1**5, rel=0.01)
    assert report.values["final_sd"] == approx(10 * np.sqrt(1.25**5 - 1.21**5), rel=0.02)
    first = report.tables["abundance"].to_pandas().loc[1, ["q05", "median", "q75"]].tolist()
    assert first == approx([11 - 2 * 1.6449, 11, 11 + 2 * 0.6745], abs=0.06)


def test_the_threshold_is_crossed_strictly_and_a_run_may_recover():
    report = pva(count(initial=80, growth=0.5), threshold=20, steps=4, runs=3)
    assert report.tables["extinction"].column("first").tolist() == [0, 0, 0, 1, 0]
    values = pva(count(initial=5, growth=2), threshold=6, steps=2, runs=1).values
    assert (values["extinction_probability"], values["final_mean"]) == (1, 20)


def test_the_order_of_a_step():
    options = {"catastrophe_probability": 1, "catastrophe_survival": 0.5, "steps": 1, "runs": 1}
    model = count(initial=100, growth=3)
    assert pva(model, poaching=0.2, cull=30, **options).values["final_mean"] == approx(90)
    assert pva(model, cull=-30, ceiling=160, **options).values["final_mean"] == 160


@pytest.mark.parametrize("demographic", [True, False])
def test_cull_and_ceiling_are_spread_in_proportion(demographic):
    still = {"survival": np.eye(3), "fertility": np.zeros((3, 3)), "initial": [10, 30, 60]}

    def final(**options):
        return pva(still, steps=1, runs=4000, seed=1, demographic=demographic, **options).values

    assert (final(cull=7)["final_mean"], final(cull=7)["final_sd"]) == approx((93, 0), abs=1e-9)
    assert final(cull=7, counted="1")["final_mean"] == approx(9.3, abs=0.04)
    assert final(cull=99, cull_stages="1,2")["final_mean"] == 60
    assert final(ceiling=33, counted="3")["final_mean"] == approx(19.8, abs=0.04)


@pytest.mark.parametrize("density", ["ricker", "beverton-holt"])
@pytest.mark.parametrize(
    "model", [BIRD, count(initial=9, growth=1.5), count(initial=9, birth=0.4, death=0.2)]
)
def test_density_dependence_settles_at_the_capacity(model, density):
    report = pva(model, density=density, capacity=500, demographic=False, steps=300, runs=1)
    assert report.values["final_mean"] == approx(500)


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "beta"])
@pytest.mark.parametrize("correlation", [-0.8, 0, 1])
def test_varied_parameters_have_their_moments_and_correlation(distribution, correlation):
    spread = {"distribution": distribution, "sd": 0.03}
    variation = {"s": spread, "sa": spread, "correlation": [["s", "sa", correlation]]}
    values = pva(
        BIRD | {"variation": variation}, demographic=False, steps=1, runs=30_000, seed=1
    ).values
    assert values["final_mean"] == approx(180, abs=0.3)
    sd = 0.03 * np.sqrt(120**2 + 180**2 + 2 * correlation * 120 * 180)
    assert values["final_sd"] == approx(sd, rel=0.03)


def test_plans_share_their_environments():
    model, options = load("example:noisy-growth"), {"steps": 10, "runs": 200, "seed": 3}
    finals = pva(model, vary="poaching=0,0.5", **options).tables["sweep"].column("final_mean")
    assert finals[1] == approx(finals[0] / 2**10)


def test_solve_keeps_the_risk_under_its_target():
    report = pva(
        count(initial=100, growth=1, growth_sd=0.1), solve="poaching=0:0.5",
        target="extinction_probability=0.1", threshold=70, steps=1, runs=20_000, seed=1,
    )  # fmt: skip
    assert report.values["solution"] == approx(1 - 0.7 / (1 - 0.12816), abs=0.004)
    assert report.values["extinction_probability"] <= 0.1


def test_explosions_and_die_outs_finish():
    huge = pva({"matrix": [[0, 9], [0.5, 0.5]], "initial": [1e6, 1e6]}, steps=60, runs=50, seed=1)
    expected = project({"matrix": [[0, 9], [0.5, 0.5]], "initial": [1e6, 1e6]}, steps=60)
    assert huge.values["final_mean"] == approx(expected.values["final_total"], rel=1e-3)
    beyond = pva(count(initial=1, birth=1e6, death=0), runs=5, seed=1)
    assert beyond.values["final_mean"] is None and "too large" in " ".join(beyond.notes)
    assert pva(np.zeros((2, 2)), runs=5).values["median_time"] == 1


def test_wilson_interval_and_red_list():
    interval = binomtest(7, 50).proportion_ci(method="wilson")
    assert wilson(np.array(0.14), 50) == approx((interval.low, interval.high))
    rising = np.linspace(0, 1, 101)
    assert red_list(rising, 1, None)[0] == "EN"
    assert red_list(rising, 1, 17)[0] == "CR"
    assert red_list(rising / 5, 1, None)[0] == "VU"
    assert red_list(rising / 20, 1, None)[0] == "not threatened"
    assert red_list(rising[:50] / 20, 1, None)[0] is None
    assert red_list(rising / 20, 1 / 12, None)[0] is None


@pytest.mark.parametrize(
    ("fields", "options", "words"),
    [
        (
            {"variation": {"sa": {"distribution": "beta", "sd": 0.5}}},
            {},
            "sa: no beta .* below 0.4",
        ),
        ({"variation": {"sb": {"sd": 0.5}}}, {}, "unknown parameter 'sb'"),
        (
            {"variation": {"s": {"sd": 0}, "sa": {"sd": 0}, "correlation": [[1, 2], [2, 1]]}},
            {},
            "s with sa is 2",
        ),
        ({"variation": {"s": {"sd": 0.1, "autocorrelation": 1}}}, {}, "between -1 and 1"),
        (
            {
                "variation": {
                    "s": {"sd": 0.01, "autocorrelation": 0.9},
                    "sa": {"sd": 0.01},
                    "correlation": [["s", "sa", 0.9]],
                }
            },
            {},
            "autocorrelations differ",
        ),
        ({"parameters": {"s": 1.2, "sa": 0.8}}, {}, "Survival adds up to more than 1 in stage 1"),
        ({"parameters": {"s": 0.01, "sa": 0.1}}, {"density": "ricker", "capacity": 9}, "R0 is"),
        ({}, {"capacity": 9}, "both"),
        ({}, {"counted": "adults"}, "counted: unknown stage"),
        ({}, {"weights": "1,2"}, "weights= does not apply"),
        ({}, {"runs": 10**12}, "at most 10,000,000"),
    ],
)
def test_impossible_settings_are_refused_by_name(fields, options, words):
    with pytest.raises(InputError, match=words):
        pva(BIRD | fields, **options)


def test_correlations_that_cannot_all_hold():
    variation = {name: {"sd": 0.01} for name in "abc"}
    variation["correlation"] = [["a", "b", 0.9], ["b", "c", 0.9], ["a", "c", -0.9]]
    with pytest.raises(InputError, match="cannot all hold"):
        pva(
            {
                "matrix": [["a + b + c"]],
                "parameters": dict.fromkeys("abc", 0.3),
                "variation": variation,
            }
        )


def test_an_early_estimate_comes_first_and_the_work_can_be_cancelled():
    previews = []

    def on_preview(report):
        previews.append(report.reading)
        monitor.stop.set()

    monitor = Monitor(on_preview=on_preview)
    with pytest.raises(Cancelled):
        pva(load("example:rhino"), runs=10**7, monitor=monitor)
    assert "in 500 runs" in previews[0]


def test_a_count_model_in_discrete_and_continuous_time():
    last = project(load("example:rhino")).tables["total"].to_pandas().loc[2035]
    assert (last["total"], last["continuous"]) == approx((35 * 1.06**49, 35 * np.exp(0.06 * 49)))
