"""Blocks on a sheet, and the weighing of their layouts."""

import json
import re
import shlex
from pathlib import Path

import pytest
from popterm.core import InputError, eigen, life, screen, show, trend
from pytest import approx
from reports import frame
from samples import matrix_of, read, said

NEWT = [[0, 1.8], [0.35, 0.7]]
AGES = "0,1,0\n1,0.5,1.2\n2,0.2,2.5\n"
PLAN = """\
Newts,,,,
,This year,,,
Next year,J,A,,start
J,0,1.8,,40
A,0.35,0.7,,10

t,J,A
0,40,10
"""


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Edad,lx,mx\n" + AGES, {}),
        ("Idade,Sobrevivência,Fecundidade\n" + AGES, {}),
        ("Âge;Survie;Fécondité\n0;0,5;0\n1;0,4;1,2\n2;0;2,5\n", {}),
        ("Alter,Anzahl,Nachkommen\n0,300,0\n1,150,1.2\n2,60,2.5\n", {}),
        ("age,0,1,2\nlx,1,0.5,0.2\nmx,0,1.2,2.5\n", {}),
        ("Species,newt\nYear,2020\nage,lx,mx\n" + AGES + "\nR0,1.1\nT,1.45\n", {}),
        ("x,lx,mx,lxmx\n0,1,0,0\n1,.5,1.2,.6\n2,.2,2.5,.5\n,1.7,3.7,1.1\n", {}),
        ("x,lx,mx,lxmx\n0,1,0,0\n1,.5,1.2,.6\n2,.2,2.5,.5\n,,R0 =,1.1\n,,r,0.06\n", {}),
        ("x,lx,mx\n" + AGES + "3,0,#DIV/0!\n", {}),
        ("age,qx,mx\n<1,0.5,0\n1,0.6,1.2\n2,1,2.5\n", {}),
        ("Age,Survival (%),Births per 1000\n0,50,0\n1,40,1200\n2,0,2500\n", {}),
        ("x,lx (%),mx\n1,50,1.2\n2,20,2.5\n", {}),
        ("x,Lx,lx,mx\n0,.75,1,0\n1,.35,.5,1.2\n2,.1,.2,2.5\n", {}),
        ("Age class,Proportion surviving,Offspring per female\n" + AGES, {}),
        ("age,lx,jongen\n" + AGES, {"column": "mx=jongen"}),
        (AGES, {"column": ["age=1", "lx=2", "mx=3"]}),
        ("t,n,h\n0,10,0\n1,5,6\n2,2,5\n", {"column": ["age=t", "lx=n"], "rate": "mx=h/n"}),
        ("x,n,h\n0,10,0\n1,5,6\n2,2,5\n", {"column": "mx=each", "rate": "each=h/n"}),
        ("site,x,lx,mx\nb,0,1,0\nb,1,.1,1\na,0,1,0\na,1,.5,2.2\n", {"where": "site=a"}),
    ],
)
def test_a_life_table_is_no_matrix(text, options):
    assert life(read(text, **options)).values["R0"] == approx(1.1)


@pytest.mark.parametrize(
    "text",
    [
        "Leeftijd,Overleving,Jongen\n" + AGES,
        "0 300 0\n1 150 1\n2 60 2\n",
        "overleving,duur,jongen\n0.4,1,0\n0.7,3,0\n0.9,12,3\n",
        "stage,s,g,b\negg,0.4,0.1,0\nyoung,0.5,0.3,0\nadult,0.4,0,0.8\n",
        "stage,survival,jongen,duration\negg,0.4,0,1\nyoung,0.7,0,3\nadult,0.9,3,12\n",
        "age,lx (male),lx (female),mx\n0,1,1,0\n1,.5,.6,1.2\n",
    ],
)
def test_a_square_table_with_unknown_headers_is_asked_about(text):
    with pytest.raises(InputError, match="column="):
        eigen(read(text))


def test_rates_by_stage():
    model = read("stage,P,G,F\nyoung,0.1,0.35,0\nold,0.7,0,1.8\n")
    assert matrix_of(model) == [[0.1, 1.8], [0.35, 0.7]]


def test_a_row_of_units_gives_the_step():
    assert str(read("age,lx,mx\n(days),,eggs\n" + AGES).step_length) == "day"


