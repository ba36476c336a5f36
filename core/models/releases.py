"""How a release is shared among the stages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import listed
from ..report.notes import Note, warning
from ..report.words import percent

if TYPE_CHECKING:
    from .population import PopulationModel


def stage_groups(model: PopulationModel, names: Sequence[str]) -> list[Array]:
    """For each name, the positions of the stages that it means; for no name, all in one group."""
    known = model.stage_names
    groups = [np.array([known.index(n)]) if n in known else model.stage_rows(n) for n in names]
    return groups or [np.arange(len(known) or 1)]


def stage_shares(
    model: PopulationModel,
    names: Sequence[str],
    weights: Sequence[float],
    stable: Callable[[], Array],
) -> Array:
    """Each stage's share of a release. The names get their `weights`, or else equal shares. Within
    a name that means several stages, and so in a kernel or with no name, the `stable` distribution
    decides; where that has nobody there, the shares are equal."""
    groups = stage_groups(model, names)
    if model.kernel and not weights:
        groups = [np.unique(np.concatenate(groups))]
    shares = np.zeros(len(model.stage_names) or 1)
    for rows, weight in zip(groups, weights or [1] * len(groups), strict=True):
        within = stable()[rows] if len(rows) > 1 else np.ones(1)
        shares[rows] += weight * (within / within.sum() if within.any() else 1 / len(rows))
    return shares / shares.sum()


def unnamed_stage_notes(
    model: PopulationModel, who: str, mend: str, stable: Callable[[], Array]
) -> list[Note]:
    """For a release that names no stage, where there are several."""
    if len(model.stage_names) < 2:
        return []
    spread = "stable distribution of sizes"
    if not model.kernel:
        shares = stable() / stable().sum()
        largest = np.argsort(-shares, kind="stable").tolist()
        each = listed((f"{percent(shares.item(j))} {model.stage_names[j]}" for j in largest), 3)
        spread = f"stable distribution: {each}"
    text = (
        f"{who} names no stage, so the released individuals follow the baseline's {spread}. Choose "
        f"the stages with {mend}."
    )
    return [warning("unnamed-release", text)]
