"""A row per stage, with its chances to stay (P) and to grow (G), and its fertility (F)."""

import numpy as np

from ...core.report.notes import warning
from ...core.report.words import brief
from ..formats.grid import WORD
from .block import Block
from .layout import Clue, Found, Layout
from .preparing import prepared, title_of
from .words import is_start

_ROLES = ("stasis", "growth", "fertility")


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if {"stasis", "growth"} & set(records.chosen):
        return [Clue(24, "its columns were named")]
    is_staged = len(records.header) == 3 + (records.role("stage") == 0) + any(
        map(is_start, records.header)
    )
    is_known = None not in map(records.role, _ROLES)
    return [Clue(8, "its headers are P, G and F")] if is_staged and is_known else []


def read(block: Block) -> list[Found]:
    records = prepared(block)
    meanings = ("the chance to stay", "the chance to grow", "the fertility")
    columns = list(map(records.needed, _ROLES, meanings))
    stay, grow, offspring = (records.numbers(j, blank=0) for j in columns)
    fertility = np.zeros((len(stay), len(stay)))
    fertility[0] = offspring
    text = f"The last stage's G of {brief(grow[-1])} leads to no stage, so those individuals die."
    start = next((j for j, name in enumerate(records.header) if is_start(name)), None)
    notes = [
        *records.notes,
        *records.unused((*columns, start)),
        *([warning("unused-survival", text)] if grow[-1] else []),
    ]
    fields = {
        "stages": records.cells(0) if records.share(0, WORD) else None,
        "survival": (np.diag(stay) + np.diag(grow[:-1], -1)).tolist(),
        "fertility": fertility.tolist(),
        "initial": None if start is None else records.numbers(start, blank=0),
        "notes": notes,
    }
    return [Found(title_of(block), fields)]


LAYOUT = Layout("stage-rates", weigh, read, _ROLES)
