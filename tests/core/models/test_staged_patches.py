import numpy as np
import pytest
from networks import ISLANDS, ring, whole_matrix
from popterm.core import InputError, build_model, eigen, equilibrium, perturb, project, pva, show
from popterm.core.matrix import network


def islands(**fields):
    return build_model(ISLANDS, **fields)


def root(matrix):
    return np.linalg.eigvals(matrix).real.max()


def test_growth_and_structure_are_those_of_the_whole_matrix():
    values, vectors = np.linalg.eig(whole_matrix(islands()))
    stable = np.abs(vectors[:, values.real.argmax()])
    stable = (stable / stable.sum()).reshape(3, 2)
    report = eigen(islands())
    assert report.values["lambda"] == pytest.approx(values.real.max())
    assert report.tables["patches"].column("stable") == pytest.approx(stable.sum(axis=1))
    assert report.tables["by_stage"].column("stable") == pytest.approx(stable.sum(axis=0))
    assert report.tables["stages"].index[3] == "middle.adult"


@pytest.mark.parametrize("links", [(1,), (-1, 1, 2), range(1, 90)])
def test_a_large_network_is_solved_without_its_whole_matrix(links, monkeypatch):
    model = build_model(ring(90, links=links), capacity=None)
    matrix = whole_matrix(model)
    monkeypatch.setattr(network.Network, "dense", None)
    report = eigen(model)
    growth, (w, v) = report.values["lambda"], report.tables["stages"].data.T
    assert growth == pytest.approx(root(matrix), rel=1e-9)
    assert matrix @ w == pytest.approx(growth * w, abs=1e-10)
    assert v @ matrix == pytest.approx(growth * v, abs=1e-8)
    assert perturb(model).tables["patches"].column("elasticity").sum() == pytest.approx(1)
    expected = (np.linalg.matrix_power(matrix, 5) @ np.full(360, 10)).sum()
    assert project(model, steps=5).values["final_total"] == pytest.approx(expected)
    assert show(model).tables["patches"].column("initial")[0] == 40


def test_like_patches_apart_have_no_one_structure():
    report = eigen({**ring(90), "dispersal": None, "local": {"quality": [1] * 90}})
    assert "repeated-lambda" in [one.kind for one in report.warnings]
    assert np.isnan(report.tables["patches"].column("stable")).all()


@pytest.mark.parametrize(
    ("name", "table", "row", "column"),
    [
        ("s", "parameters", "s", "elasticity"),
        ("d", "parameters", "d", "elasticity"),
        ("quality[2]", "patches", "middle", "quality"),
        ("dispersal[3,2]", "links", "dispersal[3,2]", "elasticity"),
        ("dispersing[2]", "dispersing", "adult", "elasticity"),
        ("a[2,2]", "cycle_elasticity", "adult", "adult"),
    ],
)
def test_elasticities_match_finite_differences(name, table, row, column):
    model = islands()
    low, high = (
        root(whole_matrix(model.with_value(name, model.value(name) * k)))
        for k in (1 - 1e-5, 1 + 1e-5)
    )
    found = perturb(model).tables[table].to_pandas().loc[row, column]
    assert found == pytest.approx(np.log(high / low) / 2e-5, rel=1e-5)


@pytest.mark.parametrize(
    "dispersal", [ISLANDS["dispersal"], [[0, "N / 100", 0.2], [0.5, 0, 0.3], [0.5, 0, 0]]]
)
def test_dispersal_and_moves_keep_the_total(dispersal):
    immortal = islands(survival=np.eye(2), fertility=np.zeros((2, 2)), dispersal=dispersal)
    model = immortal.with_action("move share=0.3 patch=north to=south").with_action(
        "move number=7.5 stages=adult to=middle above=3"
    )
    report = pva(model, runs=300, steps=12, seed=1)
    assert set(report.tables["abundance"].column("mean")) == {65} and report.values["final_sd"] == 0
    assert report.tables["actions"].column("individuals").min() > 0
    assert project(model).tables["total"].column("total") == pytest.approx(65)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_one_patch_is_the_plain_model(census):
    shared = {key: ISLANDS[key] for key in ("stages", "survival")} | {
        "fertility": [[0, "f * exp(-N / 300)"], [0, 0]],
        "parameters": {"s": 0.3, "f": 1.2},
        "variation": {"s": {"distribution": "beta", "sd": 0.1}},
        "census": census,
        "actions": [{"do": "harvest", "share": 0.05, "stages": "adult"}],
    }
    plain = build_model(shared, initial=[6, 9])
    patch = build_model(shared, kind="metapopulation", patches=["only"], initial=[[6, 9]])
    options = {"runs": 400, "steps": 20, "seed": 3, "cv": 0.2, "catastrophe_probability": 0.1}
    for analysis, given in ((eigen, {}), (project, {}), (equilibrium, {}), (pva, options)):
        expected = analysis(plain, **given).values
        assert {name: analysis(patch, **given).values[name] for name in expected} == pytest.approx(
            expected
        )


