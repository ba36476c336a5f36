"""Each expected matrix is what the language itself gives. `make scripts` checks that at large."""

import json
import sys
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from popterm.core import InputError, eigen, perturb
from pytest import approx
from random_scripts import SUFFIXES, generated
from samples import FILES, matrix_of, member_matrices, read, said
from script_verdicts import verdict

NEWT = [[0, 1.8], [0.35, 0.7]]
IN_R = "A <- matrix(c(0, 0.35, 1.8, 0.7), 2)\n"
IN_PYTHON = "import numpy as np\nA = np.array([[0, 1.8], [0.35, 0.7]])\n"
COURSE_SCRIPT = """\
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


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_generated_scripts_give_the_matrix_that_their_language_did_or_a_refusal(suffix):
    recorded = json.loads((FILES / "scripts" / "answers.json").read_text())
    verdicts = {
        seed: verdict(generated(suffix, seed), plain, varied)
        for own, seed, plain, varied in recorded
        if own == suffix
    }
    assert [seed for seed, one in verdicts.items() if one == "wrong"] == []
    assert list(verdicts.values()).count("read") > 0.6 * len(verdicts) > 70


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", "% newts' rates\nA=[0 1.8;\n .35 .7];\nE=eig(A);\n"),
        ("a.m", "survival = 0.35;\nU = [0 0; survival .7];\nF = [0, ... young\n 1.8; 0 0];\n"),
        ("a.m", "%{\nB = [9 9; 9 9];\n%}\nA = [0 .35; 1.8 .7]';\n"),
        ("a.m", "counts = [0 180; 35 70];\nA = counts / 100;\neig(A)"),
        (
            "a.m",
            "function g = growth()\nA = [0 1.8; .35 .7];\ng = top(A);\nfunction g = top(M)\ng = "
            "eig(M);",
        ),
        ("a.m", "A = [0 1.8; .35 .7];\nN = zeros(2);\nfor t = 1:9\n N(:,t+1) = A*N(:,t);\nend"),
        ("a.m", "A = [0 1.8; .35 .7];\nB = A^2;\n[W, D] = eig(A);\nV = eig(A');"),
        ("a.R", "A <- t(matrix(c(0L, 1.8, .35, .7), 2))\nrownames(A) <- c('J', 'A')\n"),
        ("a.R", "eigen(matrix(c(0, 0.35, 1.8, 0.7), 2))\nx <- 1"),
        ("a.R", "U <- matrix(c(0, .35, 0, .7), 2)\nA <- U\nA[1, 2] <- 1.8\neigen(A)"),
        ("a.R", "A <- matrix(c(0, .35, 0, .7), 2)\ncolSums(A)\nA[1, 2] <- 1.8\neigen(A)"),
        ("a.R", f"{IN_R}I <- diag(2)\nA2 <- A %*% A\nS <- sensitivity(A)\nE <- S * A / lambda(A)"),
        ("a.R", f"{IN_R}eigen(A)\nsource('plots.R')\nrownames(A) <- c('J', 'A')"),
        (
            "a.Rmd",
            f"It's x <- 1\n```{{r, eval=FALSE}}\nA <- diag(2)\n```\n```{{r}}\n{IN_R}```\nA[1] <- 3",
        ),
        ("pasted", COURSE_SCRIPT),
        ("a.R", "age <- 1:2; first <- 2\nA <- popbio::matrix2(c(1.8 * (age >= first), .35, .7))"),
        ("a.Rmd", f"```{{r}}\n{IN_R}opts_chunk$set(eval = FALSE)\n```\n```{{r}}\nA[1] <- 3\n```"),
        ("pasted", "In [1]: A = np.array([[0, 1.8],\n   ...: [0.35, 0.7]])\nIn [2]: A\nOut[2]: 3"),
        (
            "pasted",
            "> A <- matrix(c(0, 0.35,\n+ 1.8, 0.7), 2)\n> A\n     [,1] [,2]\n[1,] 0.00  1.8",
        ),
        ("pasted", "A = zeros(2);\nA(1,2) = 1.8; A(2,:) = [.35 .7];"),
        ("pasted", "A = np.zeros((2, 2))\nA[0, 1] = 1.8\nA[1] = .35, .7"),
        ("a.py", f"%matplotlib inline\n{IN_PYTHON}print 'A is', A\n"),
        ("a.py", "from numpy import *\nA = mat('0 1.8; .35 .7')\nn = A * mat([[1], [2]])"),
        (
            "a.py",
            "def main():\n    A = [[0, 1.8], [.35, .7]]\nif __name__ == '__main__':\n    main()",
        ),
        (
            "a.py",
            f"{IN_PYTHON}def slope(M):\n    B = M.copy()\n    B[0, 0] += 1\n    return "
            "np.linalg.eig(B)\nslope(A)",
        ),
    ],
)
def test_a_sound_script_opens_without_a_warning(name, text):
    model = read(text, name)
    assert model.matrix == approx(np.array(NEWT)) and not said(model, "warning")


# What scripts go on to do with their matrix. None of it may change what is opened.
AFTERWARDS = [
    "Fm <- A * c(1, 0); Um <- A - Fm; eigen(Fm %*% solve(diag(2) - Um))",
    "N <- solve(diag(2) - U); R <- F %*% N; eigen(R)",
    "births <- F %*% c(10, 5)",
    "eigen(U); U %*% c(100, 0)",
    "tA <- t(A); eigen(tA)",
    "lay <- matrix(c(1, 1, 2, 3), 2); layout(lay)",
    "Sigma <- matrix(c(0.1, 0.05, 0.05, 0.2), 2); mvrnorm(5, c(0, 0), Sigma)",
    "CV <- matrix(c(0, 0.1, 0.3, 0.1), 2)",
    "A10 <- A %^% 10; A10 %*% c(10, 5)",
    "S <- matrix(c(0.3, 0.8, 0.1, 0.7), 2); E <- A * S / 1.2",
    "w <- c(0.6, 0.4); for (i in 1:50) { w <- A %*% w; w <- w / sum(w) }",
]


@pytest.mark.parametrize("pair", combinations_with_replacement(AFTERWARDS, 2))
def test_what_a_script_works_out_beside_its_analysis_changes_nothing(pair):
    parts = "U <- matrix(c(0, 0.35, 0, 0.7), 2)\nF <- matrix(c(0, 0, 1.8, 0), 2)\nA <- U + F"
    model = read("\n".join((parts, pair[0], "lambda(A)", pair[1])), "a.R")
    assert matrix_of(model) == NEWT and not said(model, "warning")
    assert model.life_cycle.split == "given" and "variation" not in model.spec


@pytest.mark.parametrize(
    "text",
    [
        "N0 <- c(80, 20); n0 <- N0 / 2; A %*% n0",
        "start <- c(1990, 1); n <- c(40, 10); for (t in 1:9) n <- A %*% n",
        "N0 <- c(0.8, 0.2); sum(N0); N0 <- N0 * 50; pop.projection(A, N0, 10)",
        "N <- matrix(0, 2, 9); N[, 1] <- c(40, 10); for (t in 1:8) N[, t + 1] <- A %*% N[, t]",
    ],
)
def test_the_starting_numbers_are_those_that_the_script_projects(text):
    assert read(IN_R + text, "a.R").initial.tolist() == [40, 10]


@pytest.mark.parametrize(
    ("step", "factor", "words"),
    [("(0.8 * A) %*% n", 0.8, "makes from A"), ("A %*% n - 5", 1, "Line 3 changes the numbers")],
)
def test_a_harvest_inside_a_projection_is_taken_in_or_named(step, factor, words):
    model = read(f"{IN_R}n <- c(40, 10)\nfor (t in 1:9) n <- {step}", "a.R")
    assert model.matrix == approx(factor * np.array(NEWT)) and words in said(model, "warning")


def test_set_is_not_offered_for_a_name_that_holds_a_vector():
    with pytest.raises(InputError, match="save its numbers"):
        read("f <- c(0, 1) * runif(1)\nA <- rbind(f, c(0.35, 0.7))\neigen(A)", "a.R", set="f=1")


def test_a_script_gives_its_stages_parameters_and_start():
    model = read(COURSE_SCRIPT, "a.R")
    assert (model.labels, model.initial.tolist()) == (("J", "A"), [40, 10])
    assert list(perturb(model).tables["parameters"].index) == ["s", "f"]


def test_a_number_has_the_value_that_it_had_at_each_matrix():
    model = read("s=.1; t=2*s;\nwet=[0 2;s t];\ns=.4;\ndry=[0 2;s t];\n", "a.m")
    assert [matrix_of(model.choice.member(name))[1] for name in ("wet", "dry")] == [
        [0.1, 0.2],
        [0.4, 0.2],
    ]


def test_a_number_that_places_cells_is_no_parameter():
    text = "age <- 2; s <- 0.5\nA <- diag(s, 3)\nA[1, age:3] <- 4 * s^age\neigen(A)"
    model = read(text, "a.R")
    assert model.parameters == {"s": 0.5} and matrix_of(model)[0] == [0.5, 1, 1]


def test_a_sum_of_parts_keeps_its_split_under_any_name():
    text = "U <- rbind(c(.1, .1), c(.35, .7))\nF <- rbind(c(0, 2), 0)\nL <- U + F\neigen(L)"
    assert read(text, "a.R").life_cycle.parts.survival.tolist() == [[0.1, 0.1], [0.35, 0.7]]


def test_matrices_that_a_loop_draws_from_are_a_set():
    text = (
        "wet <- matrix(c(0, .3, 2, .5), 2)\ndry <- matrix(c(0, .2, 1, .4), 2)\nn <- c(5, 5)\n"
        "for (t in 1:9) {\n if (runif(1) < .5) A <- wet else A <- dry\n n <- A %*% n\n}"
    )
    model = read(text, "a.R")
    assert list(member_matrices(model)) == ["wet", "dry"] and "what-if" not in said(model)


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.R", f"{IN_R}eigen(A)\nA[2, 2] <- 0.4\neigen(A)", 3),
        ("a.R", f"{IN_R}total <- sum(A)\nA[2, 2] <- 0.4\neigen(A)", 3),
        ("a.R", f"{IN_R}B <- A\nB[2, 2] <- 0.4\neigen(B)\neigen(A)", 3),
        ("a.R", f"{IN_R}eigen(A)\neigen(A - diag(c(0, 0.3)))", 3),
        ("a.m", "A = [0 1.8; .35 .7];\neig(A)\nA = [0 1.8; .35 .4];\neig(A)", 3),
        ("a.py", f"{IN_PYTHON}B = A\nnp.linalg.eig(B)\nA[1, 1] = 0.4", 5),
    ],
)
def test_a_what_if_is_left_out_with_its_line_and_the_flag_that_opens_it(name, text, line):
    model = read(text, name)
    warning = said(model, "warning")
    assert matrix_of(model) == NEWT and f"Line {line} " in warning
    label = warning.partition("--sheet ")[2].partition(" opens")[0].strip("'")
    for option in ("sheet", "pick"):
        assert read(text, name, **{option: label}).matrix[1, 1] == approx(0.4)
    assert len(member_matrices(read(text, name, layout="set"))) == 2


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (
            "a.m",
            "s = .3;\nif x > 1\n  s = .5;\nend\nA = [0 2; s .5];",
            "line 3 sets s inside a branch",
        ),
        ("a.m", "A = [0 2; .3 .5];\nchanges\neig(A)", "line 2 calls changes"),
        ("a.m", "A = [0 2; .3];", "line 1 has rows of different lengths"),
        ("a.m", "A = [0 2; .3 .5];\nA(1,2 = 3;\neig(A)", "line 2 has '='"),
        ("a.R", f"{IN_R}for (s in 1:3) {{ A[1, 2] <- s; x[s] <- lambda(A) }}", "line 2 changes A"),
        ("a.R", f"{IN_R}P <- prop.table(A, 2)\neigen(P)", "line 2 uses prop.table"),
        (
            "a.R",
            "f <- function(s) matrix(c(0, s, 2, .5), 2)\nA <- f(.3)\neigen(A)",
            "line 2 calls f",
        ),
        (
            "a.R",
            "A <- matrix(c(0, 1, 2, 3, 4, 5, 6, 7), 3, 3)",
            "line 1 gives 8 values for 9 cells",
        ),
        ("a.R", "T <- diag(2)\nF <- matrix(c(0, 2, 0, 0), 2, byrow = T)", "line 2 .* spell it out"),
        ("a.R", "A <- matrix(NA, 2, 2)\nA[1, ] <- c(0, 2)\nA[2, 1] <- .3", r"a\[2,2\] without a"),
        ("a.R", "x <- 1", "no matrix or table typed"),
        (
            "a.py",
            "A = np.array([[0, 2], [0, 0]])\nA[1, 0] = 0.3",
            "line 2 puts 0.3 into an array of",
        ),
        (
            "a.py",
            f"{IN_PYTHON}from lab import cull\ncull(A)\nnp.linalg.eig(A)",
            "line 4 uses lab.cull",
        ),
    ],
)
def test_what_could_touch_the_matrix_is_refused_with_its_line(name, text, words):
    with pytest.raises(InputError, match=words):
        read(text, name)


def test_a_refusal_offers_the_matrix_as_it_stood_before():
    text = f"{IN_R}if (dry) A[1, 2] <- 1\neigen(A)"
    with pytest.raises(InputError, match=r"A \(line 1\)"):
        read(text, "a.R")
    assert matrix_of(read(text, "a.R", sheet="A (line 1)")) == NEWT


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.R", "A <- matrix(c(0, s, f, 0.7), 2)\neigen(A)"),
        ("a.R", "s <- mean(read.csv('x')$s)\nA <- matrix(c(0, s, f, 0.7), 2)"),
        ("a.m", "function g = growth(s, f)\nA = [0 f; s .7];\ng = eig(A);\nend"),
        ("a.py", "A = np.zeros((2, 2))\nA[0, 1] = f * (1 + 0 * s)\nA[1] = s, 0.7"),
    ],
)
def test_names_without_values_are_asked_for_and_then_become_parameters(name, text):
    with pytest.raises(InputError, match=r"(?=.*s=VALUE)(?=.*f=VALUE)"):
        read(text, name)
    model = read(text, name, set=["s=0.35", "f=3.6/2"])
    assert matrix_of(model) == NEWT and model.parameters == {"s": 0.35, "f": 1.8}


def test_a_row_vector_on_the_left_brings_a_warning_of_the_direction():
    assert "--transpose" in said(read(f"{IN_R}c(10, 5) %*% A", "a.R"), "warning")


def test_a_life_table_in_a_data_frame_opens():
    text = "lt <- data.frame(age = 0:2, lx = c(1, 0.5, 0.25), mx = c(0, 1, 2))\nsum(lt$lx * lt$mx)"
    assert eigen(read(text, "a.R")).values["lambda"] == approx(1)


def calls_made(work):
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        work()
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize(
    ("name", "start", "line"),
    [
        ("a.R", IN_R, "x{k} <- {k} * 2; s <- x{k}; A[1, 1] <- s / 1e4\n"),
        ("a.R", IN_R, "eigen(A); A[1, 1] <- {k}; x{k} <- 1; source('x.R')\n"),
        ("a.m", "s = 1; A = [0 2; .3 .5];\n", "s = s * 0.999; A(1, 1) = s; % {k}\n"),
        ("a.py", IN_PYTHON + "np.linalg.eig(A)\n", "x = step(x, A, [{k}]); x[0] = 1\n"),
    ],
)
def test_the_work_grows_in_proportion_to_the_length_of_a_script(name, start, line):
    def work(lines):
        text = start + "".join(line.format(k=k) for k in range(lines))
        return calls_made(lambda: read(text, name))

    work(1)  # The first reading also imports.
    assert work(400) < 5 * work(100)


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=150)
@given(seed=st.integers(0, 10**6), data=st.data())
def test_a_script_with_any_damage_gives_a_model_or_a_refusal(suffix, seed, data):
    text = generated(suffix, seed).text
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        stray = data.draw(st.sampled_from(["", *"()[]{}'\"`%#,;:=\\.@~-\n\0", "end", "1e999", "A"]))
        text = text[:start] + stray + text[start + data.draw(st.integers(0, 6)) :]
    try:
        assert read(text, f"a.{suffix}").kind
    except InputError as refusal:
        assert str(refusal).startswith(f"a.{suffix}: ")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("text", ["(" * 5000, "[" * 5000, "1+" * 5000 + "1", "-" * 5000 + "1"])
def test_deep_nesting_is_refused(suffix, text):
    with pytest.raises(InputError, match="line 1"):
        read(f"A = {text}\nx = 1", f"a.{suffix}")


def test_a_sum_that_is_overwritten_by_its_power_does_not_give_way_to_its_parts():
    script = "M0 = [0 1; 0 0];\nM1 = [0 0; .5 .2];\nA = M0 + M1;\nA = A ^ 2;\neig(A)\n"
    with pytest.raises(InputError, match="line 4"):
        read(script, "s.m")


def test_a_matrix_with_a_second_name_does_not_stand_in_for_what_was_not_followed():
    script = IN_PYTHON.replace("A =", "A = Z =") + "A = np.round(A, 1)\n"
    with pytest.raises(InputError, match="line 3"):
        read(script + "def growth(M):\n    return np.linalg.eigvals(M)\ngrowth(A)\n", "s.py")


def test_a_transpose_that_takes_over_the_name_is_the_model():
    script = IN_PYTHON.replace("A =", "A = Z =") + "A = A.T\nnp.linalg.eigvals(A)\n"
    assert read(script, "s.py").matrix == pytest.approx(np.transpose(NEWT))


def test_a_backup_does_not_make_the_next_edit_a_what_if():
    script = "m.A = [0 1.8; .1 .7];\nA = m.A;\nbackup = A;\nA(2, 1) = .35;\neig(A)\n"
    assert read(script, "s.m").matrix == pytest.approx(np.array(NEWT))


def test_a_transpose_that_takes_over_the_name_after_a_use_is_a_what_if_with_a_warning():
    model = read(IN_PYTHON + "A @ np.ones(2)\nA = A.T\nnp.linalg.eigvals(A)\n", "s.py")
    assert model.matrix.tolist() == NEWT
    assert "Line 4 changes a matrix" in said(model, "warning")


def test_an_edit_that_keeps_the_value_of_a_cell_still_changes_its_parameter():
    script = "b = .7; q = .7;\nA = [0 1.8; .35 b];\nbackup = A;\nA(2, 2) = q;\neig(A)\n"
    assert read(script, "s.m").with_value("q", 0.2).matrix[1, 1] == 0.2


_MATRIX = {
    "R": "A <- rbind(c(0, 2), c(0.5, 0.4))\nn <- c(10, 20)\nN <- matrix(n, 2, 9)\n",
    "m": "A = [0 2; 0.5 0.4];\nn = [10; 20];\nN = [n n];\n",
    "py": "import numpy as np\nA = np.array([[0, 2], [0.5, 0.4]])\nn = np.array([10., 20])\n",
}


@pytest.mark.parametrize(
    ("suffix", "loop", "is_adjusted"),
    [
        ("R", "for (t in 1:8) n <- A %*% n - 5", True),
        ("R", "for (t in 1:8) n <- A %*% (n - c(0, 5))", True),
        ("R", "for (t in 1:8) { N[, t+1] <- A %*% N[, t]; N[2, t+1] <- N[2, t+1] / 2 }", True),
        ("R", "for (t in 1:8) { m <- A %*% n; m[2] <- 0; n <- m }", True),
        ("R", "while (TRUE) { n <- A %*% n; if (sum(n) > 99) n <- n * 99 / sum(n) }", True),
        ("m", "for t = 1:8\n n = exp(-sum(n) / 99) * A * n;\nend", True),
        ("py", "for t in range(8):\n    n = A @ n\n    n *= 0.7", True),
        ("R", "for (t in 1:8) { n <- A %*% n; N[, t] <- n * 2; total <- sum(n) + 1 }", False),
        ("R", "for (t in 1:8) { m <- A %*% n; g <- sum(m); n <- as.vector(m) / g }", False),
        ("m", "for t = 1:8\n N(:, t + 1) = A * N(:, t);\nend", False),
        ("py", "for t in range(8):\n    n = A.dot(n)\n    n = n / n.sum()", False),
    ],
)
def test_a_loop_that_does_more_than_project_brings_a_warning(suffix, loop, is_adjusted):
    model = read(_MATRIX[suffix] + loop, f"s.{suffix}")
    assert model.matrix.tolist() == [[0, 2], [0.5, 0.4]]
    assert model.initial is None or model.initial.tolist() == [10, 20]
    assert ("changes the numbers" in said(model, "warning")) == is_adjusted


@pytest.mark.parametrize(
    ("suffix", "loop"),
    [
        ("R", "W <- diag(c(0.2, 0.5))\nfor (t in 1:8) { n <- W %*% n; n <- A %*% n }"),
        ("m", "W = [0.2 0; 0 0.5];\nfor t = 1:8\n n = W * n;\n n = A * n;\nend"),
        ("py", "W = np.diag([0.2, 0.5])\nfor t in range(8):\n    n = A @ (W @ n)"),
    ],
)
def test_matrices_that_a_loop_applies_in_turn_are_seasons(suffix, loop):
    model = read(_MATRIX[suffix] + loop, f"s.{suffix}")
    assert model.matrix == pytest.approx(np.array([[0, 1], [0.1, 0.2]]))


def test_a_data_frame_of_named_vectors_opens_and_a_changed_one_names_its_line():
    text = "year <- 2001:2004\nN <- c(5, 7, 6, 9)\nd <- data.frame(year, N)\n"
    assert read(text, "s.R").spec["rows"][3] == (2004, 9)
    with pytest.raises(InputError, match="line 4"):
        read(text + "d <- d[d$year < 2004, ]", "s.R")
