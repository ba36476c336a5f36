"""Longevity, entropy and iteroparity, against closed forms and a sum over every age."""

import numpy as np
import pytest
from hypothesis import given
from matrices import life_cycles
from popterm.core import life, screen
from pytest import approx

SHAPE = ("longevity", "entropy", "iteroparity")


def shape(survival, fertility, **options):
    values = life({"survival": survival, "fertility": fertility}, **options).values
    return [values[name] for name in SHAPE]


def by_every_age(survival, fertility, doublings):
    survival, cohorts = np.array(survival, dtype=float), np.eye(len(survival))[:, :1]
    for _ in range(doublings):
        cohorts, survival = np.hstack([cohorts, survival @ cohorts]), survival @ survival
    lx, born = cohorts.sum(axis=0), np.sum(fertility, axis=0) @ cohorts
    lx, shares = lx[lx > 1e-250], born[born > 1e-250] / born.sum()
    left = lx[::-1].cumsum()[::-1] / lx
    deaths = -np.diff(lx, append=0)
    few = np.append(lx, 0) <= 0.01 + 1e-9
    return [few.argmax(), deaths @ left / left[0], -shares @ np.log(shares)]


@pytest.mark.parametrize("survival", [0.1, 0.5, 0.9, 0.999, 1 - 1e-7])
def test_constant_mortality(survival):
    dying = 1 - survival
    steps = np.ceil(np.log(0.01 + 1e-9) / np.log(survival))
    geometric = -np.log(dying) - survival * np.log(survival) / dying
    assert shape([[survival]], [[1]]) == approx([steps, 1, geometric], rel=1e-6)


def test_one_brood_and_then_death():
    survival, fertility = np.diag([1, 1, 1], -1), np.eye(4, k=3) * 5
    assert shape(survival, fertility) == approx([4, 1 / 4, 0])


@given(life_cycles())
def test_any_life_cycle(parts):
    expected = by_every_age(parts["survival"], parts["fertility"], 12)
    assert shape(**parts) == approx(expected, abs=1e-5)


TREE = [[0.1, 0, 0], [0.3, 0.995, 0], [0, 0.004, 0.9995]]
EVERY_OTHER_YEAR = [[0, 0, 0], [0.5, 0, 0.99], [0, 1, 0]]
A_LATE_CLIFF = np.diag([0.999] * 299, -1)


@pytest.mark.parametrize("survival", [TREE, EVERY_OTHER_YEAR, A_LATE_CLIFF])
def test_long_lives_whether_smooth_or_not(survival):
    size = len(survival)
    fertility = np.eye(size, k=size - 1) + np.eye(size)[:, :1] * (np.arange(size) > 5)
    expected = by_every_age(survival, fertility, 17 if size == 3 else 9)
    assert shape(survival, fertility) == approx(expected, abs=1e-5)
    assert shape(survival, fertility, ages=3) == approx(expected, abs=1e-5)


def test_a_screen_of_unlike_matrices_has_each_figure_or_its_reason():
    tree = {"survival": TREE, "fertility": np.eye(3, k=2)}
    members = {
        "tree": tree,
        "barren": {"survival": [[0.5]], "fertility": [[0]]},
        "immortal": {"survival": [[0, 0], [0.5, 1]], "fertility": [[0, 1], [0, 0]]},
    }
    rows = screen({"kind": "collection", "matrices": members}).tables["matrices"]
    assert [rows["tree", name] for name in SHAPE] == approx(by_every_age(**tree, doublings=17))
    assert rows["barren", "entropy"] == approx(1) and "no offspring" in rows["barren", "undefined"]
    assert "never die" in rows["immortal", "undefined"] and rows["tree", "undefined"] is None
