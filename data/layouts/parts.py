"""Matrices that are the survival, fertility and clonal parts of one."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, listed, located
from ...core.fields import table_field
from ...core.models.kinds.matrix import PARTS, MatrixModel
from ...core.models.kinds.matrix_set.joining import first_named
from ...core.models.kinds.matrix_set.members import require_same_stages
from ...core.models.model import Model
from ...core.report.notes import note
from .member_names import MemberName
from .words import is_year

_MOST_SURVIVAL = 1.02
_MOST_COMPARED = 12


def whole_matrices(members: Mapping[str, Model]) -> dict[str, MatrixModel]:
    """Those that are given cell by cell, with no split of their own."""
    return {n: m for n, m in members.items() if isinstance(m, MatrixModel) and m.whole}


def aligned(model: MatrixModel, like: Model) -> Array:
    """A matrix with its stages in the order of another's."""
    if "stages" not in model.spec or "stages" not in like.spec:
        return model.life_cycle.matrix
    order = [model.labels.index(label) for label in like.labels]
    return model.life_cycle.matrix[np.ix_(order, order)]


def near(one: Array, other: Array) -> bool:
    """Equal but for rounding to two decimals."""
    return one.shape == other.shape and np.allclose(one, other, rtol=0.01, atol=0.011)


def with_parts_added(members: dict[str, Model], *, insist: bool) -> dict[str, Model]:
    """Each group of parts as one member. With `insist`, they are parts whatever their names."""
    wholes = whole_matrices(members)
    groups: dict[str, dict[str, list[str]]] = {}
    for name in wholes:
        read = MemberName.of(name)
        groups.setdefault(read.stem, {}).setdefault(read.part, []).append(name)
    result = dict(members)
    for stem, by_part in groups.items():
        named = {part: names[0] for part, names in by_part.items() if part and len(names) == 1}
        with located(listed(named.values())):
            joined = _joined({part: (n, wholes[n]) for part, n in named.items()}, insist)
        if joined:
            kin = (n for n in wholes if MemberName.of(n).stem in (stem, "") or len(groups) == 2)
            taken = {*named.values(), *(n for n in kin if _is_sum(wholes[n], joined))}
            title = _common_title(list(named.values())) or "A"
            result = _in_place_of(result, taken, title, joined)
    if result.keys() == members.keys() and len(wholes) == len(members) and insist:
        return _by_their_numbers(wholes)
    _require_no_unnamed_parts(whole_matrices(result))
    return result


def _in_place_of(
    members: dict[str, Model], names: set[str], title: str, joined: Model
) -> dict[str, Model]:
    title = f"{title} (parts)" if title in members.keys() - names else title
    pairs = ((title, joined) if name in names else (name, one) for name, one in members.items())
    return dict(pairs)


def _common_title(names: Sequence[str]) -> str:
    """The words that all the names share, such as their year."""
    words = [re.findall(r"[^\W\d_]+|\d+", name) for name in names]
    shared = (word for word in words[0] if all(word in own for own in words))
    return " ".join(word for word in shared if word.casefold() not in ("mat", "matrix"))


def _are_alike(one: MatrixModel, other: MatrixModel) -> bool:
    are_named = "stages" in one.spec and "stages" in other.spec
    return {*one.labels} == {*other.labels} if are_named else len(one.labels) == len(other.labels)


def _is_sum(model: MatrixModel, joined: MatrixModel) -> bool:
    return _are_alike(model, joined) and near(aligned(model, joined), joined.life_cycle.matrix)


