"""Censuses simulated from a known matrix, in each of the four layouts."""

from collections import Counter

import numpy as np

STAGES = ("small", "medium", "large")
SURVIVAL = np.array([[0.3, 0.1, 0.0], [0.25, 0.45, 0.15], [0.0, 0.25, 0.7]])
FERTILITY = np.array([0.0, 0.2, 0.6])
MATRIX = SURVIVAL + np.outer([1, 0, 0], FERTILITY)
GROWTH = max(np.linalg.eigvals(MATRIX).real)


def fate_of(rng, stage, survival=SURVIVAL):
    """A stage's position, or one past the last for death."""
    return int((rng.random() >= np.cumsum(survival[:, stage])).sum())


def transitions(rng, each):
    """The stage, fate and offspring of so many starters in each stage."""
    return [
        (stage, fate_of(rng, stage), int(rng.poisson(FERTILITY[stage])))
        for stage in range(3)
        for _ in range(each)
    ]


def _word(position):
    return (*STAGES, "dead")[position]


def as_csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def by_transition(events):
    return as_csv("stage,fate,offspring", [(_word(s), _word(f), n) for s, f, n in events])


def by_fate(events):
    rows = [(_word(s), _word(f), young, n) for (s, f, young), n in Counter(events).items()]
    return as_csv("stage,fate,offspring,count", rows)


def by_sighting(events):
    """The offspring are found at the second census, as new small individuals."""
    rows = [(tag, 2020, _word(s), n) for tag, (s, _, n) in enumerate(events)]
    rows += [(tag, 2021, _word(f), "") for tag, (_, f, _) in enumerate(events)]
    rows += [(len(events) + k, 2021, "small", "") for k in range(sum(n for *_, n in events))]
    return as_csv("tag,year,stage,fruits", rows)


def wide(events):
    rows = [(tag, _word(s), n, _word(f), "") for tag, (s, f, n) in enumerate(events)]
    rows += [(len(events) + k, "", "", "small", "") for k in range(sum(n for *_, n in events))]
    return as_csv("tag,stage.2020,fruits.2020,stage.2021,fruits.2021", rows)


def plant_histories(rng, each, years):
    """A row per plant: its tag, then its leaves and pods in each year. Every fourth pod gives a
    seedling. `example:gentian` is seed 5, with 50 of each stage over 4 years."""
    leaves = ((1, 4), (4, 10), (10, 25))
    plants, rows = [(0, stage) for stage in range(3) for _ in range(each)], []
    for first, stage in plants:
        row = [len(rows) + 1, *[""] * (2 * years)]
        for year in range(first, years):
            pods = int(rng.poisson(4 * FERTILITY[stage]))
            row[1 + 2 * year : 3 + 2 * year] = int(rng.integers(*leaves[stage])), pods
            plants += [(year + 1, 0)] * int(rng.binomial(pods, 0.25)) * (year + 1 < years)
            if (stage := fate_of(rng, stage)) == 3:
                break
        rows.append(row)
    return rows
