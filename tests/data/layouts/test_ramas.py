from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, eigen, project, pva
from popterm.data import load

HEADER = {
    1: "Metapopulation input file (5.1) map=ÿ", 2: "Two ponds", 7: "200", 8: "4", 9: "TRUE",
    10: "2 FALSE", 13: "Local", 20: "Local", 27: "Lognormal,0", 28: "0.0", 29: "count in total",
    30: "3 (F, S, K uncorrelated)", 31: "No", 32: "AllStages", 33: "Yes", 34: "EX", 36: "1",
    37: "years", 38: "OnlyFemale", 43: "0.0", 44: "0",
}  # fmt: skip
PATCH = "{},{},0,30,{},1,{},0,0,{},0,1,0,TRUE,{},{},1,0,1,0,1,0,0,0,1,1,1,"
BODY = """Migration
{dispersal}
Correlation
{correlation}
2 type(s) of stage matrix
good
1
1
0
0 3
0.5 0.6
poor
1
1
0
0 1
0.5 0.6
1 type(s) of st.dev. matrix
usual
0 0.4
0.1 0
Constraints Matrix
0 0
1 1
1 0.5
1 1
1 1
1 1
1 1
1 1
1 1
10 20
-1 -1
tadpole
1
FALSE
TRUE
1
frog
1
FALSE
TRUE
1
0 (pop mgmnt)
 5.0E+0000
 0.0E+0000
2
Simulation results 12/3/2009
200 replications
-End of file-
"""


def write(
    folder,
    header=(),
    change="0",
    dispersal="FALSE\n0,0,0,0\n 0, 0.1,\n 0.2, 0,",
    correlation="TRUE\n1,8,1",
):
    settings = HEADER | dict(header)
    lines = [settings.get(number, "") for number in range(1, 45)]
    lines += [
        PATCH.format("East", 0, "CE", 50, change, 1, 1),
        PATCH.format("West", 4, "EX", 0, 0, 2, 0.5),
    ]
    text = "\n".join([*lines, BODY.format(dispersal=dispersal, correlation=correlation)])
    (path := folder / "ponds.mp").write_bytes(text.replace("\n", "\r\n").encode("latin-1"))
    return path


def test_the_model_is_the_files(tmp_path):
    model = load(write(tmp_path))
    growth = np.zeros((4, 4))
    growth[:2, :2], growth[2:, 2:] = [[0, 3], [0.5, 0.6]], [[0, 0.5], [0.5, 0.6]]
    moves = np.eye(4) + np.kron([[-0.2, 0.1], [0.2, -0.1]], np.diag([1, 0.5]))
    assert eigen(model).values["lambda"] == pytest.approx(
        np.linalg.eigvals(moves @ growth).real.max()
    )
    assert model.labels[3] == "West.frog" and model.patch_cycles.start_by_patch.sum(
        axis=1
    ).tolist() == [30, 30]
    assert model.correlations[0, 1] == pytest.approx(np.exp(-0.5))
    report = pva(model, seed=1, runs=4000)
    assert (report.options["steps"], report.options["threshold"]) == (4, 6)
    assert sorted(set(report.tables["realised"].column("sd").round(6))) == [0.1, 0.4]
    assert not any("Not carried" in one for one in report.warnings)


def test_functions_of_distance_and_matrices(tmp_path):
    model = load(
        write(tmp_path, dispersal="TRUE\n0.5,8,2,10", correlation="FALSE\n0,0,0\n1,\n0.3, 1,")
    )
    assert (
        model.dispersal[0, 1] == pytest.approx(0.5 * np.exp(-2)) and model.correlations[0, 1] == 0.3
    )
    assert not load(write(tmp_path, dispersal="TRUE\n0.5,8,2,3")).dispersal.any()


def test_a_series_of_k_is_found_beside_the_file(tmp_path):
    path = write(tmp_path, change=r"C:\Models\EAST.KCH")
    assert any("EAST.KCH" in one for one in load(path).notes if one.is_warning)
    (tmp_path / "east.kch").write_text("20\n15\n12\n")
    east = project(load(path), steps=5).tables["patches"].column("East")
    assert east[1:] == pytest.approx([20, 15, 12, 12, 12])
    assert project(load(write(tmp_path, change="-5")), steps=3).tables["patches"].data[
        3, 0
    ] == pytest.approx(40)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ({38: "TwoSexes", 40: "Monogamous"}, "mating system (monogamous)"),
        ({33: "No", 34: "LO"}, "scramble"),
        ({11: "Drought", 12: "0.1"}, "catastrophe Drought"),
        ({28: "0.2"}, "variation in dispersal"),
        ({32: "FecundityWeighted"}, "basis of density"),
        ({44: "10"}, "first steps"),
    ],
)
def test_what_is_left_out_is_named(tmp_path, header, words):
    assert any(words in one for one in eigen(load(write(tmp_path, header))).warnings)


def test_a_file_cut_short_is_refused_at_its_line(tmp_path):
    lines = (path := write(tmp_path)).read_bytes().splitlines()
    for kept in range(1, len(lines) - 4):
        path.write_bytes(b"\n".join(lines[:kept]))
        with pytest.raises(InputError, match=r"line \d+ should hold"):
            load(path)


def test_another_version_is_refused(tmp_path):
    with pytest.raises(InputError, match="only versions 5 and 6"):
        load(write(tmp_path, {1: "Metapopulation input file (3.0)"}))


def edited(folder, *changes, header=()):
    path = Path(write(folder, header))
    text = path.read_text("latin-1")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, "latin-1")
    return load(str(path))


def test_a_ceiling_on_selected_stages_counts_those_alone(tmp_path):
    only_frogs = ("tadpole\n1\nFALSE\nTRUE", "tadpole\n1\nFALSE\nFALSE")
    selected = edited(tmp_path, only_frogs, header={32: "SelectedStages"})
    whole = edited(tmp_path, only_frogs)
    for analysis, options in ((project, {}), (pva, {"seed": 1, "runs": 50})):
        own, by_flag, on_all = (
            analysis(model, steps=30, **options, **more).values
            for model, more in ((selected, {}), (whole, {"crowding": "frog"}), (whole, {}))
        )
        assert own == by_flag != on_all


def test_constraints_that_are_all_zero_are_guessed_with_a_warning(tmp_path):
    guessed = edited(tmp_path, ("Matrix\n0 0\n1 1", "Matrix\n0 0\n0 0"))
    stated = edited(tmp_path)
    assert guessed.spec["survival"] == stated.spec["survival"] == ((0, 0), ("s2_1", "s2_2"))
    assert [note.level for note in guessed.notes if note not in stated.notes] == ["warning"]


def test_version_6_has_the_layout_of_version_5(tmp_path):
    assert edited(tmp_path, ("(5.1)", "(6.0)")).spec == edited(tmp_path).spec
