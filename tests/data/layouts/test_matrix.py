import io

import pytest
from popterm.core import InputError
from popterm.data import load
from samples import read

MATRIX = [[0, 1.5, 12], [0.25, 0, 0], [0, 0.4, 0.8]]

NAMES = ("egg", "young bird", "adult")

LABELLED = ",egg,young bird,adult\negg,0,1.5,12\nyoung bird,0.25,0,0\nadult,0,0.4,0.8\n"


@pytest.mark.parametrize(
    "text",
    [
        LABELLED,
        "stage" + LABELLED,
        LABELLED[1:],
        LABELLED.replace(",", "\t"),
        LABELLED.replace(",", ";").replace(".", ","),
        LABELLED.replace("\n", "\r"),
        LABELLED.replace("\n", ",,\r\n\r\n"),
        "sep=;\n" + LABELLED.replace(",", ";"),
        "Birds, 2024\n\n# by ringing\n" + LABELLED + "\nSource: our own\n",
        "egg,young bird,adult\n0,1.5,12\n0.25,0,0\n0,0.4,0.8\n",
        "egg,0,1.5,12\nyoung bird,0.25,0,0\nadult,0,0.4,0.8\n",
        ",adult,egg,young bird\negg,12,0,1.5\nyoung bird,0,0.25,0\nadult,0.8,0,0.4\n",
        ",Egg,young.bird,adult\negg,,1.5,12\nyoung bird,25%,-,\nadult,–,0.4,0.8\n",
        '"egg" "young bird" "adult"\n"egg" 0 1.5 12\n"young bird" 0.25 0 0\n"adult" 0 0.4 0.8\n',
        "     egg young bird adult\negg 0 1.5 12\nyoung bird 0.25 0 0\nadult 0 0.4 0.8\n",
        "# egg,young bird,adult\n0,1.5,12\n0.25,0,0\n0,0.4,0.8\n",
        "| | egg | young bird | adult |\n|---|---|---|---|\n| egg | 0 | 1.5 | 12 |\n"
        "| young bird | 0.25 | 0 | 0 |\n| adult | 0 | 0.4 | 0.8 |\n",
    ],
)
def test_labelled_layouts(text):
    model = read(text)
    assert (model.labels, model.life_cycle.matrix.tolist()) == (NAMES, MATRIX)


