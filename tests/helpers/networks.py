"""Metapopulations with stages, for tests and benchmarks."""

import numpy as np

ISLANDS = {
    "kind": "metapopulation",
    "patches": ["north", "middle", "south"],
    "stages": ["young", "adult"],
    "survival": [[0, 0], ["s", 0.75]],
    "fertility": [[0, "f * quality"], [0, 0]],
    "initial": [[30, 20], [0, 15], [0, 0]],
    "dispersal": [[0, 0.1, 0], ["d", 0, 0.05], [0.1, 0.15, 0]],
    "dispersing": [1, 0.5],
    "parameters": {"s": 0.3, "f": 0.8, "d": 0.25},
    "local": {"quality": [1.4, 0.6, 0.9]},
}


def whole_matrix(model):
    """By Kronecker products, from the numbers as they are written."""
    fields, count = model.spec, len(model.patch_names)
    dispersal = np.array([[model.number(cell, "") for cell in row] for row in fields["dispersal"]])
    flows = dispersal - np.diag(dispersal.sum(axis=0))
    moves = np.eye(len(model.labels)) + np.kron(flows, np.diag(model.entries.checked("dispersing")))
    growth = sum(
        np.kron(
            np.diag(np.eye(count)[p]),
            model.patch_cycles.cycle_model.with_value(
                "quality", fields["local"]["quality"][p]
            ).life_cycle.matrix,
        )
        for p in range(count)
    )
    return moves @ growth


def ring(patches, stages=4, links=(-1, 1, 2)):
    rng = np.random.default_rng(patches)
    survival = np.diag([0.6] * (stages - 1), -1) + np.diag([0.2] * (stages - 1) + [0.8])
    fertility = np.zeros((stages, stages), dtype=object)
    fertility[0, -1] = f"{0.2 / 0.75 ** (stages - 1) * 0.8} * quality"
    return {
        "kind": "metapopulation",
        "survival": survival,
        "fertility": fertility,
        "initial": 10,
        "capacity": 80,
        "dispersal": sum(np.roll(np.eye(patches), k, axis=0) for k in links) * 0.15 / len(links),
        "local": {"quality": rng.uniform(0.7, 1.5, patches).round(3)},
    }
