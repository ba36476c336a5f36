"""A quick version of `make planted ONLY=counts`, with room for its small samples."""

import pytest
from count_series import TRUTHS, recovered
from situations import for_seeds


@for_seeds
@pytest.mark.parametrize("name", ["exact counts", "some error", "strong regulation"])
def test_the_intervals_of_each_model_cover_its_truth(name, seed):
    found = recovered(TRUTHS[name], 20, 12, seed)
    assert min(found.coverage.values()) > 0.55
    assert abs(found.bias["sigma2"]) < TRUTHS[name].rates["sigma2"]
