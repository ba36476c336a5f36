"""Field records give back the rates that were planted in them, however they are written down."""

import numpy as np
import pytest
from field_studies import COMPLICATIONS, LAYOUTS, LIVES, simulated, true_growth, written
from planting import LEADING, analysed, recovered
from popterm.core import eigen, show
from popterm.data import load
from pytest import approx
from situations import for_seeds

STEADY = tuple(name for name in COMPLICATIONS if name != "years")
each_kind = pytest.mark.parametrize("kind", LIVES)


def any_study(kind, rng):
    complications = [name for name in COMPLICATIONS if rng.random() < 0.5]
    return simulated(LIVES[kind], rng, complications, censuses=int(rng.integers(4, 7)))


@each_kind
@pytest.mark.parametrize("complications", [(), *zip(STEADY), STEADY], ids="+".join)
def test_a_large_study_gives_the_truth_or_a_warning_that_leads_to_it(kind, complications):
    study = simulated(LIVES[kind], np.random.default_rng(1), complications, founders=4000)
    values = analysed(study, "long").values
    truth = true_growth(LIVES[kind], complications)
    assert values["lambda"] == approx(truth, abs=3 * values["lambda_se"])
    untold = {note.kind for note in analysed(study, "long", told=False).warnings}
    assert {LEADING[name] for name in complications if name in LEADING} <= untold


@pytest.mark.parametrize("complications", [STEADY, ("years",)], ids="+".join)
def test_the_intervals_of_a_census_cover(complications):
    found = recovered("census", complications, 45, founders=200)
    assert found.coverage > 0.84 and abs(found.bias) < 3 * found.bias_error


@for_seeds
@each_kind
def test_every_layout_and_order_of_rows_gives_one_answer(kind, rng):
    study = any_study(kind, rng)
    names = "lambda", "lambda_se", "lambda_se_years"
    expected = [analysed(study, "long").values[name] for name in names]
    for layout in LAYOUTS:
        frame, options = written(study, layout)
        values = eigen(load(frame.sample(frac=1, random_state=rng), **options)).values
        assert [values[name] for name in names] == approx(expected, rel=1e-6), layout


@for_seeds
@each_kind
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_record_is_in_the_class_of_its_true_fate(kind, layout, rng):
    study = any_study(kind, rng)
    frame, options = written(study, layout)
    counts = show(load(frame, **options)).tables["accounting"].to_pandas()["records"]
    assert counts.sum() == len(frame) * (study.state.shape[1] if layout == "wide" else 1)
    starts = (~np.isnan(study.measured) & study.visited)[:, :-1] & study.visited[:, 1:]
    lives, is_lost = ~np.isnan(study.state[:, 1:]), study.lost[:, 1:]
    expected = [(starts & fate).sum() for fate in (lives, ~lives & ~is_lost, is_lost)]
    assert counts[["survived", "died", "lost"]].tolist() == expected
