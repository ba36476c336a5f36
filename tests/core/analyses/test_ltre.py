from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matrices import largest_eigenvalue, sparse_matrices
from popterm.core import InputError, build_model, eigen, ltre, perturb
from popterm.core.matrix.stacks import stack_sensitivities
from popterm.data import load
from pytest import approx
from reports import frame


def table(rows, columns=("site", "s", "f"), **fields):
    return build_model(kind="table", columns=columns, rows=rows, **fields)


def test_one_way_in_closed_form():
    report = ltre(load("example:mice"))
    gap = np.sqrt(0.475**2 + 4 * 1.95 * 0.225)
    expected = [0, -0.05 * 1.95 / gap, -0.1 * 0.225 / gap, -0.05 * (1 + 0.475 / gap) / 2]
    assert frame(report, "contributions").loc["mountain"].tolist() == approx(expected)
    assert report.reading.startswith(
        "The rate that mattered most is juvenile becoming adult (a[2,1])."
    )


def test_factorial_matches_the_practical():
    report = ltre(load("example:rotifers", where="Population=Pollution,Recovery"))
    found = frame(report, "contributions")[["Pj", "F", "Pa"]]
    assert found.loc["Copper=high"].tolist() == approx(
        [0.06794042, -0.08325026, 0.05693927], abs=1e-7
    )
    interaction = found.loc["Population=Pollution:Copper=medium"].tolist()
    assert interaction == approx([0.02999683, 0.05434, 0.08829047], abs=1e-7)
    assert len({chart.span for chart in report.charts if hasattr(chart, "span")}) == 1


def test_clones_match_the_practical():
    fit = frame(ltre(load("example:rotifer-clones")), "fit")
    assert fit.loc["100/rec"].tolist() == approx([1.102432, 1.104878, 1.099896], abs=1e-6)


def test_three_factors_recover_the_effects_put_in():
    signs = list(product((-1, 1), repeat=3))
    rows = [[a, b, c, 1 + 0.1 * a + 0.05 * b * c + 0.02 * a * b * c] for a, b, c in signs]
    effects = frame(ltre(table(rows, ("A", "B", "C", "g"), by="A,B,C", matrix="[g]")), "effects")
    names = ["A=1", "B=1", "B=1:C=-1", "A=1:B=1", "A=1:B=1:C=1"]
    assert effects.loc[names, "effect"].tolist() == approx([0.1, 0, -0.05, 0, 0.02])


def test_a_template_passes_sensitivities_to_its_rates():
    model = table([["dry", 0.2, 2], ["wet", 0.4, 3]], by="site", matrix="[s * f]")
    assert frame(ltre(model), "contributions").loc["wet"].tolist() == approx([0.2 * 2.5, 0.3])
    assert eigen(model).values["lambda"] == approx(0.8)
    assert frame(perturb(model), "parameters")["sensitivity"].to_dict() == approx(
        {"s": 2.5, "f": 0.3}
    )
    terms = frame(ltre(model, design="exact"), "terms")["contribution"].to_dict()
    assert terms == approx({"s": 0.4, "f": 0.2, "s*f": 0.2, "higher order": 0})


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_exact_terms_sum_to_the_true_difference(seed, order):
    first, second = np.random.default_rng(seed).random((2, 3, 3))
    report = ltre(
        {"kind": "set", "matrices": {"a": first, "b": second}}, design="exact", order=order
    )
    difference = largest_eigenvalue(second) - largest_eigenvalue(first)
    assert report.tables["terms"].data.sum() == approx(difference)


def test_random_design_is_exact_where_growth_is_linear():
    model = table([["a", 0.2, 0.5], ["b", 0.4, 0.9], ["c", 0.9, 0.1]], by="site", matrix="[s + f]")
    values = ltre(model, design="random").values
    assert [values["variance"], values["approximation"]] == approx([np.var([0.7, 1.3, 1.0])] * 2)


