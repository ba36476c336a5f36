from pathlib import Path

import pytest
from popterm.core import run
from popterm.core.levels import level_ranks
from popterm.data import load


@pytest.mark.parametrize(
    ("given", "ordered"),
    [
        ("high,low,medium", "low,medium,high"),
        ("Very high,LOW,control", "control,LOW,Very high"),
        ("10 mg,0,2.5 mg", "0,2.5 mg,10 mg"),
        ("site10,site9", "site9,site10"),
        ("2,-1,1e-3", "-1,1e-3,2"),
        ("2 weeks,10 days,1 day", "2 weeks,10 days,1 day"),
        ("north,low,high", "north,low,high"),
        ("wet,control", "wet,control"),
    ],
)
def test_levels_sort_only_on_one_scale(given, ordered):
    assert ",".join(level_ranks(given.split(","))) == ordered


@pytest.fixture
def doses():
    Path("doses.csv").write_text("dose,s\nhigh,0.2\nlow,0.8\nmedium,0.5\n")
    return load("doses.csv", by="dose", matrix="[s]")


def test_levels_are_shown_in_order_with_their_own_values(doses):
    screened = run("screen", doses).tables["matrices"]
    assert list(screened.index) == ["low", "medium", "high"]
    assert screened.column("lambda").tolist() == pytest.approx([0.8, 0.5, 0.2])
    effects = run("ltre", doses, reference="mean").tables["effects"]
    assert list(effects.index) == ["low", "medium", "high"]
    assert effects.column("effect") == pytest.approx([0.3, 0, -0.3])
    assert doses.study.profiles["dose"].levels == ["low", "medium", "high"]


def test_the_reference_and_the_weights_still_go_by_the_file(doses):
    assert run("ltre", doses).values["reference_lambda"] == pytest.approx(0.2)
    growth = run("growth", doses, weights="1,0,0", steps=100)
    assert growth.values["lambda_s"] == pytest.approx(0.2)
    assert any("high, low, medium" in warning for warning in growth.warnings)
