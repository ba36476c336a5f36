"""What is said of a script: why it is refused, and what was left out of its model."""

import shlex
from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError, listed
from ...core.report.notes import Note, note, warning
from ..formats.scripts.choosing import Choice
from ..formats.scripts.following import Followed
from ..formats.scripts.history import Use, Version
from ..formats.scripts.shapes import cells_of_each, is_life_cycle, is_part_of
from ..formats.scripts.uses import UNNAMED
from ..formats.scripts.values import Unknown
from .member_names import MemberName

_SAVE_IT = "Scripts are never run, so have the script save its numbers to a file, and open that."


class Labels:
    """The names under which --sheet finds the matrices. The first that has a name keeps it, and
    the others add their line, as in `A (line 7)`."""

    def __init__(self, choice: Choice) -> None:
        self.by_label: dict[str, Version] = {}
        for version in (
            *choice.chosen,
            *choice.ingredients,
            *choice.what_ifs,
            *choice.replaced,
            *choice.unrelated,
        ):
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
            f" {labels.flag(one)} opens {_described(one)}." for one in offered if is_life_cycle(one)
        )
        return InputError(not_followed(version) + "".join(offers))
    if stopped and not most:
        offers = (f" {labels.flag(one)} opens {_described(one)}." for one in known[:1])
        return InputError(f"line {stopped.line} {stopped.reason}. Correct it.{''.join(offers)}")
    if known:
        return None
    return InputError(f"it is a script with no matrix or table typed in it. {_SAVE_IT}")


def not_followed(version: Version) -> str:
    unknown = version.value
    assert isinstance(unknown, Unknown)
    name = "The matrix" if version.name == UNNAMED else version.name
    text = f"{name} cannot be read exactly: line {unknown.line} {unknown.reason}."
    if not unknown.names:
        return f"{text} {_SAVE_IT}"
    flags = " ".join(f"--set {shlex.quote(name)}=VALUE" for name in unknown.names)
    return f"{text} If {'each' if len(unknown.names) > 1 else 'it'} is one number, give {flags}."


def notes_on(choice: Choice, labels: Labels, followed: Followed) -> list[Note]:
    known = [one for one in choice.chosen if one.matrices]
    notes = [
        warning("left-out", f"Left out: {not_followed(one)}")
        if one.use is Use.ANALYSED or not any(other.use is Use.ANALYSED for other in known)
        else note("left-out", f"{one.name} (line {one.line}) is not followed, and was left out.")
        for one in choice.chosen
        if not one.matrices
    ][:3]
    notes += _on_what_ifs([one for one in choice.what_ifs if not _adds_nothing(one, known)], labels)
    notes += _on_ingredients(choice.ingredients, known, labels)
    if choice.unrelated:
        text = (
            f"Left out, since the script never analyses them and they are unlike the model: "
            f"{listed(one.name for one in choice.unrelated)}. {labels.flag(choice.unrelated[0])} "
            "opens one."
        )
        notes.append(note("left-out", text))
    if line := next((loop.adjusted_on for loop in followed.loops if loop.adjusted_on), 0):
        text = (
            f"Line {line} changes the numbers in each step, and that is no part of the matrix. If "
            "it is a harvest or a release, add it with --action; for a limit, see --density."
        )
        notes.append(warning("script", text))
    for one in [one for one in choice.replaced if is_life_cycle(one)][-3:]:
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
    if stopped := followed.stopped:
        text = f"The script was read only up to line {stopped.line}, which {stopped.reason}."
        notes.append(warning("script", text))
    return notes


def _on_ingredients(
    ingredients: Sequence[Version], known: Sequence[Version], labels: Labels
) -> list[Note]:
    """A warning where an ingredient could have been the model itself."""
    others = [one for one in ingredients if one.matrices and all(one.name != k.name for k in known)]
    if not others:
        return []
    rival = next(filter(is_life_cycle, others), None)
    text = (
        f"The model is {listed(map(_spoken, known), 4)}, which the script makes from "
        f"{listed((one.name for one in others), 4)}."
    )
    offer = f" {labels.flag(rival)} opens {rival.name} as it was before." if rival else ""
    return [note("script", text + offer, warn=rival is not None)]


def _spoken(version: Version) -> str:
    is_named = version.name != UNNAMED
    return (
        f"{version.name} (line {version.line})"
        if is_named
        else f"the matrix on line {version.line}"
    )


def _on_what_ifs(what_ifs: Sequence[Version], labels: Labels) -> list[Note]:
    if not what_ifs:
        return []
    lines = sorted({one.line for one in what_ifs})
    place = f"Line {lines[0]} changes" if len(lines) == 1 else f"Lines {listed(lines, 6)} change"
    text = (
        f"{place} a matrix that the script has used already, or a copy of one. That is taken for a "
        "what-if, and left out."
    )
    offers = [
        f" {labels.flag(one)} opens it, and --layout set compares them."
        for one in what_ifs
        if one.matrices and all((cells >= 0).all() for cells in cells_of_each(one))
    ]
    return [warning("script", text + "".join(offers[:1]))]


def _adds_nothing(what_if: Version, known: Sequence[Version]) -> bool:
    """Whether it is one of the model's matrices, the transpose of one, or their mean or sum; or is
    never analysed, and is a part of one or a result that is worked out from several."""
    if what_if.use is not Use.ANALYSED:
        is_worked_out = what_if.earlier is None and len(what_if.sources) > 1
        if is_worked_out and any(one.use is Use.ANALYSED for one in known):
            return True
        if not is_life_cycle(what_if) and any(is_part_of(what_if, one) for one in known):
            return True
    own, others = cells_of_each(what_if), [m for one in known for m in cells_of_each(one)]
    if not own or len({matrix.shape for matrix in (*own, *others)}) > 1:
        return False
    are_parts = all(MemberName.of(one.name).part for one in known)
    alike = [*others, np.mean(others, axis=0), *([np.sum(others, axis=0)] if are_parts else [])]
    # After `A = A.T`, the script goes on with another model under the same name.
    if all(what_if.name != one.name for one in known):
        alike += [one.T for one in alike]
    return all(any(np.allclose(m, one) for one in alike) for m in own)


def _are_alike(one: Version, other: Version) -> bool:
    return any(a.equals(b) for a in one.matrices.values() for b in other.matrices.values())


def _described(version: Version) -> str:
    if version.replaced_on:
        return f"it as it stood before line {version.replaced_on}"
    return f"{version.name} instead"
