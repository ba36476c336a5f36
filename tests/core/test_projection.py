import numpy as np
from hypothesis import given
from matrices import cycle, life_cycles
from popterm.core import build_model, project, transient
from popterm.data import load
from pytest import approx


def test_one_year_of_the_invasive_plant():
    abundance = project(load("example:invasive-plant"), steps=1).tables["abundance"]
    assert abundance.data.tolist() == [[100, 250, 50], [1125, 30, 170]]


def test_time_counts_from_the_start_and_defaults_are_noted():
    report = project({"matrix": [[2]], "start": 1986}, steps=3)
    assert report.tables["total"].to_pandas()["total"].to_dict() == {
        1986: 10, 1987: 20, 1988: 40, 1989: 80,
    }  # fmt: skip
    assert "starts with 10" in report.notes[0]


def test_growth_outlives_overflow():
    report = project([[1000]], steps=200)
    assert report.values["final_total"] is None
    assert report.tables["total"].column("growth")[-1] == approx(1000)
    assert any("overflow" in note for note in report.notes)


@given(life_cycles())
def test_transients_match_plain_powers(parts):
    model = build_model(parts, initial=np.arange(len(parts["survival"])) + 1)
    matrix, start = model.life_cycle.matrix, model.initial / model.initial.sum()
    standard = matrix / np.abs(np.linalg.eigvals(matrix)).max()
    sums = np.array([np.linalg.matrix_power(standard, t).sum(axis=0) for t in range(600)])
    report = transient(model, steps=10)
    values, trajectory = report.values, report.tables["trajectory"]
    assert trajectory.column("total") == approx(sums[:11] @ start)
    assert trajectory.column("upper") == approx(sums[:11].max(axis=1))
    assert values["reactivity"] == approx(sums[1] @ start)
    assert values["inertia"] == approx(sums[-1] @ start)
    assert values["inertia_lower"] == approx(sums[-1].min())
    assert values["amplification_upper"] == approx(sums.max())
    assert values["attenuation_lower"] == approx(sums.min())
    assert (values["max_amplification"] or 1) == approx((sums @ start).max())


def test_a_cycle_has_bounds_but_no_inertia():
    values = transient({"matrix": cycle([0.25, 4]), "initial": [1, 0]}).values
    assert (values["inertia"], values["convergence_time"]) == (None, None)
    assert (values["amplification_upper"], values["max_attenuation"]) == approx((4, 0.25))
    assert values["keyfitz_delta"] == approx(0.2)


def test_an_empty_start_is_explained():
    report = transient({"matrix": [[0, 2], [0.25, 0.5]], "initial": [0, 0]})
    assert report.values["reactivity"] is None
    assert report.values["reactivity_upper"] == approx(2.5)
    assert "all zero" in report.notes[0]
