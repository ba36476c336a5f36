import statistics
import time
from contextlib import suppress
from math import exp

import numpy as np
import pexpect
from bench_app import drain
from measuring import Figure, best_times
from popterm.core import equilibrium
from popterm.data import load
from terminal import Terminal

B, CEL, CEA, ML, MA = 6.598, 0.01209, 0.01155, 0.2055, 0.96


def matrix_loop(values):
    """As in an R script: each step builds its matrix, and multiplies."""
    for cpa in values:
        n = np.array([250.0, 5, 100])
        for _ in range(2000):
            eggs, pupae = B * exp(-CEL * n[0] - CEA * n[2]), exp(-cpa * n[2])
            n = np.array([[0, 0, eggs], [1 - ML, 0, 0], [0, pupae, 1 - MA]]) @ n


def scalar_loop(values):
    """The three equations written out by hand."""
    for cpa in values:
        larvae, pupae, adults = 250.0, 5.0, 100.0
        for _ in range(2000):
            larvae, pupae, adults = (
                B * adults * exp(-CEL * larvae - CEA * adults),
                (1 - ML) * larvae,
                pupae * exp(-cpa * adults) + (1 - MA) * adults,
            )


def settled_ms(terminal, keys, quiet=0.3):
    """The median time from each key to the last bytes that it brings."""
    times = []
    for key in keys:
        drain(terminal, quiet)
        start = last = time.perf_counter()
        terminal.send(key)
        with suppress(pexpect.TIMEOUT):
            while terminal.child.read_nonblocking(65536, quiet):
                last = time.perf_counter()
        times.append(last - start)
    return 1000 * statistics.median(times)


def figures():
    beetle, values = load("example:beetle", set={"ma": MA}), np.linspace(0, 1, 500).tolist()
    ours, by_matrix, by_hand = best_times(
        lambda: equilibrium(beetle, vary="cpa=0:1:500"),
        lambda: matrix_loop(values),
        lambda: scalar_loop(values),
    )
    name = "bifurcation diagram, 500 by 2,000"
    yield Figure(name, by_matrix / ours, "x a Python loop over matrices", least=20)
    yield Figure(name, by_hand / ours, "x a loop of the equations written out")
    for state, settings in (("a point", ()), ("chaos", ("--set", "ma=0.96", "--set", "cpa=0.35"))):
        with Terminal("example:beetle", *settings) as terminal:
            terminal.until("Flour beetle")
            terminal.send("gq")
            drain(terminal, 2)
            yield Figure(
                f"nudge to a settled equilibrium, {state}",
                settled_ms(terminal, "+-" * 5),
                "ms",
                most=100,
            )
