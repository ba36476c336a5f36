import gzip
from pathlib import Path

import pytest
from popterm.core import InputError
from popterm.data import load
from popterm.data.layouts.choosing import LAYOUTS
from popterm.data.source_options import SOURCE_OPTIONS
from samples import DRY, WET, member_matrices, read


@pytest.mark.parametrize(
    "text",
    [
        "wet\n0,2\n0.25,0.5\n\ndry\n0,1.234\n0.5,0\n",
        "wet;;\n;a;b\na;0;2\nb;0,25;0,5\n;;\ndry;;\n;b;a\na;1,234;0\nb;0;0,5\n",
        "$wet\n     [,1] [,2]\n[1,] 0.00  2.0\n[2,] 0.25  0.5\n\n$dry\n     [,1]  [,2]\n[1,]  "
        "0.0 1.234\n[2,]  0.5 0.000\n",
        "wet =\n\n   0   2\n   0.25   0.5\n\ndry =\n\n   0   1.234\n   0.5   0\n",
        "site,from,to,rate\nwet,a,b,0.25\nwet,b,a,2\nwet,b,b,0.5\ndry,a,b,0.5\ndry,b,a,1.234\n",
    ],
)
def test_several_matrices_in_one_file(text):
    assert member_matrices(read(text)) == {"wet": WET, "dry": DRY}


@pytest.mark.parametrize(
    "content",
    [
        "To,From,Value\nb,a,0.25\na,b,2\nb,b,0.5\n",
        "b,a,stage\n2,0,a\n0.5,0.25,b\n",
        "stage,a,b,comment\na,0,2,guessed\nb,0.25,0.5,measured\n",
        ",a,b,total\na,0,2,2\nb,0.25,0.5,0.75\ntotal,0.25,2.5,\n",
        gzip.compress(b",a,b\na,0,2\nb,0.25,0.5\n", mtime=0),
        ",a,b\na,０,２\nb,0.25,0.5\n",
        '```toml\nstages\xa0= ["a", "b"]\nmatrix = [[0, 2], [0.25, 0.5]]\n```\n',
        'stages = ["a", "b"]\r\nmatrix = [[0, 2], [0.25, 0.5]]'.encode("utf-16"),
    ],
)
def test_one_matrix_among_other_things(content):
    model = read(content)
    assert (model.labels, model.life_cycle.matrix.tolist()) == (("a", "b"), WET)


def test_a_transition_given_twice_is_refused():
    with pytest.raises(InputError, match="lines 2 and 3 both give a to b"):
        read("from,to,value\na,b,0.25\na,b,0.3\n")


def test_a_stray_byte_does_not_garble_the_rest():
    assert read("jeune né,".encode() + b"\xe2g\xe9\n0,2\n0.25,0.5\n").labels == ("jeune né", "âgé")


def test_labels_in_the_last_column_under_a_blank_header():
    Path("m.csv").write_text("old,young,\n2,0,young\n0.5,0.25,old\n")
    assert load("m.csv").life_cycle.matrix.tolist() == [[0, 2], [0.25, 0.5]]


def test_transitions_with_two_spellings_of_a_stage_say_so(command):
    Path("t.csv").write_text("from,to,value\nseed,plant,0.3\nPlant,seed,5\n")
    assert "'Plant' and 'plant' were read as two" in command("show", "t.csv")[1]


def test_every_layout_that_can_be_asked_for_exists():
    assert {"set", "parts", "seasons", *(layout.name for layout in LAYOUTS)} >= set(
        SOURCE_OPTIONS["layout"].choices
    )
