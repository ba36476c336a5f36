"""Several matrices in one source: parts, spreads, results, pooled ones, and sets."""

from pathlib import Path

import numpy as np
import pytest
from driving import asynchronous, using
from popterm.core import InputError, build_model, eigen, growth, life, ltre, pva, screen
from popterm.data import load, model_text
from pytest import approx
from reports import frame, kinds
from samples import FILES, matrix_of, read, said

U, F, A = "0,0\n0.35,0.7\n", "0,1.8\n0,0\n", "0,1.8\n0.35,0.7\n"
NEWT, R0 = [[0, 1.8], [0.35, 0.7]], 0.35 * 1.8 / 0.3
YEARS = "year,a11,a12,a21,a22\n2015,0,2,0.4,0.6\n2016,0,1,0.2,0.4\npooled,0,9,0.9,0.1\n"


@pytest.mark.parametrize(
    "text",
    [
        f"U\n{U}\nF\n{F}",
        f"matA\n{A}matR\n{F}matU\n{U}matC\n0,0\n0,0\n",
        f"Fecundity matrix\n{F}\nSurvival matrix\n{U}",
        f"Supervivencia\n{U}\nFecundidad\n{F}",
        f"A\n{A}\nF\n{F}",
        f"# T\n{U}# F\n{F}",
        "# name: U\n# type: matrix\n 0 0\n 0.35 0.7\n\n\n# name: F\n# rows: 2\n 0 1.8\n 0 0\n",
        "U,j,a,,F,a,j\nj,0,0,,j,1.8,0\na,0.35,0.7,,a,0,0\n",
        "part,a11,a12,a21,a22\nU,0,0,0.35,0.7\nF,0,1.8,0,0\n",
        "species,matU,matF\nnewt,[0 0; 0.35 0.7],[0 1.8; 0 0]\n",
    ],
)
def test_parts_are_added(text):
    values = life(read(text, time_unit="year")).values
    assert (values["lambda"], values["R0"]) == approx((0.35 + (0.35**2 + 0.63) ** 0.5, R0))


def test_parts_in_two_files_and_for_each_year():
    for name, text in (("newt_U.csv", U), ("newt_F.csv", F)):
        Path(name).write_text(text)
    assert matrix_of(load("newt_U.csv", "newt_F.csv")) == NEWT
    years = read(f"2015 U\n{U}2015 F\n{F}2016 U\n{U}2016 F\n0,0.9\n0,0\n")
    assert frame(screen(years), "matrices")["R0"].to_dict() == approx({"2015": R0, "2016": R0 / 2})


@pytest.mark.parametrize("names", [("C", "T"), ("Site P", "Site R"), ("NE", "SE"), ("U", "F")])
def test_whole_life_cycles_stay_a_set_whatever_their_names(names):
    model = read(f"{names[0]}\n{A}\n{names[1]}\n0,1\n0.3,0.6\n")
    assert model.ensemble.members.names == names


def test_what_the_names_leave_open_is_asked():
    with pytest.raises(InputError, match=r'layout="parts" .*layout="set"'):
        read(f"{F}\n{U}")
    assert life(read(f"{F}\n{U}", layout="parts")).values["R0"] == approx(R0)
    assert len(read(f"U\n{U}\nF\n{F}", layout="set").ensemble.members.names) == 2
    with pytest.raises(InputError, match="do not add up to A"):
        read(f"U\n{U}F\n{F}A\n0,3\n0.35,0.7\n")
    assert matrix_of(read(f"U\n{U}F\n{F}", pick="F")) == [[0, 1.8], [0, 0]]
    with pytest.raises(InputError, match="'Fout' could be the spread of 'Mean'"):
        read(f"Mean\n{A}Fout\n0,0.3\n0.05,0.08\n")
    written = 'kind = "set"\n[matrices]\nU = [[0.5]]\nF = [[1.0]]\n'
    assert read(written).ensemble.members.names == ("U", "F")


