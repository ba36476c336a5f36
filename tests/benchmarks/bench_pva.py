import matpopmod
import numpy as np
from measuring import Figure, best_times, peak_megabytes, ratio
from popterm.core import pva
from popterm.data import load
from terminal import POPTERM

SURVIVAL = np.array([[0, 0, 0, 0], [0.5, 0.2, 0, 0], [0, 0.5, 0.3, 0], [0, 0, 0.5, 0.8]])
FERTILITY = np.array([[0, 0, 0.3, 0.8], [0] * 4, [0] * 4, [0] * 4])
START = [10, 10, 10, 10]


def rhino_draws(runs, steps):
    """One normal and two binomials per run and step, and nothing else."""
    rng, herd = np.random.default_rng(1), np.full(runs, 35)
    for _ in range(steps):
        weather = 0.3 * rng.standard_normal(runs)
        births = rng.binomial(herd, (0.14 * (1 + weather)).clip(0, 1))
        herd += births - rng.binomial(herd, 0.02 + 0.98 * (0.08 * (1 - weather)).clip(0, 1))


def figures():
    staged = {"survival": SURVIVAL, "fertility": FERTILITY, "initial": START}
    peer = matpopmod.MPM(S=SURVIVAL, F=FERTILITY)
    ours, theirs = best_times(
        lambda: pva(staged, runs=50_000, steps=50, seed=1),
        lambda: peer.stochastic_trajectories(START, 50, reps=500),
    )
    yield Figure("4-stage PVA", 100 * theirs / ours, "x the runs a second of matpopmod", least=60)
    rhino = load("example:rhino")

    def herd(runs):
        return lambda: pva(rhino, runs=runs, steps=100, seed=1)

    speed = 1 / ratio(herd(100_000), lambda: rhino_draws(100_000, 100))
    yield Figure("rhino with summaries", speed, "x one thread of NumPy's draws", least=1.4)
    growth = ratio(herd(1_000_000), herd(100_000), 1)
    yield Figure("a million rhino runs", growth, "x 100,000 runs", least=7, most=13)
    memory = peak_megabytes(POPTERM, "pva", "example:rhino", "--runs", "1e6", "--steps", "100")
    yield Figure("a million rhino runs of 100 years", memory, "MB", most=500)
