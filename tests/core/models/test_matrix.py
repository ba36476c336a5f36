import numpy as np
import pandas as pd
import pytest
from popterm.core import InputError, build_model, show
from popterm.data import load
from pytest import approx

MICE = [[0, 2], [0.25, 0.5]]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"matrix": [[0, 1, 2], [1, 0, 0]]}, "not square"),
        ({"matrix": [[0, 2], [-0.5, 0]]}, r"a\[2,1\] \(stage 1 to stage 2\) is negative"),
        ({"matrix": [[np.nan]]}, "nan"),
        ({"matrix": [["1/0"]]}, "not a finite number"),
        ({"matrix": [[True]]}, "number or a formula"),
        ({"matrix": [[10**400]]}, "not a finite number"),
        ({"matrix": []}, "empty"),
        ({"matrix": 3}, "list of rows"),
        ({"matrix": MICE, "intial": [1, 2]}, "Did you mean 'initial'"),
        ({"matrix": MICE, "initial": [1]}, "1 values, but 2"),
        ({"matrix": MICE, "stages": ["a", "a"]}, "twice"),
        ({"matrix": MICE, "stages": ["a"]}, "2 rows, but there are 1"),
        ({"matrix": MICE, "survival": MICE}, "either"),
        ({"survival": MICE}, "both"),
        ({"matrix": MICE, "kind": "matrics"}, "'matrix'"),
    ],
)
def test_bad_fields_are_named(fields, words):
    with pytest.raises(InputError, match=words):
        build_model(fields)


def test_models_cannot_be_changed():
    rows = [[0, 2], [0.25, 0.5]]
    model = build_model(rows)
    rows[0][1] = 9
    assert model.life_cycle.matrix[0, 1] == 2
    with pytest.raises(ValueError, match="read-only"):
        model.life_cycle.matrix[0, 1] = 9
    with pytest.raises(TypeError):
        model.spec["name"] = "other"


def test_a_data_frame_is_read_by_its_labels():
    frame = pd.DataFrame([[2, 0], [0.5, 0.25]], index=["young", "old"], columns=["old", "young"])
    assert build_model(frame).life_cycle.matrix.tolist() == MICE


@pytest.mark.parametrize(
    ("matrix", "first_cell_is_fertility"),
    [
        ([[0.5, 1], [0.4, 0]], True),
        ([[0.5, 1], [0.4, 0.3]], False),
        ([[0.7, 1], [0.4, 0.3]], True),
    ],
)
def test_the_guess_for_the_first_cell(matrix, first_cell_is_fertility):
    report = show(matrix)
    assert bool(report.tables["fertility"].data[0, 0]) == first_cell_is_fertility
    assert "Assumed" in report.notes[0]


def test_a_wrong_guess_leaves_the_split_undefined_until_it_is_given():
    matrix = [[0, 5], [0.5, 3]]
    assert np.isnan(show(matrix).tables["survival"].data).all()
    assert show(matrix).tables["matrix"].marks[1, 1][0] == "!"
    marked = build_model(matrix).with_reproduction(["*,2"])
    assert show(marked).tables["survival"].data.tolist() == [[0, 0], [0.5, 0]]


def test_a_shared_cell_keeps_its_proportions():
    model = build_model(survival=[[0.2]], fertility=[[0.6]]).with_value("a[1,1]", 1.6)
    assert [part[0, 0] for part in model.life_cycle.parts] == approx([0.4, 1.2, 0])


def test_stages_come_and_go_with_their_marks_and_numbers():
    model = build_model(MICE, initial=[3, 4]).with_reproduction(["1,2"])
    wider = model.reshaping.with_stage(1, "teen")
    assert wider.life_cycle.matrix.tolist() == [[0, 0, 2], [0, 0, 0], [0.25, 0, 0.5]]
    assert wider.reproduction[0].tolist() == [False, False, True]
    assert wider.initial.tolist() == [3, 0, 4]
    assert wider.reshaping.without_stage(1).life_cycle.matrix.tolist() == MICE
    assert model.reshaping.with_stage_named(0, "pup").value("a[stage 2,pup]") == 0.25


def test_age_or_stage():
    assert "by age" in show(load("example:chipmunk")).reading
    assert "by stage" in show(load("example:loggerhead")).reading


def test_a_transposed_matrix_is_suspected():
    assert "--transpose" in show([[0, 0.3, 0], [0.5, 0, 0.5], [20, 0, 0.9]]).notes[0]


@pytest.mark.parametrize("text", ["3,4", "3 4", "c(3, 4)", "[3 4]"])
def test_lists_as_people_type_them(text):
    assert build_model(MICE).with_value("initial", text).initial.tolist() == [3, 4]
