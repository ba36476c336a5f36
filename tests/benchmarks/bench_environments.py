from pathlib import Path

import numpy as np
from measuring import Figure, peak_megabytes, ratio
from popterm.core import build_model, growth, pva
from popterm.data import model_text
from terminal import POPTERM

YEARS = np.random.default_rng(1).random((4, 6, 6)) / 3
MODEL = build_model(kind="set", matrices=dict(zip("abcd", YEARS, strict=True)))


def einsum_loop(runs, steps):
    rng, numbers = np.random.default_rng(1), np.full((runs, 6), 10.0)
    for _ in range(steps):
        numbers = np.einsum("rij,rj->ri", YEARS[rng.integers(4, size=runs)], numbers)


def python_loop(steps):
    structure, total = np.ones(6), 0.0
    for year in np.random.default_rng(1).integers(4, size=steps).tolist():
        structure = YEARS[year] @ structure
        size = structure.sum()
        structure /= size
        total += np.log(size)


def ring(patches):
    dispersal = 0.05 * (np.roll(np.eye(patches), 1, 0) + np.roll(np.eye(patches), -1, 0))
    fields = {"growth": [1] * patches, "x": np.arange(patches), "correlation_distance": 5}
    Path("ring.toml").write_text(
        model_text(build_model(fields, kind="metapopulation", dispersal=dispersal))
    )
    return lambda runs, steps: peak_megabytes(
        POPTERM, "pva", "ring.toml", "--cv", "0.1", "--runs", runs, "--steps", steps, "--json"
    )


def figures():
    speed = 1 / ratio(
        lambda: pva(MODEL, runs=500_000, demographic=False, seed=1),
        lambda: einsum_loop(500_000, 100),
        1,
    )
    yield Figure("500,000 runs over four 6x6 matrices", speed, "x an einsum loop", least=1.5)
    speed = 1 / ratio(lambda: growth(MODEL, steps=10**6, seed=1), lambda: python_loop(10**6))
    yield Figure("a million steps of growth", speed, "x a Python loop", least=20)
    memory = ring(500)
    small = memory("2000", "20")
    yield Figure("500 patches, 2,000 runs", small, "MB")
    yield Figure(
        "500 patches, ten times the steps", memory("2000", "200") / small, "x that", most=1.5
    )
    yield Figure(
        "500 patches, ten times the runs", memory("20000", "20") / small, "x that", most=10
    )
