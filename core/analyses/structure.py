"""Notes on what the structure of a life cycle means for the reader."""

import numpy as np

from ..errors import listed
from ..models.life_cycle import LifeCycle
from ..report.durations import StepLength
from ..report.notes import Note, note, warning


def structure_notes(cycle: LifeCycle, step: StepLength) -> list[Note]:
    spectrum = cycle.spectrum
    if spectrum.growth == 0:
        text = (
            "λ is 0: the life cycle has no loop, so every population dies out. There is no r, "
            "stable stage distribution or elasticity. Add a vital rate that closes a loop, such as "
            "a fertility."
        )
        return [warning("no-loop", text)]
    notes = []
    if not (cycle.is_kernel or spectrum.irreducible):
        notes.append(note("reducible", _reducible(cycle), warn=not _only_the_old_are_idle(cycle)))
    if not spectrum.simple:
        groups = ("+".join(cycle.stages[i] for i in spectrum.classes[k]) for k in spectrum.dominant)
        vectors = spectrum.log_left is not None and spectrum.log_right is not None
        lost = "" if vectors else "its eigenvectors are not all unique and "
        text = (
            f"λ is repeated: separate groups of stages ({listed(groups, 4)}) grow at the same "
            f"rate, so {lost}its sensitivities do not exist."
        )
        notes.append(warning("repeated-lambda", text))
    if spectrum.period > 1:
        text = (
            f"The life cycle is cyclic (imprimitive) with period {spectrum.period}: the stage "
            f"shares repeat every {step.span(spectrum.period)} and never settle. λ and the stable "
            "structure are averages over that cycle."
        )
        notes.append(warning("cyclic", text))
    return notes


def _only_the_old_are_idle(cycle: LifeCycle) -> bool:
    """Stages past breeding make a matrix reducible, but λ still speaks for all the rest."""
    left, right = cycle.spectrum.log_left, cycle.spectrum.log_right
    if left is None or right is None or np.isneginf(right).any() or cycle.split == "none":
        return False
    return not cycle.reproduction[:, np.isneginf(left)].any()


def _reducible(cycle: LifeCycle) -> str:
    spectrum = cycle.spectrum
    effects = []
    for logs, effect in (
        (spectrum.log_left, "add{} nothing to long-term growth"),
        (spectrum.log_right, "make{} up none of the population in the long run"),
    ):
        idle = np.flatnonzero(np.isneginf(logs)) if logs is not None else ()
        if len(idle):
            effects.append(
                f"{listed((cycle.stages[i] for i in idle), 4)} "
                f"{effect.format('s' * (len(idle) == 1))}"
            )
    consequence = "; ".join(effects) or "growth can depend on where the population starts"
    return f"The matrix is reducible (some stages cannot reach others): {consequence}."