@pytest.mark.parametrize(
    ("title", "cells"), [("SD", "0,0.3\n0.05,0.08"), ("Variance", "0,0.09\n0.0025,0.0064")]
)
def test_a_matrix_of_spreads_is_variation(title, cells):
    model = read(f"Mean\n{A}\n{title}\n{cells}\n", initial=[100, 100])
    values = pva(model, demographic=False, steps=1, runs=40_000, seed=1).values
    assert values["final_mean"] == approx(285, abs=0.8)
    assert values["final_sd"] == approx(100 * (0.3**2 + 0.05**2 + 0.08**2) ** 0.5, rel=0.02)


@pytest.mark.parametrize("sds", [(0.15, 0.15), (0.25, 0.05), (0.02, 0.1), (0.1, 0.02)])
def test_crowded_fates_keep_their_means_and_their_sds_or_say_not(sds):
    text = f"mean\n0,0,1\n0.5,0.55,0\n0,0.4,0.8\nsd\n0,0,0\n0,{sds[0]},0\n0,{sds[1]},0\n"
    report = pva(read(text, initial=[0, 1, 0]), demographic=False, steps=1, runs=60_000, seed=2)
    realised = frame(report, "realised").loc[["a[2,2]", "a[3,2]"]]
    assert realised["realised_mean"].tolist() == approx([0.55, 0.4], abs=0.005)
    is_impossible = sds == (0.25, 0.05)
    assert ("fate-sd" in kinds(report.warnings)) == is_impossible
    assert is_impossible or realised["realised_sd"].tolist() == approx(sds, rel=0.03)


def test_standard_errors_are_kept_apart_and_are_no_variation():
    model = read(f"Estimate\n{A}SE\n0,0.2\n0.03,0.04\n")
    assert matrix_of(model) == NEWT and "variation" not in model.spec
    assert read(model_text(model)).spec["uncertainty"]["a[1,2]"]["se"] == 0.2


@pytest.mark.parametrize("titles", [("Sensitivity", "Elasticity"), ("X", "Y")])
def test_saved_results_are_left_out_with_a_warning(titles):
    text = "A\n0,2\n0.25,0.5\n{}\n0.333,0.167\n1.333,0.667\n{}\n0,0.333\n0.333,0.333\n"
    model = read(text.format(*titles))
    assert matrix_of(model) == [[0, 2], [0.25, 0.5]]
    assert all(word in said(model, "warning") for word in (*titles, "--pick"))


def test_a_pooled_matrix_is_in_no_mean_and_no_draw():
    model, singles = read(YEARS), read(YEARS.rpartition("pooled")[0])
    assert np.array(matrix_of(model)) == approx(np.array([[0, 1.5], [0.3, 0.5]]))
    assert "pooled" in " ".join(eigen(model).notes)
    for options in ({}, {"weights": "3,1"}, {"markov": "[0.9 0.2; 0.1 0.8]"}):
        ours, theirs = (growth(one, steps=500, seed=1, **options) for one in (model, singles))
        assert ours.values["log_lambda_s"] == approx(theirs.values["log_lambda_s"])
    assert ltre(model, design="random").values == approx(ltre(singles, design="random").values)
    assert ltre(model, reference="pooled").values["reference_lambda"] == approx(
        0.05 + (0.05**2 + 8.1) ** 0.5
    )
    assert screen(model).values["count"] == 3
    assert read(YEARS, pick="pooled").value("a[1,2]") == 9
    assert read(YEARS, where="year=pooled").value("a[1,2]") == 9
    assert read(YEARS, layout="set").value("a[1,2]") == approx(4)


def test_an_average_year_among_good_and_bad_is_a_year():
    model = build_model(kind="set", matrices={"good": [[3]], "average": [[2]], "bad": [[0.4]]})
    assert model.value("a[1,1]") == approx(1.8)


