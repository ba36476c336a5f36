"""A matrix of standard deviations or errors, joined to the matrix of its means."""

import shlex

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, listed, located
from ...core.models.addresses import cell_name
from ...core.models.kinds.matrix import MatrixModel
from ...core.models.kinds.matrix_set.members import require_same_stages
from ...core.models.model import Model
from ...core.report.notes import Note, note, warning
from .cell_spreads import SPELT_OUT
from .member_names import MemberName
from .parts import aligned, whole_matrices


def spreads_among(members: dict[str, Model]) -> dict[str, MatrixModel]:
    """Those that are spreads. A name such as SE or Var 1 could be a site's or a variety's, so it
    takes a mean beside it, or else numbers that are small beside another's."""
    wholes = whole_matrices(members)
    names = {name: MemberName.of(name) for name in members}
    others = [name for name in members if not names[name].spread]
    found = {}
    for name, model in wholes.items():
        own = names[name]
        kin = [other for other in others if names[other].stem == own.stem]
        is_spelt_out = "standard" in name.casefold()
        if own.spread and others and (is_spelt_out or any(names[one].is_mean for one in kin)):
            found[name] = model
        elif own.spread in ("sd", "se") and (kin or len(others) == 1):
            partner = wholes.get((kin or others)[0])
            if (
                partner is None
                or _is_small_beside(model, partner)
                or names[kin[0] if kin else name].part
            ):
                found[name] = model
    _require_no_unnamed_spread({name: wholes[name] for name in wholes if name not in found})
    return found


def _require_no_unnamed_spread(wholes: dict[str, MatrixModel]) -> None:
    """A mean with just one other, of small numbers, would be left out as pooled from that one."""
    means = [name for name in wholes if MemberName.of(name).is_mean]
    if len(wholes) != 2 or len(means) != 1:
        return
    (other,) = set(wholes) - set(means)
    if not MemberName.of(other).has_role and _is_small_beside(wholes[other], wholes[means[0]]):
        raise InputError(
            f"'{other}' could be the spread of '{means[0]}', or a matrix like it. Call it SD or "
            f"SE, take one with --pick {shlex.quote(means[0])}, or keep both with --layout set."
        )


def _is_small_beside(spread: MatrixModel, mean: MatrixModel) -> bool:
    sizes = (np.abs(one.life_cycle.matrix[1:]).sum() for one in (spread, mean))
    return next(sizes) < 0.6 * next(sizes)


def with_spreads(
    members: dict[str, Model], spreads: dict[str, MatrixModel]
) -> tuple[dict[str, Model], list[Note]]:
    """The members with their spreads, and a note on those that belong to no single one."""
    owners: dict[str, dict[str, MatrixModel]] = {}
    unowned = []
    for name, spread in spreads.items():
        stem = MemberName.of(name).stem
        kin = [other for other in members if stem and MemberName.of(other).stem == stem]
        owner = next(iter(members if len(members) == 1 else kin), None)
        if owner is None or not isinstance(members[owner], MatrixModel):
            unowned.append(name)
        else:
            owners.setdefault(owner, {})[name] = spread
    result = dict(members)
    for owner, own in owners.items():
        mean = members[owner]
        assert isinstance(mean, MatrixModel)
        with located(listed(own)):
            result[owner] = _with_spread(owner, mean, own)
    text = f"Left out as the spread of the others: {listed(unowned)}. --pick opens one."
    return result, [note("left-out", text)] if unowned else []


def _with_spread(name: str, mean: MatrixModel, spreads: dict[str, MatrixModel]) -> MatrixModel:
    """A stage's fates are drawn in turn as beta shares, and reproduction from a lognormal."""
    require_same_stages([name, *spreads], [mean, *spreads.values()])
    matrix, notes, fields = mean.life_cycle.matrix, list(mean.notes), {}
    for key, size, kinds in (("variation", "sd", "sd variance cv"), ("uncertainty", "se", "se")):
        own = {n: m for n, m in spreads.items() if MemberName.of(n).spread in kinds.split()}
        if not own:
            continue
        if len({MemberName.of(n).part for n in own}) < len(own):
            raise InputError("each gives the spread of the same rates. Keep one.")
        sds = np.sqrt(sum(_variances(n, aligned(m, mean), matrix) for n, m in own.items()))
        fields[key] = {
            cell_name(i, j): {
                "distribution": "lognormal"
                if mean.reproduction[i, j] or matrix[i, j] > 1
                else "fate",
                size: float(f"{sds[i, j]:.12g}"),
            }
            for i, j in np.argwhere((sds > 0) & (matrix > 0)).tolist()
        }
        is_in_the_cells = all(name.endswith(SPELT_OUT[size]) for name in own)
        source = "The file" if is_in_the_cells else listed(own)
        notes.append(note(key, f"{source} gave the {size} of each cell, as [{key}]."))
        if cells := [cell_name(i, j) for i, j in np.argwhere((sds > 0) & (matrix == 0)).tolist()]:
            text = (
                f"A rate with a mean of 0 cannot vary, so the {size} of {listed(cells)} is unused."
            )
            notes.append(warning("left-out", text))
    return mean.updated(**fields, notes=notes, warnings=None)


def _variances(name: str, cells: Array, means: Array) -> Array:
    kind = MemberName.of(name).spread
    if kind == "variance":
        return cells
    return (cells * means if kind == "cv" else cells) ** 2