@pytest.mark.parametrize(
    "text",
    [
        ",grazed,,,,fenced\nage,lx,mx,,age,lx,mx\n0,1,0,,0,1,0\n1,.4,1,,1,.7,2\n",
        "grazed,,,fenced\nage,lx,mx,age,lx,mx\n0,1,0,0,1,0\n1,.4,1,1,.7,2\n",
        ",grazed,,fenced\nage,lx,mx,lx,mx\n0,1,0,1,0\n1,.4,1,.7,2\n",
        "age,lx,mx\ngrazed\n0,1,0\n1,.4,1\nfenced\n0,1,0\n1,.7,2\n",
        "site,age,lx,mx\ngrazed,0,1,0\ngrazed,1,.4,1\nfenced,0,1,0\nfenced,1,.7,2\n",
    ],
)
def test_no_second_table_is_dropped(text):
    table = frame(screen(read(text)), "matrices")
    assert table["R0"].to_dict() == approx({"grazed": 0.4, "fenced": 1.4})


def test_series_side_by_side_are_told_apart_by_the_filter_that_is_suggested():
    text = "north,,,south\nyear,n,,year,n\n2001,5,,2001,80\n2002,10,,2002,40\n2003,20,,2003,20\n"
    with pytest.raises(InputError, match='where="block=north"'):
        trend(read(text))
    assert trend(read(text, where="block=south")).values["mu"] == approx(-0.693147)
    with pytest.raises(InputError, match='range="A2:B5" or range="D2:E5"'):
        read(text.replace("year,n\n", "date,count\n"))


def test_a_matrix_among_other_things_takes_its_start_and_names_the_rest():
    model = read(PLAN)
    assert (matrix_of(model), model.initial.tolist()) == (NEWT, [40, 10])
    assert "A7:C8" in said(model)


@pytest.mark.parametrize("cells", ["B4:C5", "$b$4:$c$5", "C5:B4", "A3:C5", "3:5"])
def test_a_range(cells):
    assert matrix_of(read(PLAN, range=cells)) == NEWT


def test_ranges_in_spaced_text_with_blank_rows_and_in_error():
    assert matrix_of(read("9 9 9\n9 0 1.8\n9 0.35 0.7\n", range="B2:C3")) == NEWT
    assert matrix_of(read(",,\n0.5,,\n,0.3,\n", range="A1:C3"))[2] == [0, 0.3, 0]
    for options, words in (({}, "blank cells"), ({"range": "B-4"}, "not a range")):
        with pytest.raises(InputError, match=words):
            read(",,\n0.5,,\n,0.3,\n", **options)
    with pytest.raises(InputError, match=r"empty\. The cells are in A1:E8"):
        read(PLAN, range="H1:J9")


def test_a_faulty_matrix_among_good_ones_is_not_dropped():
    for header in ("", "j,a\n"):
        with pytest.raises(InputError, match="not square"):
            read(f"wet\n{header}0,2\n.3,.5\n\ndry\n{header}0,1.5\n.2,.5\n.1,.1\n")


def test_matrices_in_cells_are_filtered_like_rows():
    text = "site\tyear\tMx\nridge\t1\t[0 1.8; 0.35 0.7]\ncreek\t1\t[0 2 0.2 0.5]\n"
    assert matrix_of(read(text, where="site=ridge")) == NEWT
    assert matrix_of(read(text, pick="creek")) == [[0, 2], [0.2, 0.5]]
    assert screen(read(text + "bog\t2\t[0 1 2; .5 0 0; 0 .5 0]\n")).values["count"] == 3


@pytest.mark.parametrize(
    "days", ["36526,36891,37256", "10957,11322,11687", "20000101,20001231,20011231"]
)
def test_day_numbers_under_a_date_header_are_dates(days):
    rows = "".join(f"{day},{100 * 2**k}\n" for k, day in enumerate(days.split(",")))
    model = read("Survey date,count\n" + rows)
    assert trend(model).values["mu"] == approx(0.693, abs=0.003)
    assert "2000-01-01" in said(model)


