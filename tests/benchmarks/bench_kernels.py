import sys
import tempfile
from pathlib import Path

import numpy as np
from bench_app import drain
from bench_feedback import settled_ms
from measuring import Figure, process, python, ratio
from popterm.data import load
from terminal import Terminal

PANES = {"Model": "m", "Eigen": "e", "Perturb": "u", "Life": "f", "Project": "p"}


def figures():
    for mesh, most in ((100, 50), (500, 200)):
        with Terminal("example:soay-sheep", "--set", f"mesh={mesh}") as terminal:
            terminal.until("Soay sheep")
            for pane, letter in PANES.items():
                terminal.send(f"g{letter}")
                drain(terminal, 1)
                yield Figure(
                    f"nudge at mesh {mesh}, {pane}", settled_ms(terminal, "+-" * 4), "ms", most=most
                )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "kernel.npy"
        np.save(path, load("example:soay-sheep", set={"mesh": 1000}).life_cycle.matrix)
        command = str(Path(sys.executable).with_name("popterm"))
        ours = process(command, "eigen", "example:soay-sheep", "--set", "mesh=1000")
        lapack = python(f"import numpy; numpy.linalg.eig(numpy.load({str(path)!r}))")
        yield Figure(
            "eigen at mesh 1,000", ratio(ours, lapack), "x a process that calls eig", most=1
        )