@pytest.mark.parametrize(
    "text",
    [
        "0 1.5 12\n0.25 0 0\n0 0.4 0.8",
        "0 3/2 12\n1/4 0 0\n0 0.4 0.8",
        "0 1.5 12; 0.25 0 0; 0 0.4 0.8",
        "2024\n0,1.5,12\n0.25,0,0\n0,0.4,0.8",
        "0 1,5 12\n0,25 0 0\n0 0,4 0,8",
        "0, 1.5, 12\n.25, 0, 0\n0, .4, 8e-1",
        "Table 1. Birds in 2024\n0 1.5 12\n0.25 0 0\n0 0.4 0.8\n",
        "Birds,2024\n0,1.5,12\n0.25,0,0\n0,0.4,0.8\n",
        "0,1,2\n0,1.5,12\n0.25,0,0\n0,0.4,0.8\n",
        "0,1,2,3\n1,0,1.5,12\n2,0.25,0,0\n3,0,0.4,0.8\n",
        ",0,1,2\n0,0,1.5,12\n1,0.25,0,0\n2,0,0.4,0.8\n",
        "      0    1     2\n0  0.00  1.5  12.0\n1  0.25  0.0   0.0\n2  0.00  0.4   0.8\n",
        '"","V1","V2","V3"\n"1",0,1.5,12\n"2",0.25,0,0\n"3",0,0.4,0.8\n',
        "> A\n     [,1] [,2] [,3]\n[1,] 0.00  1.5 12.0\n[2,] 0.25  0.0  0.0\n[3,] 0.00 0.4 0.8\n",
        "##      [,1] [,2] [,3]\n## [1,] 0 1.5 12\n## [2,] 0.25 0 0\n## [3,] 0 0.4 0.8\n",
        "     [,1] [,2]\n[1,] 0.00  1.5\n[2,] 0.25  0.0\n[3,] 0.00  0.4\n"
        "     [,3]\n[1,] 12.0\n[2,]  0.0\n[3,]  0.8\n",
        "A =\n\n    0    1.5   12\n    0.25    0    0\n    0    0.4    0.8\n",
        "A =\n\n   1.0e+02 *\n\n    0  0.015  0.12\n    0.0025  0  0\n    0  0.004  0.008\n",
        "A =\n  Columns 1 through 2\n  0 1.5\n  0.25 0\n  0 0.4\n\n  Column 3\n 12\n  0\n  0.8",
        "[[ 0.    1.5  12.  ]\n [ 0.25  0.\n   0.  ]\n [ 0.    0.4   0.8 ]]",
        "array([[ 0.  ,  1.5 , 12.  ],\n [ 0.25,  0.  ,  0.  ],\n [ 0.  ,  0.4 ,  0.8 ]])",
        "A <- matrix(c(0, 0.25, 0, 1.5, 0, 0.4, 12, 0, 0.8), 3)",
        "matrix(c(0, 1.5, 12, # eggs\n 0.25, 0, 0,\n 0, 0.4, 0.8), ncol=3, byrow=TRUE)",
        "rbind(c(0, 1.5, 12), c(1/4, 0, 0), c(0, 0.4, 0.8))",
        "A = [0 3 / 2 12; 0.25 0 0; 0 0.4 0.8];",
        r"$\begin{bmatrix} 0 & 1.5 & 12\\ 0.25 & 0 & 0\\ 0 & 0.4 & 0.8 \end{bmatrix}$",
        "matrix = [[0, 1.5, 12], [0.25, 0, 0], [0, 0.4, 0.8]]",
    ],
)
def test_unlabelled_layouts(text):
    assert read(text).life_cycle.matrix.tolist() == MATRIX


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert read(LABELLED.replace("egg", "œuf é").encode(encoding)).labels[0] == "œuf é"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (LABELLED.replace("12", "1Z"), "line 2, column adult: '1Z'"),
        (LABELLED.replace("12", "NA"), "missing"),
        ("0,1,2\n1,0,0\n", "not square"),
        ("0 1 2\n1 0\n0 1 0\n", "line 2 has 2 values"),
        ("a,b\n0,2\n0.3\n", "line 3 has 1 values"),
        ("0\t1,200\n1\t0\n", "decimal="),
        ('a,"b\n1,2\n', "quote"),
        ("[[0. 1. ... 2.]\n [1. 0. ... 0.]]", "whole"),
        ("matrix(c(1,2,3), nrow=2)", "square"),
        ("matrix = [[.5]]", "0 before"),
        ("\0\1\2\3\0\0\5", "not text"),
    ],
)
def test_faults_are_placed(text, words):
    with pytest.raises(InputError, match=f"(?s)m.txt: .*{words}"):
        read(text)


def test_options_overrule_what_was_detected():
    assert read("0\t1,200\n1\t0\n", decimal=".").value("a[1,2]") == 1200
    assert read("0\t1,200\n1\t0\n", decimal=",").value("a[1,2]") == 1.2
    assert read("0:2\n0.5:0\n", separator=":", transpose=True).value("a[2,1]") == 2
    assert read(",ż\nż,1\n".encode("cp1250"), encoding="cp1250").labels == ("ż",)


def test_standard_input_and_changes(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(LABELLED.encode())))
    model = load("-", set={"a[2,1]": 0.5}, initial=[1, 2, 3], fertility="1,*")
    assert (model.value("a[2,1]"), model.initial.tolist()) == (0.5, [1, 2, 3])


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "names", [("< 1 year", "1-2 years", "> 2 years"), ("> 1 year", "1 year", "> two")]
)
def test_size_classes_are_no_prompts_and_differ_by_their_signs(names, separator):
    rows = [["", *names], *([name, *row] for name, row in zip(names, MATRIX, strict=True))]
    model = read("\n".join(separator.join(map(str, row)) for row in rows))
    assert (model.labels, model.life_cycle.matrix.tolist()) == (names, MATRIX)
