"""Kernels from several files as the groups of one model."""

import re
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from ....errors import InputError
from ....fields import Fields
from ....options import as_text
from ....report.notes import note, warning
from ....report.printing import is_number
from ...model import Model
from ...parts.kernel_formulas import BANK, FORMULAS
from ...parts.variation import read_variation
from .model import KernelModel

_NUMBER = re.compile(r"(?<![\w.`])(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)")
_SHARED = ("eviction", "census", "time_unit", "variation")


def joined_kernels(members: Mapping[str, Model]) -> Fields:
    """The formulas must differ in their numbers alone. One that stands in a formula becomes a
    parameter, such as `survival_2` for the second in survival."""
    if not all(
        isinstance(model, KernelModel) and not model.kernel.groups for model in members.values()
    ):
        raise InputError("a kernel can only be taken together with other kernels.")
    kernels = cast(Mapping[str, KernelModel], members)
    first, meshes = (
        next(iter(kernels.values())),
        [one.kernel.discretised.mesh for one in kernels.values()],
    )
    for key in _SHARED:
        if any(one.kernel.spec.get(key) != first.kernel.spec.get(key) for one in kernels.values()):
            raise InputError(f"the kernels differ in their {key}. Give them all the same.")
    groups: dict[str, Fields] = {name: {} for name in kernels}
    parameters = {}
    for name in dict.fromkeys(name for one in kernels.values() for name in one.parameter_entries):
        parameters[name] = _shared(
            name, [one.parameter_entries.get(name) for one in kernels.values()], groups, True
        )
    rates = {
        name: _shared(
            name.replace(".", "_"),
            [one.kernel.rates_written[name] for one in kernels.values()],
            groups,
            False,
        )
        for name in first.kernel.rates_written
    }
    has_bank = any(one.kernel.discretised.has_bank for one in kernels.values())
    kept = {
        key: entry for key, entry in first.kernel.spec.items() if key not in ("name", "description")
    }
    ends = min(mesh.lower for mesh in meshes), max(mesh.upper for mesh in meshes)
    notes = (
        []
        if len({mesh[:2] for mesh in meshes}) == 1
        else [note("source", "The kernels differ in their limits, so the widest are used.")]
    )
    own = (
        key
        for key in ("actions", "catastrophes", "initial", "start")
        if len({as_text(one.spec.get(key)) for one in kernels.values()}) > 1
    )
    notes += [
        warning(
            "source",
            f"The kernels differ in '{key}', and the first kernel's is used for all of them.",
        )
        for key in own
    ]
    return {
        **kept,
        **{key: rates[key] for key in FORMULAS},
        "bank": {key: rates[f"bank.{key}"] for key in BANK} if has_bank else None,
        "limits": ends,
        "mesh": max(mesh.cells for mesh in meshes),
        "parameters": parameters or None,
        "groups": groups,
        "uncertainty": _uncertainty(kernels, groups),
        "notes": notes or None,
    }


def _shared(name: str, entries: list[Any], groups: dict[str, Fields], is_parameter: bool) -> Any:
    """One entry for all. What differs goes into the groups."""
    if len(set(entries)) == 1:
        return entries[0]
    if all(map(is_number, entries)):
        for own, entry in zip(groups.values(), entries, strict=True):
            own[name] = entry
        return None if is_parameter else name
    pieces = [_NUMBER.split(str(entry)) for entry in entries]
    if None in entries or len({"#".join(one[::2]).replace(" ", "") for one in pieces}) > 1:
        raise InputError(
            f"the kernels have different formulas for {name}. Write them all in one form, with "
            "parameters for what differs."
        )
    shared = list(pieces[0])
    for k in range(1, len(shared), 2):
        if len(set(values := [float(one[k]) for one in pieces])) > 1:
            shared[k] = f"`{_shared(f'{name}_{k // 2 + 1}', values, groups, False)}`"
    return "".join(shared)


def _uncertainty(kernels: Mapping[str, KernelModel], groups: dict[str, Fields]) -> Fields | None:
    """Each kernel's errors are its own, so such a parameter becomes one of the groups'."""
    table: Fields = {}
    pairs = []
    for group, model in kernels.items():
        rates, correlations = read_variation(KernelModel(model.kernel.spec), "uncertainty")
        for k, rate in enumerate(rates):
            if rate.name not in model.parameters:
                raise InputError(
                    f"[uncertainty] {rate.name}: kernels can be taken together only if each se "
                    "belongs to a parameter. Give this se to a parameter."
                )
            for other, own in groups.items():
                own.setdefault(rate.name, kernels[other].parameters[rate.name])
            table[f"{group}.{rate.name}"] = {"distribution": rate.distribution, "se": rate.sd}
            earlier = np.flatnonzero(correlations[k, :k])
            pairs += [
                (f"{group}.{rates[j].name}", f"{group}.{rate.name}", correlations[k, j])
                for j in earlier
            ]
    return {**table, "correlation": pairs or None} if table else None
