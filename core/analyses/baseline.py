"""What is taken from a model's baseline, so that a change to the model moves no yardstick."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, listed
from ..formulas.scope import NUMBERS
from ..matrix import life_history
from ..models.life_cycle import LifeCycle, Parts
from ..models.life_cycle_model import LifeCycleModel
from ..models.model import Model
from ..models.needs import drivers_of, required_of
from ..models.population import PopulationModel
from ..report.notes import Note, note, warning
from ..report.words import brief, opening
from ..simulation.viability.density import Density
from .stepwise import BASELINE_DIFFERS, Limits, require_whole_density

_TRACE = 1e-9


def baseline_of(model: PopulationModel) -> PopulationModel:
    return model.baseline if isinstance(model.baseline, PopulationModel) else model


def years_in(options: object) -> tuple[str | None, str | None]:
    """The options `weights` and `markov`, which only a PVA has."""
    return getattr(options, "weights", None), getattr(options, "markov", None)


def _with_founders(model: Model) -> Model:
    """In an empty place nobody has a mate, so rates that go by the numbers say nothing of the
    species. A trace in every stage stands in for such a start."""
    if NUMBERS not in drivers_of(model) or not isinstance(model, LifeCycleModel):
        return model
    start = model.life_cycle.initial
    if start is None or start.any():
        return model
    if "founders" not in model.kept_figures:
        model.kept_figures["founders"] = model.updated(initial=np.full(len(start), _TRACE))
    return model.kept_figures["founders"]


def mean_cycle(model: Model, weights: str | None = None, markov: str | None = None) -> LifeCycle:
    """The life cycle that individuals live by: that of an average patch, or of the mean year."""
    model = _with_founders(model)
    if model.patch_cycles:
        return model.patch_cycles.mean_cycle.capped
    cycle = required_of(model, PopulationModel, "a matrix").life_cycle
    if not ((weights or markov) and model.ensemble):
        return cycle.capped
    shares = model.ensemble.years(weights, markov)[0].weights
    layers = np.stack([one.capped.parts for one in model.ensemble.life_cycles.values()], axis=1)
    return replace(cycle, parts=Parts(*(np.tensordot(shares, part, 1) for part in layers)))


def net_reproductive_rate(model: Model, options: Limits) -> float:
    """R0, or λ where there are only growth factors. It is NaN where some never die."""
    key = "R0", years_in(options)
    if key not in model.kept_figures:
        cycle = mean_cycle(model, *years_in(options))
        if cycle.split == "none":
            r0 = cycle.spectrum.growth
        elif (steps := life_history.fundamental(cycle.parts.survival)) is None:
            r0 = np.nan
        else:
            r0 = life_history.net_reproductive_rate(cycle.reproduction, steps, cycle.is_kernel)
        model.kept_figures[key] = r0
    return model.kept_figures[key]


def stable_shares(model: Model) -> Array:
    """The stable distribution of the stages, over all patches. It is even where there is none."""
    if not model.stage_names:
        return np.ones(1)
    if model.patch_cycles and not np.isnan(model.patch_cycles.network.stable).any():
        return model.patch_cycles.network.stable.sum(axis=0)
    stable = mean_cycle(model).spectrum.stable
    return np.full(len(model.stage_names), 1 / len(model.stage_names)) if stable is None else stable


def _references(model: Model) -> tuple[Model, Model, Model]:
    return model.baseline, model.lineage.stand_in or model, model


def has_one_density(model: Model, options: Limits) -> bool:
    """Whether every value of a sweep over this model's numbers has the same density."""
    if options.density is None or options.density_strength is not None:
        return True
    return any(net_reproductive_rate(one, options) > 1 for one in (model.baseline, model))


def density_of(model: Model, options: Limits) -> tuple[Density | None, list[Note]]:
    """The density under which the baseline settles at the capacity. Where the baseline does not
    grow, the model before a sweep stands in, and failing that the model itself.

    A draw goes by the same one of these as its estimate does. A draw whose R0 is 1 or less gets no
    density: it declines even when rare, and leaving it out would hide that risk.
    """
    require_whole_density(options)
    if options.density is None:
        return None, []
    if options.capacity is None:
        return Density(options.density, float(options.density_strength or 0)), []
    rates = []
    for reference in _references(model.lineage.estimate or model):
        rates.append(net_reproductive_rate(reference, options))
        if rates[-1] > 1:
            break
    else:
        raise InputError(
            "density dependence needs a population that grows when it is rare, but R0 is "
            f"{brief(rates[-1])}. Use --ceiling instead, or give --density-strength."
        )
    r0 = net_reproductive_rate(_references(model)[len(rates) - 1], options)
    density = Density.settling_at(options.density, options.capacity, r0 if r0 > 1 else 1)
    return density, _on_a_stand_in(rates)


def _on_a_stand_in(rates: Sequence[float]) -> list[Note]:
    if len(rates) == 1:
        return []
    instead = (
        f"The changed model, whose R0 is {brief(rates[1])}, is made to settle at the capacity "
        "instead"
        if len(rates) == 2
        else "The model is made to settle at the capacity for each value, which hides the value's "
        "effect on the numbers"
    )
    text = (
        "The baseline cannot set the strength of density dependence, because its R0 is only "
        f"{brief(rates[0])}. {instead}. To compare models on equal terms, give --density-strength."
    )
    return [warning("declining-baseline", text)]


def rates_differ(model: Model, other: Model) -> bool:
    """Whether the two take another step, actions and catastrophes aside."""
    if model == other or not (
        isinstance(model, PopulationModel) and isinstance(other, PopulationModel)
    ):
        return False
    if drivers_of(model) | drivers_of(other) and changed_names(model, other):
        return True
    try:
        pairs = zip(_rate_arrays(model), _rate_arrays(other), strict=True)
        return not all(np.array_equal(*pair) for pair in pairs)
    except (InputError, ValueError):  # one has no mean matrix, or they are of different kinds
        return True


def _rate_arrays(model: PopulationModel) -> tuple[Array, ...]:
    if model.patch_cycles:
        network = model.patch_cycles.network
        return (
            *model.patch_cycles.mean_cycle.parts,
            network.matrices,
            network.shares,
            network.dispersing,
        )
    return tuple(model.life_cycle.parts)


def changed_names(model: Model, earlier: Model) -> list[str]:
    if not model.numeric or type(model) is not type(earlier):
        return []
    return list(dict.fromkeys(model.names.changed_names(earlier)))


def baseline_notes(model: Model, taken: Sequence[str]) -> list[Note]:
    """`taken` has the figures of this result that came from the baseline, in words."""
    asked = model.lineage.stand_in or model
    if not taken or not rates_differ(asked, model.baseline):
        return []
    names = changed_names(asked, model.baseline)
    figures = " and ".join(filter(None, (", ".join(taken[:-1]), taken[-1])))
    text = (
        f"{opening(figures)} still {'comes' if len(taken) == 1 else 'come'} from the baseline, the "
        f"model before the change{f' to {listed(names, 2)}' if names else ''}. Use --recalibrate "
        "to make the current model the baseline."
    )
    return [note(BASELINE_DIFFERS, text)]
