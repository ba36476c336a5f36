"""Which patch and which link matter to a metapopulation's λ."""

import numpy as np

from ....arrays import Array, ratio
from ....matrix.dispersal import movement
from ....report.blocks import Table, View
from ....report.curves import per_stage
from ....report.report import Report
from ....report.words import brief, signed
from .patches import Patches


def patches_and_links(patches: Patches, rate: float, slopes: Array) -> Report:
    """With A = M diag(g): ∂λ/∂gⱼ = Σᵢ sᵢⱼ Mᵢⱼ. A link also takes its migrants from those who stay,
    so ∂λ/∂dᵢⱼ = gⱼ (sᵢⱼ - sⱼⱼ)."""
    names, growth, moves = patches.names, patches.growth, movement(patches.dispersal)
    with np.errstate(invalid="ignore"):
        by_patch = (slopes * moves).sum(axis=0)
        by_link = growth * (slopes - slopes.diagonal())
    shares = ratio(by_patch * growth, rate)
    columns = {"growth": growth, "sensitivity": by_patch, "elasticity": shares}
    targets, sources = np.nonzero(moves * ~np.eye(len(names), dtype=bool))
    effects = ratio(by_link[targets, sources] * moves[targets, sources], rate)
    order = np.argsort(-np.abs(effects), kind="stable")
    targets, sources, effects = targets[order], sources[order], effects[order]
    pairs = list(zip(targets.tolist(), sources.tolist(), strict=True))
    links = {
        "link": np.array([f"{names[j]} → {names[i]}" for i, j in pairs], dtype=object),
        "dispersal": moves[targets, sources],
        "sensitivity": by_link[targets, sources],
        "elasticity": effects,
    }
    tables = {
        "patches": Table.of(
            "Growth of each patch", names, columns, corner="patch", edits=("growth[{i}]",)
        ),
        "links": Table.of(
            "Links, by the size of their effect",
            [f"dispersal[{i + 1},{j + 1}]" for i, j in pairs],
            links,
            edits=("{row}",),
            shows_index=False,
        ),
    }
    views = [
        View("Patches", (tables["patches"], per_stage("Elasticity", names, shares))),
        View("Links", (tables["links"],)),
    ]
    if np.isnan(shares).any():
        return Report("", tables=tables, views=tuple(views))
    reading = (
        f"Growth depends most on {names[int(shares.argmax())]} (elasticity "
        f"{brief(shares.max(), 2)})."
    )
    if pairs:
        reading += f" The link that matters most is {links['link'][0]} ({signed(effects[0], 2)})."
    return Report(reading, tables=tables, views=tuple(views))
