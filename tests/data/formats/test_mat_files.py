import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from popterm.core import InputError, life
from popterm.data import load
from popterm.data.formats.mat_arrays import stored_arrays
from pytest import approx
from samples import read, said
from scipy.io import loadmat, savemat
from scipy.sparse import csc_matrix, issparse

NEWT = [[0, 1.8], [0.35, 0.7]]
A = np.array(NEWT)


def mat(variables, **options):
    savemat("m.mat", variables, **options)
    return "m.mat"


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"A": A, "x": np.arange(9), "name": "newt", "k": 3}, {"do_compression": True}),
        ({"A": A}, {"format": "4"}),
        ({"A": csc_matrix(A)}, {}),
        ({"U": A * [[0], [1]], "F": A * [[1], [0]]}, {}),
        ({"sites": {"wet": 1.2 * A, "dry": 0.8 * A}}, {}),
        ({"years": np.dstack([1.2 * A, 0.8 * A])}, {}),
    ],
)
def test_a_mat_file(variables, options):
    assert load(mat(variables, **options)).life_cycle.matrix == approx(A)


def test_a_struct_of_vectors_is_a_table():
    path = mat({"table": {"age": [0, 1, 2], "lx": [1, 0.5, 0.2], "mx": [0, 1.2, 2.5]}})
    assert life(load(path)).values["R0"] == approx(1.1)


def test_loose_matrices_bring_a_warning_and_a_cut_off_file_a_refusal():
    assert "B, D" in said(load(mat({"B": A, "D": A / 2})), "warning")
    with open("m.mat", "rb") as file, pytest.raises(InputError, match="cut off"):
        read(file.read()[:-20])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(200), "MATLAB 7.3"),
        (b"%PDF-1.7\n0 2\n1 0\n", "PDF"),
        (b"PK\3\4 word/document.xml", "Word"),
        (b"<!DOCTYPE html>\n<html>", "web page"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, name):
    with pytest.raises(InputError, match=f"{name}.*does not read"):
        read(content)


@given(st.data(), st.sampled_from([{}, {"do_compression": True}, {"format": "4"}]))
def test_a_damaged_file_gives_a_model_or_a_refusal(data, options):
    nested = (
        {} if options.get("format") else {"sites": {"wet": A, "all": np.array([A, "a"], object)}}
    )
    content = bytearray(Path(mat({"A": A, "S": csc_matrix(A), **nested}, **options)).read_bytes())
    at = data.draw(st.integers(0, len(content) - 1))
    stray = data.draw(
        st.sampled_from([bytes(len(content) - at), b"\xff" * 4]) | st.binary(max_size=4)
    )
    content[at : at + len(stray)] = stray
    try:
        assert read(bytes(content), "a.mat").kind
    except InputError as refusal:
        assert str(refusal).startswith("a.mat: ")


def test_the_files_that_matlab_wrote_for_scipy_hold_what_scipy_finds():
    """They are of versions 4 to 7, in both orders of bytes."""
    files = (Path(scipy.io.__file__).parent / "matlab" / "tests" / "data").glob("test*_*.mat")
    wanted = [
        one for one in files if re.match("test(matrix|double|sparse|3dmatrix|multi)_", one.name)
    ]
    for file in wanted:
        for name, ours in stored_arrays(file.read_bytes()).items():
            theirs = csc_matrix(one).toarray() if issparse(one := loadmat(file)[name]) else one
            assert np.array_equal(ours, theirs), file.name
    assert len(wanted) > 15
