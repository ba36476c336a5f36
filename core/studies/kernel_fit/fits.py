"""A whole census fitted: each group's regressions, and the kernel that they make."""

import math
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ... import limits
from ...fields import Fields
from ...models.parts.kernel_formulas import LARGEST_LOGARITHM
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...tables.census.events import Faulty
from .fitting import FAMILIES, Fitted, Form, Group, formulas, recruit_sizes
from .individuals import Individuals

_MOST_GROUPS = 200
# What the recruits tell, and the user must where the rows have none.
OF_RECRUITS = ("establishment", "offspring_mean", "offspring_sd")


class Fits(NamedTuple):
    """`fields` are those of a kernel that is written as formulas."""

    form: Form
    groups: dict[str, Fitted]
    fields: Fields
    notes: tuple[Note, ...]


class Fitter:
    """Fits these individuals in any form. `names` are those of their groups, if they have any."""

    def __init__(self, rows: Individuals, names: Sequence[str], is_fatal: bool) -> None:
        limits.at_most(len(names), _MOST_GROUPS, "groups", "Take other columns for --by.")
        self.rows, self.is_fatal = rows, is_fatal
        own = {name: rows.taking(rows.group == k) for k, name in enumerate(names)} or {"": rows}
        self.groups = {name: Group(one, is_fatal) for name, one in own.items() if len(one.size)}

    def form(self, quadratic: Container[str], *, sd_by_size: bool, counts_offspring: bool) -> Form:
        rows, recruits = self.rows, recruit_sizes(self.rows)
        breeding = rows.breeding[~np.isnan(rows.size + rows.breeding)]
        unfitted = {"breeding": len(breeding) and breeding.all(), "offspring": not counts_offspring}
        if self.is_fatal and unfitted["breeding"]:
            raise Faulty(
                "breeding cannot be fatal, since no column tells who did not breed. Give --column "
                "breeding=NAME, or --set fatal_breeding=no."
            )
        died = (rows.survival == 0) & ~np.isnan(rows.size)
        return Form(
            terms={rate: 2 + (rate in quadratic) for rate in FAMILIES if not unfitted.get(rate)},
            sd_by_size=sd_by_size,
            is_fatal=self.is_fatal,
            after_surviving=not self.is_fatal and bool(np.isnan(rows.breeding[died]).all()),
            has_recruits=len(recruits) > 1 and bool(np.ptp(recruits)),
        )

    def fits(self, form: Form) -> Fits:
        each, recruits = {}, recruit_sizes(self.rows)
        for name, group in self.groups.items():
            try:
                each[name] = group.fitted(form, recruits)
            except Faulty as fault:
                raise Faulty(f"in {name}, {fault}" if name else str(fault)) from None
        notes = [
            one.after(f"In {n}: " if n else "") for n, own in each.items() for one in own.notes
        ]
        notes = sorted(notes, key=lambda one: not one.is_warning)[:6]
        if form.after_surviving:
            text = (
                "Breeding is missing for every individual that died, so the model lets only the "
                "survivors of a step breed."
            )
            notes.append(note("breeding-census", text))
        values = {
            name: {key: one.value for key, one in own.estimates.items()}
            for name, own in each.items()
        }
        grown = np.concatenate([own.data["growth"][0] for own in each.values()])
        grown_from = float(grown.min()), float(grown.max())
        fields = {
            **formulas(form, grown_from),
            **_mesh(self.rows, list(values.values()), grown_from),
            "census": "post" if form.after_surviving else "pre",
            "uncertainty": _uncertainty(each),
            **({"parameters": values[""]} if "" in each else {"groups": values}),
        }
        return Fits(
            form, each, fields, (*notes, *(() if form.sd_by_size else _on_the_fit(self.rows, each)))
        )


def with_room_for(fields: Fields, mean: float, sd: float) -> Fields:
    """The limits and the mesh of a fit, widened and refined for recruits that it has not seen."""
    lower, upper = fields["limits"]
    if not (math.isfinite(mean) and 0 < sd < math.inf):
        return {}
    if lower <= max(mean - 3 * sd, 0 if lower == 0 else -np.inf) and mean + 3 * sd <= upper:
        return _rounded_mesh(lower, upper, min(sd, (upper - lower) / fields["mesh"] * 1.001))
    least = min(lower, max(mean - 3 * sd, 0 if lower == 0 <= mean else -np.inf))
    return _rounded_mesh(
        least, max(upper, mean + 3 * sd), min(sd, (upper - lower) / fields["mesh"])
    )


def _mesh(
    rows: Individuals, values: list[dict[str, float]], grown_from: tuple[float, float]
) -> Fields:
    """The limits lie three sds of growth beyond the sizes seen. No cell is wider than an sd."""
    sizes = np.append(rows.size, rows.size_next)
    of_growth = [
        own.get("growth_sd") or math.exp(own["growth_sd_0"] + own["growth_sd_1"] * end)
        for own in values
        for end in grown_from
    ]
    sds = [*of_growth, *(own["offspring_sd"] for own in values if "offspring_sd" in own)]
    least, most, margin = np.nanmin(sizes), np.nanmax(sizes), 3 * max(of_growth)
    lower, upper = (
        max(least - margin, 0 if least >= 0 and most > LARGEST_LOGARITHM else -np.inf),
        most + margin,
    )
    return _rounded_mesh(lower, upper, min(sds))


def _rounded_mesh(lower: float, upper: float, widest: float) -> Fields:
    decimals = 1 - math.floor(math.log10(upper - lower))
    lower, upper = math.floor(lower * 10.0**decimals), math.ceil(upper * 10.0**decimals)
    ends = [round(end / 10.0**decimals, decimals) for end in (lower, upper)]
    return {
        "limits": ends,
        "mesh": min(500, max(100, 50 * math.ceil((ends[1] - ends[0]) / widest / 50))),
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
        mend = "Take logarithms with --set log_size=yes" if can_log else "Give --set sd_by_size=yes"
        text = (
            f"Growth varies {brief(spread, 2)} times as much among large individuals as among "
            f"small ones, but the kernel has one sd for all sizes. {mend}."
        )
        yield warning("uneven-growth", text)