def _joined(named: dict[str, tuple[str, MatrixModel]], insist: bool) -> MatrixModel | None:
    """None where the numbers show that these are whole life cycles, whatever their names."""
    given = [part for part in PARTS[:2] if part in named]
    if len(given) + ("whole" in named) < 2:
        return None
    names, models = zip(*named.values(), strict=True)
    by_letter = any(MemberName.of(name).is_letter for name in names) and not insist
    if by_letter and len({len(model.labels) for model in models}) > 1:
        return None
    require_same_stages(names, models)
    like = first_named(models)
    cells = {part: aligned(model, like) for part, (_, model) in named.items()}
    whole = cells.pop("whole", None)
    if len(given) == 1 and whole is not None:
        rest = whole - sum(cells.values())
        shared = cells[given[0]] > 0
        is_within = rest.any() and shared.any() and (rest > -1e-12).all()
        if not is_within or (rest[shared] > 1e-12).mean() >= 0.5:
            return None
        cells["fertility" if given == ["survival"] else "survival"] = rest.clip(0)
    survival, fertility = cells["survival"], cells["fertility"]
    are_life_cycles = (fertility[survival > 0] > 0).all() and survival.any() and len(survival) > 1
    is_plain = all(re.search(r"\bmat[UFCRA]\b", name) for name in names)  # as COMPADRE has them
    if (are_life_cycles and not (insist or is_plain)) or (by_letter and not _can_survive(survival)):
        return None
    if whole is not None and not near(whole, np.sum(list(cells.values()), axis=0)):
        raise InputError(
            f"these are named as the parts of one matrix, but do not add up to "
            f"{named['whole'][0]}. Correct them, or take one with --pick NAME."
        )
    entries: dict[str, Any] = dict(cells)
    for part, (_, model) in named.items():
        if part in entries and (model.labels == like.labels or "stages" not in model.spec):
            entries[part] = model.spec["matrix"]  # with its formulas
    added = listed(f"{named[part][0]} ({part})" for part in PARTS if part in named)
    return _split_model(models, like, entries, f"Added as the parts of one matrix: {added}.")


def _can_survive(matrix: Array) -> bool:
    return bool(matrix.sum(axis=0).max() <= _MOST_SURVIVAL)


def _split_model(
    models: Sequence[MatrixModel], like: MatrixModel, parts: dict[str, Any], text: str
) -> MatrixModel:
    fields = {key: value for model in (*models, like) for key, value in model.spec.items()}
    parameters = {k: v for one in models for k, v in table_field(one.spec, "parameters").items()}
    notes = dict.fromkeys(one for model in models for one in model.notes if one.kind == "source")
    dropped = dict.fromkeys(("matrix", "reproduction", "name", "warnings"))
    said = {"notes": [note("parts", text), *notes], "parameters": parameters or None}
    return MatrixModel({**fields, **dropped, **parts, **said})


def _require_no_unnamed_parts(wholes: dict[str, MatrixModel]) -> None:
    """Life cycles of one population share cells. Parts, whatever they are called, do not."""
    few = [(name, model) for name, model in wholes.items() if not is_year(name)][:_MOST_COMPARED]
    for (name, one), (other_name, other) in combinations(few, 2):
        if not _are_alike(one, other):
            continue
        cells, others = one.life_cycle.matrix, aligned(other, one)
        are_apart = cells.any() and others.any() and not ((cells > 0) & (others > 0)).any()
        if are_apart and (_can_survive(cells) or _can_survive(others)):
            adding = "--layout parts adds them" if len(wholes) <= 4 else "Name parts U and F"
            raise InputError(
                f"{name} and {other_name} have no cell in common, as the parts of one matrix do. "
                f"{adding}, and --layout set keeps them apart."
            )


def _by_their_numbers(wholes: dict[str, MatrixModel]) -> dict[str, Model]:
    """Parts that are not named so. Survival is the one with most on and below its diagonal."""
    models = list(wholes.values())
    require_same_stages(list(wholes), models)
    like = first_named(models)
    cells = {name: aligned(model, like) for name, model in wholes.items()}
    total = np.sum(list(cells.values()), axis=0)
    cells = {n: one for n, one in cells.items() if len(cells) == 2 or not near(2 * one, total)}
    below = {name: np.tril(one)[1:].sum() for name, one in cells.items() if _can_survive(one)}
    if not below or not 1 < len(cells) <= len(PARTS):
        raise InputError(
            f"no survival and fertility parts are among {listed(wholes)}. Name them U and F."
        )
    first = max(below, key=below.__getitem__)
    order = dict(zip(PARTS, sorted(cells, key=lambda name: name != first), strict=False))
    added = listed(f"{name} ({part})" for part, name in order.items())
    parts = {part: cells[name] for part, name in order.items()}
    return {"A": _split_model(models, like, parts, f"Added as the parts of one matrix: {added}.")}
