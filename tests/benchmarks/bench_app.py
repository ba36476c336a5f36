"""Start-up, and the time from a key press to the repaint, in a real pseudo-terminal."""

import statistics
import time

import numpy as np
from measuring import Figure, process, python, ratio, seconds
from terminal import POPTERM, Terminal

PANES = {"Model": "1", "Project": "2", "Eigen": "3", "Perturb": "4", "Transient": "5"}


def until_lambda():
    with Terminal("example:loggerhead") as terminal:
        return seconds(lambda: terminal.child.expect_exact(b"0.9450"))


def write_model(size):
    matrix = np.diag(np.full(size - 1, 0.7), -1) + np.diag(np.full(size, 0.2))
    matrix[0, 2:] = 1.5
    np.savetxt(f"m{size}.csv", matrix, delimiter=",", fmt="%g")
    return f"m{size}.csv"


def drain(terminal, quiet):
    while terminal.read(quiet):
        pass


def repaint_ms(terminal, keys):
    """The median time from each key to the first bytes of its frame."""
    times = []
    for key in keys:
        drain(terminal, 0.05)
        start = time.perf_counter()
        terminal.send(key)
        terminal.child.read_nonblocking(1, 20)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def figures():
    eigen = process(POPTERM, "eigen", "example:loggerhead", "--json")
    yield Figure("eigen --json", ratio(eigen, python("import numpy"), 7), "x import numpy", most=2)
    imports = python("import numpy, textual.app")
    ours, theirs = np.min([(until_lambda(), seconds(imports)) for _ in range(5)], axis=0)
    yield Figure("λ on screen", ours / theirs, "x import numpy, textual.app", most=2.5)
    for size, most in ((12, 50), (500, 200)):
        with Terminal(write_model(size)) as terminal:
            terminal.until("▲")
            for pane, key in PANES.items():
                terminal.send(key)
                drain(terminal, 1 if size == 12 else 3)
                nudge = repaint_ms(terminal, "+-" * 8)
                yield Figure(f"nudge to repaint, {size} stages, {pane}", nudge, "ms", most=most)
            terminal.send("1")
            drain(terminal, 3)
            yield Figure(
                f"arrow to repaint, {size} stages", repaint_ms(terminal, "jl" * 8), "ms", most=50
            )
