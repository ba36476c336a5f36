import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from popterm.core import InputError, life, perturb
from popterm.data import load
from pytest import approx
from samples import matrix_of, read, said
from scipy.io import savemat
from scipy.sparse import csc_matrix

NEWT = [[0, 1.8], [0.35, 0.7]]
A = np.array(NEWT)
R_SCRIPT = """\
library(popbio)  # it's "needed"
stages <- c('J', "A")
s <- 0.35; f <- 3.6 / 2
rates <- c(0, f,
           s, 0.7)
A <- matrix(rates, nrow = length(stages), byrow = TRUE, dimnames = list(stages, stages))
n0 <- c(40, 10)
N <- matrix(0, nrow = 2, ncol = 20)
for (t in 1:19) { N[, t + 1] <- A %*% N[, t] }
plot(N[1, ], type = "l", A = 3)
"""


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
    ("name", "text"),
    [
        ("a.m", "% newts' rates\nA=[0 1.8;\n .35 .7];\nE=eig(A);\n"),
        ("a.m", "survival = 0.35;\nU = [0 0; survival .7];\nF = [0, ... young\n 1.8; 0 0];\n"),
        ("a.m", "%{\nB = [9 9; 9 9];\n%}\nA = [0 .35; 1.8 .7]';\n"),
        ("a.R", "A <- t(matrix(c(0L, 1.8, .35, .7), 2))\nrownames(A) <- c('J', 'A')\n"),
        ("pasted", R_SCRIPT),
        ("a.py", "import numpy as np\nA = np.array([[0, 1.8],\n  [0.35, 0.7]])\n"),
    ],
)
def test_the_literal_matrix_of_a_script(name, text):
    model = read(text, name)
    assert matrix_of(model) == NEWT and not said(model, "warning")


def test_a_script_gives_its_stages_parameters_and_start():
    model = read(R_SCRIPT, "a.R")
    assert (model.labels, model.initial.tolist()) == (("J", "A"), [40, 10])
    assert list(perturb(model).tables["parameters"].index) == ["s", "f"]


def test_a_number_has_the_value_that_it_had_at_each_matrix():
    model = read("s=.1; t=2*s;\nwet=[0 2;s t];\ns=.4;\ndry=[0 2;s t];\n", "a.m")
    assert [matrix_of(model.choice.member(name))[1] for name in ("wet", "dry")] == [
        [0.1, 0.2],
        [0.4, 0.2],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A = zeros(3); A(1,2) = 2;", "no matrix typed"),
        ("A = [0 180; 35 70] / 100;\nx = 1;", "computed"),
        ("s = .3;\nif x > 1\n  s = .5;\nend\nA = [0 2; s .5];", "line 5: it uses s"),
        ("A = [0 0; 0 0];\nA(1,2) = 2;", "line 2 fills it in"),
    ],
)
def test_what_a_script_would_have_to_compute_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text, "a.m")


def test_a_matrix_that_a_script_goes_on_to_change_brings_a_warning():
    model = read("A <- matrix(c(0, .35, 1.8, .7), 2)\nA[2, 1] <- 0.5\n", "a.R")
    assert matrix_of(model) == NEWT and "Line 2 changes A" in said(model, "warning")


@given(st.lists(st.sampled_from([*R_SCRIPT.split(" "), *"[];'%\n=()", "A=[", "..."]), max_size=30))
def test_any_script_gives_a_model_or_an_input_error(words):
    try:
        assert read(" ".join(words), "a.m").kind
    except InputError as error:
        assert str(error).startswith("a.m: ")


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
