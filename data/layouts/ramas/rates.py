"""The stage matrices of a RAMAS file and their sds, as named rates."""

from typing import Any

import numpy as np

from ....core import limits
from ....core.arrays import Array
from ....core.errors import InputError
from ....core.fields import Fields
from ....core.models.life_cycle import guess_reproduction
from ....core.report.notes import Note, note, warning
from ....core.report.words import brief
from ...formats.ramas import RamasFile
from .columns import column

# A beta distribution needs an sd below √(mean (1 - mean)).
_WIDEST = 0.98


def rate_fields(file: RamasFile, notes: list[Note]) -> Fields:
    """Each cell is a parameter such as `s2_1`, and is local where the patches differ in it."""
    fields: Fields = {"parameters": {}, "local": {}, "variation": {}}
    means, sds = (
        _of_each_patch(file, *pair) for pair in ((file.matrices, "matrix"), (file.sds, "sd_matrix"))
    )
    limits.at_most(int(means.any(axis=0).sum()), limits.RAMAS_RATES, "rates above 0")
    shares, groups = _survival_shares(file, means, notes), []

    def named(name: str, values: Array) -> str:
        rounded = [float(f"{value:.12g}") for value in values.tolist()]
        is_local = len(set(rounded)) > 1
        fields["local" if is_local else "parameters"][name] = rounded if is_local else rounded[0]
        return name

    for key, setting, share in (
        ("survival", "survival", shares),
        ("fertility", "fecundity", 1 - shares),
    ):
        mean = means * share * column(file, setting, 1)[:, None, None]
        sd = sds * share * column(file, f"{setting}_sd", 1)[:, None, None] * (mean > 0)
        rows: list[list[Any]] = np.zeros(share.shape, dtype=int).tolist()
        for i, j in np.argwhere(mean.any(axis=0)).tolist():
            rows[i][j] = name = named(f"{key[0]}{i + 1}_{j + 1}", mean[:, i, j])
            own, distribution = sd[:, i, j], "lognormal"
            if key == "survival" and mean[:, i, j].max() <= 1:
                is_alone = np.count_nonzero(mean[:, :, j].any(axis=0)) == 1
                distribution = "beta" if is_alone or 0 < share[i, j] < 1 else "fate"
                own = _possible(name, mean[:, i, j], own, notes)
            if own.any():
                entry = named(f"{name}_sd", own) if np.ptp(own) else float(own[0])
                fields["variation"][name] = {"distribution": distribution, "sd": entry}
                groups.append("" if file.header[30][:1] in ("1", "2") else key)
        fields[key] = rows
    if len(groups) > 1:
        fields["variation"]["correlation"] = np.equal.outer(groups, groups).astype(int)
    if groups:
        text = (
            f"RAMAS's distribution ({file.header[27].partition(',')[0].lower()}) is beta for "
            "survival and lognormal for fecundity here, with the same means and sds. Within a "
            "patch, the survivals vary as one, and so do the fecundities."
        )
        notes.append(note("source", text))
    return {key: value for key, value in fields.items() if len(value)}


def _survival_shares(file: RamasFile, means: Array, notes: list[Note]) -> Array:
    """How much of each cell is survival. Constraints that are all 0 were most likely never set."""
    if file.survival_shares.any():
        return file.survival_shares.clip(0, 1)
    highest = means.max(axis=0)
    text = (
        "The file's constraints matrix is all 0, which would make every rate a fecundity. So the "
        "split was guessed: the first row, and any rate above 1, is reproduction, and the rest is "
        "survival. If that is wrong, fill in the constraints in RAMAS."
    )
    shares = 1.0 - (guess_reproduction(highest) | (highest > 1))
    notes += [warning("source", text)] if (shares * highest).any() else []
    return shares


def _of_each_patch(file: RamasFile, matrices: list[Array], key: str) -> Array:
    types = column(file, key)
    for k in np.flatnonzero(~np.isin(types, np.arange(len(matrices)) + 1)):
        raise InputError(
            f"population {file.patches[k]['name']} has {key.replace('_', ' ')} {brief(types[k])}, "
            f"but the file holds {len(matrices)}."
        )
    return np.array(matrices)[types.astype(int) - 1]


def _possible(name: str, means: Array, sds: Array, notes: list[Note]) -> Array:
    widest = _WIDEST * np.sqrt((means * (1 - means)).clip(min=0))
    if (sds > widest).any():
        text = f"No survival can have the mean and the sd of {name}, so its sd was lowered."
        notes.append(warning("source", text))
    return np.minimum(sds, widest)
