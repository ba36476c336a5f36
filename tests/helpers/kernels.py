"""Kernels, and censuses simulated from one, for tests and benchmarks."""

import numpy as np
import pandas as pd
from scipy.special import expit
from scipy.stats import norm

PLANT = {
    "kind": "ipm",
    "limits": [-3, 6],
    "mesh": 70,
    "initial": 100,
    "survival": "logistic(s0 + 0.8 * size)",
    "growth_mean": "g0 + 0.6 * size",
    "growth_sd": "spread * exp(0.05 * size)",
    "offspring": "exp(f0 + 0.6 * size)",
    "offspring_mean": "born",
    "offspring_sd": "born_sd",
    "parameters": {"s0": -0.5, "g0": 1, "spread": 0.5, "f0": -2, "born": 0.1, "born_sd": 0.6},
}
TRUTH = {
    "survival_0": 0.2, "survival_1": 0.7, "growth_0": 0.8, "growth_1": 0.6, "growth_sd": 0.4,
    "breeding_0": -1.5, "breeding_1": 1, "offspring_0": 1, "offspring_1": 0.5,
    "establishment": 0.08, "offspring_mean": 0, "offspring_sd": 0.5,
}  # fmt: skip


def plant_matrix():
    """PLANT, without truncation, by SciPy."""
    z = -3 + 9 / 70 * (np.arange(70) + 0.5)
    grown = norm.pdf(z[:, None], 1 + 0.6 * z, 0.5 * np.exp(0.05 * z)) * expit(-0.5 + 0.8 * z)
    return 9 / 70 * grown, 9 / 70 * np.outer(norm.pdf(z, 0.1, 0.6), np.exp(-2 + 0.6 * z))


def census(plants=600, years=1, seed=1):
    """A row per transition and per recruit, with sizes that follow TRUTH."""
    rng, frames = np.random.default_rng(seed), []
    tags, size, tagged = np.arange(plants), rng.normal(1, 1, plants), plants
    for year in range(2020, 2020 + years):
        lives = rng.random(len(size)) < expit(0.2 + 0.7 * size)
        breeds = rng.random(len(size)) < expit(-1.5 + size)
        seeds = np.where(breeds, rng.poisson(np.exp(1 + 0.5 * size)), np.nan)
        grown = np.where(lives, rng.normal(0.8 + 0.6 * size, 0.4), np.nan)
        recruits = rng.normal(0, 0.5, rng.poisson(0.08 * np.nansum(seeds)))
        new, tagged = tagged + np.arange(len(recruits)), tagged + len(recruits)
        old = {"id": tags, "size": size, "size_next": grown, "breeding": 1 * breeds, "seeds": seeds}
        rows = pd.DataFrame(old), pd.DataFrame({"id": new, "size_next": recruits})
        frames.append(pd.concat(rows).assign(year=year))
        tags, size = np.append(tags[lives], new), np.append(grown[lives], recruits)
    return pd.concat(frames, ignore_index=True).round(6)


def saved(frame, path):
    frame.to_csv(path, index=False)
    return str(path)
