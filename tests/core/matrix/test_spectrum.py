import numpy as np
from hypothesis import given
from matrices import largest_eigenvalue, sparse_matrices
from popterm.core import eigen
from popterm.core.matrix.stacks import stack_summary
from pytest import approx


@given(sparse_matrices())
def test_vectors_satisfy_their_equations(matrix):
    report = eigen(matrix)
    growth, (w, v) = report.values["lambda"], report.tables["stages"].data.T
    if growth > 0:
        assert growth == approx(largest_eigenvalue(matrix), rel=1e-7)
        assert (w >= 0).all() and (v >= 0).all()
        assert w.sum() == approx(1) and v[v > 0][0] == approx(1)
        assert matrix @ w == approx(growth * w, rel=1e-8, abs=0)
        assert v @ matrix == approx(growth * v, rel=1e-8, abs=0)


@given(sparse_matrices())
def test_a_stack_agrees_with_single_matrices(matrix):
    single, stacked = eigen(matrix).values, stack_summary(matrix[None])
    for name in ("lambda", "irreducible", "primitive", "ergodic"):
        assert stacked[name][0] == approx(single[name])


@given(sparse_matrices())
def test_a_change_of_units_leaves_growth_alone(matrix):
    units = 10.0 ** np.random.default_rng(1).uniform(-100, 100, len(matrix))
    rescaled = matrix * units[:, None] / units[None, :]
    assert eigen(rescaled).values["lambda"] == approx(eigen(matrix).values["lambda"], rel=1e-9)


@given(sparse_matrices())
def test_primitivity_matches_wielandts_power(matrix):
    power = np.linalg.matrix_power((matrix > 0).astype(float), (len(matrix) - 1) ** 2 + 1)
    assert eigen(matrix).values["primitive"] == (power > 0).all()
