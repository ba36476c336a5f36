"""A quick version of `make planted ONLY=recaptures`, with room for its small samples."""

from dataclasses import replace

import pytest
from marked_animals import TRUTHS, recovered
from situations import for_seeds


def from_a_large_study(name, seed):
    return recovered(
        replace(TRUTHS[name], marked=1500, intervals=TRUTHS[name].intervals[:6]), 1, seed
    )


@for_seeds
@pytest.mark.parametrize(
    "name", ["sound", "uneven intervals", "losses on capture", "transients, by age"]
)
def test_survival_and_detection_are_recovered(name, seed):
    bias = from_a_large_study(name, seed).bias
    assert abs(bias["survival"]) < 0.04 and abs(bias["detection"]) < 0.05


@for_seeds
@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("transients, ignored", "transients"),
        ("trap-happy", "trap-dependence"),
        ("trap-shy", "trap-dependence"),
    ],
)
def test_what_biases_survival_brings_its_warning(name, kind, seed):
    assert from_a_large_study(name, seed).warned[kind] == 1


@for_seeds
def test_the_intervals_of_sparse_histories_cover_the_truth(seed):
    assert recovered(TRUTHS["sparse and long-lived"], 8, seed).coverage["survival"] > 0.55
