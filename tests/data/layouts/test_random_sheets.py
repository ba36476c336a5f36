"""A model comes back from any worksheet the same, or is refused; never different."""

import os
import re

import numpy as np
import pytest
from popterm.core import InputError
from popterm.core.models.life_cycle_model import LifeCycleModel
from popterm.core.models.needs import required_of
from popterm.data import load
from popterm.data.formats.ranges import Range
from pytest import approx
from worksheets import WRITERS, laid_out, saved

SHEETS = int(os.environ.get("EXAMPLES", 150))


def read_back(model, written):
    """Raises InputError where the model gives no answer."""
    if written.counts:
        if model.kind != "table":
            return model.kind
        return model.study.series.counts.counts.tolist()
    if model.kind == "collection":
        raise InputError("asks for --pick")
    return np.array(
        [cycle.matrix for cycle in required_of(model, LifeCycleModel, "").life_cycles.values()]
    )


def is_named(place, model):
    """Whether a note gives a range that holds the cell, or the model has it as a column."""
    said = " ".join(model.notes)
    ranges = map(Range.parse, re.findall(r"\b[A-Z]{1,2}\d+(?::[A-Z]{1,2}\d+)?\b", said))
    is_column = "olumns that" in said or model.kind == "table"
    return is_column or any(one.holds(place[0] + 1, place[1]) for one in ranges)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_model_comes_back_the_same_or_is_refused(writer):
    refused = 0
    for seed in range(SHEETS):
        rng = np.random.default_rng(seed)
        written = writer(rng)
        cells, strays = laid_out(rng, written.pieces)
        try:
            model = load(saved(rng, cells))
            found = read_back(model, written)
        except InputError:
            refused += 1
            continue
        expected = written.counts or np.array(written.matrices)
        assert np.shape(found) == np.shape(expected) and found == approx(expected), seed
        assert all(is_named(place, model) for place in strays), seed
        if written.sds is not None:
            sds = [entry["sd"] for entry in model.spec["variation"].values()]
            assert sds == approx(written.sds[written.sds > 0].tolist()), seed
    # One header in six or seven is Dutch, which is asked about.
    assert refused < 0.25 * SHEETS
