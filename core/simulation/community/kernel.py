"""The event loop of the spatial community.

Each plant has a slot. A tree of summed rates, eight children a node, picks the next event. Each
stage has a grid of cells with linked lists, so only nearby plants are visited. The cost of an
event therefore grows only with the logarithm of the population.
"""

from typing import Any

import numpy as np

from ...arrays import Array
from ..compiled import helper, kernel

# Columns of `plants`: the place, and the three rates before they are stopped at zero.
X, Y, DEATH, GROWTH, BIRTH = range(5)
# Columns of `links`: the stage (-1 in a free slot), the list in a cell, the history row, a name.
GROUP, NEXT, PREVIOUS, ROW, NAME = range(5)
# Columns of `stages`, after the three rates in the same columns as in `plants`.
DISPERSAL, STRESS, FIRST, UNIFORM, COLUMNS, ROWS, OFFSET = 0, 1, 5, 6, 7, 8, 9
# Entries of `state`, of `world`, and columns of `history`.
ALIVE, FREE, EVENTS, NAMED, RECORDED, CENSUS = range(6)
WIDTH, HEIGHT, BOUNDARY, END, MOST, NOW, DUE, HISTORY_END = range(8)
H_NAME, H_GROUP, H_X, H_Y, H_ENTRY, H_EXIT = range(6)
REFLECT, ABSORB, WRAP = range(3)
PAUSED, FINISHED, NEEDS_ROOM, CAPPED = range(4)
# Unsigned indices spare Numba its check for negative ones.
_THREE = np.uint64(3)


@helper
def _set_rate(tree: Array, leaves: int, slot: int, rate: float) -> None:
    node = np.uint64(leaves + slot)
    change = rate - tree[node]
    tree[node] = rate
    while node > 1:
        node = node >> _THREE
        tree[node] += change


@helper
def _add_up(tree: Array, leaves: int) -> None:
    """Every sum afresh, which clears the rounding error that their changes have left."""
    first, end = leaves, len(tree)
    while first > 1:
        first, end = first >> 3, (end + 7) >> 3
        for node in range(first, end):
            total = 0.0
            for child in range(8 * node, 8 * node + 8):
                total += tree[child]
            tree[node] = total


@helper
def _choose(tree: Array, leaves: int, mark: float) -> tuple[int, float]:
    """The leaf on which `mark` falls, and how far into its rate. Counting the children that are
    passed is quicker than branching on each, which the processor cannot predict."""
    node = np.uint64(1)
    while node < np.uint64(leaves):
        if node << _THREE >= len(tree):
            return 0, 0.0  # past the last slot; the unused node 0 has no rate
        first, running, before, passed = node << _THREE, 0.0, 0.0, np.uint64(0)
        for k in range(7):
            running += tree[first + np.uint64(k)]
            before = running if running <= mark else before
            passed += np.uint64(running <= mark)
        node, mark = first + passed, mark - before
    return int(np.int64(node)), mark


@helper
def _total(plants: Array, slot: int) -> float:
    return (
        max(plants[slot, DEATH], 0.0)
        + max(plants[slot, GROWTH], 0.0)
        + max(plants[slot, BIRTH], 0.0)
    )


@helper
def _relate(
    slot: int,
    sign: float,
    plants: Array,
    links: Array,
    tree: Array,
    leaves: int,
    heads: Array,
    stages: Array,
    effects: Array,
    reach: Array,
    world: Array,
) -> int:
    """Add a plant's effects on its neighbours and theirs on it (sign 1), or take its own away (-1),
    and enter it in or remove it from its cell. Returns the number of plants visited."""
    group, x, y = links[slot, GROUP], plants[slot, X], plants[slot, Y]
    width, height, wraps = world[WIDTH], world[HEIGHT], world[BOUNDARY] == WRAP
    visited, across, up = 0, 1 / width, 1 / height
    for other in range(len(stages)):
        outward, inward = reach[other, group], reach[group, other] if sign > 0 else 0.0
        radius = max(outward, inward)
        if radius == 0:
            continue
        columns, rows = int(stages[other, COLUMNS]), int(stages[other, ROWS])
        left, right = (
            int(np.floor((x - radius) * across * columns)),
            int((x + radius) * across * columns),
        )
        bottom, top = int(np.floor((y - radius) * up * rows)), int((y + radius) * up * rows)
        if not wraps or right - left >= columns:
            left, right = (
                (0, columns - 1)
                if wraps
                else (max(min(left, columns - 1), 0), min(right, columns - 1))
            )
        if not wraps or top - bottom >= rows:
            bottom, top = (
                (0, rows - 1) if wraps else (max(min(bottom, rows - 1), 0), min(top, rows - 1))
            )
        for row in range(bottom, top + 1):
            start = int(stages[other, OFFSET]) + (row % rows if wraps else row) * columns
            for column in range(left, right + 1):
                near = heads[np.uint64(start + (column % columns if wraps else column))]
                while near >= 0:
                    visited += 1
                    at = np.uint32(near)
                    dx, dy = abs(plants[at, X] - x), abs(plants[at, Y] - y)
                    if wraps:
                        dx, dy = min(dx, width - dx), min(dy, height - dy)
                    squared = dx * dx + dy * dy
                    if squared < outward * outward and near != slot:
                        for k in range(3):
                            plants[at, DEATH + k] += sign * effects[other, group, k]
                        _set_rate(tree, leaves, near, _total(plants, at))
                    if squared < inward * inward:
                        for k in range(3):
                            plants[slot, DEATH + k] += effects[group, other, k]
                    near = links[at, NEXT]
    columns, rows = int(stages[group, COLUMNS]), int(stages[group, ROWS])
    if columns:
        cell = (
            int(stages[group, OFFSET])
            + min(int(y * up * rows), rows - 1) * columns
            + min(int(x * across * columns), columns - 1)
        )
        if sign > 0:
            links[slot, NEXT], links[slot, PREVIOUS] = heads[cell], -1
            if heads[cell] >= 0:
                links[heads[cell], PREVIOUS] = slot
            heads[cell] = slot
        else:
            following, before = links[slot, NEXT], links[slot, PREVIOUS]
            if following >= 0:
                links[following, PREVIOUS] = before
            if before >= 0:
                links[before, NEXT] = following
            else:
                heads[cell] = following
    return visited


