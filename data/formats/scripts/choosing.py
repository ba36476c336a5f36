"""Which of a script's matrices are its model, and which are ingredients or what-ifs of that."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ....core.arrays import Array
from .history import Use, Version
from .shapes import (
    cells_of_each,
    completes,
    is_alike,
    is_change_by,
    is_life_cycle,
    is_part_of,
    is_sum,
    is_transpose,
)
from .values import Cells, Unknown


class Choice(NamedTuple):
    """`chosen` come from no other matrix of the model. `ingredients` only go into those, and
    `what_ifs` come from them. `replaced` were overwritten or lost before any use, and `unrelated`
    are never analysed and look like nothing that is."""

    chosen: list[Version]
    ingredients: list[Version]
    what_ifs: list[Version]
    replaced: list[Version]
    unrelated: list[Version]


def choose(versions: Sequence[Version], is_a_spread: Callable[[str], bool]) -> Choice:
    """A matrix is the model as it stood at its first use, and what is made from it is a what-if.

    The exceptions are the ingredients of another: parts that are added up, and a matrix that is
    never analysed and leads to one that is, as counts do that are divided by their totals.
    `is_a_spread` tells a name such as `A_sd`.
    """
    candidates, parents = _candidates(versions)
    replaced = [one for one in versions if one.replaced_on and not _is_plain(one)]
    ingredients = _ingredients(candidates, parents, replaced)
    choice, of_the_model = Choice([], [], [], replaced, []), set()
    for version in candidates:
        if parents[version] & of_the_model:
            choice.what_ifs.append(version)
        elif version in ingredients:
            choice.ingredients.append(version)
            continue
        else:
            choice.chosen.append(version)
        of_the_model.add(version)
    analysed = [one for one in choice.chosen if one.use is Use.ANALYSED and one.matrices]
    unrelated = [one for one in choice.chosen if _is_unrelated(one, analysed, is_a_spread)]
    kept = sorted({*choice.chosen} - {*unrelated}, key=lambda one: (one.line, one.name))
    return choice._replace(chosen=kept, unrelated=unrelated)


def _ingredients(
    candidates: list[Version], parents: dict[Version, set[Version]], replaced: list[Version]
) -> set[Version]:
    leads_to_analysis: set[Version] = set()
    found: set[Version] = set()
    for version in reversed(candidates):
        own = parents[version]
        is_meant = version in leads_to_analysis or _is_meant(version, own)
        leads_to_analysis |= own if is_meant else set()
        are_parts = is_meant and is_sum(version, list(own)) and not any(map(is_life_cycle, own))
        for parent in own:
            is_only_backed_up = version.name == parent.name and parent.use is Use.COPIED
            is_finished = is_only_backed_up or (is_meant and _may_finish(version, parent, len(own)))
            if are_parts or (is_finished and parent.use is not Use.ANALYSED):
                found.add(parent)
    if any(one.use is Use.ANALYSED for one in candidates):
        discarded = {one for version in replaced for one in version.sources}
        found |= {one for one in discarded if one.use is not Use.ANALYSED} - set().union(
            *parents.values()
        )
    return found


def _is_unrelated(
    version: Version, analysed: list[Version], is_a_spread: Callable[[str], bool]
) -> bool:
    """Beside an analysed life cycle, another year or a spread has much the same empty cells. Beside
    an analysed part, the other parts may look like anything."""
    if not version.matrices or version.use is Use.ANALYSED:
        return False
    if any(is_transpose(version, one) for one in analysed):
        return True
    if not any(map(is_life_cycle, analysed)):
        return False
    could_belong = is_life_cycle(version) or is_a_spread(version.name)
    return not any(
        is_part_of(version, one) or (could_belong and is_alike(version, one)) for one in analysed
    )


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


def _repeated(version: Version, parents: set[Version]) -> set[Version]:
    """The parents that hold the very same matrices, if they hold all of them."""
    if version.is_a_pick:
        return parents
    # The transpose of a life cycle is only analysed for its reproductive values, unless it takes
    # over the name, as in `A = A.T`.
    turned = {one for one in parents if is_transpose(version, one) and is_life_cycle(one)}
    if turned and not (is_life_cycle(version) or version.projected or version.earlier):
        return turned
    # An edit that leaves a cell's value as it was may still change the number that it follows.
    is_same = Cells.is_written_like if version.is_edited else Cells.equals
    holders = [
        {one for one in parents if any(is_same(matrix, m) for m in one.matrices.values())}
        for matrix in version.matrices.values()
    ]
    return set().union(*holders) if all(holders) else set()


def _hand_over(copy: Version, parent: Version) -> None:
    if copy.use > parent.use:
        parent.use, parent.used_on = copy.use, copy.used_on
    parent.projected = parent.projected or copy.projected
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
    """Whether it comes from an analysis or has negative cells, and is not the one that is meant."""
    if version.use is Use.ANALYSED:
        sources, is_result = version.sources, _began_as_a_result(version)
        return is_result and (len(sources) > 1 or any(one.use is Use.ANALYSED for one in sources))
    if isinstance(version.value, Unknown):
        earlier = version.earlier
        was_used = earlier is not None and earlier.use > Use.COPIED
        if version.value.is_mere_doubt and version.use is Use.NONE:
            return was_used
        return version.value.is_result and not (earlier and earlier.name == version.name)
    return bool(version.sources) and any((cells < 0).any() for cells in cells_of_each(version))


def _began_as_a_result(version: Version) -> bool:
    """After `A = A^2`, A is still the script's model, though not one that was followed."""
    value = version.value
    return isinstance(value, Unknown) and value.is_result and value.line <= version.line


def _is_meant(version: Version, parents: set[Version]) -> bool:
    """Adding matrices up says as much as an analysis does: that the sum is what is meant. What is
    made and analysed inside a loop or a branch says nothing, since it is a what-if."""
    is_analysed = version.use is Use.ANALYSED
    return not version.is_nested and (is_analysed or is_sum(version, list(parents)))


def _may_finish(version: Version, parent: Version, parent_count: int) -> bool:
    """Whether a matrix could be the finished form of one that it comes from.

    Once that one has been calculated from, an edit can only finish it by filling cells that were
    empty. An edit that overwrites a rate is then a what-if, and so is a calculation from a whole
    life cycle that an earlier line has used.
    """
    if isinstance(version.value, Unknown):
        return not (_began_as_a_result(version) and parent_count > 1)  # As R0 is, from U and F.
    earlier = version.earlier
    if is_change_by(version, parent):
        return False
    if parent.use is Use.COPIED:
        return True
    is_of_a_copy = earlier is not None and earlier is not parent and earlier.use is Use.COPIED
    if earlier is None or earlier in version.sources or is_of_a_copy:
        return not is_life_cycle(parent) or parent.used_on >= version.line or version.is_edited
    is_of_parent = earlier is parent or bool(_repeated(earlier, {parent}))
    return not is_of_parent or completes(version, parent)