@pytest.mark.parametrize("varied", ["f", "quality", "a[1,2]"])
def test_the_mean_of_the_runs_is_the_projection(varied):
    model = islands(capacity=10_000, correlation=0.5).with_value(f"{varied}.sd", 0.3)
    model = model.with_action("release number=2.5 patch=south last=4").with_action(
        "move share=0.2 patch=north to=middle"
    )
    report, expected = pva(model, runs=20_000, steps=8, cv=0.1, seed=2), project(model, steps=8)
    for ours, theirs in (("patch_abundance", "patches"), ("stage_abundance", "stages")):
        assert report.tables[ours].data == pytest.approx(expected.tables[theirs].data, rel=0.015)
    assert report.values["released"] == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("correlation", [0, 0.6, 1])
def test_correlated_years_add_their_covariance(correlation):
    model = build_model(
        kind="metapopulation",
        patches=["a", "b"],
        survival=[[0]],
        fertility=[["f"]],
        initial=100,
        correlation=correlation,
        parameters={"f": 1},
        variation={"f": {"sd": 0.1}},
    )
    found = pva(model, steps=1, demographic=False, runs=20_000, seed=1).values["final_sd"]
    assert found == pytest.approx(10 * np.sqrt(2 + 2 * correlation), rel=0.02)


@pytest.mark.parametrize(("extent", "risk"), [("regional", 0.4), ("local", 0.4**3)])
def test_a_catastrophe_strikes_all_patches_or_each_alone(extent, risk):
    plain = build_model(kind="metapopulation", growth=[1, 1, 1])
    for model in (plain, islands(initial=50)):
        report = pva(
            model,
            steps=1,
            seed=1,
            catastrophe_probability=0.4,
            catastrophe_survival=0,
            catastrophe_extent=extent,
        )
        assert report.values["extinction_probability"] == pytest.approx(risk, abs=0.015)


def test_each_patch_keeps_to_its_capacity():
    model = islands(capacity=["40 - 10 * time", [9, 8, 7], "inf"], dispersal=None, initial=100)
    for report, table in (
        (project(model, steps=6), "patches"),
        (pva(model, steps=6, runs=50, seed=1), "patch_abundance"),
    ):
        north, middle, south = report.tables[table].data[1:].T
        assert north == pytest.approx([40, 30, 20, 10, 0, 0], abs=0.5) and south.min() > 100
        assert middle[0] == pytest.approx(9) and middle[1] <= 8 and middle[2:].max() <= 7
        assert any("north from 4" in one for one in report.warnings)


def test_uncertainty_gives_intervals_and_a_standard_error():
    model = islands().with_value("s.se", 0.02)
    report, slope = eigen(model, draws=300, seed=1), perturb(model).tables["parameters"].data[0, 1]
    assert report.values["lambda_se"] == pytest.approx(0.02 * slope, rel=1e-4)
    assert report.draws["lambda"].std() == pytest.approx(0.02 * slope, rel=0.15)


def test_a_stage_counts_in_every_patch():
    report = pva(islands(), counted="adult", steps=1, runs=10, seed=1)
    assert report.tables["patch_abundance"].data[0].tolist() == [20, 15, 0]


def test_numbers_are_changed_by_name():
    model = islands().with_value("initial[south,adult]", 4).with_value("quality[north]", 2)
    assert model.spec["initial"][2] == (0, 4) and model.spec["local"]["quality"] == (2, 0.6, 0.9)
    assert model.with_value("initial", "[1, 2; 3, 4; 5, 6]").spec["initial"][1] == (3, 4)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"initial": [1, 2, 3]}, "a row for each of the 3 patches"),
        ({"local": {"quality": [1, 2]}}, "each of the 3 patches"),
        ({"local": {"quality": [1, -0.5, 1]}}, r"in middle: a\[1,2\].*negative"),
        ({"dispersing": [4, 1]}, "more than everyone leaves north"),
        ({"variation": {"d": {"sd": 0.1}}}, "only the life cycle varies"),
        ({"uncertainty": {"a[1,2]": {"se": 0.1}}}, r"quality\[1\]"),
        ({"capacity": [[1, "x"], 2, 3]}, "capacity of north"),
        ({"growth": [1, 1, 1]}, "growth comes from the life cycle"),
    ],
)
def test_faults_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        islands(**fields)


def test_a_rate_that_leaves_its_range_names_its_patch():
    model = islands(fertility=[[0, "quality * (1 - time / 2.5)"], [0, 0]])
    with pytest.raises(InputError, match="in north, in step 4"):
        project(model)


def test_an_equilibrium_says_that_it_holds_a_capacity_still():
    report = equilibrium(islands(capacity="40 - time"), steps=200)
    assert "frozen-time" in [one.kind for one in report.warnings]
