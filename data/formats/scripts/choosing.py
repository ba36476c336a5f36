"""Which of a script's matrices are its model, and which are ingredients or what-ifs of that."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.arrays import Array
from .history import Use, Version
from .values import Unknown


class Choice(NamedTuple):
    """`chosen` come from no other matrix of the model. `ingredients` only go into those, and
    `what_ifs` come from them. `replaced` were overwritten or lost before any use."""

    chosen: list[Version]
    ingredients: list[Version]
    what_ifs: list[Version]
    replaced: list[Version]


def choose(versions: Sequence[Version]) -> Choice:
    """A matrix is the model as it stood at its first use, and what is made from it is a what-if.

    The exception is a matrix that the script never analyses, and from which it makes one that it
    does: counts that are divided by their totals, or survival that fertility is added to.
    """
    candidates, parents = _candidates(versions)
    leads_to_analysis: set[Version] = set()
    finished_later: set[Version] = set()
    for version in reversed(candidates):
        own = parents[version]
        is_meant = version in leads_to_analysis or _is_meant(version, own)
        leads_to_analysis |= own if is_meant else set()
        for parent in own:
            is_only_backed_up = version.name == parent.name and parent.use is Use.COPIED
            if is_only_backed_up or (is_meant and _may_finish(version, parent, len(own))):
                finished_later.add(parent)
    choice = Choice([], [], [], [one for one in versions if one.replaced_on and not _is_plain(one)])
    of_the_model: set[Version] = set()
    discarded = {source for one in choice.replaced for source in one.sources}
    discarded -= {parent for version in candidates for parent in parents[version]}
    has_analysis = any(one.use is Use.ANALYSED for one in candidates)
    for version in candidates:
        if parents[version] & of_the_model:
            choice.what_ifs.append(version)
            of_the_model.add(version)
        elif version.use is not Use.ANALYSED and (
            version in finished_later or (has_analysis and version in discarded)
        ):
            choice.ingredients.append(version)
        else:
            choice.chosen.append(version)
            of_the_model.add(version)
    analysed = [one for one in choice.chosen if one.use is Use.ANALYSED]
    kept = (one for one in choice.chosen if one in analysed or not _is_transpose(one, analysed))
    return choice._replace(chosen=sorted(kept, key=lambda version: version.line))


def _is_transpose(version: Version, analysed: list[Version]) -> bool:
    own, others = cells_of_each(version), [m for one in analysed for m in cells_of_each(one)]
    return bool(own) and all(any(np.array_equal(m.T, other) for other in others) for m in own)


def _candidates(versions: Sequence[Version]) -> tuple[list[Version], dict[Version, set[Version]]]:
    """The matrices that could be a model, each with the nearest such that it comes from.

    One that only repeats those hands them its use and its labels.
    """
    candidates: list[Version] = []
    parents: dict[Version, set[Version]] = {}
    stands_as: dict[Version, set[Version]] = defaultdict(set)
    for version in versions:
        if version.replaced_on or not version.is_matrix:
            continue
        origins = version.sources | ({version.earlier} if version.earlier else set())
        own = parents[version] = {one for origin in origins for one in stands_as[origin]}
        if repeated := _repeated(version, own):
            for parent in repeated:
                _hand_over(version, parent)
            stands_as[version] = repeated
        elif _is_plain(version) or _is_result(version):
            stands_as[version] = own
        else:
            candidates.append(version)
            stands_as[version] = {version}
    return candidates, parents


def cells_of_each(version: Version) -> list[Array]:
    return [matrix.values() for matrix in version.matrices.values()]


def _repeated(version: Version, parents: set[Version]) -> set[Version]:
    """The parents that hold the very same matrices, if they hold all of them."""
    if version.is_a_pick:
        return parents
    holders = [
        {parent for parent in parents if any(map(matrix.equals, parent.matrices.values()))}
        for matrix in version.matrices.values()
    ]
    return set().union(*holders) if all(holders) else set()


def _hand_over(copy: Version, parent: Version) -> None:
    if copy.use > parent.use:
        parent.use, parent.used_on = copy.use, copy.used_on
    own, original = copy.matrices.get(""), parent.matrices.get("")
    if own and original and not original.labels:
        original.labels = own.labels


def _is_plain(version: Version) -> bool:
    """Whether it is the identity, or one number throughout, and is not analysed."""

    def is_plain(cells: Array) -> bool:
        cells = np.nan_to_num(cells)
        return bool((cells == cells[0, 0]).all() or (cells == np.eye(len(cells))).all())

    is_unanalysed = bool(version.matrices) and version.use is not Use.ANALYSED
    return is_unanalysed and all(map(is_plain, cells_of_each(version)))


def _is_result(version: Version) -> bool:
    """Whether it comes from an analysis or has negative cells, and is not analysed itself."""
    if version.use is Use.ANALYSED:
        return False
    if isinstance(version.value, Unknown):
        earlier = version.earlier
        was_used = earlier is not None and earlier.use > Use.COPIED
        if version.value.is_mere_doubt and version.use is Use.NONE:
            return was_used
        return version.value.is_result and not (earlier and earlier.name == version.name)
    return bool(version.sources) and any((cells < 0).any() for cells in cells_of_each(version))


def is_sum(version: Version, parts: Sequence[Version]) -> bool:
    wholes = [one.matrices.get("") for one in (version, *parts)]
    cells = [one.values() for one in wholes if one]
    if len(parts) < 2 or len(cells) < len(wholes) or len({one.shape for one in cells}) > 1:
        return False
    return bool(np.allclose(cells[0], np.sum(cells[1:], axis=0), rtol=1e-12, atol=0))


def _is_meant(version: Version, parents: set[Version]) -> bool:
    """Adding matrices up says as much as an analysis does: that the sum is what is meant. What is
    made and analysed inside a loop or a branch says nothing, since it is a what-if."""
    is_analysed = version.use is Use.ANALYSED
    return not version.is_nested and (is_analysed or is_sum(version, list(parents)))


def _may_finish(version: Version, parent: Version, parent_count: int) -> bool:
    """Whether a matrix could be the finished form of one that it comes from.

    Once that one has been calculated from, an edit can only finish it by filling cells that were
    empty. An edit that overwrites a rate is then a what-if.
    """
    if isinstance(version.value, Unknown):
        return not (version.value.is_result and parent_count > 1)  # As R0 is, from U and F.
    earlier = version.earlier
    if earlier is None or earlier in version.sources or parent.use is Use.COPIED:
        return True
    is_of_parent = earlier is parent or bool(_repeated(earlier, {parent}))
    return not is_of_parent or _completes(version, parent)


def _completes(version: Version, parent: Version) -> bool:
    for path, matrix in parent.matrices.items():
        old = np.nan_to_num(matrix.values())
        new = version.matrices[path].values() if path in version.matrices else old[:0]
        rows, columns = old.shape
        if len(new) < rows or (new[:rows, :columns] != old)[old != 0].any():
            return False
    return bool(parent.matrices)
