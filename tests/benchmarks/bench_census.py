import time
from pathlib import Path

import numpy as np
from field_studies import COMPLICATIONS, BySize, simulated, written
from measuring import Figure, ratio
from popterm.core import eigen, show
from popterm.data import load


def census(rows):
    """A row per individual and year, in five stages."""
    rng, lines = np.random.default_rng(1), ["tag,year,stage,fruits"]
    for tag in range(rows // 2):
        stage, year = int(rng.integers(5)), 2020 + int(rng.integers(3))
        lines.append(f"{tag},{year},s{stage},{rng.poisson(stage)}")
        lines.append(f"{tag},{year + 1},s{np.clip(stage + rng.integers(-1, 2), 0, 4)},1")
    Path(f"census-{rows}.csv").write_text("\n".join(lines))
    return lambda: load(f"census-{rows}.csv")


def field_records(count):
    """About so many rows of sizes, with every complication."""
    study = simulated(
        BySize(), np.random.default_rng(1), COMPLICATIONS[:5], founders=count * 21 // 100
    )
    frame, options = written(study, "transitions")
    frame.to_csv(f"records-{count}.csv", index=False)
    return lambda: show(load(f"records-{count}.csv", **options))


def figures():
    model, stack = census(1000)(), np.random.default_rng(1).random((10_000, 5, 5))
    slowdown = ratio(lambda: eigen(model, draws=10_000, seed=1), lambda: np.linalg.eig(stack), 5)
    yield Figure("10,000 resamples of a 5-stage census", slowdown, "x eig of as many", most=3)
    small, large = census(10_000), census(100_000)
    growth = ratio(*(lambda own=own: eigen(own(), draws=1000, seed=1) for own in (large, small)))
    yield Figure("census to intervals, 100,000 rows", growth, "x 10,000 rows", most=13)
    small, large = field_records(10_000), field_records(100_000)
    yield Figure("a kernel from 100,000 records", ratio(large, small), "x 10,000 records", most=13)
    started = time.perf_counter()
    large()
    yield Figure("the same, opened and checked", time.perf_counter() - started, "s", most=6)
