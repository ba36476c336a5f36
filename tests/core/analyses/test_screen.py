import numpy as np
from hypothesis import given
from matrices import sparse_matrices
from popterm.core import build_model, eigen, life, screen
from pytest import approx
from reports import frame


@given(sparse_matrices())
def test_screen_agrees_with_eigen_and_life(matrix):
    row = frame(screen({"kind": "set", "matrices": {"a": matrix / 4}}), "matrices").loc["a"]
    values = {**eigen(matrix / 4).values, **life(matrix / 4).values}
    for name in row.index[:5]:
        assert row[name] == approx(
            np.nan if values[name] is None else values[name], nan_ok=True, rel=1e-5
        )


def test_screen_sorts_and_flags():
    rows = [["a", 0.5], ["b", "NA"], ["c", 0.9]]
    model = build_model(kind="table", columns=("site", "s"), rows=rows, by="site", matrix="[s]")
    found = frame(screen(model, sort="lambda:down"), "matrices")
    assert list(found.index) == ["c", "a", "b"]
    assert found.loc["b", "problem"] == "no usable value of s in row 2"
