"""The cells of one column of a frame, as the readers of encounters need them."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ..cleaning import levels_of, rows_named
from . import roles, symbols


def coded(frame: pd.DataFrame, name: str) -> tuple[Array, list[str]]:
    """Each row's code, or -1 for a blank, and the texts that these rows have."""
    column: Any = frame[name]
    return levels_of(column.cat.remove_unused_categories() if hasattr(column, "cat") else column)


def texts_in(frame: pd.DataFrame, name: str) -> list[str]:
    return coded(frame, name)[1]


def first_cells(frame: pd.DataFrame, name: str) -> list[str]:
    codes, texts = coded(frame.iloc[: roles.SAMPLE], name)
    return [texts[code] if code >= 0 else "" for code in codes.tolist()]


def filled(frame: pd.DataFrame, name: str) -> tuple[Array, list[str]]:
    codes, texts = coded(frame, name)
    if (codes < 0).any():
        raise InputError(
            f"{name} is missing in {rows_named(frame.index[codes < 0].tolist())}. Fill it in, or "
            "delete those rows."
        )
    return codes, texts


def states_in(frame: pd.DataFrame, name: str) -> Array:
    codes, texts = coded(frame, name)
    states = list(map(roles.state_of, texts))
    if others := [k for k, state in enumerate(states) if state is None]:
        line = frame.index[np.isin(codes, others)][0]
        symbols.refuse_multistate({texts[k] for k in others}, f"row {line}, column {name}")
    return np.array([*states, roles.BLANK], dtype=np.int8)[codes]
