"""The usual set of designs, on a study of the European dipper's size and on a very large one."""

from dataclasses import replace

import numpy as np
from marked_animals import Truth, as_texts, simulated
from measuring import Figure, best_times, peak_megabytes, process, python
from terminal import POPTERM


def write(name, truth):
    """As an .inp file with two groups, and as a column for each occasion."""
    seen = simulated(truth, np.random.default_rng(1))[0]
    with open(f"{name}.inp", "w") as file:
        file.writelines(f"{ch} {k % 2} {1 - k % 2};\n" for k, ch in enumerate(as_texts(seen)))
    with open(f"{name}.csv", "w") as file:
        print("group", *range(2001, 2001 + seen.shape[1]), sep=",", file=file)
        file.writelines(f"{'FM'[k % 2]},{','.join(ch)}\n" for k, ch in enumerate(as_texts(seen)))


def figures():
    dippers = Truth(survival=0.56, detection=0.9, marked=42, intervals=(1,) * 6)
    write("small", dippers)
    write("large", replace(Truth(), marked=5000, intervals=(1,) * 19))
    whole, start_up = best_times(
        process(POPTERM, "recapture", "small.inp"), python("import pandas, scipy.optimize")
    )
    yield Figure("nine designs for 294 animals", whole - start_up, "s beyond start-up", most=1)
    for name in ("large.inp", "large.csv"):
        words = POPTERM, "recapture", name
        title = f"nine designs for 100,000 histories of 20 occasions, {name[-3:]}"
        yield Figure(title, best_times(process(*words), rounds=2)[0], "s", most=10)
        yield Figure("the same, memory", peak_megabytes(*words), "MB", most=500)
