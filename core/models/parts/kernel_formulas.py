"""A kernel's formulas and parameters, evaluated on a mesh and checked."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, located
from ...fields import Spec, check_keys, required, table_field
from ...formulas.scope import Scope
from ...matrix.kernels import VitalRates
from ...matrix.rounding import SURVIVAL_SLACK
from ...report.words import brief
from .entries import in_range

FORMULAS = VitalRates._fields[:6]
BANK = VitalRates._fields[6:]
# Logarithms of real sizes stay below this, so a size that passes it cannot be negative.
LARGEST_LOGARITHM = 15
_EXAMPLES = {
    "survival": '"logistic(-1 + size)"',
    "growth_mean": '"0.5 + 0.8 * size"',
    "offspring": '"exp(-3 + size)"',
}
_TINY, _HUGE = 1e-100, 1e100
_RANGES = VitalRates(*map(np.array, (
    (0, 1), (-_HUGE, _HUGE), (_TINY, _HUGE), (0, _HUGE), (-_HUGE, _HUGE), (_TINY, _HUGE),
    (0, 1), (0, 1), (0, 1),
)))  # fmt: skip


def written_rates(spec: Spec) -> dict[str, Any]:
    """Each rate's entry, by the name under which it is changed."""
    bank = table_field(spec, "bank")
    with located("[bank]"):
        check_keys(bank, BANK)
        own = {f"bank.{key}": required(bank, key, "0.5") if "bank" in spec else 0 for key in BANK}
    return {key: required(spec, key, _EXAMPLES.get(key, "0.5")) for key in FORMULAS} | own


def evaluated_rates(entries: Mapping[str, Any], scope: Scope) -> VitalRates:
    with np.errstate(all="ignore"):
        return VitalRates(*(scope.along(entry, name) for name, entry in entries.items()))


def possible(rates: VitalRates) -> Array:
    """For each variant and size, whether every rate is in its range."""
    inside = [in_range(rate, *ends) for rate, ends in zip(rates, _RANGES, strict=True)]
    return reduce(np.logical_and, inside) & (rates.stay + rates.emerge <= 1 + SURVIVAL_SLACK)


def fault_in(rates: VitalRates, entries: Mapping[str, Any], sizes: Array) -> str:
    """The first rate that is out of its range, in words; else nothing."""
    for (name, entry), rate, (low, high) in zip(entries.items(), rates, _RANGES, strict=True):
        for *_, cell in np.argwhere(~in_range(rate, low, high))[:1].tolist():
            where = f" at size {brief(sizes.item(cell))}" if rate.shape[-1] > 1 else ""
            wanted = {0: "from 0 to 1" if high == 1 else "0 or more", _TINY: "above 0"}.get(
                low, "finite"
            )
            value = brief(rate[~in_range(rate, low, high)].item(0))
            mend = " Bound the formula, or narrow the limits." if where else ""
            return f"{name} = {entry} is {value}{where}, but must be {wanted}.{mend}"
    if (rates.stay + rates.emerge > 1 + SURVIVAL_SLACK).any():
        return (
            "the seed bank's stay and emerge are shares of its seeds, so they must sum to 1 or "
            "less."
        )
    return ""


def require_sizeless_bank(rates: VitalRates) -> None:
    for name in ("offspring_mean", "offspring_sd", "stay", "emerge"):
        if getattr(rates, name).shape[-1] > 1:
            raise InputError(
                f"{name} depends on size, but a seed in the bank has no size, and its parent's "
                "size is not recorded. Give one number."
            )
