"""One transition per row: from, to and a value."""

from ...core import limits
from ...core.errors import InputError
from ...core.report.notes import warning
from .layout import Layout
from .matrix import Found, key
from .records import Records
from .several import matrix_fields


def transition_columns(records: Records) -> tuple[int, int, int] | None:
    source, target, value = (records.role(role) for role in ("from", "to", "value"))
    if source is None or target is None:
        return None
    rest = [j for j in range(len(records.header)) if j not in (source, target)]
    value = rest[0] if value is None and len(rest) == 1 else value
    return None if value is None else (source, target, value)


def transition_matrices(records: Records) -> list[Found]:
    """Where transitions repeat, the other columns must tell several matrices apart."""
    columns = transition_columns(records)
    if columns is None:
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
    found: dict[str, Found] = {}
    place, seen = {stage: k for k, stage in enumerate(stages)}, {}
    for row, source, target, value in zip(
        records.rows, sources, targets, records.numbers(columns[2]), strict=True
    ):
        name = "/".join(row.cells[j] for j in others)
        if (first := seen.setdefault((name, source, target), row.line)) != row.line:
            raise InputError(
                f"lines {first} and {row.line} both give {source} to {target}. Keep one."
            )
        if name not in found:
            limits.at_most((len(found) + 1) * len(stages) ** 2, limits.TABLE_CELLS, "cells")
            found[name] = Found(
                name,
                stages,
                [[0] * len(stages) for _ in stages],
                set(),
                [*records.notes, *notes[:5]],
            )
        found[name].rows[place[target]][place[source]] = value
    return list(found.values())


LAYOUT = Layout(
    "transitions",
    lambda records: transition_columns(records) is not None,
    lambda records, _: matrix_fields(transition_matrices(records)),
)
