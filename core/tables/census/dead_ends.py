"""A code for death or for a lost tag that was taken for a stage."""

import numpy as np

from ...arrays import Array
from ...errors import quoted
from ...report.notes import Note, warning
from ..conditions import find_level
from ..inspection import Finding
from .events import DORMANT, Events, Faulty, Roles

_FEWEST_STARTERS = 5


def dead_end_notes(events: Events, roles: Roles, breeds: Array) -> list[Note]:
    """A dead end leads to no other living state, and has no offspring while others do. One that
    many start in and nobody leaves would make them immortal, so is refused."""
    notes, starts = [], events.stage >= 0
    for code, name in enumerate(() if roles.classes or not breeds.any() else events.names):
        own, reached = events.stage == code, events.fate == code
        moves_on = (events.fate[own] >= 0) & (events.fate[own] != code)
        is_listed = name == DORMANT or find_level(name, roles.stages)
        if is_listed or moves_on.any() or breeds[own].any() or not (own | (reached & starts)).any():
            continue
        word = quoted(name)
        text = (
            f"leads to no other stage and has no offspring. If it means death, give --dead {word}. "
            f"If it means an unknown fate, give --lost {word}. If it is a real stage, list it in "
            "--stages."
        )
        if events.weight[own].sum() >= _FEWEST_STARTERS and not events.dies[own].any():
            rows = events.rows[own, 0]
            finding = Finding(
                roles.stage, np.unique(rows[rows >= 0]), "no individual leaves this stage", name
            )
            raise Faulty(f"no individual dies in {word}, which {text}", finding)
        notes.append(warning("dead-end", f"{word} {text}"))
    return notes