def test_a_database_marks_its_own_means():
    model = load(FILES / "r" / "database-s4.RData", where="species~Mus", set="a[1,1]=0")
    assert len(model.ensemble.members.names) == 3 and len(model.ensemble.members.pooled) == 1


def test_life_tables_of_unequal_length_are_one_set_under_either_census():
    text = "short,,,,long\nx,lx,mx,,x,lx,mx\n0,1,0,,0,1,0\n1,.4,1,,1,.7,1.5\n,,,,2,.4,2.5\n"
    for census in ("post", "pre"):
        table = frame(screen(read(text, census=census)), "matrices")
        assert table["R0"].to_dict() == approx({"short": 0.4, "long": 2.05})
    assert read(text, census="pre").labels == ("age 1", "age 2")


@asynchronous
async def test_unlike_matrices_are_listed_picked_and_saved():
    Path("m.csv").write_text(f"newt\n{A}\nvole\n0,1,2\n0.5,0,0\n0,0.5,0\n")
    with pytest.raises(InputError, match=r"different stages: newt, vole.*pick="):
        eigen(load("m.csv"))
    assert read(model_text(load("m.csv")), "m.toml") == load("m.csv")
    async with using("m.csv") as user:
        await user.go("screen")
        await user.press("down", "enter")
        assert user.report.values["lambda"] == approx(1)


@pytest.mark.parametrize(
    "others",
    [
        "Squared\n0.63,1.26\n0.245,1.12\n",
        "Sample sizes\n0,40\n40,25\n",
        "Difference\n0,0.2\n0.1,0.1\n",
        "Min\n0,1\n0.2,0.5\nMax\n0,2\n0.4,0.8\n",
        "σ\n0,0.3\n0.05,0.08\n",
    ],
)
def test_what_is_no_life_cycle_is_not_averaged_in(others):
    assert matrix_of(read(f"Mean\n{A}\n{others}")) == NEWT


def test_seasons_are_not_taken_for_years_unawares():
    seasons = "Spring\n0,2\n0.5,0.5\nAutumn\n0.4,0.1\n0.2,0.8\n"
    assert "product" in said(read(seasons), "warning")
    assert matrix_of(read(seasons + "Annual\n0.05,0.85\n0.4,0.8\n")) == [[0.05, 0.85], [0.4, 0.8]]


def test_a_year_of_many_clones_and_parts_of_tiny_rates_stay_in():
    assert len(read(f"2001\n5.3,0.2\n15,0.5\n\n2002\n{A}").ensemble.members.names) == 2
    tiny = read("matU\n0,0\n0.01,0.01\nmatF\n0.11,0.11\n0,0\nmatC\n0,0\n0,0\n")
    assert matrix_of(tiny) == [[0.11, 0.11], [0.01, 0.01]]


def test_an_sd_stays_with_its_cell_when_stages_come_and_go():
    model = read(f"Mean\n{A}SD\n0,0.3\n0.05,0.08\n").reshaping.with_stage(0, "egg")
    sds = {name: entry["sd"] for name, entry in model.spec["variation"].items()}
    assert sds == {"a[2,3]": 0.3, "a[3,2]": 0.05, "a[3,3]": 0.08}
    assert list(model.reshaping.without_stage(1).spec["variation"]) == ["a[2,2]"]


@pytest.mark.parametrize("title", ["{part} site {site}", "{other} {part}"])
def test_parts_pair_up_by_site(title):
    blocks = (
        title.format(part=part, site=site, other=other) + f"\n{cells}"
        for site, other in (("A", "北"), ("B", "南"))
        for part, cells in (("U", U), ("F", F))
    )
    assert frame(screen(read("".join(blocks))), "matrices")["R0"].tolist() == approx([R0, R0])


def test_unnamed_parts_of_several_years_are_not_averaged():
    with pytest.raises(InputError, match="no cell in common"):
        read("\n".join([U, F] * 3))
