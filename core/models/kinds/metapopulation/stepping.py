"""Patches with stages, as a step."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed, located
from ....fields import table_field
from ....formulas.scope import NUMBERS, TIME, drivers_in, names_in, needed_for
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.notes import warning
from ....simulation.viability.distributions import mixing
from ....simulation.viability.feedback import OutOfRange
from ....simulation.viability.patches import Dispersal, PatchDynamics, PatchRates
from ....simulation.viability.stages import StageDynamics
from ....simulation.viability.streams import RandomStreams
from ....simulation.viability.variation import Variation
from ...addresses import cell_patterns
from ...life_cycle import start_notes
from ...parts.steps import stage_stepping, stage_variations
from ...stepping import Conditions, Stepping
from ..matrix import MatrixModel

if TYPE_CHECKING:
    from .staged import StagedPatchesModel


def patch_stepping(model: "StagedPatchesModel", conditions: Conditions) -> Stepping:
    if conditions.density:
        raise InputError(
            "--density is on one total, and here each patch has its own. Give the model a "
            "'capacity' for each patch, or use N in a rate, as in f * exp(-N / K)."
        )
    cycle_model, cycles = model.patch_cycles.cycle_model, model.patch_cycles.life_cycles
    varied, members = ({}, {}) if conditions.expected else _variations(model)
    plain = stage_stepping(cycle_model, cycles, varied, conditions)
    assert isinstance(plain.dynamics, StageDynamics)
    usual = plain.dynamics.rates
    rates = PatchRates(
        usual.stages,
        usual.survival,
        usual.reproduction,
        None,
        varied,
        usual.feedback,
        model.patch_names,
        _in_use(model),
        members,
    )
    dynamics = PatchDynamics(
        rates,
        plain.dynamics.pressures,
        plain.dynamics.after_breeding,
        mix=mixing(model.correlations),
        dispersal=_dispersal(model),
    )
    notes = [*plain.notes, *model.patch_cycles.notes, *start_notes(model.initial)]
    rules = {"correlation", "correlation_distance", "correlations"}
    if dynamics.environment_varies and len(cycles) > 1 and not rules & set(model.spec):
        text = (
            "Assumed: each patch has its own good and bad years, which lowers the risk. Where they "
            "share them, give --set correlation=1, or less."
        )
        notes.append(warning("independent-patches", text))
    return plain._replace(
        dynamics=dynamics,
        initial=model.patch_cycles.start_by_patch.ravel(),
        start_is_default=model.initial is None,
        notes=notes,
    )


def _in_use(model: "StagedPatchesModel") -> dict[str, Array]:
    """The local parameters that the life cycle or its variation rests on."""
    entries = model.patch_cycles.cycle_model.entries.rate_entries()
    spreads = [
        (name, one.get("sd"), one.get("autocorrelation"))
        for name, one in table_field(model.spec, "variation").items()
        if isinstance(one, Mapping)
    ]
    written = entries, tuple(entry for _, *own in spreads for entry in own)
    used = needed_for(
        model.entries.scope_entries, [*names_in(written), *(name for name, *_ in spreads)]
    )
    return {name: values for name, values in model.local.items() if name in used}


def _variations(model: "StagedPatchesModel") -> tuple[dict[int, Variation], dict[int, Array]]:
    """One for each group of patches whose rates vary alike, and the patches of each group."""
    if "variation" not in model.spec:
        return {}, {}
    local, mean = _in_use(model), model.patch_cycles.cycle_model
    alike: dict[tuple[float, ...], list[int]] = {}
    for k in range(len(model.patch_names)):
        alike.setdefault(tuple(values.item(k) for values in local.values()), []).append(k)
    groups: dict[object, tuple[Variation, list[int]]] = {}
    for values, patches in alike.items():
        name = model.patch_names[patches[0]]
        parameters = {**mean.parameter_entries, **dict(zip(local, values, strict=True))}
        own = mean.updated(parameters=parameters or None, reproduction=_marks(mean))
        with located(f"in {name}" * (len(alike) > 1)):
            variation = stage_variations({"": own}, own.life_cycles).get(0)
        if variation:
            key = (
                variation.rates,
                variation.fates,
                variation.score_limits,
                variation.correlations.tobytes(),
            )
            groups.setdefault(key, (variation, []))[1].extend(patches)
    varied, members = {}, {}
    for k, (variation, patches) in enumerate(groups.values()):
        owner = listed((model.patch_names[p] for p in sorted(patches)), 2)
        named = replace(variation, owner=owner).renamed(
            [f"{one.name} in {owner}" for one in variation.rates]
        )
        varied[k], members[k] = named if len(groups) > 1 else variation, np.array(patches)
    return varied, members


def _marks(model: MatrixModel) -> tuple[str, ...] | None:
    """So that every patch splits a whole matrix alike."""
    return cell_patterns(model.reproduction) if model.whole else None


def _dispersal(model: "StagedPatchesModel") -> Dispersal | None:
    network, names = model.patch_cycles.network, model.patch_names
    if not len(network.shares):
        return None
    drivers = drivers_in(
        (model.spec.get("dispersal"), model.spec.get("dispersing")), model.entries.scope_entries
    )

    def rates(numbers: Array, streams: RandomStreams) -> tuple[Array, Array]:
        if not drivers:
            return network.shares[:, None], network.dispersing[None, :, None]
        state = {
            TIME: np.asarray(streams.time),
            **({NUMBERS: numbers.T} if NUMBERS in drivers else {}),
        }
        with np.errstate(all="ignore"):
            scope = model.entries.scope_with(state)
            found = model.patch_cycles.shares(scope), model.entries.evaluated("dispersing", scope)
        shares, dispersing = (values.reshape(-1, values.shape[-1]).T for values in found)
        if shares.dtype != float:
            return shares, dispersing[None]
        sources, leaving = network.links.sources, np.zeros((len(names), shares.shape[1]))
        np.add.at(leaving, sources, np.where(shares >= -SURVIVAL_SLACK, shares, np.inf))
        with np.errstate(invalid="ignore"):
            sound = (leaving * dispersing.max(axis=0) <= 1 + SURVIVAL_SLACK) & (
                dispersing >= 0
            ).all(axis=0)
        faulty = ~sound & (numbers.reshape(len(names), -1, numbers.shape[1]).sum(axis=1) > 0)
        if (faulty := faulty & np.isfinite(numbers.sum(axis=0))).any():
            raise OutOfRange(
                f"in step {streams.step + 1}, the shares that leave "
                f"{names[int(faulty.any(axis=1).argmax())]} are below 0, or sum past 1. Bound the "
                "formulas of dispersal with max() or clip().",
                faulty.any(axis=0),
            )
        return np.where(sound[sources], shares.clip(min=0), 0), dispersing[None]

    return Dispersal(len(names), network.links, network.shares, rates)
