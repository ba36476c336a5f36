"""A report's tables by label, and its charts as figures."""

import matplotlib
import numpy as np
import pytest
from popterm.core import InputError, Table, build_model, eigen, perturb, project
from pytest import approx

MICE = build_model([[0, 2], [0.25, 0.5]], stages=["young", "adult"], initial=[8, 0], start=2000)


def test_a_column_and_a_cell_go_by_their_labels():
    stages = eigen(MICE).tables["stages"]
    assert stages["stable"] == approx([2 / 3, 1 / 3])
    assert stages["adult", "reproductive_value"] == approx(4)
    assert list(stages) == ["stable", "reproductive_value"] and "stable" in stages


def test_a_number_is_a_label_and_no_position():
    numbers = project(MICE, steps=2).tables["abundance"]
    assert numbers[2001, "adult"] == 2
    assert Table.of("", [0.1 + 0.2], {"risk": [7]})[0.3, "risk"] == 7
    with pytest.raises(KeyError, match=r"unknown row '1'\. Choose from: 2000"):
        numbers[1, "adult"]


def test_a_wrong_label_is_an_input_error_with_the_nearest():
    with pytest.raises(InputError, match=r"^unknown column 'stabel'. Did you mean 'stable'"):
        eigen(MICE).tables["stages"]["stabel"]


def test_the_first_chart_is_plotted_with_the_numbers_of_its_table():
    curves = project(MICE, steps=2).plot().axes[0].get_lines()
    assert [8, 2, 5] in [np.asarray(curve.get_ydata()).tolist() for curve in curves]


def test_a_view_is_chosen_by_its_title():
    report = project(MICE, steps=2)
    assert report.plot("growth").axes[0].get_lines()[0].get_ydata()[1] == approx(0.25)
    with pytest.raises(InputError, match=r"'Totals' has no chart\. Choose from: Numbers"):
        report.plot("Totals")
    with pytest.raises(InputError, match="Did you mean 'Shares'"):
        report.plot("share")


def test_a_figure_shows_in_a_notebook_with_names_as_text_and_leaves_matplotlib_alone():
    before = dict(matplotlib.rcParams)
    figure = perturb(build_model(MICE.matrix, stages=["$\\nonsense$", "adult"])).plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before
