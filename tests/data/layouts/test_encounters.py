"""One study, written in each way that people write it, gives one m-array."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from marked_animals import Truth, as_texts, simulated
from popterm.core import InputError, eigen, recapture, show
from popterm.data import load
from reports import the_warning

SEEN = simulated(Truth(marked=12, intervals=(1,) * 4), np.random.default_rng(1))[0]
TEXTS, YEARS = as_texts(SEEN), [2011, 2012, 2013, 2016, 2017]
SIGHTINGS = np.argwhere(SEEN).tolist()


def opened(lines, name="birds.csv", **options):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return load(name, **options)


def wide(header, seen="1", unseen="0"):
    cells = (",".join(seen if one else unseen for one in row) for row in SEEN)
    return [f"ring,{header}", *(f"A{k},{row}" for k, row in enumerate(cells))]


def totals(model):
    table = show(model).tables["occasions"]
    return table["caught"].tolist(), table["new"].tolist()


TALLIES = pd.Series(TEXTS).value_counts().items
WAYS = {
    "ch": ["ch", *TEXTS],
    "no header": TEXTS,
    "another header": ["sightings,sex", *(f"{text},F" for text in TEXTS)],
    "quoted": ["history", *(f'="{text}"' for text in TEXTS)],
    "eaten zeros": ["id,ch", *(f"{k},{int(text)}" for k, text in enumerate(TEXTS))],
    "freq": ["ch;freq", *(f"{text};{n}" for text, n in TALLIES())],
    "n": ["ch,n", *(f"{text},{n}" for text, n in TALLIES())],
    "spaced, no header": [f"{text} {n}" for text, n in TALLIES()],
    "inp": ["/* five; years */", *(f"{text} {n}; /* x */" for text, n in TALLIES())],
    "inp with a covariate": [f"{text} 1 {3000 + k};" for k, text in enumerate(TEXTS)],
    "an empty history": ["ch", "00000", *TEXTS],
    "years": wide("2011,2012,2013,2016,2017"),
    "years from R": wide("X2011,X2012,X2013,X2016,X2017", "TRUE", "FALSE"),
    "only years": [line.partition(",")[2] for line in wide("2011,2012,2013,2016,2017")],
    "bare": [line.partition(",")[2] for line in wide("")[1:]],
    "visits, with blanks": wide("v1,v2,v3,v4,v5", unseen=""),
    "decimals": wide("v1,v2,v3,v4,v5", "1.00", "0.00"),
    "months": wide("Nov,Dec,Jan,Feb,April"),
    "across a century": wide("y98,y99,y00,y01,y02"),
    "detections": ["tag,year", *(f"A{k},{YEARS[t]}" for k, t in SIGHTINGS * 2)],
    "detections with traits": [
        "session,ring,mass",
        *(f"S{t + 1},A{k},{20 + t}" for k, t in reversed(SIGHTINGS)),
    ],
    "dates in a southern summer": [
        "band,date",
        *(f"A{k},{YEARS[t] + k % 2}-{('12', '01')[k % 2]}-{10 + k % 9}" for k, t in SIGHTINGS),
    ],
    "a southern summer, beside its years": [
        "band,date,year",
        *(
            f"A{k},{YEARS[t] + k % 2}-{('12', '01')[k % 2]}-{10 + k % 9},{YEARS[t] + k % 2}"
            for k, t in SIGHTINGS
        ),
    ],
    "years and months": [
        "id,year,month",
        *(f"A{k},{2020 + t // 2},{('May', 'Sep')[t % 2]}" for k, t in SIGHTINGS),
    ],
    "sessions with their dates": [
        "id,session,date",
        *(f"A{k},{t + 1},{YEARS[t]}-06-15" for k, t in SIGHTINGS),
    ],
    "sessions within years": ["id,year,visit", *(f"A{k},{YEARS[t]},{k % 3}" for k, t in SIGHTINGS)],
    "days": wide("28-Jun,30-Jun,Jul 1,Jul 02,5 July"),
    "remarks": wide("2011,2012 (dry),2013*,2016,2017"),
    "seen or not": [
        "id,year,seen",
        *(f"{k},{YEARS[t]},{SEEN[k, t]}" for k, t in np.ndindex(SEEN.shape)),
    ],
}


@pytest.mark.parametrize("way", WAYS)
def test_each_layout_is_recognised_without_flags(way):
    model = opened(WAYS[way])
    assert totals(model) == (SEEN.sum(axis=0).tolist(), [12] * 5)
    assert not show(model).warnings


@pytest.mark.parametrize("way", ["ch", "years", "detections"])
def test_a_matrix_alone_does_not_make_it_a_table(way):
    assert opened(WAYS[way], matrix="[0 1; 0.4 survival]").kind == "recapture"


@pytest.mark.parametrize(
    ("way", "options", "steps"),
    [
        ("years", {}, [1, 1, 3, 1]),
        ("detections", {"time_unit": "month"}, [12, 12, 36, 12]),
        ("dates in a southern summer", {}, [1, 1, 3, 1]),
        ("a southern summer, beside its years", {}, [1, 1, 3, 1]),
        ("years and months", {}, [1 / 3, 2 / 3, 1 / 3, 2 / 3]),
        ("sessions with their dates", {}, [1, 1, 3, 1]),
        ("days", {}, [2, 1, 1, 3]),
        ("months", {}, [1, 1, 1, 2]),
        ("across a century", {}, [1, 1, 1, 1]),
        ("years", {"intervals": "1/2,1,1,2"}, [0.5, 1, 1, 2]),
    ],
)
def test_the_labels_give_the_intervals(way, options, steps):
    found = show(opened(WAYS[way], **options)).tables["occasions"]["steps to next"]
    assert found[:-1].tolist() == pytest.approx(steps, abs=0.01)


def test_an_occasion_that_is_a_dot_for_all_had_no_survey():
    model = opened([f"{text[:2]}.{text[2:]} 1;" for text in TEXTS], "birds.inp")
    assert show(model).tables["occasions"]["steps to next"][:-1].tolist() == [1, 2, 1, 1]


def test_the_columns_of_an_inp_file_are_groups_and_then_covariates():
    lines = [f"{text} {k % 2} {1 - k % 2} {k % 3 // 2};" for k, text in enumerate(TEXTS)]
    model = opened(lines, "birds.inp", groups="old,young")
    assert model.spec["columns"] == ("ch", "freq", "group", "cov1")
    assert (
        model.spec["rows"][1]
        == (TEXTS[1], 1, "old", 0)
        == (*opened(lines).spec["rows"][1][:2], "old", 0)
    )
    assert "Name every group" in show(opened(lines, "birds.inp", groups="old")).warnings[0]


def test_tallies_under_an_unknown_header_are_not_silently_single_animals():
    lines = ["ch,birds", *(f"{text},{n}" for text, n in TALLIES())]
    assert "count=birds" in the_warning(show(opened(lines)), "frequency")
    assert totals(opened(lines, column="count=birds"))[1] == [12] * 5


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["ch", *TEXTS[:16], "1010", *TEXTS[16:]], "row 18 has 4 occasions"),
        (["ch", "1.01E+05", *TEXTS], "row 2 .* rounded"),
        (["ch", *(str(int(text + "0" * 13)) for text in TEXTS)], "first 15 digits"),
        (["ch", *(text.replace("11", "12") for text in TEXTS)], "multistate"),
        (["A00B 4;", "AA00 3;", "0B0A 2;"], "multistate"),
        (["ch,freq", "101100,4", "100010,3", "001011,2", "110000,5"], "known-fate"),
        (["ch,freq", "101,4", "111,2.5", "011,1"], "row 3.*whole number"),
        (["ch", "10", "11", "01"], "at least three"),
        (["ch", "100", "010", "001"], "no animal was seen at two"),
        (["1010 4;", "1100 3;", "1110 2;", "1001 5", "0110 2;"], "line 4.*semicolon"),
        ([*wide("2001,2002,2003,2004,2005"), "Z,1,1?,0,1,0"], "row 62, column 2002"),
        ([*wide("v1,v2,v3,v4,v5"), "Z,1,,0,1,0"], "row 62 has a blank"),
        (
            ["tag,year,state", *(f"A{k},{t},ok" for k, t in SIGHTINGS), "A1,4,dead"],
            "state!=dead",
        ),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_place(lines, words):
    with pytest.raises(InputError, match=words):
        recapture(opened(lines, "birds.inp" if lines[0].endswith(";") else "birds.csv"))


def test_live_captures_that_look_like_pairs_open_with_their_intervals():
    lines = ["ch,freq", "1010,4", "1000,9", "1100,6", "1001,2", "0011,3"]
    assert recapture(opened(lines, intervals="1,1,1")).values["log_likelihood"] < 0


@pytest.mark.parametrize(
    "lines",
    [
        ["dose,eggs", *(f"{dose},{k}" for k, dose in enumerate([1, 10, 100, 1000, 0] * 3))],
        ["site,2001,2002,2003", *(f"s{k},{k % 2},1,{k % 3 // 2}" for k in range(40))],
        ["id,year,mass", *(f"{k},{t},{k + t}.5" for k in range(9) for t in range(2001, 2005))],
        ["0,1,1", "1,0,0", "0,1,0"],
        ["year,count", "2001,100", "2002,110", "2003,101", "2004,111"],
    ],
)
def test_other_tables_of_ones_and_zeros_are_no_histories(lines):
    assert opened(lines).kind != "recapture"


def test_a_census_of_animals_with_many_gaps_points_here():
    many = simulated(Truth(), np.random.default_rng(1))[0]
    lines = ["ring,year,stage", *(f"A{k},{2000 + t},adult" for k, t in np.argwhere(many).tolist())]
    assert "--layout recapture" in the_warning(eigen(opened(lines)), "many-gaps")
    assert totals(opened(lines, layout="recapture"))[0] == many.sum(axis=0).tolist()


def test_a_model_file_can_name_its_inp_file():
    opened(WAYS["inp"], "birds.inp")
    model = opened(['kind = "recapture"', 'file = "birds.inp"', 'survival_by = "age"'], "m.toml")
    assert "survival.later" in recapture(model).tables["estimates"].index


@pytest.mark.parametrize(
    "header",
    [
        "Spring2019,Autumn2019,Spring2020,Autumn2020,Spring2021",
        "2019.1,2019.2,2020.1,2020.2,2021.1",
        "20/06,21/06,22/06,25/06,01/07",
    ],
)
def test_occasions_whose_times_cannot_be_read_ask_for_their_intervals(header):
    assert "--intervals" in the_warning(show(opened(wide(header))), "untimed-occasions")
    timed = opened(wide(header), intervals="1,2,1,2")
    assert totals(timed)[1] == [12] * 5 and not show(timed).warnings


def test_slips_that_would_bias_the_estimates_bring_a_warning():
    assert "62" in the_warning(show(opened([*WAYS["years"], WAYS["years"][1]])), "repeated-id")
    by_year = opened(WAYS["a southern summer, beside its years"], time_column="year")
    assert "--time-column" in the_warning(show(by_year), "long-occasions")
    stray = opened([*WAYS["dates in a southern summer"], "A1,2013-06-15"])
    assert "2013-06-15" in the_warning(show(stray), "stray-dates")
