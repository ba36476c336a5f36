"""Which newcomers are recruits. The others were missed, or tagged late."""

import numpy as np

from ...arrays import Array
from ...errors import InputError, quoted, unknown
from ...fields import as_entry
from ..conditions import find_level
from .events import UNMEASURED, Events


def is_newborn(events: Events, text: str, sizes: Array | None) -> Array:
    """For each event, whether its fate lies in the stages, or in the range of sizes, that `text`
    gives. `sizes` are those at the end of each event, where stages come from a size."""
    ends = [as_entry(end) for end in text.split(":")]
    if len(ends) == 2 and not any(isinstance(end, str) and end for end in ends):
        if sizes is None:
            raise InputError(
                "these stages are not size classes, so a range of sizes cannot be used. Name "
                "stages, as in seedling."
            )
        low, high = (-np.inf if ends[0] == "" else ends[0]), (np.inf if ends[1] == "" else ends[1])
        if low > high:
            raise InputError(f"{quoted(text)} runs backwards. Write LOW:HIGH.")
        return ((sizes >= low) & (sizes <= high)) | (events.fate == UNMEASURED)
    names = [text] if text in events.names else [name.strip() for name in text.split(",")]
    for name in (name for name in names if not find_level(name, events.names)):
        raise unknown("stage", name, events.names)
    stages = [events.names.index(find_level(name, events.names) or name) for name in names]
    return np.isin(events.fate, [*stages, UNMEASURED])