def test_populations_by_name_or_number_are_no_counts():
    assert "series" not in show(read("Population,Day,Young\nlake,1,4\nlake,2,7\n")).reading
    rows = "".join(f"{p},{2000 + k},{p * 2**k}\n" for p in (1, 2) for k in range(3))
    model = read("Population,Year,Abundance\n" + rows, where="Population=2")
    assert trend(model).values["mu"] == approx(0.693147)


def test_a_comma_in_a_label_is_no_decimal_mark():
    rows = read('Stage,s,m\n1,0.35,0\n2,0.5,1.275\n"3,4",0.62,2.125\n').spec["rows"]
    assert rows[2] == ("3,4", 0.62, 2.125)


@pytest.mark.parametrize(
    ("text", "r0"),
    [("0,0,9\n0.5,0,3\n0,0.2,0\n", 0.5 * 0.2 * 9 + 0.2 * 3), ("0,2\n0.5,1.05\n", None)],
)
def test_a_suggested_flag_gives_a_sound_model(text, r0):
    cells = re.findall(r"--fertility ('.*?')", " ".join(life(read(text)).warnings))
    if r0 is None:
        assert not cells
    else:
        model = read(text, fertility=[shlex.split(one)[0] for one in cells])
        assert life(model).values["R0"] == approx(r0)


def test_no_record_is_taken_for_units_a_result_or_a_header():
    rows = read("site,copper,n\nA,,NA\nB,0,5\nC,50,6\nD,control,7\n")
    assert len(rows.study.frame) == 4
    assert len(read("sp,place,n\nnewt,pond,\nnewt,lake,5\n").study.frame) == 2
    assert read("Edad,lx\n0,1\n1,0.5\n2,0.2\n").spec["lx"] == (1, 0.5, 0.2)


@pytest.mark.parametrize(
    "text",
    [
        "N°;Année;Effectif\n1;2000;10\n2;2001;20\n3;2002;40\n",
        '"","year","wolves"\n"1",2000,10\n"2",2001,20\n"3",2002,40\n',
        "Year,n,Estimate\n2000,7,10\n2001,5,20\n2002,6,40\n",
        "Season,Pairs\n2003-04,10\n2004-05,20\n2005-06,40\n",
        "Season,Pairs\n1998/99,10\n1999/00,20\n2000/01,40\n",
        "Lupi,Anno\n10,2000\n20,2001\n40,2002\n",
        "Year,2000,2001,2002\nCount,10,20,40\n",
    ],
)
def test_a_series_finds_its_times_and_counts(text):
    assert trend(read(text)).values["mu"] == approx(0.693147)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Year,N\n98,10\n99,20\n00,40\n", "four"),
        ("Year;N\n2000;7\n2001;840\n2002;1,050\n", "decimal="),
    ],
)
def test_a_series_that_could_be_read_two_ways_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        trend(read(text))


def test_advice_followed_to_the_letter_gives_the_right_answer(command):
    Path("logs.csv").write_text("Year,ln(N)\n2000,1\n2001,1.5\n2002,2\n")
    flags = shlex.split(command("trend", "logs.csv")[2].partition("Add ")[2].rstrip(".\n"))
    assert json.loads(command("trend", "logs.csv", *flags, "--json")[1])["values"]["mu"] == approx(
        0.5
    )
    Path("totals.csv").write_text("x,nx,Fx\n0,100,0\n1,50,60\n2,20,50\n")
    (warning,) = json.loads(command("life", "totals.csv", "--json")[1])["warnings"]
    flags = shlex.split(warning.partition("add ")[2].rstrip("."))
    mended = json.loads(command("life", "totals.csv", *flags, "--json")[1])
    assert (mended["values"]["R0"], mended["warnings"]) == (approx(1.1), [])


@pytest.mark.parametrize("rate", ["survival=n/10", "age=year-2000", "mx=n/2"])
def test_a_rate_named_like_a_role_leaves_raw_counts_a_table(rate):
    assert read("plot,year,n\na,2001,5\na,2002,4\nb,2001,7\n", rate=rate).kind == "table"


def test_a_series_can_take_its_times_from_a_derived_column():
    text = "Year,Month,N\n2000,1,10\n2000,7,20\n2001,1,40\n"
    model = read(text, rate="t=Year+(Month-1)/12", column="time=t")
    assert trend(model).values["mu"] == approx(2 * 0.693147)
