import pytest
from situations import generator, situation_of

pytest.register_assert_rewrite("comparing")


@pytest.fixture
def rng(request, seed):
    """Each law, kind and seed has its own stream, so that together they cross many options."""
    return generator(request.node.name, seed)


@pytest.fixture
def situation(kind, rng):
    return situation_of(kind, rng)
