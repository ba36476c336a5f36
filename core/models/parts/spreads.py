"""A rate's variation and uncertainty as numbers of their own: `clutch.sd`, `a[2,1].se`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError
from ...fields import Fields, as_entry, table_field
from ...matrix import chain_rule
from ...report.blocks import Table, View
from ...report.words import with_article
from ..catastrophes import CHANCES

if TYPE_CHECKING:
    from ..model import Model

SPREADS = {"sd": "variation", "se": "uncertainty"}
_NO_RATES = (
    "initial",
    "x",
    "y",
    "ages",
    "growth_sd",
    "sigma2",
    "correlation",
    "correlations",
    "correlation_distance",
    "start",
)


def spread_named(model: Model, name: str) -> tuple[str, str] | None:
    """The rate and the kind of spread that a name means, if it means one."""
    rate, _, spread = name.rpartition(".")
    is_spread = spread in SPREADS and name not in model.parameter_entries and model.names.has(rate)
    return (rate, spread) if is_spread else None


def check_spreads(model: Model) -> None:
    for key in model.spec.keys() & SPREADS.values():
        from .variation import read_variation  # kept out of start-up

        read_variation(model, key)


def spread_entry(model: Model, rate: str, spread: str) -> Any:
    return model.spreads(SPREADS[spread]).get(rate, {}).get(spread, 0)


def with_spread(model: Model, rate: str, spread: str, value: Any) -> Fields:
    """The field that changes. The value may begin with a distribution, as `beta 0.1`; 0 removes."""
    from .variation import DISTRIBUTIONS  # kept out of start-up

    key = SPREADS[spread]
    if key not in model.fields:
        raise InputError(f"{with_article(model.kind)} model takes no [{key}].")
    table, (word, _, rest) = dict(table_field(model.spec, key)), str(value).strip().partition(" ")
    size = as_entry(rest if word in DISTRIBUTIONS else value)
    if size in (0, ""):
        return {key: _without(table, rate) or None}
    chosen = word if word in DISTRIBUTIONS else table.get(rate, {}).get("distribution")
    usual = "normal" if rate in table else _usual_distribution(model, rate)
    own = {**table.get(rate, {}), "distribution": chosen or usual, spread: size}
    return {key: {**table, rate: own}}


def _without(table: dict[str, Any], rate: str) -> dict[str, Any]:
    """Its correlations go too, whether they are pairs or a whole matrix."""
    names = [name for name, entry in table.items() if isinstance(entry, Mapping)]
    kept = {name: entry for name, entry in table.items() if name != rate}
    for key in kept.keys() - names if rate in names else ():
        rows, at = kept[key], names.index(rate)
        if rows and isinstance(rows[0][0], str) and rows[0][0] in names:
            kept[key] = [row for row in rows if rate not in row[:2]] or None
        else:
            kept[key] = [row[:at] + row[at + 1 :] for row in rows[:at] + rows[at + 1 :]] or None
    return {name: entry for name, entry in kept.items() if entry is not None}


def _usual_distribution(model: Model, rate: str) -> str:
    """Beta for a chance that acts on survival, or a fate where that shares its stage with others;
    lognormal for any other positive number but a kernel's coefficient."""
    from .variation import cell_of  # kept out of start-up

    value, batched = model.value(rate), model.names.batched
    if 0 < value < 1 and rate.endswith(("].share", *(f"].{key}" for key in CHANCES))):
        return "beta"
    if 0 < value < 1 and batched and batched.life_cycle.split != "none":
        flexible, (name,) = batched.names.with_stand_ins([rate])
        moved = chain_rule.directions(lambda given: flexible.parts(given).survival, name, value)
        cell, survival = cell_of(model, rate), batched.life_cycle.parts.survival
        if cell and moved[cell] and np.count_nonzero(survival[:, cell[1]]) > 1:
            return "fate"
        if moved.any():
            return "beta"
    return "lognormal" if value > 0 and not model.kernel else "normal"


def spread_view(model: Model) -> tuple[View, ...]:
    """Each rate that is a plain number, with its sd and its se open to editing."""
    if "variation" not in model.fields or not model.numeric:
        return ()
    rates = model.names.single_rates()
    tables = {spread: model.spreads(key) for spread, key in SPREADS.items()}
    for table in tables.values():
        rates |= {n: rates.get(n, "") for n, entry in table.items() if isinstance(entry, Mapping)}
    columns: dict[str, Any] = {"value": [model.value(name) for name in rates]}
    for spread, table in tables.items():
        own = [table.get(name) for name in rates]
        columns[spread] = [one and model.number(one[spread], spread) for one in own]
        columns[f"{spread} as"] = [one and one.get("distribution", "normal") for one in own]
    columns["meaning"] = list(rates.values())
    table = Table.of(
        "sd: variation from step to step   se: uncertainty of the value",
        tuple(rates),
        {name: np.array(column, dtype=object) for name, column in columns.items()},
        corner="rate",
        edits=("{row}", "{row}.sd", "{row}.sd", "{row}.se", "{row}.se", ""),
    )
    return (View("Spread", (table,), printed=any(tables.values())),)


def single_rates(model: Model, formulas: bool) -> dict[str, str]:
    listed = {**dict.fromkeys(model.parameters, ""), **dict.fromkeys(model.names.listed(), "")}
    listed |= model.names.single_numbers()
    return {
        name: words
        for name, words in listed.items()
        if name.partition("[")[0] not in _NO_RATES
        and _is_single_rate(model, name, listed, formulas)
    }


def _is_single_rate(model: Model, name: str, listed: Mapping[str, str], formulas: bool) -> bool:
    """Cells count only where the matrix is given cell by cell."""
    if name.startswith("a[") and any(f"{field}[1]" in listed for field in ("survival", "lx")):
        return False
    entry = model.names.entry(name)
    is_single = "[" in name or f"{name}[1]" not in listed
    is_wanted = isinstance(entry, int | float) or (formulas and isinstance(entry, str))
    return is_single and is_wanted and (entry != 0 or "[" not in name)
