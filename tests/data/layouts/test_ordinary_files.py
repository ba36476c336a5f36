"""Files as courses and papers lay them out, each against the same numbers in the plainest form."""

import math

import numpy as np
import pytest
from popterm.core import InputError, life, project, screen, trend
from pytest import approx
from samples import matrix_of, read, said

AGES = "0     1.00  0\n1     0.50  1.2\n2     0.20  2.5\n3     0.05  2.0\n"
NEWT = [[0, 1.8], [0.35, 0.7]]
SURVIVAL = "J,0.1,0,0\nS,0.3,0.4,0\nA,0,0.3,0.8\n"
PAIRS = ",J,A\nJ,0,1.8 (0.3)\nA,0.35 (0.05),0.7 (0.04)\n"


@pytest.mark.parametrize(
    "header", ["age   lx    mx\n", "Age (years)  Survivorship lx  Fecundity mx\n"]
)
@pytest.mark.parametrize(
    "title",
    [
        "Table 2. Life table of the vole\n",
        "Marsh vole data\n",
        "Life table 2019\n\n",
        "Voles\n-----\n",
    ],
)
def test_a_title_above_a_table_in_spaced_columns(title, header):
    model = read(title + header + AGES)
    assert life(model).values["R0"] == approx(0.5 * 1.2 + 0.2 * 2.5 + 0.05 * 2)
    assert not said(model, "warning")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("age,lx,mx,N0\n0,1,0,120\n1,0.5,1.2,40\n2,0.2,2.5,\n", [120, 40, 0]),
        ("age,lx,mx,N0\n2,0.2,2.5,15\n0,1,0,120\n1,0.5,1.2,40\n3,0,0,0\n", [120, 40, 15]),
        ("age,lx,mx,initial\n1,0.5,1.2,40\n2,0.2,2.5,15\n", [40, 15]),
        ("stage,P,G,F,N0\nJ,0,0.35,0,40\nA,0.7,0,1.8,10\n", [40, 10]),
    ],
)
def test_a_column_of_starting_numbers_beside_rates(text, start):
    model = read(text)
    assert model.initial.tolist() == start and not project(model).warnings


def test_starting_numbers_that_the_census_has_no_class_for_bring_a_warning():
    model = read("age,lx,mx,N0\n0,1,0,120\n1,0.5,1.2,40\n2,0.2,2.5,15\n", census="pre")
    assert model.initial.tolist() == [40, 15] and "newborns" in said(model, "warning")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("site,2001,2002,2004\nLake,250,500,2000\n", {}),
        ("site,X2004,X2002,X2001\nLake,2000,500,250\n", {}),
        ("Nests\nyear,2001,2002,2003,2004\nnests,250,500,NA,2000\n", {}),
        ("2001 2002 2004\n250 500 2000\n", {}),
        ("site,2001,2002,2004\nMarsh,9,8,7\nLake,250,500,2000\n", {"where": "site=Lake"}),
        ("site,2001,2002,2004,Total\nLake,250,500,2000,2750\n", {}),
        ("Day,0,1,3\nParamecium,250,500,2000\n", {}),
        ("count\n1,250\n2,500\n5,000\n", {}),
        ("250\n500\n1000\n2000\n", {}),
        ("count\n250\n\n500\n\n1000\n", {}),
        ("250\n500\nNA\n2000\n", {}),
        ("250, 500, 1000, 2000\n", {}),
        ("250\n500\n1,000\n2,000\n", {}),
        ('year,count\n2001,250\n2002,500\n2003,"1,000"\n', {}),
        ("year;count\n2001;250\n2002;500\n2003;1.000\n", {}),
        ("year,site,nests\n2001,Lake,250\n2002,Lake,500\n2004,Lake,2000\n", {}),
        ("year,count\n2001,250 ± 20\n2002,500 ± 40\n2003,1000 ± 90\n", {}),
    ],
)
def test_counts_that_double_each_year(text, options):
    model = read(text, **options)
    assert trend(model).values["mu"] == approx(math.log(2))
    # These two are true of the counts themselves, however the file is laid out.
    assert {one.kind for one in model.notes if one.is_warning} == {"no-scatter", "short-series"}


