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
from ...core.models.kinds.matrix_set.model import require_same_stages
from ...core.models.model import Model
from ...core.report.notes import note
from .member_names import MemberName

_MOST_SURVIVAL = 1.02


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
            same = [
                n
                for n, m in wholes.items()
                if MemberName.of(n).stem in (stem, "") or len(groups) == 2
            ]
            taken = {*named.values(), *(n for n in same if _is_sum(wholes[n], joined))}
            title = _common_title(list(named.values())) or "A"
            result = {
                title if name == next(iter(named.values())) else name: model
                for name, model in (result | {next(iter(named.values())): joined}).items()
                if name not in taken or model is joined
            }
    if result.keys() == members.keys() and len(wholes) == len(members):
        return _by_their_numbers(wholes, insist) or result
    return result


def _common_title(names: Sequence[str]) -> str:
    """The words that all the names share, such as their year."""
    words = [re.findall(r"[^\W\d_]+|\d+", name) for name in names]
    shared = (word for word in words[0] if all(word in own for own in words))
    return " ".join(word for word in shared if word.casefold() not in ("mat", "matrix"))


def _is_sum(model: MatrixModel, joined: MatrixModel) -> bool:
    alike = len(model.labels) == len(joined.labels) and (
        "stages" not in model.spec
        or "stages" not in joined.spec
        or {*model.labels} == {*joined.labels}
    )
    return alike and near(aligned(model, joined), joined.life_cycle.matrix)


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
    like = next((model for model in models if "stages" in model.spec), models[0])
    cells = {part: aligned(model, like) for part, (_, model) in named.items()}
    whole = cells.pop("whole", None)
    if len(given) == 1 and whole is not None:
        rest = whole - sum(cells.values())
        shared = cells[given[0]] > 0
        if (rest < -1e-12).any() or not rest.any() or (rest[shared] > 1e-12).mean() >= 0.5:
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


def _by_their_numbers(wholes: dict[str, MatrixModel], insist: bool) -> dict[str, Model]:
    """Parts that are not named so: each has rates where the others have none."""
    models = list(wholes.values())
    alike = 1 < len(models) <= 4 and len({len(model.labels) for model in models}) == 1
    if alike and (insist or len({frozenset(m.labels) for m in models if "stages" in m.spec}) < 2):
        require_same_stages(list(wholes), models)
        like = next((model for model in models if "stages" in model.spec), models[0])
        cells = {name: aligned(model, like) for name, model in wholes.items()}
        total = np.sum(list(cells.values()), axis=0)
        cells = {n: one for n, one in cells.items() if len(cells) == 2 or not near(2 * one, total)}
        below = {name: np.tril(one)[1:].sum() for name, one in cells.items() if _can_survive(one)}
        overlaps = (((a > 0) & (b > 0)).sum() for a, b in combinations(cells.values(), 2))
        if below and len(cells) < 4 and insist:
            first = max(below, key=below.__getitem__)
            order = dict(zip(PARTS, sorted(cells, key=lambda name: name != first), strict=False))
            added = listed(f"{name} ({part})" for part, name in order.items())
            parts = {part: cells[name] for part, name in order.items()}
            return {"A": _split_model(models, like, parts, f"Added as parts: {added}.")}
        if below and len(cells) < 4 and not any(overlaps) and all(map(np.any, cells.values())):
            raise InputError(
                f"{listed(cells)} have no cell in common, as the parts of one matrix do. Say which "
                "they are: --layout parts adds them, and --layout set keeps them apart."
            )
    if insist:
        raise InputError(
            f"no survival and fertility parts are among {listed(wholes)}. Name them U and F."
        )
    return {}
