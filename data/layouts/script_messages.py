"""What is said of a script: why it is refused, and what was left out of its model."""

import shlex
from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError, listed
from ...core.report.notes import Note, note, warning
from ..formats.scripts.choosing import Choice, cells_of_each
from ..formats.scripts.history import Use, Version
from ..formats.scripts.uses import UNNAMED
from ..formats.scripts.values import Unknown, vector_in
from .member_names import MemberName

_SAVE_IT = "Scripts are never run, so have the script save its matrix to a file, and open that."


class Labels:
    """The names under which --sheet finds the matrices. The first that has a name keeps it, and
    the others add their line, as in `A (line 7)`."""

    def __init__(self, choice: Choice) -> None:
        self.by_label: dict[str, Version] = {}
        for version in (*choice.chosen, *choice.ingredients, *choice.what_ifs, *choice.replaced):
            needs_line = (
                version.name in self.by_label or version.name == UNNAMED or version.replaced_on
            )
            label = f"{version.name} (line {version.line})" if needs_line else version.name
            while label in self.by_label:
                label += "+"
            self.by_label[label] = version
        self._of = {version: label for label, version in self.by_label.items()}

    def of(self, version: Version) -> str:
        return self._of[version]

    def flag(self, version: Version) -> str:
        return f"--sheet {shlex.quote(self.of(version))}"


def refusal(choice: Choice, labels: Labels, stopped: Unknown | None) -> InputError | None:
    """A matrix that is not followed is left out only beside one that is at least as much in use."""
    known = [one for one in choice.chosen if one.matrices]
    most = max((one.use is Use.ANALYSED for one in known), default=False)
    unknown = [one for one in choice.chosen if not one.matrices]
    needed = [
        one
        for one in unknown
        if not known or (not most and (one.use is Use.ANALYSED or MemberName.of(one.name).part))
    ]
    if needed:
        version = max(needed, key=lambda one: one.use is Use.ANALYSED)
        offered = [one for one in choice.replaced if one.name == version.name][-1:]
        offered = offered or [one for one in (*choice.ingredients, *known) if one.matrices][:1]
        offers = (
            f" {labels.flag(one)} opens {_described(one)}." for one in offered if _is_whole(one)
        )
        return InputError(not_followed(version) + "".join(offers))
    if stopped and not most:
        offers = (f" {labels.flag(one)} opens {_described(one)}." for one in known[:1])
        return InputError(f"line {stopped.line} {stopped.reason}. Correct it.{''.join(offers)}")
    if known:
        return None
    return InputError(f"it is a script with no matrix typed in it. {_SAVE_IT}")


def not_followed(version: Version) -> str:
    unknown = version.value
    assert isinstance(unknown, Unknown)
    text = f"{version.name} cannot be read exactly: line {unknown.line} {unknown.reason}."
    if not unknown.names:
        return f"{text} {_SAVE_IT}"
    flags = " ".join(f"--set {shlex.quote(name)}=VALUE" for name in unknown.names)
    return f"{text} If {'each' if len(unknown.names) > 1 else 'it'} is one number, give {flags}."


def notes_on(
    choice: Choice, labels: Labels, starts: Sequence[Version], stopped: Unknown | None
) -> list[Note]:
    known = [one for one in choice.chosen if one.matrices]
    notes = [
        warning("left-out", f"Left out: {not_followed(one)}")
        if one.use is Use.ANALYSED or not any(other.use is Use.ANALYSED for other in known)
        else note("left-out", f"{one.name} (line {one.line}) is not followed, and was left out.")
        for one in choice.chosen
        if not one.matrices
    ][:3]
    notes += _on_what_ifs([one for one in choice.what_ifs if not _adds_nothing(one, known)], labels)
    names = listed(dict.fromkeys(one.name for one in known))
    if ingredients := [
        one
        for one in choice.ingredients
        if one.matrices and one.name not in {k.name for k in known}
    ]:
        text = (
            f"The script makes {names} from {listed(one.name for one in ingredients)}, so the "
            f"model is {names}. {labels.flag(ingredients[0])} opens that one instead."
        )
        notes.append(note("script", text))
    for one in [one for one in choice.replaced if _is_whole(one)][-3:]:
        if not any(_are_alike(one, other) for other in known):
            text = (
                f"Line {one.replaced_on} replaces {one.name} before the script uses it. "
                f"{labels.flag(one)} opens it as it was."
            )
            notes.append(note("script", text))
    for one in (one for one in known if one.follows_a_row_vector):
        text = (
            f"Line {one.used_on} puts a vector to the left of {one.name}, so its rows may be the "
            "stages that individuals come from. If they are, add --transpose."
        )
        notes.append(warning("transposed", text))
    if stopped:
        text = f"The script was read only up to line {stopped.line}, which {stopped.reason}."
        notes.append(warning("script", text))
    return [*notes, *_on_later_starts(starts)]


def _on_what_ifs(what_ifs: Sequence[Version], labels: Labels) -> list[Note]:
    if not what_ifs:
        return []
    lines = sorted({one.line for one in what_ifs})
    names = listed(dict.fromkeys(one.name for one in what_ifs), 4)
    place = f"Line {lines[0]} changes" if len(lines) == 1 else f"Lines {listed(lines, 6)} change"
    text = (
        f"{place} a matrix that is already in use, or a copy of one ({names}). That is taken for a "
        "what-if, and left out."
    )
    offers = [f" {labels.flag(one)} opens it." for one in what_ifs if one.matrices]
    return [warning("script", text + "".join(offers[:1]))]


def _on_later_starts(starts: Sequence[Version]) -> list[Note]:
    """A start that is only projected has not been changed."""
    first = vector_in(starts[0].value) if starts else None
    for later in starts[1:]:
        value, cells = later.value, vector_in(later.value)
        if isinstance(value, Unknown) and (value.is_result or value.is_mere_doubt):
            continue
        if not (first and cells and np.array_equal(first.values().ravel(), cells.values().ravel())):
            text = (
                f"Line {later.line} changes {later.name} after its first use. That is taken for a "
                "what-if, and left out. --initial gives other starting numbers."
            )
            return [warning("script", text)]
    return []


def _adds_nothing(what_if: Version, known: Sequence[Version]) -> bool:
    """Whether it is one of the model's matrices, the transpose of one, or their mean or sum."""
    own, others = cells_of_each(what_if), [m for one in known for m in cells_of_each(one)]
    if not own or len({matrix.shape for matrix in (*own, *others)}) > 1:
        return False
    are_parts = all(MemberName.of(one.name).part for one in known)
    alike = [*others, np.mean(others, axis=0), *([np.sum(others, axis=0)] if are_parts else [])]
    return all(any(np.allclose(m, one) or np.allclose(m.T, one) for one in alike) for m in own)


def _are_alike(one: Version, other: Version) -> bool:
    return any(a.equals(b) for a in one.matrices.values() for b in other.matrices.values())


def _is_whole(version: Version) -> bool:
    """Whether it is worth offering: it has no missing cell, and a population could grow by it."""
    return all(
        np.isfinite(cells).all() and np.linalg.matrix_power(cells != 0, len(cells)).any()
        for cells in cells_of_each(version)
    )


def _described(version: Version) -> str:
    if version.replaced_on:
        return f"it as it stood before line {version.replaced_on}"
    return f"{version.name} instead"