def test_counts_that_are_all_in_thousands_need_no_question():
    assert read('year,count\n2001,"1,200"\n2002,"2,400"\n').spec["rows"][1] == (2002, 2400)


def test_a_blank_line_among_bare_counts_is_a_step_with_a_warning():
    model = read("250\n500\n\n2000\n4000\n")
    assert trend(model).values["mu"] == approx(math.log(2)) and "blank" in said(model, "warning")


def test_a_column_of_fractions_is_no_series():
    with pytest.raises(InputError, match="not square"):
        read("1\n0.5\n0.2\n0.05\n")


def test_typed_matrices_are_told_apart_by_their_numbers_or_by_a_flag():
    parts = read("year,Mx,Tmx,Nx\n2001,[0 1.8; 0.35 0.7],[0 0; 0.35 0.7],[40 10]\n")
    assert screen(parts).tables["matrices"]["R0"] == approx([0.35 / 0.3 * 1.8])
    text = "year,wet,dry\n2001,[0 1.8; 0.35 0.7],[0 1; 0.3 0.7]\n"
    with pytest.raises(InputError, match="matrix=wet"):
        read(text)
    assert matrix_of(read(text, column="matrix=wet")) == NEWT


@pytest.mark.parametrize(
    "text",
    [
        PAIRS,
        PAIRS.replace(" (", " ± ").replace(")", ""),
        PAIRS.replace(",", ";").replace(".", ","),
        "0 1.8 (0.3)\n0.35 (0.05) 0.7 (0.04)\n",
    ],
)
@pytest.mark.parametrize(("spread", "field"), [("sd", "variation"), ("se", "uncertainty")])
def test_a_spread_in_each_cell_is_used_once_it_is_known_for_an_sd_or_an_se(text, spread, field):
    unsaid = read(text)
    assert matrix_of(unsaid) == NEWT and f"--spread {spread}" in said(unsaid, "warning")
    assert not {"variation", "uncertainty"} & unsaid.spec.keys()
    for model in (read(text, spread=spread), read(f"# Mean ({spread.upper()})\n{text}")):
        sizes = {cell: own[spread] for cell, own in model.spec[field].items()}
        assert sizes == {"a[1,2]": 0.3, "a[2,1]": 0.05, "a[2,2]": 0.04}
        assert matrix_of(model) == NEWT and not said(model, "warning")


def test_a_table_of_rates_with_a_spread_in_each_cell():
    text, matrix = "rate,estimate\nSj,0.35 (0.03)\nSa,0.7 (0.02)\nF,1.8 (0.2)\n", "[0 F; Sj Sa]"
    assert "--spread" in said(read(text, matrix=matrix), "warning")
    assert read(text, matrix=matrix, spread="se").spec["uncertainty"]["Sj"]["se"] == 0.03


@pytest.mark.parametrize(
    "text",
    [
        f",J,S,A\nFecundity,0,0.5,3\n{SURVIVAL}",
        f"Fecundity,0,0.5,3\n,J,S,A\n{SURVIVAL}",
        f"F,-,0.5,3\n\n,J,S,A\n{SURVIVAL}",
        f",J,S,A\n{SURVIVAL}fertility,,0.5,3\n",
        ",A,J,S\nfecundity,3,0,0.5\nJ,0,0.1,0\nS,0,0.3,0.4\nA,0.8,0,0.3\n",
        "fecundity 0 0.5 3\n0.1 0 0\n0.3 0.4 0\n0 0.3 0.8\n",
    ],
)
def test_a_row_of_fecundities_beside_a_matrix_of_survival(text):
    model = read(text)
    assert matrix_of(model) == [[0.1, 0.5, 3], [0.3, 0.4, 0], [0, 0.3, 0.8]]
    assert np.count_nonzero(model.life_cycle.reproduction) == 2 and not said(model, "warning")


def test_fecundities_that_the_matrix_holds_already_are_not_added_twice():
    assert matrix_of(read("Fecundity,0,1.8\n\n,J,A\nJ,0,1.8\nA,0.35,0.7\n")) == NEWT


