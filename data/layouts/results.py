"""Matrices that were saved beside a life cycle, and are none themselves."""

import re
from itertools import permutations

import numpy as np

from ...core.arrays import Array
from ...core.errors import listed
from ...core.matrix.stacks import stack_sensitivities
from ...core.models.kinds.matrix import PARTS
from ...core.models.life_cycle import LifeCycle
from ...core.models.life_cycle_model import LifeCycleModel
from ...core.models.model import Model
from ...core.models.needs import required_of
from ...core.report.notes import Note, warning
from .member_names import MemberName
from .parts import near, whole_matrices
from .words import is_year

_MOST_COMPARED, _MOST_STAGES, _MOST_SEASONS = 12, 200, 4
# Rounding would make anything equal to a matrix of smaller numbers.
_TOO_SMALL = 0.1
# Where a stage keeps or passes on this many, and all are whole or most so large, they are counts.
_COUNTS_FROM = 5
_BOUND = re.compile(r"\b(min|max|minimum|maximum|lower|upper)\b", re.I)
_SEASON = re.compile(r"\b(spring|summer|autumn|fall|winter)\b", re.I)


def _cells(members: dict[str, Model]) -> dict[str, Array]:
    return {name: model.life_cycle.matrix for name, model in whole_matrices(members).items()}


@np.errstate(all="ignore")
def computed(members: dict[str, Model]) -> list[str]:
    """Those that are named as results or as the bounds of a mean, or follow from another."""
    wholes = _cells(members)
    has_mean = any(MemberName.of(name).is_mean for name in members)
    found = [n for n in wholes if MemberName.of(n).is_result or (has_mean and _BOUND.search(n))]
    found = found if len(found) < len(members) else []
    # A part or a year is what it says, whatever it happens to equal.
    parts = {name for name in wholes if MemberName.of(name).part in PARTS and name != "S"}
    wholes = {name: cells for name, cells in wholes.items() if not (name in parts or is_year(name))}
    for name, model in list(members.items())[:_MOST_COMPARED]:
        cycle = required_of(model, LifeCycleModel, "a matrix").life_cycle
        if name not in (*found, *parts) and 1 < len(cycle.stages) <= _MOST_STAGES:
            telling = (one for one in _derived(cycle) if one.max() > _TOO_SMALL)
            derived = [one for one in telling if not near(one, cycle.matrix)]
            same = (
                other
                for other, cells in wholes.items()
                if any(near(cells, one) for one in derived) or _holds_eigenvector(cells, cycle)
            )
            found += [other for other in same if other not in found]
    return found


def _derived(cycle: LifeCycle) -> list[Array]:
    """The identity, powers, the fundamental matrix, sensitivities and elasticities."""
    matrix, identity, growth = cycle.matrix, np.eye(len(cycle.stages)), cycle.spectrum.growth
    if not 0 < growth < 1e9 or matrix.max() > 1e30:
        return [identity]
    slopes = stack_sensitivities(matrix[None])[0]
    return [
        identity,
        *(np.linalg.matrix_power(matrix, power) for power in (2, 3)),
        *(np.linalg.pinv(identity - part) for part in (cycle.parts.survival, matrix)),
        *(slopes, slopes * (matrix > 0), slopes * matrix / growth),
    ]


def _holds_eigenvector(cells: Array, cycle: LifeCycle) -> bool:
    """Whether a row or column is another matrix's stable distribution or reproductive value, in
    all its digits."""
    if cells.shape != cycle.matrix.shape or near(cells, cycle.matrix) or not cells.all():
        return False
    shares = [line / line.sum() for line in (*cells, *cells.T)]
    vectors = (cycle.spectrum.stable, cycle.spectrum.reproductive_value)
    known = [one / one.sum() for one in vectors if one is not None and np.isfinite(one).all()]
    is_unround = not np.allclose(cells, cells.round(6), rtol=0, atol=1e-12)
    return is_unround and any(np.allclose(a, b, rtol=1e-9, atol=0) for a in shares for b in known)


def no_life_cycles(members: dict[str, Model], *, loose: bool) -> list[str]:
    """Counts of individuals among rates; in a workspace also diagonals, such as a harvest's."""
    found = []
    for name, cells in _cells(members).items():
        is_diagonal = len(cells) > 1 and not (cells - np.diag(cells.diagonal())).any()
        fates = cells[np.tril_indices(len(cells))][1:]
        is_whole = bool((cells == cells.round()).all())
        usual = np.max(fates, initial=0) if is_whole or not len(fates) else np.median(fates)
        if (usual >= _COUNTS_FROM and not is_year(name)) or (loose and is_diagonal):
            found.append(name)
    return found if len(found) < len(members) else []


def annual_matrix(members: dict[str, Model]) -> tuple[dict[str, Model], list[Note]]:
    """Where one is the product of all the others, it alone spans the year."""
    wholes = _cells(members)
    sizes = {len(cells) for cells in wholes.values()}
    if not 2 < len(wholes) == len(members) <= _MOST_SEASONS + 1 or len(sizes) > 1:
        return members, []
    for name, *seasons in permutations(wholes) if 1 < sizes.pop() <= _MOST_STAGES else ():
        with np.errstate(all="ignore"):
            product = np.linalg.multi_dot([wholes[season] for season in seasons])
        if near(wholes[name], product) and not any(near(product, wholes[s]) for s in seasons):
            text = f"{name} is the product of {listed(seasons)}, and was taken alone."
            return {name: members[name]}, [warning("left-out", text)]
    return members, []


def seasonal_notes(members: dict[str, Model]) -> list[Note]:
    seasons = {match[1].lower(): name for name in members if (match := _SEASON.search(name))}
    text = (
        f"If {listed(seasons.values())} follow one another in a year, its matrix is their product. "
        "Here they are taken as alternatives; --layout seasons takes them in turn."
    )
    return [warning("seasons", text)] if len(seasons) > 1 else []
