from pathlib import Path

import numpy as np
from measuring import Figure, ratio
from popterm.core import ltre
from popterm.data import load


def experiment(rows):
    """Raw counts of a 2 by 3 design, with two censuses a unit."""
    rng = np.random.default_rng(1)
    lines = ["unit,layer,copper,day,young,matured,adults"]
    for row in range(rows):
        unit, day = divmod(row, 2)
        counts = rng.integers(10, 20, 3) if day == 0 else rng.integers(2, 10, 3)
        lines.append(f"{unit},{'ab'[unit % 2]},{unit % 3},{day},{','.join(map(str, counts))}")
    Path(f"{rows}.csv").write_text("\n".join(lines))
    rates = ["F=next(young)/adults", "Pj=next(matured)/young", "Pa=next(adults)/adults"]
    return lambda: load(
        f"{rows}.csv", id="unit", rate=rates, by="layer,copper", matrix="[0 F; Pj Pa]"
    )


def figures():
    model = experiment(72)()
    stack = np.random.default_rng(1).random((60_000, 2, 2))
    slowdown = ratio(lambda: ltre(model, bootstrap=10_000, seed=1), lambda: np.linalg.eig(stack))
    yield Figure("10,000 resamples of 2 by 3", slowdown, "x eig of their 60,000 matrices", most=5)
    small, large = experiment(10_000), experiment(100_000)
    growth = ratio(lambda: ltre(large(), bootstrap=200), lambda: ltre(small(), bootstrap=200), 2)
    yield Figure("file to LTRE, 100,000 rows", growth, "x 10,000 rows", most=13)
