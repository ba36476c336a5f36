"""A changed model as it is exported: with what it takes from its baseline written into it."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..fields import Fields, table_field
from ..models.actions import Action
from ..models.model import Model
from ..models.population import PopulationModel
from ..models.releases import stage_shares
from ..options import Computed, option_name
from ..report.words import exact
from .baseline import baseline_of, density_of, rates_differ, stable_shares
from .lookup import single_analysis

_ANALYSES = ("project", "equilibrium", "pva")
# The options on which the figures rest, or which they take the place of.
_OF_DENSITY = ("density", "capacity", "density_strength", "crowding")
_OF_THE_FIGURES = (*_OF_DENSITY, "recalibrate", "generation", "weights", "markov")


def standing_alone(model: Model, given: Mapping[str, Mapping[str, Any]]) -> Model:
    """The model that gives the same results without its baseline. `given` has any options that
    each analysis was run with. One that is not among them takes the density of those that are."""
    is_recalibrated = any(options.get("recalibrate") for options in given.values())
    if is_recalibrated or not (
        isinstance(model, PopulationModel) and rates_differ(model, model.baseline)
    ):
        return model
    fields: Fields = {
        "actions": [_with_its_mix(model, one) for one in model.management.actions] or None
    }
    shared = {k: v for options in given.values() for k, v in options.items() if k in _OF_DENSITY}
    for name in _ANALYSES:
        own = {k: v for k, v in given.get(name, shared).items() if k in _OF_THE_FIGURES and v}
        with suppress(InputError):  # an analysis that is refused has no figures to keep
            in_file = {option_name(k): v for k, v in table_field(model.spec, name).items()}
            fields[name] = in_file | _figures(model, name, own) or None
    return model.updated(**fields).with_baseline(None)


def _figures(model: PopulationModel, name: str, given: Mapping[str, Any]) -> Fields:
    written = {key: v.entry if isinstance(v, Computed) else v for key, v in given.items()}
    options, figures = single_analysis(name).resolve(model, written), {}
    if options.recalibrate:
        return {}
    if density := density_of(model, options)[0]:
        figures = {**written, "density_strength": density.strength}
        if isinstance(capacity := options.capacity, Computed):
            figures["density_strength"] = (
                f"{exact(density.strength * capacity)} / ({capacity.entry})"
            )
    if name == "pva":
        from .pva.generation import generation_steps  # kept out of start-up

        figures["generation"] = generation_steps(model, options)
    return {key: value for key, value in figures.items() if value is not None}


def _with_its_mix(model: PopulationModel, action: Action) -> Mapping[str, Any]:
    """A release that follows the baseline's stable distribution, with that written out."""
    is_kernel = bool(model.kernel)
    is_by_name = action.stages and not is_kernel
    if action.do != "release" or action.follows_numbers or is_by_name or len(model.stage_names) < 2:
        return action.fields
    weights = [model.number(entry, "mix") for entry in action.mix]
    shares = stage_shares(model, action.stages, weights, partial(stable_shares, baseline_of(model)))
    rows = np.flatnonzero(shares)
    return {**action.fields, "stages": [model.stage_names[j] for j in rows], "mix": shares[rows]}
