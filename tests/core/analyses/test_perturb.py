import numpy as np
import pytest
from hypothesis import given
from matrices import AWKWARD, largest_eigenvalue, life_cycles
from popterm.core import InputError, perturb
from popterm.data import load
from pytest import approx


def test_barn_owl_matches_the_practical():
    tables = perturb(load("example:barn-owl")).tables
    assert tables["sensitivity"].data[1] == approx([0.5583, 0.2060, 0.0494, 0.0057], abs=6e-5)
    assert tables["elasticity"].data[0] == approx([0.580, 0.198, 0.008, 0], abs=6e-5)


@pytest.mark.parametrize(
    "name", ["seven-cycle", "shares below the smallest float", "long thin life"]
)
def test_every_rate_of_a_single_loop_matters_equally(name):
    matrix = AWKWARD[name][0]
    assert perturb(matrix).tables["elasticity"].data == approx((matrix > 0) / len(matrix))


@given(life_cycles())
def test_elasticities_sum_to_one(parts):
    tables = perturb(parts).tables
    assert tables["elasticity"].data.sum() == approx(1)
    assert tables["transitions"].data.sum() == approx(1)


@given(life_cycles())
def test_sensitivities_match_finite_differences(parts):
    matrix = parts["survival"] + parts["fertility"]
    sensitivity = perturb(parts).tables["sensitivity"].data
    for cell in np.ndindex(matrix.shape):
        step = np.zeros_like(matrix)
        step[cell] = 1e-6
        slope = (largest_eigenvalue(matrix + step) - largest_eigenvalue(matrix - step)) / 2e-6
        assert sensitivity[cell] == approx(slope, abs=1e-6)


@given(life_cycles())
def test_curvature_matches_differences_of_sensitivities(parts):
    matrix = parts["survival"] + parts["fertility"]
    step = np.zeros_like(matrix)
    step[1, 0] = 1e-6
    up, down = (perturb(matrix + sign * step).tables["sensitivity"].data for sign in (1, -1))
    curvature = perturb(parts, cell="2,1").tables["curvature"].data
    assert curvature == approx((up - down) / 2e-6, rel=1e-4, abs=1e-5)


def test_response_and_finite_difference_follow_the_closed_form():
    tables = perturb([[0, 2], [0.5, 0]], cell="2,1", delta=0.1).tables
    response = tables["response"]
    assert response.column("lambda") == approx(np.sqrt(2 * np.array(response.index)))
    assert response.column("tangent") == approx(0.5 + np.array(response.index))
    assert tables["finite_difference"].data[1, 0] == approx((1.2**0.5 - 1) / 0.1)


def test_totals_by_kind():
    report = perturb({"survival": [[0, 0], [0.25, 0.5]], "fertility": [[0, 2], [0, 0]]})
    assert report.tables["transitions"].column("elasticity") == approx([1 / 3, 1 / 3, 0, 1 / 3, 0])


def test_a_repeated_root_has_no_derivatives():
    report = perturb([[0.9, 0], [0.1, 0.9]], cell="1,1")
    assert np.isnan(report.tables["sensitivity"].data).all()
    assert any("repeated" in note for note in report.notes)


@pytest.mark.parametrize(
    ("options", "words"), [({"cell": "3,1"}, "1 to 2"), ({"delta": 0}, "0.01")]
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        perturb([[0, 2], [0.5, 0]], **options)
