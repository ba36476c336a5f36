"""Life tables without fertility, with uneven ages, from demographers, and from individuals."""

import json
import re
import shlex

import numpy as np
import pytest
from popterm.core import InputError, eigen, life, ltre, screen
from popterm.data import model_text
from pytest import approx
from samples import read, said
from scipy.optimize import brentq

SKULLS = "age,nx\n0,200\n1,80\n2,60\n3,20\n"
MOTHS = "female,day,eggs\nA,1,0\nA,2,30\nA,3,12\nB,1,4\nB,2,26\nC,1,0\nC,2,18\nC,3,20\n"


def table(text, **options):
    return life(read(text, **options)).tables["life_table"]


def lotka(ages, births):
    return brentq(lambda growth: np.dot(births, growth ** -np.array(ages, float)) - 1, 0.1, 50)


@pytest.mark.parametrize(
    "text",
    [
        SKULLS,
        "x,lx\n0,1\n1,0.4\n2,0.3\n3,0.1\n4,0\n",
        "age,dx\n0,120\n1,20\n2,40\n3,20\n",
        "age,qx\n0,0.6\n1,0.25\n2,0.666666667\n3,1\n",
        "x,ax,lx\n0,200,1\n1,80,0.4\n2,60,0.3\n3,20,0.1\n",
        "age,lx,mx\n0,1,0.857\n1,0.4,0.286\n2,0.3,1\n3,0.1,2\n",
        "skull,age at death\n"
        + "".join(f"s{k},{age}\n" for k, age in enumerate([0] * 6 + [1, 2, 2, 3])),
    ],
)
def test_the_classroom_table_from_survivors_alone(text):
    rows = table(text)
    assert list(rows.index) == [0, 1, 2, 3]
    assert rows["dx"] == approx([0.6, 0.1, 0.2, 0.1])
    assert rows["qx"] == approx([0.6, 0.25, 2 / 3, 1])
    assert rows["Lx"] == approx([0.7, 0.35, 0.2, 0.05])
    assert rows["ex"] == approx([1.3, 1.5, 0.25 / 0.3, 0.5])
    assert life(read(text)).values["R0"] is None


def test_what_needs_fertility_names_the_column():
    with pytest.raises(InputError, match="column mx"):
        eigen(read(SKULLS))
    text = "age,lx,kits\n0,1,0\n1,0.5,2\n2,0.25,4\n"
    assert "--column mx=kits" in said(read(text), "warning")
    assert life(read(text, column="mx=kits")).values["R0"] == 2


def test_an_open_last_age_has_its_whole_tail():
    rows = table("age,px,mx\n0,0.5,0\n1+,0.8,1\n")
    assert rows["ex"] == approx([0.75 + 0.5 * 4.5, 4.5])


def test_uneven_ages_that_nest_make_a_matrix():
    model = read("age,lx,mx\n0,1,0\n1,0.7,0\n5,0.6,1\n10,0.4,2\n15,0.1,1\n", time_unit="5 years")
    assert life(model).tables["life_table"]["Lx"] == approx([0.85, 2.6, 2.5, 1.25, 0.25])
    assert eigen(model).values["lambda"] == approx(lotka([1, 2, 3], [0.6, 0.8, 0.1]))
    assert "lives 7.45 years" in life(model).reading


def test_other_uneven_ages_have_a_growth_rate_and_no_matrix():
    model = read("age,lx,mx\n0,1,0\n1,0.6,0.5\n3,0.4,2\n7,0.1,3\n")
    assert life(model).values["lambda"] == approx(lotka([1, 3, 7], [0.3, 0.8, 0.3]))
    assert screen(model).tables["matrices"]["R0"] == approx([1.4])
    with pytest.raises(InputError, match="uneven"):
        eigen(model)


@pytest.mark.parametrize("own", ["ax\n0,1,0.1\n1,0.5,0.5", "Lx\n0,1,0.55\n1,0.5,0.25"])
def test_a_file_says_when_deaths_occur(own):
    assert table(f"age,lx,{own}\n2,0,0\n")["Lx"] == approx([0.55, 0.25])


def test_fertility_beside_a_death_rate_is_per_year():
    text = "x,lx,nMx,fertility\n0,1,0.02105,0\n5,0.9,0.02353,0.1\n10,0.8,0.1333,0.2\n15,0.4,0.4,0\n"
    births = [4.25 * 0.1, 3 * 0.2]
    assert life(read(text)).values["R0"] == approx(sum(births))
    assert eigen(read(text)).values["lambda_yearly"] == approx(lotka([7.5, 12.5], births))


def test_several_tables_are_drawn_together_and_screened():
    model = read("sex,age,nx\nf,0,10\nf,1,5\nf,2,1\nm,0,10\nm,1,2\nm,2,1\n")
    report = life(model)
    assert report.tables["members"]["e0"] == approx([1.1, 0.8])
    assert [curve.name for curve in report.charts[0].series] == ["f", "m"] and report.charts[0].log
    assert screen(model).tables["matrices"]["life_expectancy"] == approx([1.6, 1.3])


def test_daily_records_are_a_cohort():
    model = read(MOTHS)
    assert life(model).values["R0"] == approx(110 / 3)
    assert life(model).tables["life_table"]["mx"][1:] == approx([4 / 3, 74 / 3, 16])
    assert all(f"--set {name}=" in said(model, "warning") for name in model.parameters)


