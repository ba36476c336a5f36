import statistics
import tempfile
import time
from pathlib import Path

import matpopmod
import numpy as np
from bench_app import drain
from bench_feedback import settled_ms
from measuring import Figure, best_times, peak_megabytes, process, python, ratio, seconds
from popterm.core import build_model, pva
from popterm.data import load, model_text
from terminal import POPTERM, Terminal

SURVIVAL = np.array([[0, 0, 0, 0], [0.5, 0.2, 0, 0], [0, 0.5, 0.3, 0], [0, 0, 0.5, 0.8]])
FERTILITY = np.array([[0, 0, 0.3, 0.8], [0] * 4, [0] * 4, [0] * 4])
START = [10, 10, 10, 10]


def rhino_draws(runs, steps):
    """One normal and two binomials per run and step, and nothing else."""
    rng, herd = np.random.default_rng(1), np.full(runs, 35)
    for _ in range(steps):
        environment = 0.3 * rng.standard_normal(runs)
        births = rng.binomial(herd, (0.14 * (1 + environment)).clip(0, 1))
        herd += births - rng.binomial(herd, 0.02 + 0.98 * (0.08 * (1 - environment)).clip(0, 1))


def against_matpopmod(folder):
    """The whole command, with its start, against matpopmod's simulation alone."""
    staged = build_model(survival=SURVIVAL, fertility=FERTILITY, initial=START)
    (path := Path(folder) / "staged.toml").write_text(model_text(staged), encoding="utf-8")
    command, peer = (
        (POPTERM, "pva", str(path), "--steps", "50"),
        matpopmod.MPM(S=SURVIVAL, F=FERTILITY),
    )
    long = (*command, "--runs", "2e6")
    process(*command, "--runs", "2e5")()  # fills the compiler's cache
    plain, varied, small, theirs = best_times(
        process(*long),
        process(*long, "--cv", "0.2"),
        lambda: pva(staged, runs=50_000, steps=50, seed=1),
        lambda: peer.stochastic_trajectories(START, 50, reps=500),
    )
    unit = "x the runs a second of matpopmod"
    yield Figure(
        "4-stage PVA, 2,000,000 runs, whole command", 4000 * theirs / plain, unit, least=400
    )
    yield Figure("the same with --cv", 4000 * theirs / varied, unit, least=200)
    yield Figure("4-stage PVA, 50,000 runs, uncompiled", 100 * theirs / small, unit, least=60)


def first_estimate_ms(terminal, keys):
    times = []
    for key in keys:
        drain(terminal, 0.5)
        start = time.perf_counter()
        terminal.send(key)
        terminal.child.expect_exact("So far")
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def in_the_pane():
    with Terminal("example:shark") as terminal:
        terminal.until("shark")
        terminal.send("gv")
        drain(terminal, 2)
        first = first_estimate_ms(terminal, "+-" * 4)
        yield Figure("nudge to the shark's first risk", first, "ms", most=100)
        yield Figure("nudge to its 10,000 runs", settled_ms(terminal, "+-" * 4), "ms", most=300)


def figures():
    with tempfile.TemporaryDirectory() as folder:
        yield from against_matpopmod(folder)
    yield from in_the_pane()
    usual = process(POPTERM, "pva", "example:rhino")
    yield Figure("default rhino PVA", ratio(usual, python("import numpy")), "x importing NumPy")
    sweep = process(
        POPTERM, "pva", "example:rhino", "--vary", "poaching=0:0.06:21", "--vary", "cull=0,1,2,3"
    )
    yield Figure("84-point sweep of the rhino", seconds(sweep), "s")
    rhino = load("example:rhino")

    def herd(runs):
        return lambda: pva(rhino, runs=runs, steps=100, seed=1)

    speed = 1 / ratio(herd(100_000), lambda: rhino_draws(100_000, 100))
    yield Figure("rhino with summaries", speed, "x one thread of NumPy's draws", least=1.4)
    growth = ratio(herd(1_000_000), herd(100_000), 1)
    yield Figure("a million rhino runs", growth, "x 100,000 runs", least=7, most=13)
    memory = peak_megabytes(POPTERM, "pva", "example:rhino", "--runs", "1e6", "--steps", "100")
    yield Figure("a million rhino runs of 100 years", memory, "MB", most=500)
