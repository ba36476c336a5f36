import numpy as np
import pytest
from popterm.core import (
    Cancelled,
    InputError,
    Monitor,
    build_model,
    eigen,
    life,
    project,
    run,
    show,
)
from popterm.data import load
from pytest import approx

BIRD = build_model([["s * m", "sa * m"], ["s", "sa"]], parameters={"s": 0.3, "sa": 0.8, "m": 2})


def test_the_first_name_changes_slowest():
    table = eigen(BIRD, vary=["m=1:3:3", "s=0.1,0.2"]).tables["sweep"]
    m, s = table.column("m").astype(float), table.column("s").astype(float)
    assert (m.tolist(), s.tolist()) == ([1, 1, 2, 2, 3, 3], [0.1, 0.2] * 3)
    assert table.column("lambda").astype(float) == approx(s * m + 0.8)


@pytest.mark.parametrize(
    ("example", "vary"),
    [
        ("shark", ["F=0:1:3", "Lcap=0,120"]),
        ("shark", ["a[3,2]=0:1:3", "K=0.2,0.3"]),
        ("loggerhead", ["a[2,1]=0:1:3", "a[1,7]=0,80"]),
        ("loggerhead-stages", ["survival[2]=0:1:3", "duration[3]=1,9"]),
    ],
)
def test_all_at_once_equals_one_by_one(example, vary):
    model = load(f"example:{example}")
    frame = eigen(model, vary=vary).tables["sweep"].to_pandas()
    names = list(frame.columns[:2])
    for _, row in frame.iterrows():
        changed = model
        for name in names:
            changed = changed.with_value(name, row[name])
        single = eigen(changed).values
        for name, value in single.items():
            assert row[name] == approx(np.nan if value is None else value, nan_ok=True), name


def test_options_fields_and_derived_parameters_vary():
    totals = project([[2]], vary=["steps=1,3", "initial=1,5"]).tables["sweep"]
    assert totals.column("final_total").tolist() == [2, 10, 8, 40]
    doubled = show(BIRD.names.with_parameter("twice", "2 * m"), vary="m=1,4").tables["sweep"]
    assert doubled.column("twice").tolist() == [2, 8]


@pytest.mark.parametrize("analysis", [eigen, life])
def test_an_impossible_combination_is_left_undefined(analysis):
    report = analysis(BIRD, vary="s=-0.1,0.1")
    assert report.tables["sweep"].column("lambda").astype(float) == approx([np.nan, 1], nan_ok=True)
    assert "1 of 2" in report.notes[0] and "negative" in report.notes[0]


def test_solve_finds_the_break_even_point():
    values = eigen(BIRD, solve="m=0:5", target="lambda=1.1").values
    assert (values["solution"], values["lambda"]) == approx((1, 1.1))
    assert project([[2]], solve="steps=0:40", target="final_total=1000").values["solution"] == 6


def test_solve_at_each_value_of_another_name():
    table = eigen(BIRD, solve="m=0:5", vary="s=0.1,0.2").tables["sweep"]
    assert table.column("solution").astype(float) == approx([2, 1])


def test_a_jump_across_the_target_is_pointed_out():
    report = eigen(build_model([["0.5 + (x > 2)"]], parameters={"x": 0}), solve="x=0:5")
    assert report.values["solution"] == approx(2)
    assert "jumps from 0.5 to 1.5" in report.notes[-1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"solve": "m=1:2"}, "only runs from 1.1 to 1.4"),
        ({"solve": "m=0:5", "target": "lamda=1"}, "Did you mean 'lambda'"),
        ({"solve": "m=0:5", "target": "damping_ratio"}, "needs a level"),
        ({"vary": "sb=0:1:3"}, "unknown name 'sb'"),
        ({"vary": "m=0:1"}, "LOW:HIGH:COUNT"),
        ({"vary": ["m=0:1:600", "s=0:1:600"]}, "limit is 250,000"),
        ({"vary": ["m=1,2", "m=3,4"]}, "twice"),
        ({"vary": "m=-1,-2"}, "negative"),
        ({"target": "lambda=1"}, "needs vary="),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        eigen(BIRD, **options)


def test_progress_and_cancel():
    seen = []

    def on_progress(fraction, _):
        seen.append(fraction)
        if fraction >= 0.5:
            monitor.stop.set()

    monitor = Monitor(on_progress)
    with pytest.raises(Cancelled):
        life(BIRD, vary="m=1:2:10", monitor=monitor)
    assert seen == approx([0, 0.1, 0.2, 0.3, 0.4, 0.5])


def test_a_sweep_brackets_its_crossing_and_does_not_guess():
    reading = eigen([[0, 2], [0.25, 0.5]], vary="a[2,1]=0.1,0.2,0.9").reading
    assert reading.endswith("It passes 1 between a[2,1] = 0.2 and 0.9.")


def test_a_simulations_usual_range_has_the_present_value_in_its_middle():
    model = load("example:rhino").updated(pva={"runs": 5, "steps": 2})
    assert run("sweep", model).tables["sweep"].column("birth")[[0, 4, 8]].tolist() == [
        0,
        0.14,
        0.28,
    ]
