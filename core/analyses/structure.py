"""Notes on what the structure of a life cycle means for the reader."""

import numpy as np

from ..errors import listed
from ..models.life_cycle import LifeCycle
from ..words import counted


def structure_notes(cycle: LifeCycle, unit: str) -> list[str]:
    spectrum = cycle.spectrum
    if spectrum.growth == 0:
        return [
            "λ is 0: the life cycle has no loop, so every population dies out. There is no r, "
            "stable structure or elasticity. Add a rate that closes a loop, such as a fertility."
        ]
    notes = []
    if not spectrum.irreducible:
        notes.append(_reducible(cycle))
    if not spectrum.simple:
        groups = ("+".join(cycle.stages[i] for i in spectrum.classes[k]) for k in spectrum.dominant)
        vectors = spectrum.log_left is not None and spectrum.log_right is not None
        lost = "" if vectors else "its vectors are not all unique and "
        notes.append(
            f"λ is repeated: separate groups of stages ({listed(groups, 4)}) grow at the same "
            f"rate, so {lost}its derivatives do not exist."
        )
    if spectrum.period > 1:
        notes.append(
            f"The life cycle is cyclic (imprimitive) with period {spectrum.period}: the stage "
            f"shares repeat every {counted(spectrum.period, unit)} and never settle. λ and the "
            "stable structure are averages over that cycle."
        )
    return notes


def _reducible(cycle: LifeCycle) -> str:
    spectrum = cycle.spectrum
    effects = []
    for logs, effect in (
        (spectrum.log_left, "adds nothing to long-term growth"),
        (spectrum.log_right, "has no share in the long run"),
    ):
        idle = np.flatnonzero(np.isneginf(logs)) if logs is not None else ()
        if len(idle):
            effects.append(f"{listed((cycle.stages[i] for i in idle), 4)} {effect}")
    consequence = "; ".join(effects) or "growth can depend on where the population starts"
    return f"The matrix is reducible (some stages cannot reach others): {consequence}."
