import math

import numpy as np
import pytest
from matrices import AWKWARD, cycle
from popterm.core import eigen, run
from popterm.core.matrix.stacks import stack_summary
from popterm.data import load
from pytest import approx


def test_chipmunk_matches_the_handbook():
    report = eigen(load("example:chipmunk"))
    stages = report.tables["stages"]
    assert report.values["lambda"] == approx(1.1827318, abs=1e-7)
    assert stages.column("stable") == approx([0.58057213, 0.32721653, 0.09221133], abs=1e-8)
    assert stages.column("reproductive_value") == approx([1, 1.0242001, 0.6341252], abs=1e-7)
    assert report.values["doubling_time"] == approx(math.log(2) / math.log(1.1827318))


def test_damping_ratio_follows_from_the_determinant():
    values = eigen(load("example:chipmunk")).values
    second = math.sqrt(0.75 * 0.6666 * 0.3333 / values["lambda"])
    assert values["damping_ratio"] == approx(values["lambda"] / second, rel=1e-12)


def test_loggerhead_in_words():
    assert (
        "shrinks 5.5% a year, and halves in 12.3 years" in eigen(load("example:loggerhead")).reading
    )


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_matrices_have_the_right_growth_rate(name):
    matrix, growth = AWKWARD[name]
    assert eigen(matrix).values["lambda"] == approx(growth, rel=1e-9, abs=0)
    assert stack_summary(np.array([matrix], float))["lambda"][0] == approx(growth, rel=1e-9, abs=0)


@pytest.mark.parametrize("analysis", ["eigen", "perturb", "project", "transient"])
@pytest.mark.parametrize("name", AWKWARD)
def test_what_is_undefined_has_a_reason(name, analysis):
    report = run(analysis, AWKWARD[name][0], monitor=None)
    values = {k: v for k, v in report.values.items() if not k.endswith(("ing_time", "_period"))}
    assert None not in values.values() or report.notes
    assert "undefined" not in report.reading


def test_a_cycle_has_period_and_no_damping():
    report = eigen(cycle([0.3, 0.6, 2]))
    assert report.values["damping_ratio"] == 1
    assert report.values["oscillation_period"] == approx(3)
    assert (report.values["irreducible"], report.values["primitive"]) == (True, False)
    assert "period 3" in report.notes[0]


def test_repeated_roots_keep_the_vectors_that_are_unique():
    apart = eigen([[0.9, 0], [0, 0.9]])
    assert np.isnan(apart.tables["stages"].data).all()
    chained = eigen([[0.9, 0], [0.1, 0.9]])
    assert chained.tables["stages"].data.tolist() == [[0, 1], [1, 0]]
    assert not chained.values["ergodic"]


def test_a_reducible_matrix_can_be_ergodic():
    values = eigen([[0.2, 0], [0.5, 0.9]]).values
    assert (values["irreducible"], values["ergodic"]) == (False, True)
