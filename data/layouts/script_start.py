"""The starting numbers of a script: what it first projects, or else a vector named like `n0`."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array
from ...core.report.notes import Note, note, warning
from ..formats.scripts.history import Version
from ..formats.scripts.values import Unknown, Value, vector_in
from .words import is_start


def script_start(
    versions: Sequence[Version], model: Sequence[Version]
) -> tuple[Array | None, list[Note]]:
    """`model` holds the matrices that were taken."""
    sizes = {len(matrix.array) for one in model for matrix in one.matrices.values()}
    if len(sizes) != 1:
        return None, []
    size = sizes.pop()
    named = [one for one in versions if is_start(one.name) and not one.replaced_on]
    projected = min(
        (one.projected for one in model if one.projected), default=None, key=lambda p: p.line
    )
    start = _numbers(projected.vector, size) if projected else None
    if projected and start is not None:
        name = next((one.name for one in named if _is(start, one.value)), projected.name)
        subject = name or "The vector"
        text = f"{subject}, which line {projected.line} projects, gave the starting numbers."
    else:
        first = next((one for one in named if vector_in(one.value)), None)
        if first is None or (start := _numbers(first.value, size)) is None:
            return None, []
        name, text = first.name, f"{first.name} gave the starting numbers."
    own = [one for one in named if one.name == name]
    at = next((k for k, one in enumerate(own) if _is(start, one.value)), len(own))
    return start, [note("start", text), *_on_later_starts(start, own[at + 1 :])]


def _numbers(value: Value, size: int) -> Array | None:
    cells = vector_in(value)
    numbers = cells.values().ravel() if cells else np.empty(0)
    is_start_vector = (
        len(numbers) == size
        and np.isfinite(numbers).all()
        and (numbers >= 0).all()
        and numbers.any()
    )
    return numbers if is_start_vector else None


def _is(start: Array, value: Value) -> bool:
    numbers = _numbers(value, len(start))
    return numbers is not None and np.array_equal(start, numbers)


def _on_later_starts(start: Array, later: Sequence[Version]) -> list[Note]:
    """A start that is only projected has not been changed."""
    for version in later:
        value = version.value
        is_projected = isinstance(value, Unknown) and (value.is_result or value.is_mere_doubt)
        if not is_projected and not _is(start, value):
            text = (
                f"Line {version.line} changes {version.name} after its first use. That is taken "
                "for a what-if, and left out. --initial gives other starting numbers."
            )
            return [warning("script", text)]
    return []
