"""The .inp files of program MARK: a history, its frequencies and its covariates, up to each `;`."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.arrays import Array, Cells
from ...core.errors import InputError, listed, quoted
from ...core.fields import Fields, int_if_whole
from ...core.report.notes import Note, note, warning
from ...core.report.words import counted

_COMMENT = re.compile(r"/\*.*?\*/", re.S)
_STATEMENT = re.compile(r"[0-9A-Za-z.]{3,}(\s+-?(\d+\.?\d*|\.\d+))+")
_SAMPLE = 20_000


class Statement(NamedTuple):
    line: int
    words: list[str]


def is_mark_file(text: str, suffix: str) -> bool:
    """Under another name, it must have histories of one length, which no matrix has."""
    if suffix == ".inp":
        return ";" in text and not re.match(
            r"[^\n]*(,|;\s*\w+\s*;)", _COMMENT.sub("", text).strip()
        )
    statements = [one.strip() for one in _COMMENT.sub(" ", text[:_SAMPLE]).split(";")[:-1]]
    if len(statements) < 3 or not all(map(_STATEMENT.fullmatch, statements)):
        return False
    histories = [one.split()[0] for one in statements]
    is_alike = 2 * sum(len(one) == len(histories[0]) for one in histories) > len(histories)
    return is_alike and not any("." in one[:2] for one in histories) and "0" in "".join(histories)


def _statements(text: str) -> Iterator[Statement]:
    """A statement may run over several lines, and the last may lack its semicolon."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    if (opening := text.find("/*")) >= 0:
        line = text.count("\n", 0, opening) + 1
        raise InputError(f"line {line} opens a comment that is never closed. End it with */.")
    line = 1
    for part in text.replace("\x1a", "").split(";"):
        if words := part.split():
            yield Statement(line + part.count("\n", 0, len(part) - len(part.lstrip())), words)
        line += part.count("\n")


def mark_fields(text: str, groups: Sequence[str]) -> Fields:
    """A row for each history and group, with the columns ch, freq, group, cov1, cov2 and so on."""
    limits.at_most(text.count(";"), limits.ROWS, "rows")
    statements = list(_statements(text))
    if not statements or re.search(r"(?i)\b(known fate|recovery matrix|nest survival)\s+gr", text):
        raise InputError(
            "it holds no encounter histories. popterm reads live recaptures, and not the summaries "
            "of a known-fate, dead-recovery or nest study."
        )
    values = _numbers(statements)
    count, notes = _group_count(values, groups, statements)
    names = list(groups) or [str(number) for number in range(1, count + 1)]
    covariates = [list(map(int_if_whole, row)) for row in values[:, count:].tolist()]
    places = np.argwhere(values[:, :count]).tolist()
    if not places:
        raise InputError("every frequency is 0. Give each history its number of animals.")
    has_groups = count > 1 or bool(groups)
    rows = (
        (statements[i].words[0], int(values[i, j]), *[names[j]] * has_groups, *covariates[i])
        for i, j in places
    )
    others = (f"cov{number}" for number in range(1, values.shape[1] - count + 1))
    return {
        "kind": "recapture",
        "columns": ("ch", "freq", *["group"] * has_groups, *others),
        "row_numbers": [statements[i].line for i, _ in places],
        "rows": Cells(rows),
        "notes": notes,
    }


def _numbers(statements: Sequence[Statement]) -> Array:
    widths = np.array([len(one.words) - 1 for one in statements])
    usual, rows = int(np.bincount(widths).argmax()), []
    for (line, words), width in zip(statements, widths.tolist(), strict=True):
        if width != usual or not width:
            raise InputError(
                f"line {line} has {counted(width, 'number')} after its history, but "
                f"{f'most have {usual}' if usual else 'needs a frequency'}. Check that it ends "
                "with a semicolon."
            )
        rows.append([_number(word, line) for word in words[1:]])
    return np.array(rows)


def _number(word: str, line: int) -> float:
    try:
        if abs(value := float(word)) < 1e15:
            return value
    except ValueError:
        pass
    raise InputError(f"line {line} has {quoted(word)} where a number should be. Correct it.")


def _group_count(
    values: Array, groups: Sequence[str], statements: Sequence[Statement]
) -> tuple[int, list[Note]]:
    """How many of the columns are frequencies: one for each group that was named; else the first
    that together hold one animal in each row; else those before the first with a fraction."""
    width, has_fractions = values.shape[1], (values % 1 != 0).any(axis=0)
    whole = int(has_fractions.argmax()) if has_fractions.any() else width
    if len(set(groups)) < len(groups) or len(groups) > width:
        raise InputError(
            f"--groups has {listed(groups)}, but the file has {counted(width, 'column')} after its "
            "histories. Give one name for each column of frequencies."
        )
    if whole < max(1, len(groups)):
        line = statements[int((values[:, whole] % 1 != 0).argmax())].line
        raise InputError(
            f"line {line} has a fraction in column {whole + 1} after its history, so that is no "
            "frequency. Correct it, or name fewer groups with --groups."
        )
    animals = np.abs(values[:, :whole]).cumsum(axis=1)
    single = np.flatnonzero((animals == 1).all(axis=0))
    count = len(groups) or (int(single[0]) + 1 if len(single) else whole)
    text = f"Of the numbers after each history, {count} of {width} were read as frequencies"
    text += ", and the others as covariates" * (count < width)
    if groups:
        is_cut_short = count < width and not values[:, :count].any(axis=1).all()
        text += ". That leaves out the histories with no animal in those. Name every group."
        return count, [warning("groups", text)] * is_cut_short
    # A covariate in whole numbers has a value in every row, and repeats the same history.
    histories = {one.words[0] for one in statements}
    is_doubtful = not len(single) and count > 1 and values[:, count - 1].all()
    is_doubtful = is_doubtful and len(histories) < len(statements)
    text += ". To say how many groups there are, and to name them, give --groups."
    return count, [note("groups", text, warn=bool(is_doubtful))] * (width > 1)
