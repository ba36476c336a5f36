"""Planted truths for encounter histories: `make planted ONLY=recaptures`. It prints the table in
docs/recapture.md."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "helpers"))

from marked_animals import TRUTHS, recovered

STUDIES = 500


def line(name):
    found = recovered(TRUTHS[name], STUDIES)
    bias = ", ".join(f"{key} {one:+.3f}" for key, one in found.bias.items())
    coverage, rejected = (
        ", ".join(f"{one:.0%}" for one in shares.values())
        for shares in (found.coverage, found.rejected)
    )
    warned = ", ".join(f"{kind} {share:.1%}" for kind, share in found.warned.most_common())
    return "| " + " | ".join((name, bias, coverage, rejected, warned or "none")) + " |"


if __name__ == "__main__":
    print("| Truth | Bias | Coverage | p under 0.05: 3.SR, 2.CT | Warnings |")
    with ProcessPoolExecutor() as pool:
        for text in pool.map(line, TRUTHS):
            print(text, flush=True)
