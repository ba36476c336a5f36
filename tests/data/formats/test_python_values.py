"""A data frame or an array is read as a file of the same cells would be."""

import numpy as np
import pandas as pd
import pytest
from kernels import census
from popterm import InputError, build_model, eigen, load, trend
from pytest import approx

MICE = np.array([[0, 2], [0.25, 0.5]])
STAGES = ["young", "adult"]
NAMED = pd.DataFrame(MICE, index=STAGES, columns=STAGES)
LIFE = pd.DataFrame({"age": [0, 1, 2], "lx": [1, 0.5, 0.25], "mx": [0, 1, 2]})
PLOTS = pd.DataFrame(
    {"site": ["wet", "wet", "dry", "dry"], "s": [0.5, 0.7, 0.2, None], "f": [1, 3, 1, 2]}
)
FATES = pd.DataFrame(
    {
        "stage": ["small"] * 4 + ["large"] * 4,
        "fate": ["small", "large", "dead", "dead", "large", "large", "large", "dead"],
        "offspring": [0, 0, 0, 0, 2, 1, 0, 1],
    }
)


@pytest.mark.parametrize(
    "source", [MICE, MICE.tolist(), pd.DataFrame(MICE), NAMED, NAMED[STAGES[::-1]], NAMED.T.T]
)
def test_a_matrix_in_any_form(source):
    assert load(source).matrix.tolist() == MICE.tolist()


def test_the_options_are_those_of_a_file():
    model = load(NAMED.T, transpose=True, set={"a[1,2]": 6}, initial={"adult": 4})
    assert model.labels == ("young", "adult")
    assert model.matrix.tolist() == [[0, 6], [0.25, 0.5]]
    assert model.spec["initial"] == (0, 4)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (LIFE, {}),
        (PLOTS, {"matrix": "[0 f; s 0.5]", "by": "site"}),
        (PLOTS, {"matrix": [[0, "f"], ["s", 0.5]], "by": ["site"], "where": {"site": "wet"}}),
        (FATES, {}),
        (census(200), {"layout": "ipm"}),
    ],
)
@pytest.mark.parametrize(
    "kept",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.set_axis(range(100, 100 + 2 * len(frame), 2)),
        lambda frame: frame.set_index(frame.columns[0]),
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.to_dict("records"),
    ],
)
def test_a_table_gives_what_its_file_does(frame, options, kept):
    frame.to_csv("rows.csv", index=False)
    assert load(kept(frame), **options).matrix == approx(load("rows.csv", **options).matrix)


def test_the_names_of_the_axes_say_which_way_a_matrix_runs():
    turned = NAMED.T.rename_axis(index="from", columns="to")
    for function in (load, build_model):
        with pytest.raises(InputError, match=r"Give frame\.T"):
            function(turned)
        assert function(turned.T).matrix.tolist() == MICE.tolist()


def test_years_in_an_index_without_a_name_are_kept():
    herd = pd.DataFrame({"females": [80, 40, 20, 10], "males": 9}, index=range(2000, 2004))
    assert trend(load(herd, column={"count": "females"})).values["mu"] == approx(np.log(0.5))


def test_a_census_may_be_counted_by_pandas_first():
    counted = FATES.groupby(["stage", "fate", "offspring"]).size().reset_index()
    stages = {"stages": ["small", "large"]}
    assert load(counted, **stages).matrix == approx(load(FATES, **stages).matrix)


def test_lengths_of_time_are_days():
    model = load(LIFE.assign(age=pd.to_timedelta(LIFE["age"], "D")))
    assert model.matrix == approx(load(LIFE).matrix)
    assert eigen(model).values["step_years"] == approx(1 / 365.25, rel=1e-3)


def test_a_census_is_counted():
    model = load(FATES, stages=["small", "large"])
    assert model.matrix == approx(np.array([[0.25, 1], [0.25, 0.75]]))


@pytest.mark.parametrize("times", [range(2000, 2004), pd.date_range("2000", periods=4, freq="YS")])
def test_a_series_is_counts_by_its_index(times):
    counts = pd.Series([80, 44, 18, 10], index=times)
    assert trend(load(counts)).values["mu"] == approx(np.log(0.5), rel=2e-3)


@pytest.mark.parametrize(
    "sources",
    [
        (MICE, MICE / 2),
        ([MICE, MICE / 2],),
        (np.stack([MICE, MICE / 2]),),
        ({"good": NAMED, "bad": NAMED / 2},),
        (np.dstack([MICE, MICE / 2, MICE * 0.75]),),
    ],
)
def test_several_matrices_are_a_set(sources):
    assert load(*sources).matrix == approx(0.75 * MICE)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[0, np.nan], [1, 0]], r"a\[1,2\] is missing"),
        (np.ma.masked_equal(MICE, 2), r"a\[1,2\] is missing"),
        ([[0, 1], [1]], "differ in length"),
        ([50, 44, 47], "give their times"),
        (pd.Series([50, 44, 47]), "give their times"),
        (pd.Series([50, 44, 47], index=[4, 2, 0]), "give their times"),
        (pd.DataFrame([[0.3, 0.4, 0], [0, 0.3, 0.8]], columns=["0", "0.1", "3"]), "header=None"),
        (pd.DataFrame(), "empty"),
        (pd.DataFrame(MICE, columns=["s", "s"]), "several columns are called s"),
        (["a.csv", "b.csv"], r"load\(\*paths\)"),
        (3, "type int"),
    ],
)
def test_what_is_no_source_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_a_table_that_happens_to_be_square_is_no_matrix():
    for function in (build_model, eigen):
        with pytest.raises(InputError, match=r"popterm\.load\(frame\)"):
            function(LIFE)
