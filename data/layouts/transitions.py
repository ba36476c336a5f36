"""One transition per row: from, to and a value."""

from ...core import limits
from ...core.errors import InputError
from ...core.report.notes import warning
from ..formats.grid import WORD
from ..formats.numerals import is_missing
from .block import Block
from .layout import Clue, Found, Layout
from .preparing import title_of
from .records import Records
from .words import key


def transition_columns(records: Records) -> tuple[int, int, int] | None:
    source, target, value = (records.role(role) for role in ("from", "to", "value"))
    if source is None or target is None:
        return None
    rest = [j for j in range(len(records.header)) if j not in (source, target)]
    value = rest[0] if value is None and len(rest) == 1 else value
    return None if value is None else (source, target, value)


def filled_values(records: Records, column: int) -> set[str]:
    return {cell for cell in set(records.cells(column)) if cell and not is_missing(cell)}


def weigh(block: Block) -> list[Clue]:
    records, changes = block.records, block.survey.changes
    if not records or changes.rate or changes.recode:
        return []
    if {"from", "to", "value"} & set(records.chosen):
        return [Clue(20, "its columns were named")]
    if not (columns := transition_columns(records)):
        return []
    clues = [Clue(8, "its headers say from and to")]
    values = filled_values(records, columns[2])
    if records.role("value") is None and all(map(str.isdecimal, values)):
        clues.append(Clue(-10, "its values are counts, not rates"))
    elif columns[2] == records.role("offspring") and _pairs_repeat(records, columns):
        clues.append(Clue(-10, "its rows are individuals, with their offspring"))
    if records.share(columns[2], WORD) > 0.5:
        clues.append(Clue(-10, "its values are words"))
    return clues


def _pairs_repeat(records: Records, columns: tuple[int, int, int]) -> bool:
    """With no further column, a pair that repeats cannot belong to another matrix."""
    pairs = set(zip(*map(records.cells, columns[:2]), strict=True))
    return len(records.header) == 3 and len(pairs) < len(records.rows) / 2


def read(block: Block) -> list[Found]:
    """Where transitions repeat, the other columns must tell several matrices apart."""
    records = block.records and block.records.sound()
    columns = records and transition_columns(records)
    if not records or not columns:
        raise InputError(
            "transitions need the columns from, to and value. Name them with --column from=NAME."
        )
    sources, targets = records.cells(columns[0]), records.cells(columns[1])
    for row, *pair in zip(records.rows, sources, targets, strict=True):
        if not all(pair):
            raise InputError(f"line {row.line} lacks its 'from' or its 'to'. Fill it in.")
    stages = list(dict.fromkeys([*sources, *targets]))
    limits.at_most(len(stages), limits.STAGES, "stages")
    if all(stage.isdecimal() for stage in stages):
        stages.sort(key=int)
    spelt = {key(stage): stage for stage in reversed(stages)}
    notes = [
        warning(
            "labels",
            f"'{spelt[key(stage)]}' and '{stage}' were read as two stages. If they are one, "
            "spell them alike.",
        )
        for stage in stages
        if spelt[key(stage)] != stage
    ]
    repeats = len(set(zip(sources, targets, strict=True))) < len(sources)
    others = [j for j in range(len(records.header)) if j not in columns and repeats]
    others = [j for j in others if len(set(records.cells(j))) <= len(sources) // 2]
    notes = [*records.notes, *notes[:5], *records.unused((*columns, *others))]
    found: dict[str, list[list[float]]] = {}
    place, seen = {stage: k for k, stage in enumerate(stages)}, {}
    for row, source, target, value in zip(
        records.rows, sources, targets, records.numbers(columns[2]), strict=True
    ):
        name = "/".join(row.cell(j) for j in others)
        if (first := seen.setdefault((name, source, target), row.line)) != row.line:
            raise InputError(
                f"lines {first} and {row.line} both give {source} to {target}. Keep one."
            )
        if name not in found:
            limits.at_most((len(found) + 1) * len(stages) ** 2, limits.TABLE_CELLS, "cells")
            found[name] = [[0] * len(stages) for _ in stages]
        found[name][place[target]][place[source]] = value
    return [
        Found(name or title_of(block), {"stages": stages, "matrix": rows, "notes": notes})
        for name, rows in found.items()
    ]


LAYOUT = Layout("transitions", weigh, read, ("from", "to", "value"))
