"""Planted truths for censuses and kernels: `make planted`. It prints the table in
docs/records.md."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "helpers"))

from field_studies import COMPLICATIONS, LIVES
from planting import LEADING, recovered

STUDIES = 300
STEADY = tuple(name for name in COMPLICATIONS if name != "years")
CASES = {
    "sound": (),
    **{name: (name,) for name in COMPLICATIONS},
    "all but years": STEADY,
    "all": COMPLICATIONS,
}


def line(case):
    kind, name = case
    found = recovered(kind, CASES[name], STUDIES)
    led = f"{found.led:.0%}" if LEADING.keys() & CASES[name] else ""
    cells = f"{found.bias:+.4f} ± {found.bias_error:.4f}", f"{found.coverage:.0%}"
    return " | ".join(
        (
            kind,
            name,
            *cells,
            f"{found.as_warned:.0%}",
            f"{found.warned:.0%}",
            f"{found.warned_otherwise:.0%}",
            led,
        )
    )


if __name__ == "__main__":
    print("study | complication | bias | coverage | as warned | any warning | another | led")
    with ProcessPoolExecutor() as pool:
        for text in pool.map(line, product(LIVES, CASES)):
            print(text, flush=True)