@helper
def _enter(
    slot: int,
    plants: Array,
    links: Array,
    tree: Array,
    leaves: int,
    heads: Array,
    stages: Array,
    effects: Array,
    reach: Array,
    world: Array,
) -> int:
    group = links[slot, GROUP]
    for k in range(DEATH, BIRTH + 1):
        plants[slot, k] = stages[group, k]
    plants[slot, DEATH] += stages[group, STRESS] * plants[slot, X] / world[WIDTH]
    visited = _relate(slot, 1.0, plants, links, tree, leaves, heads, stages, effects, reach, world)
    _set_rate(tree, leaves, slot, _total(plants, slot))
    return visited


@helper
def _inside(place: float, length: float, boundary: float) -> float:
    """Negative where the offspring is lost."""
    if 0 <= place <= length:
        return place
    if boundary == ABSORB:
        return -1.0
    return place % length if boundary == WRAP else length - abs(place % (2 * length) - length)


@kernel
def advance(
    rng: Any,
    budget: int,
    waiting: Array,
    plants: Array,
    links: Array,
    tree: Array,
    heads: Array,
    stages: Array,
    effects: Array,
    reach: Array,
    world: Array,
    state: Array,
    counts: Array,
    times: Array,
    abundance: Array,
    history: Array,
) -> int:
    """Enter the slots from waiting[0] to waiting[1], then run events until `budget` plants have
    been visited. `reach[on, by]` is the radius within which `by` acts on `on`, or 0.

    The time of the next event is kept in `world`, so pausing does not change the run.
    """
    leaves = len(tree) - len(plants)
    while waiting[0] < waiting[1]:
        budget -= 10 + _enter(
            np.int64(waiting[0]), plants, links, tree, leaves, heads, stages, effects, reach, world
        )
        waiting[0] += 1
        if budget < 0:
            return PAUSED
    while budget > 0:
        if np.isnan(world[DUE]):
            if state[EVENTS] & (len(plants) - 1) == 0:
                _add_up(tree, leaves)
            world[DUE] = (
                world[NOW] + rng.standard_exponential() / tree[1] if tree[1] > 0 else np.inf
            )
        while state[CENSUS] < len(times) and times[state[CENSUS]] < world[DUE]:
            for group in range(len(counts)):
                abundance[state[CENSUS], group] = counts[group]
            state[CENSUS] += 1
        if world[DUE] > world[END]:
            return FINISHED
        if state[ALIVE] >= world[MOST]:
            return CAPPED
        recording = world[HISTORY_END] == np.inf
        if state[FREE] < 0 or (recording and state[RECORDED] == len(history)):
            return NEEDS_ROOM
        node, mark = _choose(tree, leaves, rng.random() * tree[1])
        budget -= 10
        if not 0 <= mark < tree[node]:
            _add_up(tree, leaves)  # rounding led past the last plant: choose again
            world[DUE] = world[DUE] if tree[1] > 0 else np.inf
            continue
        slot, now = np.int64(node - leaves), world[DUE]
        group = links[slot, GROUP]
        world[NOW], world[DUE] = now, np.nan
        state[EVENTS] += 1
        dying, growing = max(plants[slot, DEATH], 0.0), max(plants[slot, GROWTH], 0.0)
        if mark < dying + growing:
            budget -= _relate(
                slot, -1.0, plants, links, tree, leaves, heads, stages, effects, reach, world
            )
            counts[group] -= 1
            if recording:
                history[links[slot, ROW], H_EXIT] = now
            if mark < dying:
                _set_rate(tree, leaves, slot, 0.0)
                links[slot, GROUP], links[slot, NEXT], state[FREE] = -1, state[FREE], slot
                state[ALIVE] -= 1
                continue
            links[slot, GROUP] = group + 1
        else:
            if stages[group, UNIFORM]:
                x, y = rng.random() * world[WIDTH], rng.random() * world[HEIGHT]
            else:
                angle, distance = (
                    2 * np.pi * rng.random(),
                    stages[group, DISPERSAL] * rng.standard_exponential(),
                )
                x = _inside(
                    plants[slot, X] + distance * np.cos(angle), world[WIDTH], world[BOUNDARY]
                )
                y = _inside(
                    plants[slot, Y] + distance * np.sin(angle), world[HEIGHT], world[BOUNDARY]
                )
                if x < 0 or y < 0:
                    continue
            slot = np.int64(state[FREE])
            state[FREE] = links[slot, NEXT]
            state[ALIVE] += 1
            state[NAMED] += 1
            plants[slot, X], plants[slot, Y] = x, y
            links[slot, GROUP], links[slot, NAME] = int(stages[group, FIRST]), state[NAMED]
        counts[links[slot, GROUP]] += 1
        budget -= _enter(slot, plants, links, tree, leaves, heads, stages, effects, reach, world)
        if recording:
            row = links[slot, ROW] = state[RECORDED]
            history[row, H_NAME], history[row, H_GROUP] = links[slot, NAME], links[slot, GROUP]
            history[row, H_X], history[row, H_Y] = plants[slot, X], plants[slot, Y]
            history[row, H_ENTRY], history[row, H_EXIT] = now, np.nan
            state[RECORDED] += 1
    return PAUSED