def test_percentile_bootstrap_matches_the_binomial():
    from scipy.stats import binom

    rows = [["a", k % 2, 0] for k in range(40)] + [["b", 1, 0]] * 5 + [["a", "NA", 0]]
    model = table(rows, by="site", matrix="[s]")
    options = {"bootstrap": 20_000, "bootstrap_method": "percentile", "seed": 1}
    report = ltre(model, **options)
    low, high = binom.ppf([0.025, 0.975], 40, 0.5) / 40
    assert frame(report, "fit").loc["a", ["lambda_low", "lambda_high"]].tolist() == approx(
        [low, high]
    )
    assert report.tables["contributions_low"].data[0, 0] == approx(1 - high)
    assert report.to_dict() == ltre(model, **options).to_dict()


@pytest.mark.parametrize("sizes", [(3, 3), (4, 12), (30, 5)])
def test_t_bootstrap_matches_welchs_interval(sizes):
    from scipy.stats import ttest_ind

    rng = np.random.default_rng(sizes)
    first, second = rng.normal(1, 0.1, sizes[0]), rng.normal(1.2, 0.03, sizes[1])
    rows = [["a", s, 0] for s in first] + [["b", s, 0] for s in second]
    effects = frame(
        ltre(table(rows, by="site", matrix="[s]"), bootstrap=100_000, seed=1), "effects"
    )
    low, high = ttest_ind(second, first, equal_var=False).confidence_interval()
    found = effects.loc["b", ["effect_low", "effect_high"]].tolist()
    assert found == approx([low, high], abs=0.01 * (high - low))


@pytest.mark.parametrize("replicates", [3, 5, 10])
def test_intervals_cover_no_effect_where_there_is_none(replicates):
    rng, covered = np.random.default_rng(replicates), []
    for seed in range(400):
        rows = [
            [site, rng.beta(6, 4), rng.lognormal(0.5, 0.3)]
            for site in "ab"
            for _ in range(replicates)
        ]
        tables = ltre(
            table(rows, by="site", matrix="[0 f; 0.3 s]"), bootstrap=300, seed=seed
        ).tables
        low, high = (tables[f"contributions_{end}"].data[0] for end in ("low", "high"))
        _, effect_low, effect_high = tables["effects"].data[0]
        covered += [*((low <= 0) & (high >= 0)), effect_low <= 0 <= effect_high]
    assert 0.93 <= np.mean(covered) <= 0.985


def test_an_effect_within_its_error_is_said_to_be():
    rows = [["a", 0.5, 0], ["a", 0.9, 0], ["b", 0.6, 0], ["b", 0.9, 0]]
    report = ltre(table(rows, by="site", matrix="[s]"), bootstrap=500, seed=1)
    assert report.reading.count("which is within its error") == 1


@given(sparse_matrices())
def test_stacked_sensitivities_match_single_ones(matrix):
    report = perturb(matrix)
    if report.values["lambda"] > 0:
        expected = report.tables["sensitivity"].data
        assert stack_sensitivities(matrix[None])[0] == approx(expected, abs=1e-7, nan_ok=True)


@pytest.mark.parametrize(
    ("fields", "options", "words"),
    [
        ({"by": "site,f"}, {}, "confounded: no rows have site=dry with f=3"),
        ({"by": "site", "recode": "s:0.4=NA"}, {}, r"wet \(no usable value of s in row 2\)"),
        ({"by": "site"}, {"bootstrap": 10}, "needs replicates"),
        ({"by": "site"}, {"reference": "dyr"}, "Did you mean 'dry'"),
        ({"by": "site", "where": "site=dry"}, {}, "two or more"),
        ({"matrix": None}, {}, "matrix="),
    ],
)
def test_refusals(fields, options, words):
    with pytest.raises(InputError, match=words):
        ltre(table([["dry", 0.2, 2], ["wet", 0.4, 3]], **{"matrix": "[s]", **fields}), **options)


def test_sets_from_several_sources():
    assert eigen(load("[1]", "[2]")).values["lambda"] == 1.5
    assert "mean of 2 matrices" in eigen(load("[1]", "[2]")).notes[0]
    with pytest.raises(InputError, match=r"different stages: Chipmunk has 3 .* Invasive plant"):
        load("example:chipmunk", "example:invasive-plant")
    assert eigen(load("example:mice", pick="plain")).values["lambda"] == approx(1)
    changed = load("example:mice", set="mountain.a[2,1]=0.3", where="name=mountain")
    assert changed.life_cycle.matrix[1, 0] == 0.3
