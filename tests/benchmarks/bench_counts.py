"""A series of 50 counts, with the intervals of all three models."""

import numpy as np
from count_series import TRUTHS, simulated
from measuring import Figure, process, python, ratio
from terminal import POPTERM


def figures():
    frame, _ = simulated(TRUTHS["some error"].rates, 50, np.random.default_rng(1))
    frame.round().to_csv("counts.csv", index=False)
    start_up = python("import pandas, scipy.special, scipy.linalg")
    for model in ("diffusion", "observation-error", "ricker"):
        words = "trend", "counts.csv", "--model", model, "--threshold", "100"
        times = ratio(process(POPTERM, *words), start_up)
        yield Figure(f"trend of 50 counts, {model}", times, "times importing its libraries", most=3)
