"""Planted truths for series of counts: `make planted ONLY=counts`. It prints the table in
docs/counts.md."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "helpers"))

from count_series import RISK, TRUTHS, recovered

SERIES = 300
SYMBOLS = {"mu": "μ", "sigma2": "σ²", "tau2": "τ²", "r": "r", "capacity": "K", RISK: "risk"}


def line(case):
    name, length = case
    found = recovered(TRUTHS[name], length, SERIES)
    bias = ", ".join(f"{SYMBOLS[key]} {one:+.2g}" for key, one in found.bias.items())
    coverage = ", ".join(f"{one:.0%}" for one in found.coverage.values())
    shares = (f"{one:.0%}" for one in (found.fitted, found.warned, found.missed))
    return "| " + " | ".join((name, str(length), bias, coverage, *shares)) + " |"


if __name__ == "__main__":
    print("| Truth | Counts | Bias | Coverage | Fitted | Warned | Missed |")
    with ProcessPoolExecutor() as pool:
        for text in pool.map(line, product(TRUTHS, (10, 20, 50))):
            print(text, flush=True)
