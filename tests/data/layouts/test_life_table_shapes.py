"""Life tables without fertility, with uneven ages, from demographers, and from individuals."""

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
