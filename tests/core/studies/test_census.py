from pathlib import Path

import censuses
import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, growth, ltre, pva, show
from popterm.data import load
from pytest import approx
from reports import frame, kinds, the_warning

LAYOUTS = (censuses.by_transition, censuses.by_fate, censuses.by_sighting, censuses.wide)


def opened(text, **options):
    Path("census.csv").write_text(text, encoding="utf-8")
    return load("census.csv", **options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_counted_estimate(layout):
    events = censuses.transitions(np.random.default_rng(1), 100)
    counted = np.zeros((4, 3))
    for stage, fate, young in events:
        counted[fate, stage] += 1
        counted[0, stage] += young
    model = opened(layout(events))
    assert (model.kind, model.labels) == ("census", censuses.STAGES)
    assert model.life_cycle.matrix == approx(counted[:3] / 100)


def test_the_interval_covers_the_truth_as_often_as_it_says():
    """Each fate is expected at least 10 times. 600 trials tell 95% from 92% and from 98%."""
    rng, covered = np.random.default_rng(2), 0
    words = (*censuses.STAGES, "dead")
    for trial in range(600):
        rows = [[words[s], words[f], n] for s, f, n in censuses.transitions(rng, 100)]
        model = build_model(kind="census", columns=["stage", "fate", "offspring"], rows=rows)
        ends = frame(eigen(model, draws=400, seed=trial), "intervals").loc["lambda"]
        covered += ends["low"] <= censuses.GROWTH <= ends["high"]
    assert 0.92 <= covered / 600 <= 0.98


def test_a_row_with_a_count_is_resampled_as_that_many():
    """One stage: λ is a binomial share, with se √(p(1 - p)/n)."""
    model = opened("stage,fate,n\na,a,240\na,dead,160\n")
    report, exact = eigen(model, draws=4000, seed=1), (0.6 * 0.4 / 400) ** 0.5
    assert report.values["lambda_se"] == approx(exact)
    assert frame(report, "intervals").loc["lambda", "se"] == approx(exact, rel=0.05)


def test_individuals_are_resampled_whole():
    """Ten live through all ten years and ten die at once, so years are far from independent."""
    rows = [(tag, year, "a") for tag in range(10) for year in range(2000, 2011)]
    rows += [(tag, 2000, "a") for tag in range(10, 20)]
    report = eigen(opened(censuses.as_csv("tag,year,stage", rows)), draws=4000, seed=1)
    lasting = np.random.default_rng(1).binomial(20, 0.5, 100_000)
    expected = (10 * lasting / (9 * lasting + 20)).std()
    assert frame(report, "intervals").loc["lambda", "se"] == approx(expected, rel=0.08)


def test_classes_dormancy_and_recruits():
    model = opened(
        "tag,year,leaves,pods\n1,1,2,0\n1,2,,\n1,3,7,0\n2,1,8,3\n2,2,9,1\n3,2,1,0\n3,3,5,0\n"
        "4,3,2,0\n",
        classes="leaves:small=1,large=5",
    )
    assert model.labels == ("small", "large", "dormant")
    assert model.life_cycle.parts.survival == approx(
        np.array([[0, 0, 0], [0.5, 0.5, 1], [0.5, 0, 0]])
    )
    assert model.life_cycle.parts.fertility[0] == approx([0, 1, 0])
    assert "few-starters" in kinds(show(model).warnings)


def test_the_example_is_the_simulation_that_it_names():
    rows = censuses.plant_histories(np.random.default_rng(5), 50, 4)
    model = load("example:gentian")
    assert [list(row) for row in model.spec["rows"]] == rows
    interval = frame(eigen(model, draws=1000, seed=1), "intervals").loc["lambda"]
    assert interval["low"] < censuses.GROWTH < interval["high"]


def test_a_matrix_per_year_feeds_the_analyses_of_sets():
    pooled, years = load("example:gentian"), load("example:gentian", by="year")
    assert years.ensemble.members.names == ("2021", "2022", "2023")
    each = [
        frame(show(years.choice.member(name)), "counts") for name in years.ensemble.members.names
    ]
    assert sum(each).equals(frame(show(pooled), "counts"))
    assert frame(ltre(years, draws=200, seed=1), "effects_low").shape[0] == 2
    assert growth(years, steps=2000, seed=1).values["lambda_s"] < years.growth() * 1.01
    assert "no-environment" not in kinds(pva(years, runs=50, cv=0, seed=1).notes)


def test_a_tag_used_twice_is_named_by_its_rows():
    model = opened("tag,year,stage\n1,2020,a\n2,2020,a\n1,2020,b\n1,2021,b\n2,2021,a\n")
    with pytest.raises(InputError, match=r"rows 2(,| and) 4"):
        eigen(model)


def test_a_sighting_after_death_is_named_by_its_row():
    model = opened("tag,year,stage\n1,2020,a\n1,2021,dead\n1,2022,a\n2,2020,a\n2,2021,a\n")
    (found,) = (text for text in eigen(model).warnings if "after its death" in text)
    assert "row 4" in found


def test_a_stage_without_starters_and_offspring_without_recruits():
    report = eigen(opened("stage,fate\na,a\na,gone\na,a\n"))
    assert "gone" in the_warning(report, "no-starters") and "--dead" in report.warnings[0]
    report = eigen(opened("tag,year,stage,fruits\n1,1,a,4\n1,2,a,0\n2,1,a,2\n2,2,dead,\n"))
    assert the_warning(report, "no-recruits")


def test_moving_a_bound_keeps_the_start_only_while_the_stages_stay():
    model = load("example:gentian")
    assert model.with_value("bound[medium]", 5).spec["initial"] == (20, 15, 15)
    moved = model.with_value("bound[1]", 2)
    assert moved.labels[-1] == "dormant" and "initial" not in moved.spec