@pytest.mark.parametrize("days", [20, 20.4])
def test_what_the_records_leave_out_is_supplied(days):
    given = {"sex_ratio": 0.5, "immature_survival": 0.4, "development_time": days}
    model, births = read(MOTHS, set=given), 0.2 * np.array([4, 74, 32]) / 3
    assert life(model).values["R0"] == approx(births.sum())
    assert eigen(model).values["lambda"] == approx(lotka(days + np.arange(1, 4), births))
    assert "sex_ratio" not in said(model, "warning")


def test_females_are_numbered_within_their_groups():
    rows = MOTHS.splitlines()[1:]
    poor = [row.rsplit(",", 1)[0] + ",1" for row in rows]
    lines = [*(f"rich,{row}" for row in rows), *(f"poor,{row}" for row in poor)]
    model = read("diet,female,day,eggs\n" + "\n".join(lines), by="diet")
    assert screen(model).tables["matrices"]["R0"] == approx([110 / 3, 8 / 3])
    assert ltre(model).tables["contributions"].data.size


def test_resampling_females_gives_the_standard_error_of_their_mean():
    totals = np.array([42, 30, 38])
    drawn = life(read(MOTHS), draws=4000, seed=1).draws["R0"]
    assert (drawn.mean(), drawn.std()) == approx((totals.mean(), totals.std() / 3**0.5), rel=0.04)


@pytest.mark.parametrize("text", [SKULLS, MOTHS, "age,lx,ax\n0,1,0.1\n1,0.6,1.5\n5,0.4,2\n"])
def test_each_shape_is_saved_whole(text):
    model = read(text)
    again = read(model_text(model), "m.toml")
    assert life(again).to_dict()["tables"] == life(model).to_dict()["tables"]


@pytest.mark.parametrize(
    "text",
    [
        "age at death,number\n0,120\n1,20\n2,40\n3,20\n",
        "Age at death,Deaths\n0-1,120\n1-2,20\n2-3,40\n3-4,20\n",
        "Age interval,Number surviving at start\n0-1,200\n1-2,80\n2-3,60\n3-4,20\n",
    ],
)
def test_tallies_and_textbook_headers(text):
    assert table(text)["ex"][0] == approx(1.3)


def test_a_tally_under_an_unknown_header_is_asked_about():
    text = "age at death,males,females\n0,120,9\n1,20,9\n2,40,9\n3,20,9\n"
    with pytest.raises(InputError, match="deaths=males"):
        read(text)
    assert table(text, column=["age=age at death", "deaths=males"])["ex"][0] == approx(1.3)


@pytest.mark.parametrize(
    "text",
    [
        "age,lx,ax\n0,1,2.5\n5,0.8,2.5\n10,0.7,2.5\n15+,0.5,4\n",
        "age,lx,ax,nMx\n0,1,0.5,0.044\n5,0.8,0.5,0.027\n10,0.7,0.5,0.067\n15+,0.5,,0.25\n",
        "age,lx,nLx,mx\n0,1,4.5,0\n5,0.8,3.75,1\n10,0.7,3,1\n15+,0.5,2,0\n",
    ],
)
def test_an_open_last_age_lives_as_long_as_the_file_says(text):
    model = read(text)
    report = life(model)
    assert report.tables["life_table"]["ex"][[0, -1]] == approx([13.25, 4])
    few_left = 15 + 4 * np.log(50)
    assert 0 <= report.values["longevity"] * model.step_length.years - few_left < 5


def test_members_are_compared_in_their_own_unit():
    text = "site,day,lx,mx\nA,0,1,0\nA,1,0.5,1\nA,2,0.2,3\nB,0,1,0\nB,1,0.9,1\nB,2,0.5,1\n"
    members = life(read(text)).tables["members"]
    assert members["e0"] == approx([1.2, 1.9]) and "days" in members.title


def test_diets_may_differ_in_development_time():
    rows = [f"{diet},{row}" for diet in ("bean", "pea") for row in MOTHS.splitlines()[1:]]
    text, births = "\n".join(["diet,female,day,eggs", *rows]), np.array([4, 74, 32]) / 3
    model = read(text, by="diet", set=["development_time=20", "pea.development_time=30"])
    growth = [lotka(days + np.arange(1, 4), births) for days in (20, 30)]
    assert screen(model).tables["matrices"]["lambda"] == approx(growth)


@pytest.mark.parametrize(
    ("text", "figure", "right"),
    [
        ("age,nx,dx\n0,100,10\n1,50,25\n2,10,10\n", "life_expectancy", 2.35),
        ("age,population,deaths\n0,150,100\n1,300,200\n2,9,9\n", "life_expectancy", 1.75),
        ("age,lx,ASFR\n0,1,0\n15,1,100\n30,1,60\n45,1,0\n", "R0", 1.2),
        ("age,lx,ASFR\n0,1,0\n15,1,0.06\n30,1,0.04\n45,1,0\n", "R0", 0.75),
    ],
)
def test_the_advice_of_a_warning_gives_the_right_figure(text, figure, right, command):
    advice = re.search(r"add (--.*?)\.( |$)", said(read(text), "warning"))[1]
    report = json.loads(command("life", "m.txt", *shlex.split(advice), "--json")[1])
    assert report["values"][figure] == approx(right) and advice not in " ".join(report["warnings"])


def test_a_study_that_ended_early_brings_a_warning():
    assert "ended early" in said(read("age,alive\n0,100\n1,95\n2,85\n"), "warning")
    assert not said(read(SKULLS), "warning")


def test_a_table_may_start_at_maturity_if_lx_counts_from_birth():
    model = read("x (weeks),lx,mx\n4.5,0.8,20\n5.5,0.6,23\n6.5,0.2,15\n")
    assert life(model).values["lambda"] == approx(lotka([4.5, 5.5, 6.5], [16, 13.8, 3]))
