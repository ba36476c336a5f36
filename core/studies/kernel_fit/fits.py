"""A whole census fitted: each group's regressions, and the kernel that they make."""

import math
import re
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ... import limits
from ...fields import Fields
from ...models.parts.kernel_formulas import LARGEST_LOGARITHM
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import Faulty
from ...tables.treatments import Treatments
from .fitting import FAMILIES, Fitted, fitted, formulas, samples
from .individuals import Individuals

_MOST_GROUPS = 200


class Fits(NamedTuple):
    """`fields` are those of a kernel that is written as formulas."""

    groups: dict[str, Fitted]
    fields: Fields
    notes: tuple[Note, ...]


def fits_of(
    rows: Individuals, groups: Treatments | None, quadratic: Container[str], counts_offspring: bool
) -> Fits:
    recruits, data = rows.size_next[rows.is_recruit], samples(rows)
    if len(recruits) < 2 or not np.ptp(recruits):
        lacking = "too few recruits of different sizes" if len(recruits) else "no recruits"
        raise Faulty(
            f"there are {lacking} to "
            "say "
            "how many offspring establish, and how large they are. A recruit is a row with a next "
            "size and no first one, or a new tag; two or more are needed."
        )
    all_bred = len(data["breeding"][1]) and data["breeding"][1].all()
    unfitted = {"breeding": all_bred, "offspring": not counts_offspring}
    terms = {rate: 2 + (rate in quadratic) for rate in FAMILIES if not unfitted.get(rate)}
    positions = (
        dict(zip(groups.names, groups.rows, strict=True))
        if groups
        else {"": np.arange(len(rows.size))}
    )
    limits.at_most(len(positions), _MOST_GROUPS, "groups", "Take other columns for --by.")
    each = {}
    for name, own in positions.items():
        try:
            each[name] = fitted(rows.taking(own), terms, recruits)
        except Faulty as fault:
            raise Faulty(f"in {name}, {fault}" if name else str(fault)) from None
    died = (rows.survival == 0) & ~np.isnan(rows.size)
    after_surviving = bool(np.isnan(rows.breeding[died]).all())
    notes = [
        one.after(f"In {name}: " if name else "") for name, own in each.items() for one in own.notes
    ]
    notes = sorted(notes, key=lambda one: not one.is_warning)[:6]
    if after_surviving:
        text = "Breeding is missing for all who died, so only the survivors of a step breed."
        notes.append(note("breeding-census", text))
    values = {
        name: {key: one.value for key, one in own.estimates.items()} for name, own in each.items()
    }
    fields = {
        **formulas(terms, after_surviving),
        **_mesh(rows, list(values.values())),
        "census": "post" if after_surviving else "pre",
        "uncertainty": _uncertainty(each),
        **({"groups": values} if groups else {"parameters": values[""]}),
    }
    return Fits(each, fields, (*notes, *_on_the_fit(rows, each)))


def _mesh(rows: Individuals, values: list[dict[str, float]]) -> Fields:
    """The limits lie three sds of growth beyond the sizes seen. No cell is wider than an sd."""
    sizes = np.append(rows.size, rows.size_next)
    sds = [own[name] for own in values for name in ("growth_sd", "offspring_sd")]
    least, most, margin = np.nanmin(sizes), np.nanmax(sizes), 3 * max(sds[::2])
    lower, upper = (
        max(least - margin, 0 if least >= 0 and most > LARGEST_LOGARITHM else -np.inf),
        most + margin,
    )
    decimals = 1 - math.floor(math.log10(upper - lower))
    lower, upper = math.floor(lower * 10.0**decimals), math.ceil(upper * 10.0**decimals)
    ends = [round(end / 10.0**decimals, decimals) for end in (lower, upper)]
    return {
        "limits": ends,
        "mesh": min(500, max(100, 50 * math.ceil((ends[1] - ends[0]) / min(sds) / 50))),
    }


def _uncertainty(groups: Mapping[str, Fitted]) -> Fields:
    table: Fields = {}
    pairs = []
    for name, own in groups.items():
        prefix = f"{name}." if name else ""
        table |= {
            prefix + key: {"distribution": one.distribution, "se": one.se}
            for key, one in own.estimates.items()
        }
        pairs += [
            (prefix + first, prefix + second, value) for first, second, value in own.correlations
        ]
    return {**table, "correlation": pairs}


def _on_the_fit(rows: Individuals, groups: Mapping[str, Fitted]) -> Iterator[Note]:
    """The kernel has one sd of growth for all sizes, which raw sizes seldom keep to."""
    sizes, misses = [], []
    for own in groups.values():
        x, y = own.data["growth"]
        line = [
            one.value for name, one in own.estimates.items() if re.fullmatch(r"growth_\d", name)
        ]
        sizes, misses = [*sizes, x], [*misses, y - np.polyval(line[::-1], x)]
    ordered = np.concatenate(misses)[np.argsort(np.concatenate(sizes))]
    third = len(ordered) // 3
    if third >= 15 and (spread := ordered[-third:].std() / ordered[:third].std()) > 2:
        can_log = np.nanmin(np.append(rows.size, rows.size_next)) > 0
        text = (
            f"Growth varies {brief(spread, 2)} times as much among the large as among the small, "
            "but "
            "the kernel has one sd for "
            f"all.{' Take logarithms with --set log_size=yes.' * bool(can_log)}"
        )
        yield warning("uneven-growth", text)
