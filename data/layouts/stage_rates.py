"""A row per stage, with its chances to stay (P) and to grow (G), and its fertility (F)."""

import numpy as np

from ...core.report.notes import warning
from ...core.report.words import brief
from ...core.tables.conditions import plain
from ..formats.grid import WORD
from .block import Block
from .layout import Clue, Found, Layout
from .preparing import prepared, title_of
from .records import Records

_HEADERS = (("p", "pi", "stasis"), ("g", "gi", "growth"), ("f", "fi", "fertility", "fecundity"))


def _columns(records: Records) -> list[int]:
    names = [plain(name) for name in records.header]
    return [names.index(own[0]) for words in _HEADERS if (own := [w for w in words if w in names])]


def weigh(block: Block) -> list[Clue]:
    records = block.records
    if not records or len(_columns(records)) < 3 or len(records.header) > 4:
        return []
    is_staged = len(records.header) == 3 or records.role("stage") == 0
    return [Clue(8, "its headers are P, G and F")] if is_staged else []


def read(block: Block) -> list[Found]:
    records = prepared(block)
    columns = _columns(records)
    stay, grow, offspring = (records.numbers(j, blank=0) for j in columns)
    fertility = np.zeros((len(stay), len(stay)))
    fertility[0] = offspring
    text = f"The last stage's G of {brief(grow[-1])} leads to no stage, so those individuals die."
    notes = [*records.notes, *([warning("unused-survival", text)] if grow[-1] else [])]
    fields = {
        "stages": records.cells(0) if records.share(0, WORD) else None,
        "survival": np.diag(stay) + np.diag(grow[:-1], -1),
        "fertility": fertility,
        "notes": notes,
    }
    return [Found(title_of(block), fields)]


LAYOUT = Layout("stage-rates", weigh, read)
