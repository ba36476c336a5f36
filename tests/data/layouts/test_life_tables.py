from pathlib import Path

import pytest
from popterm.core import InputError, eigen, life, pva
from popterm.data import load
from pytest import approx


def read(text, **options):
    Path("t.csv").write_text(text, encoding="utf-8")
    return load("t.csv", **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "x (age),S(x),b(x),l(x),g(x)\n0,200,0,1,0.5\n1,100,1,0.5,0.5\n2,50,2,0.25,0\n"
            "3,0,0,0,\n",
            {},
        ),
        ("age,lx,mx\n0,1,0\n1,0.5,1\n2,0.25,2\n", {}),
        ("age,lx,mx\n0,1,0\n1,0.5,1\n2,0.25,2\n", {"census": "pre"}),
        (
            "Voles\n\nAge (years);Alive;Fecundity\n0;1.000,0;\n1;500;1\n2;250;2\n\nFrom our "
            "traps\n",
            {},
        ),
        ("x\tl_x\tm_x\n2\t25%\t2\n1\t50%\t1\n", {}),
        ("age px mx\n0 0.5 0\n1 0.5 1\n2 0 2\n", {}),
        ("A,B,C\n0,80,0\n1,40,1\n2,20,2\n", {"column": ["age=A", "lx=B", "mx=c"]}),
    ],
)
def test_life_tables_as_courses_write_them(text, options):
    values = life(read(text, **options)).values
    assert (values["lambda"], values["R0"], values["generation_time"]) == approx((1, 1, 1.5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,lx,mx\n0,1,0\n1,0.5,1\n1,0.25,2\n", "line [34], column age: age 1 follows 1"),
        ("age,lx,mx\n0,1,0\n1,0.5,1\n2,0.7,2\n", "line 4, column lx: .*rises"),
        ("age,lx,mx\n0,1,0\n1,NA,1\n2,0.2,2\n", "line 3, column lx: .*missing"),
        ("age,lx,mx\n4,1,0\n5,0.5,1\n", "start at 4"),
    ],
)
def test_faults_name_the_row(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_stage_table():
    model = read("Stage,Survival,Duration (years),Fecundity\nyoung,0.5,2,0\nold,0.8,inf,3\n")
    assert model.labels == ("young", "old")
    assert model.life_cycle.matrix.ravel() == approx([1 / 3, 3, 1 / 6, 0.8])


@pytest.mark.parametrize("census", ["pre", "post"])
@pytest.mark.parametrize("last", ["2+", ">=2", "≥ 2", ">1", "2 and older"])
def test_an_open_last_age_lives_on(last, census):
    model = read(f"age,survival,mx\n0,0.4,0\n1,0.7,0\n{last},0.9,0.6\n", census=census)
    growth = eigen(model).values["lambda"]
    assert 0.28 * 0.6 / growth**2 / (1 - 0.9 / growth) == approx(1)
    assert model.labels[-1] == "age 2+" and not eigen(model).warnings


def test_a_last_survival_that_is_unused_or_guessed_is_a_warning():
    (unused,) = eigen(read("age,survival,mx\n0,0.4,0\n1,0.9,3\n")).warnings
    assert "0.9" in unused and "1+" in unused
    guessed = read("age,lx,mx\n0,1,0\n1,0.5,0\n2+,0.4,1\n")
    assert life(guessed).values["R0"] == approx(0.4 / (1 - 0.8))
    assert "final_survival" in eigen(guessed).warnings[0]


@pytest.mark.parametrize(
    ("stay", "grow", "rounded"),
    [
        (0.6667, 0.3334, True),
        (0.67, 0.34, True),
        (0.983, 0.0172, True),
        (0.5, 0.515, False),
        (0.6, 0.5, False),
    ],
)
def test_survival_past_one_by_rounding_counts_as_one(stay, grow, rounded):
    model = {"matrix": [[0, 0, 2], [0.5, stay, 0], [0, grow, 0]], "initial": [0, 1000, 0]}
    report = life(model)
    assert report.values["lambda"] == eigen(model).values["lambda"]
    assert report.values["R0"] == (approx(1) if rounded else None)
    assert ("rounded-survival" in [note.kind for note in report.notes]) == rounded
    if rounded:
        assert pva(model, steps=1, runs=9).values["final_mean"] == 1000
