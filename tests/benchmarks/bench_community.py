from measuring import Figure, best_times
from popterm.core import build_model, simulate


def crowded(initial, side):
    """One stage that competes with itself within a radius of 1."""
    weed = {"name": "weed", "stages": ["adult"], "death": 1, "reproduction": 2, "dispersal": 2}
    return build_model(
        kind="community", width=side, height=side, species=[weed | {"initial": initial}],
        interactions=[{"on": "weed.adult", "by": "weed.adult", "rate": "death", "effect": -0.5}],
    )  # fmt: skip


def event_rates(*cases):
    """Events a second in one run on one core, with its history and its report."""
    works = [
        lambda model=model, time=time: simulate(model, time=time, seed=1) for model, time in cases
    ]
    events = [work().values["events"] for work in works]
    return [count / seconds for count, seconds in zip(events, best_times(*works), strict=True)]


def figures():
    usual, small, large = event_rates(
        (crowded(5000, 100), 100), (crowded(1000, 40), 600), (crowded(100_000, 400), 6)
    )
    yield Figure("crowded community", usual / 1e6, "million events a second", least=1)
    yield Figure("100,000 plants at equal density", large / small, "x the rate at 1,000", least=0.3)
