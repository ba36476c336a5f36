"""The numbers that a kernel's population starts with."""

from dataclasses import replace

import numpy as np

from ....arrays import Array
from ....report.notes import Note, note, warning
from ...life_cycle import LifeCycle
from ...parts.kernel import Kernel

USUAL_TOTAL = 100


def starting_sizes(kernel: Kernel, cycle: LifeCycle) -> tuple[Array, tuple[Note, ...]]:
    """The total, spread over normal sizes or else as the stable distribution is."""
    model = kernel.model
    notes, total = [], model.value("initial")
    if "initial" not in model.spec:
        text = (
            f"The population starts with {USUAL_TOTAL} individuals, because no number was given "
            "(change with --initial)."
        )
        notes.append(warning("default-start", text))
    if "initial_mean" in model.spec:
        mean, sd = (np.array([model.value(key)]) for key in ("initial_mean", "initial_sd"))
        shares = replace(kernel.discretised, truncates=True).chances(mean, sd)[:, 0]
        return total * np.pad(shares, (0, len(model.labels) - len(shares))), tuple(notes)
    stable = cycle.spectrum.stable
    text = (
        "The starting sizes are "
        f"{'spread evenly' if stable is None else 'the stable distribution'}. "
        "For others, give initial_mean and initial_sd."
    )
    shares = np.full(len(model.labels), 1 / len(model.labels)) if stable is None else stable
    return total * shares, (*notes, note("starting-sizes", text))