@pytest.mark.parametrize("order", [("J", "A"), ("A", "J")])
@pytest.mark.parametrize("has_spreads", [False, True])
@pytest.mark.parametrize("sites", [1, 2])
def test_a_row_of_fecundities_holds_with_spreads_several_sites_and_any_order(
    order, has_spreads, sites
):
    rates = {"JJ": 0, "JA": 0, "AJ": 0.35, "AA": 0.7, "FJ": 0, "FA": 1.8}

    def block(site):
        cells = {
            k: f"{v * site:g} (0.05)" if v and has_spreads else f"{v * site:g}"
            for k, v in rates.items()
        }
        rows = ([to, *(cells[to + one] for one in order)] for to in (*order, "F"))
        return f"site {'ab'[site < 1]}\n,{','.join(order)}\n" + "".join(
            f"{','.join(row)}\n" for row in rows
        )

    model = read("\n".join(map(block, (1, 0.5)[:sites])), spread="se")
    first = model.choice.member("site a") if sites > 1 else model
    assert first.growth() == approx(max(np.linalg.eigvals(NEWT)))
    assert len(first.spec.get("uncertainty", ())) == 3 * has_spreads


def test_a_spread_is_in_the_units_of_its_mean_and_a_place_is_no_spread():
    text = ",J,A\nJ,0,1.8\nA,35% (5),0.7\n"
    assert read(text, spread="se").spec["uncertainty"]["a[2,1]"]["se"] == 0.05
    assert "--spread" in said(read(f'"Custer State Park, SD"\n{text}'), "warning")


@pytest.mark.parametrize("header", ["elk", "count"])
def test_counts_with_remarks_do_not_leave_another_column_to_pass_for_them(header):
    rows = "".join(f"{2001 + k},{900 - k} (800-999),{k + 1}\n" for k in range(4))
    with pytest.raises(InputError):
        trend(read(f"year,{header},flights\n{rows}"))


def test_a_column_of_typed_matrices_is_never_the_whole_by_default():
    parts = "[0 0; 0.35 0.7],[0 1.8; 0 0]"
    assert screen(read(f"site,surv,seeds\na,{parts}\n")).tables["matrices"]["R0"] == approx([2.1])
    with pytest.raises(InputError, match="C for clonal"):
        read(f"site,U,F,sprouts\na,{parts},[0 0; 0 0.3]\n")


def test_a_column_of_the_ages_at_which_classes_start_is_no_start():
    assert read("age,start,end,lx,mx\n0,0,1,1,0\n1,1,2,0.5,1\n2,2,3,0.3,2\n").initial is None


def test_a_faulty_count_under_years_is_named_and_makes_no_census():
    with pytest.raises(InputError, match="line 2, 2001: 'about 40' is not a number"):
        read("site,2001,2002,2003,2004\nLake,about 40,44,39,47\n")


def test_an_empty_column_of_starting_numbers_is_no_start_of_zero():
    model = read("age,lx,mx,N0\n0,1,0,\n1,0.5,1.2,\n2,0.2,2.5,\n")
    assert "initial" not in model.spec


_WITH_SPREADS = ",young,old\nyoung,0,2 (0.2)\nold,0.25 (0.05),0.5 (0.03)\n"


@pytest.mark.parametrize(
    "words", ["", " without sampling variance", " of turtles in SE Texas", ", Sturgis, SD"]
)
def test_no_word_of_a_title_makes_the_spreads_a_matrix_of_their_own(words):
    model = read(f'"Mean (SD){words}"\n{_WITH_SPREADS}')
    assert model.matrix.tolist() == [[0, 2], [0.25, 0.5]] and len(model.spec["variation"]) == 3


@pytest.mark.parametrize("title", ["Mean ± 2 SE", "Mean (1.96 se)", "Rates (n); SE in Table 2"])
def test_what_is_not_one_standard_error_is_not_taken_for_it(title):
    model = read(f'"{title}"\n{_WITH_SPREADS}')
    assert not model.is_uncertain and "Only the first number" in said(model, "warning")


def test_a_year_above_bare_counts_brings_a_warning():
    assert "If it is a year" in said(read("2019\n44\n47\n46\n"), "warning")
    assert "If it is a year" not in said(read("2019\n2440\n2470\n1460\n"), "warning")
